"""From the sheets of a workbook, in whatever format, to the one that holds series, with its merged cells filled."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import chain, pairwise, takewhile
from typing import NamedTuple

from avviso_parser.errors import SeriesError
from avviso_parser.series.cells import Cell, is_number
from avviso_parser.series.columns import find_columns
from avviso_parser.series.sheet import HEADER_ROWS, NO_HEADER, Dialect, Row, Sheet

ROWS_IN_A_SHEET = 1_048_576
COLUMNS_IN_A_SHEET = 16_384
CELLS_IN_MEMORY = 20_000_000
NO_RESULT = "#NO_RESULT!"
_LITERALS = re.compile(r'\[.*?\]|".*?"')


class Merge(NamedTuple):
    """Belongs to the line that it starts in. Columns count from 0."""

    column: int
    height: int
    width: int


class Line(NamedTuple):
    """Rows count from 1, and an empty one may be left out."""

    number: int
    cells: Sequence[Cell]
    merges: Sequence[Merge] = ()


Grid = Callable[[], Iterable[Line]]


@dataclass
class Workbook:
    """Sheets held in memory. A few bytes of a file can claim billions of cells, so room is asked for first."""

    name: str
    sheets: dict[str, list[Line]] = field(default_factory=dict)
    _cells: int = 0

    def check(self, row: int, column: int) -> None:
        if row > ROWS_IN_A_SHEET or column > COLUMNS_IN_A_SHEET:
            raise SeriesError(f"{self.name}: a sheet has more rows or columns than a spreadsheet can")

    def reserve(self, cells: int) -> None:
        self._cells += cells
        if self._cells > CELLS_IN_MEMORY:
            raise SeriesError(f"{self.name}: more than {CELLS_IN_MEMORY:,} cells, the limit; save the sheet as CSV")

    def place(self, cells: list[Cell], column: int, value: Cell, times: int = 1) -> None:
        self.check(0, column + times)
        if column < len(cells):
            raise ValueError("its cells overlap")
        self.reserve(column + times - len(cells))
        cells += [None] * (column - len(cells)) + [value] * times

    def grids(self) -> dict[str, Grid]:
        return {title: partial(iter, lines) for title, lines in self.sheets.items()}


def shows_day(number_format: str) -> bool:
    return "d" in _LITERALS.sub("", number_format).lower()


def as_cell(value: object, *, with_day: bool = True) -> Cell:
    if isinstance(value, float):
        number = Decimal(f"{value:.15g}")  # The digits that a spreadsheet keeps.
        return "#NUM!" if not number.is_finite() else int(number) if value.is_integer() else number
    if isinstance(value, date) and value.day == 1 and not with_day:
        return f"{value:%Y-%m}"  # A spreadsheet stores a typed "mar-21" as the first of the month.
    return value if value is None or isinstance(value, str | int | date) else str(value)


def _filled(cells: Sequence[Cell]) -> list[int]:
    return [column for column, cell in enumerate(cells) if cell is not None and str(cell).strip()]


def _only_words(cells: Sequence[Cell]) -> bool:
    return all(cell is None or (isinstance(cell, str) and not is_number(cell.strip())) for cell in cells)


def _heads_a_group(line: Line, merge: Merge, below: Line) -> bool:
    """Whether the merged cell stands over several headings, and is no title over all of them."""
    if below.number != line.number + merge.height or not _only_words([*line.cells, *below.cells]):
        return False
    filled = _filled(below.cells)
    under = [column for column in filled if merge.column <= column < merge.column + merge.width]
    return len(under) > 1 and (under != filled or len(_filled(line.cells)) > 1)


def _put(cells: list[Cell], column: int, value: Cell) -> None:
    cells += [None] * (column + 1 - len(cells))
    cells[column] = value


def _rows(grid: Grid, first: int = 1) -> Iterator[Row]:
    held: dict[int, tuple[int, Cell]] = {}
    in_heading = True
    for line, below in pairwise(chain(grid(), [Line(0, ())])):
        cells = list(line.cells)
        held = {column: kept for column, kept in held.items() if kept[0] >= line.number}
        # A row with nothing of its own stays empty, or a position that is two rows high would count twice.
        if held and not held.keys() >= set(_filled(cells)):
            for column, (_, value) in held.items():
                _put(cells, column, value)
        elif held:
            cells = []
        for merge in line.merges:
            if not _filled(start := cells[merge.column : merge.column + 1]):
                continue
            if merge.height > 1:
                held[merge.column] = line.number + merge.height - 1, start[0]
            if in_heading and merge.width > 1 and _heads_a_group(line, merge, below):
                for column in range(merge.column, min(merge.column + merge.width, len(below.cells))):
                    _put(cells, column, start[0])
        in_heading = in_heading and line.number < HEADER_ROWS and not find_columns(cells).is_header
        if line.number >= first:
            yield line.number, cells


def header_row(grid: Grid) -> int | None:
    top = takewhile(lambda row: row[0] <= HEADER_ROWS, _rows(grid))
    return next((number for number, cells in top if find_columns(cells).is_header), None)


def choose_sheet(grids: dict[str, Grid], name: str, title: str | None) -> Sheet:
    if title and title not in grids:
        raise SeriesError(f'{name}: has no sheet "{title}", only {", ".join(grids)}')
    headers = {each: row for each in ([title] if title else grids) if (row := header_row(grids[each]))}
    if len(headers) != 1:
        raise SeriesError(
            f"{name}: " + (f"the sheets {', '.join(headers)} all hold series; pass `sheet`" if headers else NO_HEADER)
        )
    chosen, first = headers.popitem()
    return Sheet(partial(_rows, grids[chosen], first), Dialect(), is_xlsx=True)
