"""A table of series, read row by row so that its size does not matter."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

from avviso_parser import limits
from avviso_parser.errors import SeriesError
from avviso_parser.series import cells
from avviso_parser.series.cells import Cell, Mark, is_empty
from avviso_parser.series.columns import OUTPUT, checked, find_columns, header_known_by
from avviso_parser.series.formats import open_sheet
from avviso_parser.series.header import joined_header
from avviso_parser.series.holdings import totals_label
from avviso_parser.series.sheet import NO_HEADER, Dialect, Row, Sheet

NUMBERS = ("price", "strike", "quantity", "k", "new_price", "unrounded_lot", "rounding_difference")
LOTS = ("lot", "new_lot")
_ONLY_ONCE = (
    "code", "price", "strike", "type", "lot", "underlying", "expiry", "isin", "suffix", "quantity", "new_code",
    "new_price", "new_lot",
)  # fmt: skip


def read_sheet(path: Path, name: str, title: str | None) -> Sheet:
    try:
        if not path.is_file():
            raise SeriesError(f"{name}: " + ("is not a regular file" if path.exists() else "no such file"))
        with path.open("rb") as file:
            start = file.read(4)
        if not start or path.stat().st_size > limits.SERIES_BYTES:
            raise SeriesError(
                f"{name}: "
                + (f"larger than {limits.SERIES_BYTES // limits.MB} MB, the limit" if start else "the file is empty")
            )
        return open_sheet(path, name, title)
    except OSError as problem:
        raise SeriesError(f"{name}: {problem.strerror}") from None


def _as_cell(value: object) -> Cell:
    if isinstance(value, float | Decimal) and Decimal(str(value)).is_finite():
        return Decimal(str(value))
    return value if value is None or isinstance(value, str | int | date) else str(value)


class Table:
    def __init__(
        self,
        sheet: Sheet,
        name: str,
        decimal: Mark | None = None,
        fallback: Mark | None = None,
        columns: Mapping[str, str] | None = None,
    ) -> None:
        """`decimal` overrules what the numbers show; `fallback` counts only where they show nothing."""
        self.name, self.is_xlsx, self._sheet = name, sheet.is_xlsx, sheet
        rows = sheet.rows()
        top, header = next(rows)
        below = next(rows, (0, ()))[1]
        joined = joined_header(header, below, columns or {})
        header, self._header_rows = (joined, 2) if joined else (header, 1)
        if len(header) > limits.SERIES_COLUMNS:
            raise SeriesError(f"{name}: more than {limits.SERIES_COLUMNS} columns, the limit")
        # A caller's own rows have their header at 0.
        self.has_typed_cells = sheet.is_xlsx or top == 0
        self.header = ["" if cell is None else str(cell) for cell in header]
        found = find_columns(header, columns)
        self.index = found.index
        if missing := [heading for field, heading in (columns or {}).items() if field not in self.index]:
            raise SeriesError(f'{name}: has no column "{missing[0]}", only {", ".join(filter(None, self.header))}')
        if twice := [field for field in found.twice if field in _ONLY_ONCE]:
            raise SeriesError(f"{name}: two columns could be the {twice[0]}; rename the one that is not")
        if top > 1 and not joined and "lot" not in self.index:
            for position, (heading, cell) in enumerate(zip(header, below, strict=False)):
                if position and is_empty(heading) and cells.text(cell).replace(".", "").isdigit():
                    raise SeriesError(
                        f"{name}, row {top}: column {position + 1} has figures and no heading, and may be the lot; "
                        "if the header spans two rows, put it in one"
                    )
        self.mark = decimal or self._mark() or fallback
        self.dialect = replace(
            sheet.dialect, decimal=self.mark or ("comma" if sheet.dialect.delimiter == ";" else "point")
        )
        self._readers: dict[str, Callable[[Cell], object]] = {
            **dict.fromkeys((*NUMBERS, "market_price"), lambda cell: cells.number(cell, self.mark)),
            **dict.fromkeys(LOTS, lambda cell: cells.lot(cell, self.mark)),
            "type": cells.series_type,
            "expiry": cells.expiry,
            "adjusted_by": lambda cell: tuple(str(cell).split()),
        }

    @classmethod
    def open(
        cls,
        path: Path,
        *,
        name: str | None = None,
        decimal: Mark | None = None,
        sheet: str | None = None,
        fallback: Mark | None = None,
        columns: Mapping[str, str] | None = None,
    ) -> "Table":
        """`columns` gives the table's own heading for a field, as in {"strike": "Base"}."""
        named = checked(columns)
        with header_known_by(lambda row: find_columns(row, named).are_enough):
            try:
                opened = read_sheet(path, name or str(path), sheet)
            except SeriesError as problem:
                if not named or NO_HEADER not in str(problem):
                    raise
                raise SeriesError(f"{problem}; no row has those with {' and '.join(named.values())}") from None
        return cls(opened, name or str(path), decimal, fallback, named)

    @classmethod
    def of_mappings(cls, rows: Sequence[Mapping[str, Any]], columns: Mapping[str, str] | None = None) -> "Table":
        header = list(dict.fromkeys(key for row in rows for key in row))
        grid: list[Sequence[Any]] = [header]
        grid += ([_as_cell(row.get(key)) for key in header] for row in rows)
        return cls(Sheet(lambda: enumerate(grid), Dialect()), "series", columns=checked(columns))

    def _mark(self) -> Mark | None:
        """The first number that shows it decides. A number that then disagrees is refused where it stands."""
        numeric = [
            (self.index[field], field in (*LOTS, "quantity")) for field in (*NUMBERS, *LOTS) if field in self.index
        ]
        numeric += [(self.index["market_price"], False)] if "market_price" in self.index else []
        has_comma = False
        for _, row in self.rows():
            for position, whole in numeric:
                if mark := cells.mark_shown(row[position], whole):
                    return mark
                has_comma |= not whole and "," in str(row[position])
        # Where commas part the cells, a point is a decimal point.
        return "point" if self._sheet.dialect.delimiter == "," and not self.is_xlsx and not has_comma else None

    @property
    def unread(self) -> list[str]:
        """The headings of the columns that only pass through."""
        read = {position for field, position in self.index.items() if field != "market_value"}
        return [name for position, name in enumerate(self.header) if name and position not in read]

    def rows(self) -> Iterator[Row]:
        """The rows below the header that are not empty, each as wide as the header."""
        width, rows = len(self.header), self._sheet.rows()
        needed = (
            0
            if self.is_xlsx
            else max((self.index.get(field, -1) for field in (*_ONLY_ONCE, "ticker", *OUTPUT)), default=-1) + 1
        )
        for number, row in islice(rows, self._header_rows, None):
            if not (row and isinstance(first := row[0], str) and first.strip()) and all(map(is_empty, row)):
                continue
            if len(row) != width:
                if (len(row) < needed and not totals_label(row)) or not all(map(is_empty, row[width:])):
                    hint = (
                        "; is a decimal comma unquoted?"
                        if len(row) > width and self._sheet.dialect.delimiter == ","
                        else ""
                    )
                    raise SeriesError(f"{self.name}, row {number}: {len(row)} cells under a header of {width}{hint}")
                row = [*row, *[None] * width][:width]
            yield number, row

    def value(self, field: str, cell: Cell) -> Any:
        """Raises ValueError where the cell is no such value."""
        return self._readers.get(field, cells.text)(cell)

    def values(self, number: int, row: Sequence[Cell], fields: Sequence[str]) -> dict[str, Any]:
        """Those of `fields` that the row fills."""
        values = {}
        for field in fields:
            if not is_empty(cell := row[self.index[field]]):
                try:
                    values[field] = self.value(field, cell)
                except ValueError as problem:
                    raise SeriesError(f'{self.name}, row {number}: {field} "{str(cell)[:60]}" {problem}') from None
        return values
