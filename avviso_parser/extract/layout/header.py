"""The header of a cover: its number, its date and its market."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from avviso_parser.extract.text import markets
from avviso_parser.extract.text.dates import find_dates
from avviso_parser.extract.text.offsets import LINE_BREAKS, UNKNOWN, Place, Text, fold
from avviso_parser.extract.text.patterns import Match, Pattern, positions

_OPENINGS = ("avviso", "notice")
_NUMBER = rf"n(?:umero|umber|[or])?[.°]{{0,2}} ?(?P<number>\d{{1,2}}\.\d{{3}}|\d{{1,6}})(?![\d{UNKNOWN}])"
_HEADER = Pattern(
    r"(?:avviso(?: ?[/-] ?notice)?|notice)(?P<between>[^.:]{0,45}?|[^:]{0,4}\d\d?\.\d\d?\.\d{4}[^.:]{0,25}?)" + _NUMBER
)
_IDEM = Pattern(r"idem\b")
_NEW_NAME = Pattern(markets.NEW_NAME)
_FIRST_WORD = Pattern(rf"\b{markets.FIRST_WORD}")
_FILLER = Pattern(r"(?i)borsa italiana(?: s\.?p\.?a\.?)?|\bdel\b|\bmercato\b|[\s|]+")
# What a web site sets beside the header: a path, a title, the name of a file.
_PATH = Pattern(r'[>›]|\s["/]\s|\.pdf\b')
_CLUTTER = Pattern(r"(?i)[\n\v\f][^\n\v\f]*(?:[>›]|\.pdf\b|avvis[oi]|notice)[^\n\v\f]*|(?:avviso|notice)[^\n\v\f]*")
# In characters: how far ahead of the word "Avviso" a market's name may begin.
_AHEAD = 40


@dataclass(frozen=True)
class Header:
    """`word` is "avviso" or "notice". `places` has the whole as "header". A title may lack the date."""

    word: str
    number: int
    date: date | None
    market: str | None
    places: dict[str, Place]


def tidy(words: str) -> str | None:
    words = " ".join(words.replace(" :", " ").split()).strip(" :-")
    return words if any(map(str.isalnum, words)) else None


def numbered(folded: str) -> Iterator[Match]:
    """Each "Avviso n. 455", be it a header or a reference."""
    done = 0
    for position in positions(folded, *_OPENINGS):
        found = _HEADER.match(folded, position) if position >= done else None
        if found and not positions(found["between"], *_OPENINGS):
            done = found.end()
            yield found


def number_of(found: Match) -> int:
    return int(found["number"].replace(".", ""))


def is_idem(market: str | None) -> bool:
    return market in (markets.IDEM, markets.EURONEXT_DERIVATIVES)


def names_idem(folded: str, found: Match) -> bool:
    """By either name, of which the newer may be wrapped around the header."""
    start, end = found.span()
    return bool(_IDEM.search(folded, start, end + 40)) or "derivatives" in folded[max(0, start - 20) : end + 60]


def _line_start(text: Text, position: int, floor: int) -> int | None:
    """None where the line is long, as it is in a text that has lost its breaks."""
    low = max(floor, position - _AHEAD)
    start = max(text.plain.rfind(mark, low, position) for mark in LINE_BREAKS) + 1
    return start or (floor if position - floor < _AHEAD else None)


def _words(plain: str) -> str:
    return _FILLER.sub(" ", plain)


def _name_start(text: Text, start: int, floor: int, rest: str, below: bool) -> int:
    """Where the market's name begins. `rest` is what follows the header at `start`, in part `below` its line."""
    folded, rest = text.folded, fold(tidy(rest) or "")
    line = _line_start(text, start, floor)
    own = start if line is None else max([line, *(mark.end() for mark in _PATH.finditer(folded, line, start))])
    if _FIRST_WORD.match(rest):
        return start if tidy(_words(text.plain[own:start])) else own
    begun = _FIRST_WORD.last(folded, max(floor, start - _AHEAD), start)
    if begun and _NEW_NAME.match(folded[begun.start() : start] + rest):
        return begun.start()
    if line is None:
        return begun.start() if begun and rest and not _PATH.search(folded, begun.start(), start) else start
    above = _line_start(text, line - 1, floor) if rest and below and floor < line == own else None
    if above is not None and (_FIRST_WORD.match(folded, above) or folded.endswith(" - ", above, line)):
        return above
    return own


def read_header(text: Text, found: Match, floor: int, end: int) -> Header:
    """The date and the market stand on either side of the number, between `floor` and `end`."""
    folded, start = text.folded, found.start()
    line = _line_start(text, start, floor)
    number = (found.end("between"), found.end())
    taken = [(start, found.start("between")), number]
    # A date ahead of the header may be a web site's own, and counts only where there is no other.
    # The number is blanked, or "n.45 13 Gennaio" would be two figures before a month.
    first = start if line is None else line
    blanked = folded[first : found.start("number")] + " " * len(found["number"]) + folded[found.end() : end]
    dates = [mention for mention in find_dates(blanked, glued=True) if mention.year and mention.day]
    mention = min(dates, key=lambda each: first + each.start < start, default=None)
    word, day = folded[start : start + 6], mention.resolve(date.min) if mention else None
    places = {"number": number}
    if mention:
        places["date"] = (first + mention.start, first + mention.end)
        taken += [(first + each.start, first + each.end) for each in dates]
    if idem := _IDEM.search(folded, start, end):
        places |= {"header": (first, end), "market": idem.span()}
        return Header(word, number_of(found), day, markets.IDEM, places)

    letters = list(text.plain[first:end])
    for begin, stop in taken:
        letters[begin - first : stop - first] = " " * (stop - begin)
    after = _CLUTTER.sub(" ", "".join(letters[start - first :]))
    own_line = min((after.index(mark) for mark in LINE_BREAKS if mark in after), default=len(after))
    below = bool(tidy(after[own_line:])) and all(text.plain[a - 1] not in LINE_BREAKS for a, _ in taken[2:])
    begin = _name_start(text, start, floor, _words(after), below)
    before = text.plain[begin:first] + "".join(letters[max(0, begin - first) : start - first])
    market = tidy(_words(f"{before} {after}"))
    places |= {"header": (min(begin, first), end), "market": (begin, end)}
    if idem := _IDEM.search(folded, begin, start):
        market, places["market"] = markets.IDEM, idem.span()
    elif _NEW_NAME.search(fold(market or "")):
        market = markets.EURONEXT_DERIVATIVES
    return Header(word, number_of(found), day, market, places)
