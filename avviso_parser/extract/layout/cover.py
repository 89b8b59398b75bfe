"""The cover of a notice: number, date, market, company and subject."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.extract.text.offsets import LINE_BREAKS, PAGE, PARAGRAPH, UNKNOWN, Place, Text
from avviso_parser.extract.text.patterns import Match, Pattern
from avviso_parser.extract.tokens.dates import find_dates

_NUMBER = rf"n(?:umero|umber|[or])?[.°]{{0,2}} ?(?P<number>\d{{1,2}}\.\d{{3}}|\d{{1,6}})(?![\d{UNKNOWN}])"
_HEADER = Pattern(
    rf"(?:avviso|notice)(?P<between>[^.:]{{0,45}}?|[^:]{{0,4}}\d\d?\.\d\d?\.\d{{4}}[^.:]{{0,25}}?){_NUMBER}"
)
_SENDER = Pattern(r"mittente(?: ?del)?(?: ?comunicato)?(?<=comunicato|(?= ?:))|\bsender ?:")
_COMPANY = Pattern(r"societa'? ?oggetto(?: ?dell' ?avviso)?|\b(?:company|issuer|societa'?) ?:")
_COMPANY_TAIL = Pattern(r"dell' ?avviso")
_SUBJECT = Pattern(r"(?<!societa'? ?)(?:oggetto|\bsubject)(?: ?/ ?subject)?(?! ?(?:dell' ?avviso|d[ie]))(?: ?:)?")
_MARKER = Pattern(
    r"testo ?del ?comunicato|si ?veda ?(?:l' ?)?allegato|disposizioni ?della ?borsa"
    r"|see (?:the )?(?:annex|attach\w+)|text of the (?:notice|announcement)"
)
_BETWEEN_MARKERS = Pattern(r"[\s.:/-]*")
_REFERRING = Pattern(r" ?,? ?(?:del|dated|of)\b")
_FILLER = Pattern(r"(?i)borsa italiana(?: s\.?p\.?a\.?)?|\bdel\b|\bmercato\b|[\s|]+")
_IDEM = Pattern(r"idem\b")
_SENTENCE_END = Pattern(r"\w{3}\.(?: |$)")
_BREAK = Pattern(r"[\n\v\f]")
# In characters: the labels follow the header closely, and a subject is a few lines at most.
_REACH = 400
_SUBJECT_LENGTH = 600


@dataclass(frozen=True)
class Cover:
    number: int
    date: date
    market: str | None
    company: str | None
    subject: str | None
    places: dict[str, Place]
    start: int
    end: int
    complete: bool


def _tidy(words: str) -> str | None:
    tidy = " ".join(words.replace(" :", " ").split()).strip(" :-")
    return tidy if any(map(str.isalnum, tidy)) else None


def _is_header(text: Text, found: Match) -> bool:
    """A header has labels after it, or starts a line and lacks the "del" of "Avviso n. 443 del 13 gennaio"."""
    folded, (start, end) = text.folded, found.span()
    labels = [hit.start() for label in (_SENDER, _COMPANY) if (hit := label.search(folded, end, end + 120))]
    if labels and (_SENDER.search(folded, end, end + 120) or _SUBJECT.search(folded, end, end + _REACH)):
        nearer = _HEADER.search(folded, end, min(labels))
        if not nearer:
            return True
    starts_line = start == 0 or text.plain[start - 1] in LINE_BREAKS + "\t"
    if not starts_line:
        return False
    subject = _SUBJECT.search(folded, end, end + 120)
    if subject and subject[0].endswith(":") and not _HEADER.search(folded, end, subject.start()):
        return True
    dates = find_dates(folded[start : end + 25], glued=True)
    return (
        not labels
        and not _REFERRING.match(folded, end)
        and any(mention.year and mention.day for mention in dates)
        and bool(_IDEM.search(folded, start, end + 40))
    )


def _subject_end(text: Text, start: int) -> tuple[int, bool]:
    """Where the subject ends, and whether that is known rather than the end of a cut file."""
    if marker := _MARKER.search(text.folded, start, start + _SUBJECT_LENGTH):
        return marker.start(), True
    stretch = text.plain[start + 2 : start + _SUBJECT_LENGTH].rstrip()
    text_follows = len(text) - start > _SUBJECT_LENGTH or bool(_SENTENCE_END.search(text.folded, start))
    for marks in (PARAGRAPH + PAGE, "\n"):
        if ends := [stretch.index(mark) for mark in marks if mark in stretch]:
            return start + 2 + min(ends), text_follows
    return min(len(text), start + _SUBJECT_LENGTH // 3), text_follows


def _after_markers(folded: str, end: int) -> int:
    while (gap := _BETWEEN_MARKERS.match(folded, end)) and (marker := _MARKER.match(folded, gap.end())):
        end = marker.end()
    return end


def _market(text: Text, zone: Place, taken: list[Place]) -> tuple[str | None, Place]:
    if idem := _IDEM.search(text.folded, *zone):
        return "Idem", idem.span()
    rest = text.cut(*zone).edit((max(a - zone[0], 0), b - zone[0], " ") for a, b in sorted(taken))
    return _tidy(_FILLER.sub(" ", rest.plain)), zone


def _header_line(text: Text, header: Match, header_end: int) -> tuple[date, str | None, dict[str, Place]]:
    """The date and the market, which stand on either side of the number."""
    folded, (start, end) = text.folded, header.span()
    line_start = max(text.plain.rfind(mark, max(0, start - 40), start) for mark in LINE_BREAKS) + 1
    zone = (line_start if line_start or start < 40 else start, header_end)
    # The number is blanked, or "n.45 13 Gennaio" would be two figures before a month.
    blanked = folded[zone[0] : header.start("number")] + " " * len(header["number"]) + folded[end:header_end]
    mention = next((m for m in find_dates(blanked, glued=True) if m.year and m.day), None)
    if mention is None or (day := mention.resolve(date.min)) is None:
        raise ReadError(f"the cover of avviso n. {header['number']} has no readable date, so its year is not known")
    dated, numbered = (zone[0] + mention.start, zone[0] + mention.end), (header.end("between"), end)
    market, market_place = _market(text, zone, [(start, header.start("between")), numbered, dated])
    return day, market, {"header": zone, "number": numbered, "date": dated, "market": market_place}


def _company(text: Text, place: Place) -> str | None:
    """Without the label's second line, which often lands behind the name or within it."""
    zone = text.cut(*place)
    return _tidy(
        " " + zone.edit((*tail.span(), " ") for tail in _COMPANY_TAIL.finditer(zone.folded)).plain.replace(":", " ")
    )


