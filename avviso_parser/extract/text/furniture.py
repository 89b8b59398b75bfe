"""Taking out page numbers and running heads, which land in the middle of rows."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from avviso_parser.extract.lexicon import table
from avviso_parser.extract.text.markets import NEW_NAME
from avviso_parser.extract.text.numbers import ORDINALS
from avviso_parser.extract.text.offsets import LINE_BREAKS, PAGE, Place, Text, other_than
from avviso_parser.extract.text.patterns import Match, Pattern, positions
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
_NUMBER_WORDS = {
    word for language in LANGUAGES for word in (*ORDINALS[language], *table("numbers")["numbers"][language])
}
_NUMBER_WORDS |= {"cifra", "cifre"}
_DAY_IS_DUE = Pattern(r"(?r)(?<!\d(?:st|nd|rd|th)? )\b(?:\w+uary|march|april|may|june|july|august|\w+[mo]ber)\s")
_IN_FORMULA = Pattern(r"=")
# Letterheads, where they fill a line.
_HOUSE = Pattern(
    r"borsa italiana(?: s\.?p\.?a\.?)?(?: (?:- )?\d\d? \w{3,9} \d{4})?(?: (?:- )?\d\d?)?|idem"
    rf"|{NEW_NAME}|euronext|london stock exchange(?: group)?|www\.borsaitaliana\.it"
)
_HOUSE_WORDS = ("borsa italiana", "idem", "euronext", "london stock", "www.borsa", "piazza ")
# With its number or postcode: in a sentence, "Piazza Affari" is the exchange itself.
_ADDRESS = Pattern(r"piazza (?:degli affari|affari[ ,-]{1,3}(?:n\. ?)?(?:6|20123)\b)")
_HEADER = Pattern(
    r"(?P<above>euronext (?:derivatives )?)?(?:borsa italiana(?: s\.?p\.?a\.?)? (?:- )?)?"
    r"\b(?:avviso|notice) ?n[or]?[.°]? ?(?P<number>\d{1,6})\b(?:/\d{4})?"
    r"(?:[ ,|-]{0,3}(?:del |of |dated )?\d{1,2}[ /.]\w{1,9}[ /.]\d{4})?"
    rf"(?:[ -]{{0,3}}(?P<market>idem|{NEW_NAME}|(?(above)(?:derivatives )?milano?|(?!)))\b)?(?: -)?"
)
_END_OF_LINE = Pattern(r"[ \t-]{0,3}(?![^\n\v\f])")
_AFTER_ARTICLE = Pattern(r"(?r)(?:(?:l|quest)' ?|\b(?:presente|questo|the|this|present) )")
_FIGURE = Pattern(r"\d+")
_DIGITS = b"0123456789"
_WORD = Pattern(r"[a-z]{3}")
_VERB = Pattern(
    r"(?i)\b(?:è|e'|sono|sar[àa]|saranno|viene|vengono|verr[àa]|verranno|ha|hanno|si|non|rest\w+|riman\w+"
    r"|is|are|was|were|be|will|shall|has|have|not|remains?|appl(?:y|ies))(?!\w)"
)
_OPENS_SENTENCE = Pattern(r"l'|(?:il|lo|la|i|gli|le|tal[ei]|quest[aeio]|ogni|per|se|the|this|these|each|for|if) ")
_SMALL_PRINT = Pattern(r"riservat|reserved|copyright|©|s\.p\.a\.$")
_BOOKED = Pattern(
    r"\b(?:lot|prezz|price|strike|serie|k\b|coefficient|scadenz|expir|eserci|exercis|posi[zt]ion|contra[tc]t|op[zt]ion"
    r"|future|azion|share|rettific|adjust|dividend)"
)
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


def without(text: Text, places: list[Place]) -> Text:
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
    return without(text, places)


def _is_prose(text: Text, line: Place) -> bool:
    """A sentence, or a part of one, is the notice's own however often it stands at the edge of a page."""
    plain = text.plain[slice(*line)]
    first = plain.partition(" ")[0]
    runs_on = first.isalpha() and first.islower() and not text.plain.islower()
    stops = plain.endswith((".", ";", ":", ",")) and not _SMALL_PRINT.search(text.folded, *line)
    return runs_on or stops or bool(_OPENS_SENTENCE.match(text.folded, *line) or _VERB.search(plain))


def _count_pages(text: Text, lines: list[tuple[int, Place]]) -> bool:
    """Whether each figure in the lines is the same on every page, or goes up with the page."""
    figures = [[int(found[0][-9:]) for found in _FIGURE.finditer(text.plain, *line)] for _, line in lines]
    return len(set(map(len, figures))) == 1 and all(
        len(set(column)) == 1 or len({figure - page for figure, (page, _) in zip(column, lines, strict=True)}) == 1
        for column in zip(*figures, strict=True)
    )


def _running_heads(body: Text) -> Iterator[Place]:
    """Lines that stand, but for the page's number, at the same edge of most pages."""
    lines = body.lines
    breaks = [bisect_left(lines, (feed, feed)) for feed in positions(body.plain, PAGE)]
    pages = [lines[first:following] for first, following in pairwise([0, *breaks, len(lines)])]
    alike: dict[tuple[int | str, ...], list[tuple[int, Place]]] = defaultdict(list)
    for number, page in enumerate(pages):
        for edge, outermost in enumerate((page[:2], page[:-3:-1])):
            # A second line from the edge counts only along with the first.
            key: tuple[int | str, ...] = (edge,)
            for start, end in outermost:
                key += (other_than(body.folded[start:end], _DIGITS),)
                if end - start >= _SHORTEST_HEAD:
                    alike[key].append((number, (start, end)))
    for repeated in alike.values():
        start, end = repeated[0][1]
        if len(repeated) < max(2, len(pages) - 2) or "=" in body.plain[start:end]:
            continue
        if _WORD.search(body.folded, start, end) and not _is_prose(body, (start, end)) and _count_pages(body, repeated):
            # A title that speaks of what is booked stays once, to be read.
            yield from (line for _, line in repeated[bool(_BOOKED.search(body.folded, start, end)) :])


def _letterheads(body: Text) -> Iterator[Place]:
    for position in positions(body.folded, *_HOUSE_WORDS):
        start, end = body.line_at(position)
        if body.folded.startswith("piazza ", position):
            is_address = end - start < _LONGEST_HEAD and _ADDRESS.match(body.folded, position)
            if is_address and not _VERB.search(body.plain, start, end):
                yield start, end
        elif start == position:
            # Its date may have wrapped onto the next line; or the next line may merely start with a figure.
            matches = filter(None, (_HOUSE.match(body.folded, start), _HOUSE.match(body.folded, start, end)))
            yield from [each.span() for each in matches if _END_OF_LINE.match(body.plain, each.end())][:1]


def _headers(body: Text, number: int) -> Iterator[Place]:
    """The notice's own number, except where a sentence cites it: another year has the same number."""
    for found in _HEADER.finditer(body.folded):
        start, end = found.span()
        fills_line = body.line_at(start)[0] == start and _END_OF_LINE.match(body.plain, end)
        cited = not (fills_line or found["market"]) and _AFTER_ARTICLE.match(body.folded, 0, start)
        if int(found["number"]) == number and not cited:
            yield start, end


def without_running_heads(body: Text, number: int) -> Text:
    places = list(_letterheads(body))
    if str(number) in body.plain:
        places += _headers(body, number)
    if PAGE in body.plain:
        places += _running_heads(body)
    return without(body, places)
