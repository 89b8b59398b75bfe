"""The articles of the exchange's Instructions that the notice cites. They move between years, so they stay text."""

from collections.abc import Iterator

from avviso_parser.extract.layout.halves import Half
from avviso_parser.extract.readings import Context, Reading, read
from avviso_parser.extract.text.patterns import Pattern

_ARTICLE = Pattern(r"\bia\.? ?(?P<number>\d{1,2}(?:\.\d{1,2}){2})(?![\w\ufffd]|[.,]\d)")


def rule_articles(half: Half, context: Context) -> Iterator[Reading]:
    cited = list(_ARTICLE.finditer(half.folded))
    if cited:
        articles = tuple(dict.fromkeys(f"IA.{found['number']}" for found in cited))
        yield read("rule_articles", articles, *(found.span() for found in cited))
