"""Any source's text in one plain form, with the offsets kept."""

from collections.abc import Iterator
from functools import lru_cache

from avviso_parser.extract.text.characters import plain_characters
from avviso_parser.extract.text.figures import spaces_in_figures
from avviso_parser.extract.text.furniture import without_page_numbers
from avviso_parser.extract.text.markup import without_markup
from avviso_parser.extract.text.offsets import CELL, LINE, PAGE, PARAGRAPH, Text
from avviso_parser.extract.text.patterns import Pattern, positions

_SPACES = Pattern(r"  +")
_DOT_LEADER = Pattern(r"\s{0,3}\.{4,}\s{0,3}")
# "A_ex", "Ae x", "A\nex"; but "cum e ex diritto" is prose.
# It opens with the last letter, which seldom ends a word, and looks back for the rest.
_SYMBOL = Pattern(r"[xm]\b(?<=\b(?P<symbol>[aep][ _]?(?:e ?x|c ?u ?m)))(?![ -](?:diritt|dividend|right|date))")
_LOT_IN_FORMULA = Pattern(r"(?r)\b(?P<symbol>l ?o ?t ?t ?o) ?")
_SUBSCRIPT = Pattern(r"_(?<=\p{L}_)(?=\w)")
# The "th" of a date, on a line of its own or ahead of the line that it was raised above.
_STRAY_ORDINAL = Pattern(r"[\n\v\f](?:st|nd|rd|th|ST|ND|RD|TH)\s")
_STRAY_SUBSCRIPTS = Pattern(r"\n(?P<subscript>ex|cum|EX|CUM)(?:[ \t](?P<subscript>ex|cum|EX|CUM)){0,3}(?=[\n\v\f])")
_BARE_SYMBOL = Pattern(r"(?<![\w'])[AEP](?=\s?[=×*/)-]|\n)|(?<=[=×*/(] ?)[AEP]\b")


@lru_cache(maxsize=32)
def _one_space(run: str) -> str:
    if PAGE in run:
        return PAGE
    if lines := run.count("\n") or run.count("\r"):
        return PARAGRAPH if lines > 1 else LINE
    return CELL if CELL in run or len(run) > 2 else " "


def _with_single_spaces(text: Text) -> Text:
    plain = blanks = text.plain
    for mark in "\t\r\n\f":
        blanks = blanks.replace(mark, " ")
    runs = [found.span() for found in _SPACES.finditer(blanks)]
    text = text.edit([(start, end, _one_space(plain[start:end])) for start, end in runs])
    return Text(text.plain.replace("\r", LINE), text.offsets, text.in_order)


def _symbols_joined(text: Text) -> Iterator[tuple[int, int, str]]:
    lots = (_LOT_IN_FORMULA.match(text.folded, 0, sign) for sign in positions(text.folded, *"×*/"))
    for start, end in sorted(found.span("symbol") for found in (*_SYMBOL.finditer(text.folded), *lots) if found):
        yield start, end, "".join(text.plain[start:end].replace("_", "").split())


def _subscripts_put_back(plain: str) -> Iterator[tuple[int, int, str]]:
    """Subscripts on a line of their own belong, in order, to the last bare symbols before them."""
    done = 0
    for line in _STRAY_SUBSCRIPTS.finditer(plain):
        subscripts = line.captures("subscript")
        symbols = list(_BARE_SYMBOL.finditer(plain, max(done, line.start() - 120), line.start() + 3))[
            -len(subscripts) :
        ]
        if len(symbols) == len(subscripts):
            yield from (
                (*symbol.span(), symbol[0] + subscript) for symbol, subscript in zip(symbols, subscripts, strict=True)
            )
        yield *line.span(), ""
        done = line.end()


def normalise(source: str) -> Text:
    text = plain_characters(without_markup(Text.of(source)))
    text = text.sub(_DOT_LEADER, CELL) if "...." in text.plain else text
    text = without_page_numbers(_with_single_spaces(text))
    text = text.edit(_symbols_joined(text))
    text = text.edit(_subscripts_put_back(text.plain))
    text = text.edit(spaces_in_figures(text.plain))
    text = text.sub(_SUBSCRIPT, "") if "_" in text.plain else text
    return text.sub(_STRAY_ORDINAL, lambda found: found[0][0])
