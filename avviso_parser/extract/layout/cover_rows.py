"""One printing of a cover: a header and the labelled rows that follow it."""

from dataclasses import dataclass

from avviso_parser.extract.layout.header import Header, is_idem, names_idem, read_header, tidy
from avviso_parser.extract.text.dates import find_dates
from avviso_parser.extract.text.offsets import BREAKS, LINE_BREAKS, PAGE, PARAGRAPH, Place, Text
from avviso_parser.extract.text.patterns import Match, Pattern

SENDER = Pattern(r"mittente(?: ?del)?(?: ?comunicato)?(?<=comunicato|(?= ?:))|\bsender ?:")
COMPANY = Pattern(r"societa'? ?oggetto(?: ?dell' ?avviso)?|\b(?:company|issuer|societa'?) ?:")
COMPANY_TAIL = Pattern(r"dell' ?avviso")
SUBJECT = Pattern(r"(?<!societa'? ?)(?:oggetto|\bsubject)(?: ?/ ?subject)?(?! ?(?:dell' ?avviso|d[ie]))(?: ?:)?")
MARKER = Pattern(
    r"testo ?del ?comunicato|si ?veda ?(?:l' ?)?allegato|disposizioni ?della ?borsa"
    r"|see (?:the )?(?:annex|attach\w+)|text of the (?:notice|announcement)"
)
LABELS = {"sender": SENDER, "company": COMPANY, "subject": SUBJECT}
_BETWEEN_MARKERS = Pattern(r"[\s.:/-]*")
_REFERRING = Pattern(r" ?,? ?(?:del|dated|of)\b")
_SENTENCE_END = Pattern(r"\w{3}\.(?: |$)")
_NEW_NAME_ENDS = Pattern(r"derivatives.{0,60}?milano?\b")
_BREAK = Pattern(r"[\n\v\f]")
# In characters: the labels follow the header closely, and a subject is a few lines at most.
_CLOSE = 120
_REACH = 400
_SUBJECT_LENGTH = 600


@dataclass(frozen=True)
class Printing:
    """`rows` has the place of each label's value. `closed` is whether "Testo del comunicato" or the like follows."""

    header: Header
    company: str | None
    subject: str | None
    rows: dict[str, Place]
    end: int
    closed: bool
    complete: bool


def stands_alone(text: Text, found: Match) -> bool:
    """It starts a line, and lacks the "del" of "Avviso n. 443 del 13 gennaio"."""
    starts_line = found.start() == 0 or text.plain[found.start() - 1] in BREAKS
    return starts_line and not _REFERRING.match(text.folded, found.end())


def is_header(text: Text, found: Match, following: int) -> bool:
    """A header has labels after it, ahead of the `following` number of a notice; or a line of its own."""
    folded, (start, end) = text.folded, found.span()
    sender, company = (label.search(folded, end, end + _CLOSE) for label in (SENDER, COMPANY))
    labels = [label.start() for label in (sender, company) if label]
    if labels and min(labels) < following and (sender or SUBJECT.search(folded, end, end + _REACH)):
        return True
    if start and text.plain[start - 1] not in BREAKS:
        return False
    subject = SUBJECT.search(folded, end, end + _CLOSE)
    if subject and subject[0].endswith(":") and subject.start() < following:
        return True
    return (
        (not labels or min(labels) < following)
        and not _REFERRING.match(folded, end)
        and names_idem(folded, found)
        and any(mention.year and mention.day for mention in find_dates(folded[start : end + 25], glued=True))
    )


def _subject_end(text: Text, start: int, limit: int) -> tuple[int, bool]:
    """Where the subject ends, and whether that is known rather than the end of a cut file."""
    reach = min(limit, start + _SUBJECT_LENGTH)
    if marker := MARKER.search(text.folded, start, reach):
        return marker.start(), True
    stretch = text.plain[start + 2 : reach].rstrip()
    text_follows = len(text) - start > _SUBJECT_LENGTH or bool(_SENTENCE_END.search(text.folded, start))
    for marks in (PARAGRAPH + PAGE, "\n"):
        if ends := [stretch.index(mark) for mark in marks if mark in stretch]:
            return start + 2 + min(ends), text_follows
    return min(limit, start + _SUBJECT_LENGTH // 3), text_follows


def _after_markers(folded: str, end: int) -> int:
    while (gap := _BETWEEN_MARKERS.match(folded, end)) and (marker := MARKER.match(folded, gap.end())):
        end = marker.end()
    return end


def _line_end(text: Text, position: int, limit: int) -> int:
    """Of a header or a value that no label follows. A text may have lost its breaks, so the line is taken as short."""
    limit = min(limit, position + 40)
    return found.start() if (found := _BREAK.search(text.plain, position + 1, limit)) else limit


def _bare_header_end(text: Text, found: Match, limit: int) -> int:
    """At the end of its line, or of the market's name where that runs on."""
    end = _line_end(text, found.end(), limit)
    name = _NEW_NAME_ENDS.search(text.folded, max(0, found.start() - 30), min(limit, end + 30))
    return max(end, name.end()) if name else end


def _company(text: Text, place: Place) -> str | None:
    """Without the label's second line, which often lands behind the name or within it."""
    zone = text.cut(*place)
    return tidy(
        " " + zone.edit((*tail.span(), " ") for tail in COMPANY_TAIL.finditer(zone.folded)).plain.replace(":", " ")
    )


def read_printing(text: Text, found: Match, floor: int, limit: int) -> Printing:
    """It lies between `floor` and `limit`."""
    folded, reach = text.folded, min(limit, found.end() + _REACH)
    labels = {name: hit for name, label in LABELS.items() if (hit := label.search(folded, found.end(), reach))}
    subject = labels.get("subject")
    if subject and "company" in labels and labels["company"].start() > subject.start():
        del labels["company"]
    starts = sorted(label.start() for label in labels.values())
    end = starts[0] if starts else _bare_header_end(text, found, limit)
    header = read_header(text, found, floor, end)
    complete = len(text) - end > _REACH
    if subject:
        end, complete = _subject_end(text, subject.end(), limit)
        # Another market's notice needs no text to be known for what it is.
        complete |= bool(header.market) and not is_idem(header.market) and text.plain[-1] in LINE_BREAKS
    elif marker := MARKER.search(folded, end, min(limit, end + _REACH)):
        end, complete = marker.start(), bool(_SENTENCE_END.search(folded, _after_markers(folded, marker.start())))
    elif "sender" in labels or any("oggetto" in label[0] for label in labels.values()):
        end = _line_end(text, max(label.end() for label in labels.values()) + 2, limit)
    rows = {}
    for name, label in labels.items():
        stop = end
        if name != "subject":
            marker = MARKER.search(folded, label.end(), end)
            stop = min([marker.start() if marker else end, *(start for start in starts if start >= label.end())])
        if stop >= label.end():
            rows[name] = (label.end(), stop)
    company = _company(text, rows["company"]) if "company" in rows else None
    subject_line = tidy(text.plain[slice(*rows["subject"])].replace(" :", ":")) if "subject" in rows else None
    after = _after_markers(folded, end)
    return Printing(header, company, subject_line, rows, after, after > end, complete)
