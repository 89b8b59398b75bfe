"""Where a page repeats the cover. Only words that the cover itself has are taken for a repeat."""

from avviso_parser.extract.layout.cover_rows import COMPANY_TAIL, LABELS, MARKER, Printing
from avviso_parser.extract.text.dates import find_dates
from avviso_parser.extract.text.offsets import BREAKS, Place, Text, fold
from avviso_parser.extract.text.patterns import Match, Pattern

_WORD = Pattern(r"[^\W_]+")
_TRAILING = Pattern(r"""(?:[.:"')|]| ?-{1,3}(?!\S)| [:|]| ?\.\.\.)*""")
_HEADER_WORDS = {"del", "of", "dated", "borsa", "italiana"}
# The notice's own table may have a row of this name too.
_ALSO_IN_BODY = Pattern(r"(?:company|issuer|societa'?) ?:")
_WIDEST_GAP = 10


def words(folded: str) -> list[str]:
    return [word[0] for word in _WORD.finditer(folded)]


def _label_at(folded: str, position: int) -> tuple[str, Match] | None:
    for name, label in (*LABELS.items(), ("tail", COMPANY_TAIL), ("marker", MARKER)):
        if found := label.match(folded, position):
            return name, found
    return None


def _after_header(folded: str, found: Match, market: list[str]) -> int:
    position = found.end()
    dates = {position + each.start: position + each.end for each in find_dates(folded[position : position + 80])}
    while (word := _WORD.search(folded, position, position + 40)) and (
        word.start() in dates or word[0] in market or word[0] in _HEADER_WORDS
    ):
        position = dates.get(word.start(), word.end())
        if position > found.end() + 120:
            break
    return position


def repeated_rows(text: Text, found: Match, cover: Printing) -> Place | None:
    """The header at `found` with the rows that follow it. A header on its own is left to the running heads."""
    folded, market = text.folded, words(fold(cover.header.market or ""))
    values = {name: words(COMPANY_TAIL.sub(" ", folded[start:end])) for name, (start, end) in cover.rows.items()}
    position, end, sure = _after_header(folded, found, market), None, False
    due: list[str] = []
    while (word := _WORD.search(folded, position, position + 60)) and word.start() - position <= _WIDEST_GAP:
        if due and (word[0] == due[0] or (due[0].startswith(word[0]) and folded.startswith("...", word.end()))):
            position, due = word.end(), due[1:]
        elif label := _label_at(folded, word.start()):
            position, due = label[1].end(), due if label[0] == "tail" else values.get(label[0], [])
            sure |= not _ALSO_IN_BODY.match(label[1][0])
        else:
            break
        trailing = _TRAILING.match(folded, position)
        assert trailing
        # A value may be cut short, but only by the end of its line or by an ellipsis.
        stop = trailing.end()
        if sure and (not due or text.plain[stop : stop + 1] in BREAKS or "..." in trailing[0]):
            end = stop
    if end is None:
        return None
    start = found.start()
    for count in range(len(market), 0, -1):
        if folded.endswith(above := " ".join(market[:count]) + " ", 0, start):
            return start - len(above), end
    return start, end
