"""A table of K and lots: its headings, in any order, matched to the figures of each row."""

from collections.abc import Iterator

from avviso_parser.extract.fields.contract_types import contract_of
from avviso_parser.extract.readings import Context, Reading, read
from avviso_parser.extract.text.offsets import BREAKS
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Found, Tokens

_TABLE = {
    "it": "Coefficiente K\tLotto attuale\tNuovo lotto\nFutures\t0,8\t500\t625",
    "en": "K\tLot\tNew lot\nFutures\t0.8\t500\t625",
}
_CELLS = Rule(
    "figures side by side", "(<! EQUALS|TIMES|OVER|PLUS ) DIGITS ( CELL? DIGITS ){0,8} CELL?", rank=-1,
    it=_TABLE["it"], en=_TABLE["en"], gives="0.8, 500, 625",
)  # fmt: skip
_HEADING = Rule(
    "a column's heading",
    "(<! TIMES|OVER ) k:K (! EQUALS ) | adjusted_lot:( LOT ADJUSTED|EX|AFTER|NEW (! LOT ) | ADJUSTED|NEW LOT )"
    " | base_lot:LOT | A_PRICE|SHARE_PRICE|FORMULA_SYMBOL",
    it=_TABLE["it"], en=_TABLE["en"],
)  # fmt: skip
# In tokens: how far above its first row a table's headings may stand.
_REACH = 70


def _headings(tokens: Tokens, since: int, row: int) -> list[str]:
    """Those since the last full stop."""
    plain, start = tokens.half.text.plain, max(since, row - _REACH)
    for clause in tokens.clauses[tokens.clause_at(start).number : tokens.clause_at(row).number]:
        start = clause.end if plain[clause.place[1] - 1] == "." else start
    return [found.match.lastgroup or "price" for found in tokens.find(_HEADING, start, row)]


def _rows(tokens: Tokens) -> Iterator[list[Found]]:
    """Wrapping may have put the end of a sentence between two cells."""
    row: list[Found] = []
    for found in tokens.find(_CELLS):
        if row and (found.start, found.clause.start) != (row[-1].end + 1, found.start):
            yield row
            row = []
        row.append(found)
    yield from filter(None, [row])


def value_table(tokens: Tokens, context: Context) -> Iterator[Reading]:
    headings: list[str] = []
    done = 0
    for row in _rows(tokens) if tokens.has("K") else ():
        start, end = row[0].start, row[-1].end
        if end - start < 2 or len(cells := tokens.where("DIGITS", start, end)) < 2:
            continue
        headings, since, done = _headings(tokens, done, start) or headings, done, end
        columns = headings[-len(cells) :]
        # A name may end in a figure, which then looks like a first cell.
        if len(set(columns) - {"price"}) < len([c for c in columns if c != "price"]) or len(columns) < len(cells):
            columns = columns[-len(cells) + 1 :]
        after = tokens.place(cells[-1])[1]
        if "k" not in columns or len(columns) < 2 or tokens.half.text.plain[after : after + 1] not in BREAKS + " .":
            continue
        by_column = dict(zip(columns, cells[-len(columns) :], strict=True))
        # Whole numbers that merely follow one another in running text are no table.
        if tokens.written(by_column["k"]).isdigit() and not tokens.has("CELL", start, end):
            continue
        for column, index in by_column.items():
            number, place = tokens.number(index, whole=column != "k"), tokens.place(index)
            if column == "k" and number is not None:
                yield read(column, number, *row, at=place)
            elif column != "price" and number and number == int(number):
                yield read(column, int(number), *row, at=place, contract=contract_of(tokens, start, since))
