"""XLS and XLSB. Calamine gives the values; what it leaves out comes from the records ([MS-XLS], [MS-XLSB])."""

import io
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time
from pathlib import Path
from struct import iter_unpack, unpack_from
from zipfile import ZipFile

from lxml import etree

from avviso_parser.errors import SeriesError
from avviso_parser.series.cells import Cell
from avviso_parser.series.compound_file import read_stream
from avviso_parser.series.grid import NO_RESULT, Grid, Line, Merge, Workbook, as_cell, shows_day

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_BUILT_IN_FORMATS = {17: "mmm-yy"}

_BOF, _EOF, _PASSWORD, _SHEET, _FORMAT, _STYLE, _MERGED = 0x809, 0x0A, 0x2F, 0x85, 0x41E, 0xE0, 0xE5
_FORMULA, _BOOLEAN_OR_ERROR, _NUMBERS = 0x06, 0x205, 0xBD
_XLS_CELLS = (_FORMULA, _BOOLEAN_OR_ERROR, 0x203, 0x27E, 0xFD, 0x204, 0xD6)

_B_ROW, _B_FORMAT, _B_STYLE, _B_SHEET, _B_MERGED, _B_CELL_STYLES = 0, 44, 47, 156, 176, 617
_B_CELLS, _B_ERRORS, _B_FORMULAS = range(2, 12), (3, 11), range(8, 12)
# Cells in the short form, and rich text outside the shared strings: calamine passes over both.
_B_UNREAD = (*range(13, 19), 62)


@dataclass
class _Notes:
    """On one sheet, by row and column from 0."""

    height: int = 0
    width: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    formulas: set[tuple[int, int]] = field(default_factory=set)
    without_day: set[tuple[int, int]] = field(default_factory=set)
    merges: dict[int, list[Merge]] = field(default_factory=dict)

    def add(self, row: int, column: int, with_day: bool) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if not with_day:
            self.without_day.add((row, column))

    def merge(self, top: int, bottom: int, left: int, right: int) -> None:
        self.merges.setdefault(top, []).append(Merge(left, bottom - top + 1, right - left + 1))

    def cell(self, place: tuple[int, int], value: object) -> Cell:
        if place in self.errors:
            return self.errors[place]
        if value == "":
            return NO_RESULT if place in self.formulas else None
        if type(value) is date:
            value = datetime.combine(value, time())
        return as_cell(value, with_day=place not in self.without_day)


def _month_styles(styles: list[int], formats: dict[int, str]) -> set[int]:
    codes = ((_BUILT_IN_FORMATS | formats).get(number, "") for number in styles)
    return {style for style, code in enumerate(codes) if "y" in code.lower() and not shows_day(code)}


def _grids(content: bytes, name: str, sheets: list[_Notes | None]) -> dict[str, Grid]:
    try:
        from python_calamine import CalamineWorkbook
    except ImportError:
        raise SeriesError(
            f'{name}: XLS and XLSB need an extra: in the project\'s folder, run pip install ".[sheets]"; '
            "or save the file as XLSX"
        ) from None
    book = Workbook(name)
    for notes in filter(None, sheets):
        book.check(notes.height, notes.width)
        book.reserve(notes.height * notes.width)
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as source:
        for title, sheet in zip(source.sheet_names, sheets, strict=True):
            if not sheet:
                continue
            values = source.get_sheet_by_name(title).to_python(skip_empty_area=False)
            lines = book.sheets[title] = []
            for row in range(max(sheet.height, len(values))):
                given = values[row] if row < len(values) else []
                padded = [*given, *[""] * (sheet.width - len(given))]
                cells = [sheet.cell((row, column), value) for column, value in enumerate(padded)]
                lines.append(Line(row + 1, cells, sheet.merges.get(row, ())))
    return book.grids()


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that starts here, without the charts inside it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, at)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth == 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
    raise ValueError("it is cut short")


