"""Any source's text in one plain form, with the offsets kept."""

from avviso_parser.extract.characters import plain_characters
from avviso_parser.extract.furniture import without_page_numbers
from avviso_parser.extract.markup import without_markup
from avviso_parser.extract.patterns import Match, Pattern
from avviso_parser.extract.text import CELL, LINE, PAGE, PARAGRAPH, Text

_SPACE = Pattern(r"[ \t\r\n\f]{2,}|\r")
_DOT_LEADER = Pattern(r"\.{4,}")
# "A_ex", "Ae x", "A\nex"; but "cum e ex diritto" is prose.
_SYMBOL = Pattern(
    r"(?i)(?<!\w)(?:[AEP][\s_]?(?:e ?x|c ?u ?m)\b(?![ -](?:diritt|dividend|right|date))|l ?o ?t ?t ?o(?= ?[×*/]))"
)
_SUBSCRIPT = Pattern(r"_(?<=\p{L}_)(?=\w)")
# The "th" of a date, on a line of its own or ahead of the line that it was raised above.
_STRAY_ORDINAL = Pattern(r"(?<=[\n\v\f])(?:st|nd|rd|th|ST|ND|RD|TH)\s")
_GAP = Pattern(r"[\s_]")


def _one_space(found: Match) -> str:
    run = found[0]
    if PAGE in run:
        return PAGE
    if lines := run.count("\n") or run.count("\r"):
        return PARAGRAPH if lines > 1 else LINE
    return CELL if CELL in run or len(run) > 2 else " "


def normalise(source: str) -> Text:
    text = plain_characters(without_markup(Text(source, list(range(len(source))))))
    text = without_page_numbers(text.sub(_DOT_LEADER, CELL).sub(_SPACE, _one_space))
    text = text.sub(_SYMBOL, lambda found: _GAP.sub("", found[0]))
    return text.sub(_SUBSCRIPT, "").sub(_STRAY_ORDINAL, "")
