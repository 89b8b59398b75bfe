"""A table of K and lots: its headings, in any order, matched to the figures of each row."""

from collections.abc import Iterator

from avviso_parser.extract.layout.halves import Half
from avviso_parser.extract.readings import Context, Reading, read
from avviso_parser.extract.text.offsets import BREAKS, CELL
from avviso_parser.extract.text.patterns import Pattern, bilingual
from avviso_parser.extract.tokens.numbers import DIGITS, to_lot, to_number

_HEADING = bilingual(
    it=r"(?P<k>(?:coefficiente|fattore)(?: di rettifica)?(?: \(?k\b)?|(?<![×*/] ?)\bk\b(?! ?=))"
    r"|(?P<adjusted_lot>lott[oi] (?:rettificat|ex\b|dopo|post|nuov)|nuov[oi] lott[oi])|(?P<base_lot>\blott[oi]\b)"
    r"|(?P<price>\bprezz[oi]|\bstrike|\bp(?:ex|cum)\b)",
    en=r"(?P<k>(?:\bk )?(?:coefficient|factor)(?: \(?k\b)?|(?<![×*/] ?)\bk\b(?! ?=))"
    r"|(?P<adjusted_lot>(?:adjusted|new) (?:lots?|contract size)|lots? (?:size )?(?:after|ex\b))"
    r"|(?P<base_lot>\blots?\b|contract size)|(?P<price>\b(?:price|strike)s?\b(?! price)|\bp(?:ex|cum)\b)",
)
_ROW = Pattern(rf"(?P<cell>{DIGITS})(?:\s{{1,2}}(?P<cell>{DIGITS}))+")
_REACH = 400


def value_table(half: Half, context: Context) -> Iterator[Reading]:
    headings: list[str] = []
    done = 0
    for row in _ROW.finditer(half.undated):
        cells = row.spans("cell")
        if half.folded.endswith(("=", "×", "/", "+", "= ", "× ", "/ ", "+ "), 0, row.start()):
            continue
        prose_end = half.folded.rfind(".\n", done, row.start())
        above = _HEADING[half.language].finditer(
            half.text.folded, max(done, prose_end, row.start() - _REACH), row.start()
        )
        headings = [str(heading.lastgroup) for heading in above] or headings
        columns = headings[-len(cells) :]
        # A name may end in a figure, which then looks like a first cell.
        if len(set(columns) - {"price"}) < len([c for c in columns if c != "price"]) or len(columns) < len(cells):
            columns = columns[-len(cells) + 1 :]
        done = row.end()
        if "k" not in columns or len(columns) < 2 or (half.text.plain[done : done + 1] not in BREAKS + " ."):
            continue
        row_cells = dict(zip(columns, cells[-len(columns) :], strict=True))
        # Whole numbers that merely follow one another in running text are no table.
        if half.folded[slice(*row_cells["k"])].isdigit() and CELL not in half.text.plain[row.start() : row.end()]:
            continue
        for column, place in row_cells.items():
            written = half.folded[slice(*place)]
            value = to_number(written, half.language) if column == "k" else to_lot(written, half.language)
            if column != "price" and value is not None:
                yield read(column, value, place, rank=-1)
