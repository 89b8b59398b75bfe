"""XLSX in and out."""

import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import date
from functools import partial
from pathlib import Path
from typing import IO, Any, BinaryIO

import openpyxl
from openpyxl.cell.cell import WriteOnlyCell
from openpyxl.worksheet.cell_range import CellRange

from avviso_parser import limits
from avviso_parser.errors import SeriesError
from avviso_parser.series.cells import Cell
from avviso_parser.series.grid import NO_RESULT, ROWS_IN_A_SHEET, Grid, Line, Merge, as_cell, shows_day

_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref\s*=\s*["']([^"']{1,40})["']""")
_FORBIDDEN_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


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


def _cells(sheet: Any, *, values_only: bool = True) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Some producers state a size that would hide rows.
    yield from sheet.iter_rows(values_only=values_only)


def _cell(value: Any, as_written: Any, *, never_calculated: bool) -> Cell:
    """A formula that was never calculated is kept as its text, so that it is not taken for an empty cell."""
    if as_written.data_type == "f" and (value is None or (never_calculated and value == 0)):
        return as_written.value if isinstance(as_written.value, str) else NO_RESULT
    if value is None and as_written.data_type == "e":
        return "#VALUE!"
    return as_cell(value, with_day=not isinstance(value, date) or shows_day(as_written.number_format))


def _merges(source: IO[bytes]) -> dict[int, list[Merge]]:
    """By first row. They stand after the cells, where openpyxl does not look when it reads row by row."""
    merges: dict[int, list[Merge]] = {}
    rest = b""
    for chunk in iter(partial(source.read, limits.MB), b""):
        text, end = rest + chunk, 0
        for found in _MERGE.finditer(text) if b"mergeCell" in text else ():
            area, end = CellRange(found[1].decode()), found.end()
            merge = Merge(area.min_col - 1, area.size["rows"], area.size["columns"])
            merges.setdefault(area.min_row, []).append(merge)
        rest = text[end:][-200:]
    return merges


def _lines(path: Path, name: str, title: str, merges: dict[int, list[Merge]], never_calculated: bool) -> Iterator[Line]:
    cell = partial(_cell, never_calculated=never_calculated)
    with _workbook(path, name, values=True) as values, _workbook(path, name, values=False) as formulas:
        pairs = zip(_cells(values[title]), _cells(formulas[title], values_only=False), strict=True)
        for number, (row, as_formulas) in enumerate(pairs, 1):
            if number > ROWS_IN_A_SHEET:
                raise SeriesError(f"{name}: the sheet has more rows than a spreadsheet can")
            yield Line(number, list(map(cell, row, as_formulas)), merges.get(number, ()))


def read_xlsx(path: Path, name: str) -> dict[str, Grid]:
    grids: dict[str, Grid] = {}
    with _workbook(path, name, values=True) as workbook, zipfile.ZipFile(path) as archive:
        # A program that cannot calculate stores 0 for each formula, and asks the spreadsheet to do it on opening.
        settings = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
        never_calculated = bool(re.search(rb'fullCalcOnLoad="(?:1|true)"', settings))
        for sheet in workbook.worksheets:
            with sheet._get_source() as source:
                grids[sheet.title] = partial(_lines, path, name, sheet.title, _merges(source), never_calculated)
    return grids


def write_xlsx(rows: Iterable[Sequence[Cell]], stream: BinaryIO) -> None:
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("Series")

    def typed(value: Cell) -> object:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, _FORBIDDEN_IN_XML.sub("\ufffd", value))
        cell.data_type = "s"  # Text stays text, whatever it starts with.
        return cell if value else None

    try:
        for count, row in enumerate(rows, 1):
            if count > ROWS_IN_A_SHEET:
                raise SeriesError(f"an XLSX sheet holds {ROWS_IN_A_SHEET:,} rows; write CSV instead")
            sheet.append([typed(value) for value in row])
    except BaseException:
        sheet.close()
        raise
    workbook.save(stream)
