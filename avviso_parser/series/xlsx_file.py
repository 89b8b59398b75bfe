"""XLSX in and out."""

import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

from avviso_parser import limits
from avviso_parser.errors import SeriesError
from avviso_parser.series.cells import Cell
from avviso_parser.series.columns import find_columns
from avviso_parser.series.sheet import HEADER_ROWS, NO_HEADER, Dialect, Row, Sheet

_ROWS_IN_A_SHEET = 1_048_576
_LITERALS = re.compile(r'\[.*?\]|".*?"')


@contextmanager
def _workbook(path: Path, name: str, *, values: bool) -> Iterator[Any]:
    try:
        with path.open("rb") as file:
            with warnings.catch_warnings(action="ignore"):
                workbook = openpyxl.load_workbook(file, read_only=True, data_only=values)
            with closing(workbook):
                yield workbook
    except SeriesError:
        raise
    except Exception as problem:  # openpyxl has no common base for what a damaged file makes it raise.
        raise SeriesError(f"{name}: not a readable XLSX file ({problem})") from None


def _cells(sheet: Any, first_row: int, *, values_only: bool = True) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Some producers state a size that would hide rows.
    yield from (sheet.iter_rows(min_row=first_row, values_only=values_only))


def _cell(value: Any, as_written: Any) -> Cell:
    """A formula that was never calculated is kept as its text, so that it is not taken for an empty cell."""
    if isinstance(value, float):
        return Decimal(f"{value:.15g}")  # The digits that a spreadsheet keeps.
    if isinstance(value, date) and value.day == 1 and "d" not in _LITERALS.sub("", as_written.number_format).lower():
        return f"{value:%Y-%m}"  # A spreadsheet stores a typed "mar-21" as the first of the month.
    value = as_written.value if value is None else value
    return value if value is None or isinstance(value, str | int | date) else str(value)


def _rows(path: Path, name: str, title: str, header_row: int) -> Iterator[Row]:
    with _workbook(path, name, values=True) as values, _workbook(path, name, values=False) as formulas:
        pairs = zip(
            _cells(values[title], header_row), _cells(formulas[title], header_row, values_only=False), strict=True
        )
        for number, (row, as_formulas) in enumerate(pairs, header_row):
            if number > _ROWS_IN_A_SHEET:
                raise SeriesError(f"{name}: the sheet has more rows than a spreadsheet can")
            yield number, list(map(_cell, row, as_formulas))


def open_xlsx(path: Path, name: str, title: str | None) -> Sheet:
    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError) as problem:
        raise SeriesError(f"{name}: not a readable XLSX file ({problem})") from None
    if unpacked > limits.XLSX_UNPACKED_BYTES:
        raise SeriesError(f"{name}: unpacks to more than {limits.XLSX_UNPACKED_BYTES // limits.MB} MB, the limit")
    headers = {}
    with _workbook(path, name, values=True) as workbook:
        if title and title not in workbook.sheetnames:
            raise SeriesError(f'{name}: has no sheet "{title}", only {", ".join(workbook.sheetnames)}')
        for sheet in [workbook[title]] if title else workbook.worksheets:
            rows = enumerate(islice(_cells(sheet, 1), HEADER_ROWS), 1)
            if header_row := next((number for number, row in rows if find_columns(row).is_header), None):
                headers[sheet.title] = header_row
    if len(headers) != 1:
        raise SeriesError(
            f"{name}: " + (f"the sheets {', '.join(headers)} all hold series; pass --sheet" if headers else NO_HEADER)
        )
    return Sheet(partial(_rows, path, name, *headers.popitem()), Dialect(), is_xlsx=True)


def write_xlsx(rows: Iterable[Sequence[Cell]], stream: BinaryIO) -> None:
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("Series")

    def typed(value: Cell) -> object:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
        cell.data_type = "s"  # Text stays text, whatever it starts with.
        return cell if value else None

    try:
        for count, row in enumerate(rows, 1):
            if count > _ROWS_IN_A_SHEET:
                raise SeriesError(f"an XLSX sheet holds {_ROWS_IN_A_SHEET:,} rows; write CSV instead")
            sheet.append([typed(value) for value in row])
    except BaseException:
        sheet.close()
        raise
    workbook.save(stream)
