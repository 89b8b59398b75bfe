"""Taking out page numbers and running heads, which land in the middle of rows."""

from collections import Counter
from collections.abc import Iterator

from avviso_parser.extract.text.offsets import LINE_BREAKS, PAGE, Place, Text
from avviso_parser.extract.text.patterns import Match, Pattern, positions
from avviso_parser.extract.tokens.numbers import ORDINALS
from avviso_parser.extract.vocabulary import VOCABULARY
from avviso_parser.models.base import LANGUAGES

_PAGE_NUMBER = Pattern(r"\bpag(?:ina|e|\.|) ?\d{1,3}(?: ?(?:di|of|/) ?\d{1,3})?\b")
_NUMBER_LINE = Pattern(r"(?:\(\d{1,2}\)|\[\d{1,2}\]|- ?\d{1,3} ?-|(?P<bare>\d{1,2}(?: ?(?:/|di|of) ?\d{1,2})?))$")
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
_NUMBER_WORDS |= {"cifra", "cifre"}
_DAY_IS_DUE = Pattern(r"(?r)(?<!\d(?:st|nd|rd|th)? )\b(?:\w+uary|march|april|may|june|july|august|\w+[mo]ber)\s")
_IN_FORMULA = Pattern(r"=")
# Letterheads, where they fill a line.
_HOUSE = Pattern(
    r"borsa italiana(?: s\.?p\.?a\.?)?(?: (?:- )?\d\d? \w{3,9} \d{4})?(?: (?:- )?\d\d?)?|idem|euronext"
    r"|london stock exchange(?: group)?|www\.borsaitaliana\.it"
)
_HOUSE_WORDS = ("borsa italiana", "idem", "euronext", "london stock", "www.borsa", "piazza ")
_ADDRESS = Pattern(r"piazza (?:degli )?affari")
_HEADER = Pattern(
    r"(?:borsa italiana(?: s\.?p\.?a\.?)? (?:- )?)?\b(?:avviso|notice) ?n[or]?[.°]? ?(?P<number>\d{1,6})\b(?:/\d{4})?"
    r"(?:[ ,-]{0,3}(?:del |of |dated )?\d{1,2}[ /.]\w{1,9}[ /.]\d{4})?(?:[ -]{0,3}idem\b)?(?: -)?"
)
_END_OF_LINE = Pattern(r"[ \t-]{0,3}(?![^\n\v\f])")
_DIGITS = Pattern(r"\d+")
_WORD = Pattern(r"[a-z]{3}")
_SHORTEST_HEAD = 8
_LONGEST_HEAD = 140
_LAST_PAGE = 9


def _is_page_number(found: Match, folded: str) -> bool:
    """A small figure alone on its line is a page number unless the words around it need one."""
    start, end = found.span()
    if not found["bare"] or not found[0].isdigit():
        return not (found["bare"] and _AFTER_SIGN.match(folded, 0, start))
    if int(found[0]) > _LAST_PAGE or (found[0] == "1" and _IN_FORMULA.search(folded, max(0, start - 20), end + 40)):
        return False
    if (before := _ENDS_IN_NUMBER.match(folded, 0, start)) and (not before["word"] or before["word"] in _NUMBER_WORDS):
        return True
    if (after := _NEEDS_NO_NUMBER.match(folded, end)) and not (found[0] == "1" and after[0][-1] == "e"):
        return not (_DAY_IS_DUE.match(folded, 0, start) and folded[end + 1 : end + 5].isdigit())
    awaited = _AFTER_SIGN.match(folded, 0, start) or _AWAITS_NUMBER.match(folded, 0, start)
    return not (awaited or _DAY_IS_DUE.match(folded, 0, start) or _FOLLOWS_NUMBER.match(folded, end))


def _without(text: Text, places: list[Place]) -> Text:
    """Each stretch goes with the break before it, so that what it interrupted is joined again."""
    stretches: list[list[int]] = []
    for start, end in sorted(places):
        start -= start > 0 and text.plain[start - 1].isspace()
        end += text.plain[end : end + 1].isspace()
        if stretches and start <= stretches[-1][1]:
            stretches[-1][1] = max(end, stretches[-1][1])
        else:
            stretches.append([start, end])
    return text.edit((start, end, _break_in(text.plain[start:end])) for start, end in stretches)


def _break_in(gone: str) -> str:
    return PAGE if PAGE in gone else "\n" if set(gone) & set(LINE_BREAKS) else " "


def _numbered_pages(text: Text, numbers: list[Match]) -> Iterator[Place]:
    """Figures at the edge of consecutive pages that count up."""
    edges: dict[int, list[Place]] = {}
    for found in numbers:
        start, end = found.span()
        if found[0].isdigit() and PAGE in text.plain[start - 1 : start] + text.plain[end : end + 1]:
            edges.setdefault(int(found[0]) - text.plain.count(PAGE, 0, start), []).append((start, end))
    yield from (place for run in edges.values() if len(run) > 1 for place in run)


def without_page_numbers(text: Text) -> Text:
    folded = text.folded
    # Each within its own line: "Page 2" may be followed by "of 12 May".
    found_in_lines = (
        _PAGE_NUMBER.match(folded, f.start(), text.line_at(f.start())[1]) for f in _PAGE_NUMBER.finditer(folded)
    )
    places = [found.span() for found in found_in_lines if found]
    short_lines = (line for line in text.lines if line[1] - line[0] <= _SHORTEST_HEAD)
    if numbers := list(filter(None, (_NUMBER_LINE.match(text.plain, *line) for line in short_lines))):
        places += [found.span() for found in numbers if _is_page_number(found, folded)]
        places += _numbered_pages(text, numbers) if len(numbers) < 1000 else ()
    return _without(text, places)


def _running_heads(body: Text) -> Iterator[Place]:
    """Lines that stand, but for their figures, at the same edge of most pages."""
    pages: list[list[Place]] = [[]]
    for start, end in body.lines:
        pages[-1].append((start, end))
        if body.plain[end : end + 1] == PAGE:
            pages.append([])
    # A second line from the edge counts only along with the first.
    edges = [
        ((edge, *(_DIGITS.sub("", body.folded[slice(*line)]) for line in lines[:depth])), (start, end))
        for page in pages
        for edge, lines in enumerate((page[:2], page[:-3:-1]))
        for depth, (start, end) in enumerate(lines, 1)
        if end - start >= _SHORTEST_HEAD and "=" not in body.plain[start:end] and _WORD.search(body.folded, start, end)
    ]
    counts = Counter(key for key, _ in edges)
    yield from (place for key, place in edges if counts[key] >= max(2, len(pages) - 2))


def _letterheads(body: Text) -> Iterator[Place]:
    for position in positions(body.folded, *_HOUSE_WORDS):
        start, end = body.line_at(position)
        if body.folded.startswith("piazza ", position):
            if end - start < _LONGEST_HEAD and _ADDRESS.match(body.folded, position):
                yield start, end
        elif start == position:
            # Its date may have wrapped onto the next line; or the next line may merely start with a figure.
            matches = filter(None, (_HOUSE.match(body.folded, start), _HOUSE.match(body.folded, start, end)))
            yield from [each.span() for each in matches if _END_OF_LINE.match(body.plain, each.end())][:1]


def without_running_heads(body: Text, number: int) -> Text:
    places = list(_letterheads(body))
    if str(number) in body.plain:
        places += [found.span() for found in _HEADER.finditer(body.folded) if int(found["number"]) == number]
    if PAGE in body.plain:
        places += _running_heads(body)
    return _without(body, places)
