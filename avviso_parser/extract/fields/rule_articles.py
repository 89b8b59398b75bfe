"""The articles of the exchange's Instructions that the notice cites. They move between years, so they stay text."""

from collections.abc import Iterator

from avviso_parser.extract.readings import Context, Reading, read
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Tokens

_ARTICLE = Rule(
    "an article", "ARTICLE",
    it="Ai sensi dell'art. IA.9.1.7 delle Istruzioni", en="Under article IA.9.1.7 of the Instructions",
    gives="IA.9.1.7",
)  # fmt: skip


def rule_articles(tokens: Tokens, context: Context) -> Iterator[Reading]:
    if cited := tokens.find(_ARTICLE):
        articles = tuple(dict.fromkeys(f"IA.{tokens.written(found.start)[2:].lstrip('. ')}" for found in cited))
        yield read("rule_articles", articles, *cited, at=[found.place() for found in cited])