def _xls_notes(stream: bytes, start: int, months: set[int]) -> _Notes:
    notes = _Notes()
    for kind, data in _xls_records(stream, start):
        if kind in _XLS_CELLS:
            row, column, style = unpack_from("<3H", data)
            notes.add(row, column, style not in months)
            if kind == _BOOLEAN_OR_ERROR and data[7]:
                notes.errors[row, column] = _ERRORS.get(data[6], "#VALUE!")
            elif kind == _FORMULA:
                notes.formulas.add((row, column))
                if data[6] == 2 and data[12:14] == b"\xff\xff":
                    notes.errors[row, column] = _ERRORS.get(data[8], "#VALUE!")
        elif kind == _NUMBERS:
            row, first = unpack_from("<2H", data)
            for column, (style, _) in enumerate(iter_unpack("<HI", data[4:-2]), first):
                notes.add(row, column, style not in months)
        elif kind == _MERGED:
            for area in iter_unpack("<4H", data[2:]):
                notes.merge(*area)
    return notes


def read_xls(path: Path, name: str) -> dict[str, Grid]:
    content = path.read_bytes()
    stream = read_stream(content, "Workbook", "Book")
    if stream is None or any(kind == _PASSWORD for kind, _ in _xls_records(stream, 0)):
        raise SeriesError(f"{name}: has a password, or is no spreadsheet; save it as XLSX or CSV without one")
    is_excel_97 = stream[4:6] == b"\x00\x06"
    starts, styles, formats = [], [], {}
    for kind, data in _xls_records(stream, 0):
        if kind == _SHEET:
            starts.append(unpack_from("<I", data)[0])
        elif kind == _STYLE:
            styles.append(unpack_from("<H", data, 2)[0])
        elif kind == _FORMAT:
            codec = "utf-16-le" if is_excel_97 and data[4] & 1 else "latin-1"
            formats[unpack_from("<H", data)[0]] = data[5 if is_excel_97 else 3 :].decode(codec, "replace")
    months = _month_styles(styles, formats)
    sheets = (_xls_notes(stream, start, months) for start in starts)
    return _grids(content, name, [notes if notes.height else None for notes in sheets])


def _xlsb_records(part: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(part):
        head = [0, 0]
        for which in (0, 1):
            for shift in (0, 7, 14, 21):
                head[which] |= (part[at] & 0x7F) << shift
                at += 1
                if part[at - 1] < 0x80:
                    break
        yield head[0], part[at : at + head[1]]
        at += head[1]


def _xlsb_text(data: bytes, at: int) -> str:
    return data[at + 4 : at + 4 + 2 * unpack_from("<I", data, at)[0]].decode("utf-16-le", "replace")


def _xlsb_notes(part: bytes, months: set[int]) -> _Notes:
    notes, row = _Notes(), 0
    for kind, data in _xlsb_records(part):
        if kind == _B_ROW:
            row = unpack_from("<I", data)[0]
        elif kind in _B_CELLS:
            column, style = unpack_from("<II", data)
            notes.add(row, column, style & 0xFFFFFF not in months)
            if kind in _B_ERRORS:
                notes.errors[row, column] = _ERRORS.get(data[8], "#VALUE!")
            elif kind in _B_FORMULAS:
                notes.formulas.add((row, column))
        elif kind == _B_MERGED:
            notes.merge(*unpack_from("<4I", data))
        elif kind in _B_UNREAD:
            raise ValueError(f"row {row + 1} has a kind of cell that is not read; save it as XLSX")
    return notes


def read_xlsb(path: Path, archive: ZipFile, name: str) -> dict[str, Grid]:
    styles: list[int] = []
    formats = {}
    for kind, data in _xlsb_records(archive.read("xl/styles.bin") if "xl/styles.bin" in archive.namelist() else b""):
        if kind == _B_FORMAT:
            formats[unpack_from("<H", data)[0]] = _xlsb_text(data, 2)
        elif kind == _B_CELL_STYLES:
            styles.clear()  # Those before it are the named styles.
        elif kind == _B_STYLE:
            styles.append(unpack_from("<H", data, 2)[0])
    links = etree.fromstring(archive.read("xl/_rels/workbook.bin.rels"), etree.XMLParser(resolve_entities=False))
    parts = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/xl/") for link in links}
    months = _month_styles(styles, formats)
    sheets = (
        _xlsb_notes(archive.read(parts[_xlsb_text(data, 8)]), months)
        for kind, data in _xlsb_records(archive.read("xl/workbook.bin"))
        if kind == _B_SHEET
    )
    return _grids(path.read_bytes(), name, [notes if notes.height else None for notes in sheets])
