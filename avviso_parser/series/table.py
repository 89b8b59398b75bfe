"""A table of series, read row by row so that its size does not matter."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from avviso_parser import limits
from avviso_parser.errors import SeriesError
from avviso_parser.models.base import first_problem
from avviso_parser.models.series import Series
from avviso_parser.series import cells
from avviso_parser.series.cells import Cell, Mark
from avviso_parser.series.columns import OUTPUT, find_columns
from avviso_parser.series.formats import open_sheet
from avviso_parser.series.sheet import Dialect, Row, Sheet

NUMBERS = ("price", "strike", "quantity", "k", "new_price", "unrounded_lot", "rounding_difference")
_CLOSING_PRICE = re.compile("clos|chiusura|settlement|regolamento", re.IGNORECASE)
_TOTALS = ("total", "totals", "totale", "totali", "grand total", "totale complessivo", "subtotal")
LOTS = ("lot", "new_lot")
_INPUT = (*(name for name in Series.model_fields if name != "earlier"), "strike")


def _open_sheet(path: Path, name: str, title: str | None) -> Sheet:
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


def _is_empty(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _text(cell: Cell) -> str:
    """Without the apostrophe that kept it from being a formula."""
    text = str(cell).strip()
    return text[1:] if text[:1] == "'" and text[1:2] in "=+-@" else text


def _as_cell(value: object) -> Cell:
    if isinstance(value, float | Decimal) and Decimal(str(value)).is_finite():
        return Decimal(str(value))
    return value if value is None or isinstance(value, str | int | date) else str(value)


class Table:
    def __init__(self, sheet: Sheet, name: str, decimal: Mark | None = None, fallback: Mark | None = None) -> None:
        """`decimal` overrules what the numbers show; `fallback` counts only where they show nothing."""
        self.name, self.is_xlsx, self._sheet = name, sheet.is_xlsx, sheet
        header = next(sheet.rows())[1]
        if len(header) > limits.SERIES_COLUMNS:
            raise SeriesError(f"{name}: more than {limits.SERIES_COLUMNS} columns, the limit")
        self.header = ["" if cell is None else str(cell) for cell in header]
        columns = find_columns(header)
        self.index = columns.index
        if twice := [field for field in columns.twice if field in (*_INPUT, "new_code", "new_price", "new_lot")]:
            raise SeriesError(f"{name}: two columns could be the {twice[0]}; rename the one that is not")
        heading = self.header[self.index["price"]] if "price" in self.index else ""
        self._price_may_be_strike = "strike" not in self.index and not _CLOSING_PRICE.search(heading)
        self.mark = decimal or self._mark() or fallback
        self.dialect = replace(
            sheet.dialect, decimal=self.mark or ("comma" if sheet.dialect.delimiter == ";" else "point")
        )
        self._readers: dict[str, Callable[[Cell], object]] = {
            **dict.fromkeys(NUMBERS, lambda cell: cells.number(cell, self.mark)),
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
    ) -> "Table":
        return cls(_open_sheet(path, name or str(path), sheet), name or str(path), decimal, fallback)

    @classmethod
    def of_mappings(cls, rows: Sequence[Mapping[str, Any]]) -> "Table":
        header = list(dict.fromkeys(key for row in rows for key in row))
        grid: list[Sequence[Any]] = [header]
        grid += ([_as_cell(row.get(key)) for key in header] for row in rows)
        return cls(Sheet(lambda: enumerate(grid), Dialect()), "series")

    def _mark(self) -> Mark | None:
        """The first number that shows it decides. A number that then disagrees is refused where it stands."""
        numeric = [
            (self.index[field], field in (*LOTS, "quantity")) for field in (*NUMBERS, *LOTS) if field in self.index
        ]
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
        return [name for position, name in enumerate(self.header) if name and position not in self.index.values()]

    def rows(self) -> Iterator[Row]:
        """The rows below the header that are not empty, each as wide as the header."""
        width, rows = len(self.header), self._sheet.rows()
        needed = 0 if self.is_xlsx else max(self.index.values(), default=-1) + 1
        next(rows)
        for number, row in rows:
            if all(map(_is_empty, row)):
                continue
            if len(row) != width:
                if len(row) < needed or not all(map(_is_empty, row[width:])):
                    hint = (
                        "; is a decimal comma unquoted?"
                        if len(row) > width and self._sheet.dialect.delimiter == ","
                        else ""
                    )
                    raise SeriesError(f"{self.name}, row {number}: {len(row)} cells under a header of {width}{hint}")
                row = [*row, *[None] * width][:width]
            yield number, row

    def values(self, number: int, row: Sequence[Cell], fields: Sequence[str]) -> dict[str, Any]:
        """Those of `fields` that the row fills."""
        values = {}
        for field in fields:
            if not _is_empty(cell := row[self.index[field]]):
                try:
                    values[field] = self._readers.get(field, _text)(cell)
                except ValueError as problem:
                    raise SeriesError(f'{self.name}, row {number}: {field} "{str(cell)[:60]}" {problem}') from None
        return values

    def _price(self, number: int, values: dict[str, Any]) -> None:
        """A table may have both columns: an option's strike is adjusted, not its premium."""
        if (strike := values.pop("strike", None)) is None:
            if not self._price_may_be_strike and values.get("type") in ("call", "put", "option"):
                raise SeriesError(f"{self.name}, row {number}: the option has no strike")
        elif "price" in values and "type" not in values:
            raise SeriesError(
                f"{self.name}, row {number}: has a strike and a price; add a type column to say which counts"
            )
        elif "price" not in values or "future" not in values["type"]:
            values["price"] = strike

    def series(self) -> Iterator[tuple[int, Sequence[Cell], Series]]:
        if "code" not in self.index or not {"price", "strike"} & set(self.index):
            raise SeriesError(f"{self.name}: needs the columns code and price")
        if "new_price" in self.index and "status" in self.index and "adjusted_by" not in self.index:
            raise SeriesError(
                f"{self.name}: looks like adjusted series without their adjusted_by column; keep that column, or drop "
                f"the new_ ones"
            )
        inputs = [field for field in _INPUT if field in self.index]
        outputs = [field for field in OUTPUT if field in self.index] if "adjusted_by" in self.index else []
        for number, row in self.rows():
            values = self.values(number, row, inputs)
            if values.get("code", "").lower().rstrip(":") in _TOTALS and "type" not in values:
                raise SeriesError(f"{self.name}, row {number}: a row of totals is not a series; remove it")
            self._price(number, values)
            if "suffix" in self.index:
                values["suffix"] = values.get("suffix", "").strip("-")
                if not (values["suffix"] == "" or (values["suffix"].isalpha() and len(values["suffix"]) <= 3)):
                    raise SeriesError(
                        f'{self.name}, row {number}: suffix "{values["suffix"]}" is not a letter such as X'
                    )
            if outputs and "adjusted_by" in (earlier := self.values(number, row, outputs)):
                values["earlier"] = {"status": "adjusted"} | earlier
            try:
                yield number, row, Series(**values)
            except ValidationError as problem:
                field, why = first_problem(problem)
                complaint = (
                    f'{field} "{values[field]}": {why}'
                    if field in values
                    else f"{field} is empty"
                    if field in _INPUT
                    else f"{field}: {why}"
                )
                raise SeriesError(f"{self.name}, row {number}: {complaint}") from None
