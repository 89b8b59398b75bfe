"""A table of K and lots: its headings, in any order, matched to the figures of each row."""

from collections.abc import Iterator

from avviso_parser.extract.fields.contract_types import contract_of
from avviso_parser.extract.readings import Context, Reading, read
from avviso_parser.extract.text.offsets import BREAKS
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Tokens

_TABLE = {
    "it": "Coefficiente K\tLotto attuale\tNuovo lotto\nFutures\t0,8\t500\t625",
    "en": "K\tLot\tNew lot\nFutures\t0.8\t500\t625",
}
_ROW = Rule(
    "figures side by side", "(<! EQUALS|TIMES|OVER|PLUS ) DIGITS ( CELL? DIGITS ){1,8}", rank=-1,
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


def value_table(tokens: Tokens, context: Context) -> Iterator[Reading]:
    headings: list[str] = []
    done = 0
    for row in tokens.find(_ROW):
        cells, since, done = tokens.where("DIGITS", row.start, row.end), done, row.end
        headings = _headings(tokens, since, row.start) or headings
        columns = headings[-len(cells) :]
        # A name may end in a figure, which then looks like a first cell.
        if len(set(columns) - {"price"}) < len([c for c in columns if c != "price"]) or len(columns) < len(cells):
            columns = columns[-len(cells) + 1 :]
        end = row.place()[1]
        if "k" not in columns or len(columns) < 2 or tokens.half.text.plain[end : end + 1] not in BREAKS + " .":
            continue
        by_column = dict(zip(columns, cells[-len(columns) :], strict=True))
        # Whole numbers that merely follow one another in running text are no table.
        if tokens.written(by_column["k"]).isdigit() and not tokens.has("CELL", row.start, row.end):
            continue
        for column, index in by_column.items():
            number = tokens.number(index, whole=column != "k")
            if column == "k" and number is not None:
                yield read(column, number, row, at=tokens.place(index))
            elif column != "price" and number and number == int(number):
                yield read(
                    column, int(number), row, at=tokens.place(index), contract=contract_of(tokens, row.start, since)
                )
