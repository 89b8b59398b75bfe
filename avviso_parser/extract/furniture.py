"""Taking out page numbers and running heads, which land in the middle of rows."""

from collections import Counter
from collections.abc import Iterator

from avviso_parser.extract.numbers import ORDINALS
from avviso_parser.extract.patterns import Match, Pattern
from avviso_parser.extract.text import LINE_BREAKS, PAGE, Place, Text, fold
from avviso_parser.extract.vocabulary import VOCABULARY
from avviso_parser.models.base import LANGUAGES

_START, _END = r"(?<![^\n\v\f])", r"(?![^\n\v\f])"
_REST = r"[^\n\v\f]"
_PAGE_NUMBER = Pattern(r"\bpag(?:ina|e|\.|) ?\d{1,3}(?: ?(?:di|of|/) ?\d{1,3})?\b")
_NUMBER_LINE = Pattern(
    rf"{_START}(?:\(\d{{1,2}}\)|\[\d{{1,2}}\]|- ?\d{{1,3}} ?-|(?P<bare>\d{{1,2}}(?: ?(?:/|di|of) ?\d{{1,2}})?)){_END}"
)
_AFTER_SIGN = Pattern(r"(?r)[=×*/(+]\s")
_AWAITS_NUMBER = Pattern(r"(?r)(?::|\b(?:nr?\.|no\.|numero|number|ogni|every|pari a|equal to))\s")
_NEEDS_NO_NUMBER = Pattern(r"\s(?:\d|k ?=|share\b|azione\b)")
_FOLLOWS_NUMBER = Pattern(
    r"\s(?:[k=×/,]|st|nd|rd|th|decimal\w*|cifr\w|azioni|shares|nuov\w|new|euro?"
    r"|gennaio|\w+braio|marzo|aprile?|maggio|giugno|luglio|agosto|\w+bre|\w+uary|march|may|june|july|august|\w+ber)"
    r"(?!\w)"
)
_ENDS_IN_NUMBER = Pattern(r"(?r)(?:\d(?:°|st|nd|rd|th)?|\b(?P<word>[a-z]{3,12}))\s")
_NUMBER_WORDS = {word for language in LANGUAGES for word in (*ORDINALS[language], *VOCABULARY["numbers"][language])}
_DAY_IS_DUE = Pattern(r"(?r)(?<!\d(?:st|nd|rd|th)? )\b(?:\w+uary|march|april|may|june|july|august|\w+[mo]ber)\s")
_IN_FORMULA = Pattern(r"=")
_HOUSE_LINE = Pattern(
    rf"(?i){_START}(?:borsa italiana(?: s\.?p\.?a\.?)?(?:(?:\t| - )\d\d? \w{{3,9}}\s\d{{4}})?(?:(?:\t| - )\d\d?)?|idem"
    rf"|euronext|london stock exchange(?: group)?"
    rf"|www\.borsaitaliana\.it|{_REST}{{0,40}}piazza (?:degli )?affari{_REST}{{0,80}})[ \t-]*{_END}"
)
_LINE = Pattern(rf"{_REST}+")
_DIGITS = Pattern(r"\d+")
_SHORTEST_HEAD = 8
_LAST_PAGE = 9


def _is_page_number(found: Match, folded: str) -> bool:
    """A small figure alone on its line is a page number unless the words around it need one."""
    start, end = found.span()
    if not found["bare"] or not found[0].isdigit():
        return not (found["bare"] and _AFTER_SIGN.match(folded, 0, start))
    if int(found[0]) > _LAST_PAGE or (found[0] == "1" and _IN_FORMULA.search(folded, max(0, start - 20), end + 40)):
        return False
    if (before := _ENDS_IN_NUMBER.match(folded, 0, start)) and before["word"] in (
        None,
        "cifra",
        "cifre",
        *_NUMBER_WORDS,
    ):
        return True
    if (after := _NEEDS_NO_NUMBER.match(folded, end)) and not (found[0] == "1" and after[0][-1] == "e"):
        return not (_DAY_IS_DUE.match(folded, 0, start) and folded[end + 1 : end + 5].isdigit())
    awaited = _AFTER_SIGN.match(folded, 0, start) or _AWAITS_NUMBER.match(folded, 0, start)
    return not (awaited or _DAY_IS_DUE.match(folded, 0, start) or _FOLLOWS_NUMBER.match(folded, end))


def _without(text: Text, places: list[Place]) -> Text:
    """Each stretch goes with the break before it, so that what it interrupted is joined again."""
    edits: list[tuple[int, int, str]] = []
    for start, end in sorted(places):
        start -= start > 0 and text.plain[start - 1].isspace()
        end += text.plain[end : end + 1].isspace()
        if edits and start <= edits[-1][1]:
            start, end = edits[-1][0], max(end, edits.pop()[1])
        gone = text.plain[start:end]
        edits.append((start, end, PAGE if PAGE in gone else "\n" if set(gone) & set(LINE_BREAKS) else " "))
    return text.edit(edits)


def _numbered_pages(text: Text) -> Iterator[Place]:
    """Figures at the edge of consecutive pages that count up."""
    edges: dict[int, list[Place]] = {}
    for found in _NUMBER_LINE.finditer(text.plain):
        start, end = found.span()
        if found[0].isdigit() and PAGE in text.plain[start - 1 : start] + text.plain[end : end + 1]:
            edges.setdefault(int(found[0]) - text.plain.count(PAGE, 0, start), []).append((start, end))
    yield from (place for run in edges.values() if len(run) > 1 for place in run)


def without_page_numbers(text: Text) -> Text:
    folded = text.folded
    places = [found.span() for found in _PAGE_NUMBER.finditer(folded)]
    if numbers := list(_NUMBER_LINE.finditer(text.plain)):
        places += [found.span() for found in numbers if _is_page_number(found, folded)]
        places += _numbered_pages(text) if len(numbers) < 1000 else ()
    return _without(text, places)


def _running_heads(body: Text) -> Iterator[Place]:
    """Lines that stand, but for their figures, at the same edge of most pages."""
    pages: list[list[Match]] = [[]]
    for line in _LINE.finditer(body.plain):
        pages[-1].append(line)
        if body.plain[line.end() : line.end() + 1] == PAGE:
            pages.append([])
    edges = [
        ((edge, _DIGITS.sub("", fold(line[0]))), line.span())
        for page in pages
        for edge, lines in enumerate((page[:2], page[-2:]))
        for line in lines
        if len(line[0]) >= _SHORTEST_HEAD and "=" not in line[0]
    ]
    counts = Counter(key for key, _ in edges)
    yield from (place for key, place in edges if counts[key] >= max(2, len(pages) - 2))


def without_running_heads(body: Text, number: int) -> Text:
    places = [found.span() for found in _HOUSE_LINE.finditer(body.plain)]
    if str(number) in body.plain:
        own = Pattern(
            rf"(?i)(?:{_START}borsa italiana{_REST}{{0,12}}?)?\b(?:avviso|notice)\s?n[or]?[.°]?\s?0*{number}\b"
            rf"(?:/\d{{4}})?"
            r"(?:[\s,-]{0,3}(?:del |of |dated )?\d{1,2}[ /.]\w{1,9}[ /.]\d{4})?(?:[\s-]{0,3}idem\b)?[ \t-]*"
        )
        places += [found.span() for found in own.finditer(body.plain)]
    if PAGE in body.plain:
        places += _running_heads(body)
    return _without(body, places)