def _read(text: Text, header: Match) -> Cover:
    folded, number = text.folded, int(header["number"].replace(".", ""))
    end = header.end()
    sender, company, subject = (label.search(folded, end, end + _REACH) for label in (_SENDER, _COMPANY, _SUBJECT))
    if subject and company and company.start() > subject.start():
        company = None
    line_end = _BREAK.search(text.plain, end + 1, end + _REACH)
    labels = [label.start() for label in (sender, company, subject) if label]
    header_end = min(labels, default=min(line_end.start() if line_end else len(text), end + 40))
    day, market, places = _header_line(text, header, header_end)
    company_name = subject_line = None
    cover_end, complete = header_end, len(text) - header_end > _REACH
    if subject:
        cover_end, complete = _subject_end(text, subject.end())
        subject_line = _tidy(text.plain[subject.end() : cover_end].replace(" :", ":"))
        places["subject"] = (subject.end(), cover_end)
        # Another market's notice needs no text to be known for what it is.
        complete |= market not in (None, "Idem") and text.plain[-1] in LINE_BREAKS
    elif marker := _MARKER.search(folded, header_end, header_end + _REACH):
        cover_end, complete = marker.start(), bool(_SENTENCE_END.search(folded, _after_markers(folded, marker.start())))
    if company:
        marker = _MARKER.search(folded, company.end(), cover_end)
        places["company"] = company.end(), min((m.start() for m in (subject, marker) if m), default=cover_end)
        company_name = _company(text, places["company"])
    end = _after_markers(folded, cover_end)
    return Cover(number, day, market, company_name, subject_line, places, places["header"][0], end, complete)


def _covers(text: Text) -> Iterator[Cover]:
    last: Cover | None = None
    for header in _HEADER.finditer(text.folded):
        if last and header.start() < last.end:
            continue
        if not _is_header(text, header):
            continue
        # A running head repeats the header without the labels.
        repeats = last and header["number"].replace(".", "").lstrip("0") == str(last.number)
        if repeats and not _SENDER.search(text.folded, header.end(), header.end() + 120):
            continue
        yield (last := _read(text, header))


def find_covers(text: Text) -> list[Cover]:
    """One cover for each notice in the text."""
    covers: list[Cover] = []
    for cover in _covers(text):
        if covers and covers[-1].number == cover.number and cover.start - covers[-1].end < _REACH:
            covers.pop()  # The same cover twice, with no notice between.
        covers.append(cover)
        if len(covers) > limits.NOTICES_IN_A_FILE:
            raise ReadError(f"the file holds more than {limits.NOTICES_IN_A_FILE} notices, the limit for one file")
    return covers
