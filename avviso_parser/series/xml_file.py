"""The spreadsheets that are plain XML: OpenDocument and Excel 2003."""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import IO, Any

from lxml import etree

from avviso_parser.series.cells import Cell
from avviso_parser.series.grid import NO_RESULT, Grid, Line, Merge, Workbook, as_cell, shows_day

EXCEL = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{EXCEL}}}"
_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_ERROR = re.compile(r"#[A-Z]|Err:\d")
_MONTH_AND_YEAR = re.compile(r"(?:[^\W\d]+|\d+)\W+\d+|\d{4}\W+[^\W\d]+")


def _elements(file: IO[bytes], sheet: str, *others: str) -> Iterator[Any]:
    """A sheet as it starts, and the others once they are whole."""
    for event, element in etree.iterparse(file, ("start", "end"), tag=(sheet, *others), resolve_entities=False):
        if (event == "start") == (element.tag == sheet):
            yield element
        if event == "end":
            element.clear()
            while element.getprevious() is not None:
                del element.getparent()[0]


def _count(element: Any, attribute: str, least: int = 1) -> int:
    if (count := int(element.get(attribute, least))) < least:
        raise ValueError(f"{etree.QName(attribute).localname} is {count}")
    return count


def _new_sheet(book: Workbook, title: str | None) -> list[Line]:
    if (title := title or str(len(book.sheets) + 1)) in book.sheets:
        raise ValueError(f"two sheets are named {title}")
    return book.sheets.setdefault(title, [])


def _ods_text(element: Any) -> str:
    inner = ((_SPACES.get(child.tag) or _ods_text(child)) + (child.tail or "") for child in element)
    return (element.text or "") + "".join(inner)


def _ods_cell(cell: Any) -> Cell:
    shown = "\n".join(map(_ods_text, cell.iterchildren(f"{_TEXT}p")))
    kind, is_formula = cell.get(f"{_OFFICE}value-type"), f"{_TABLE}formula" in cell.attrib
    # Some producers store an error as the number 0, and only show its name.
    if cell.get(f"{_CALC}value-type") == "error" or (is_formula and _ERROR.match(shown)):
        return f"#{shown.removeprefix('#') or 'VALUE!'}"
    if kind in ("float", "percentage", "currency") and (value := cell.get(f"{_OFFICE}value")):
        # A 0 that is not shown stands in for a result.
        return NO_RESULT if is_formula and not shown and not float(value) else as_cell(float(value))
    if kind == "date" and (value := cell.get(f"{_OFFICE}date-value")):
        moment = datetime.fromisoformat(value).replace(tzinfo=None)
        return as_cell(moment, with_day=not _MONTH_AND_YEAR.fullmatch(shown))
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") in ("true", "1")
    return cell.get(f"{_OFFICE}string-value") or shown or (NO_RESULT if is_formula else None)


def read_ods(file: IO[bytes], name: str) -> dict[str, Grid]:
    book, number = Workbook(name), 0
    lines: list[Line] = []
    for element in _elements(file, f"{_TABLE}table", f"{_TABLE}table-row"):
        if element.tag == f"{_TABLE}table":
            lines, number = _new_sheet(book, element.get(f"{_TABLE}name")), 0
            continue
        cells: list[Cell] = []
        merges, column = [], 0
        for cell in element.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
            times = _count(cell, f"{_TABLE}number-columns-repeated")
            if (value := _ods_cell(cell)) is not None:
                book.place(cells, column, value, times)
                span = _count(cell, f"{_TABLE}number-rows-spanned"), _count(cell, f"{_TABLE}number-columns-spanned")
                if span != (1, 1):
                    merges += [Merge(column + offset, *span) for offset in range(times)]
            column += times
        times = _count(element, f"{_TABLE}number-rows-repeated")
        if cells:
            book.check(number + times, 0)
            book.reserve(len(cells) * (times - 1))
            lines += (Line(number + offset + 1, cells, merges) for offset in range(times))
        number += times
    return book.grids()


def _excel_cell(cell: Any, number_format: str) -> Cell:
    data = cell.find(f"{_SS}Data")
    if data is None or not (text := "".join(data.itertext())):
        return NO_RESULT if f"{_SS}Formula" in cell.attrib else None
    try:
        match data.get(f"{_SS}Type"):
            case "Number":
                return as_cell(float(text))
            case "DateTime":
                moment = datetime.fromisoformat(text).replace(tzinfo=None)
                return as_cell(moment, with_day=shows_day(number_format))
            case "Boolean":
                return text == "1"
    except ValueError:
        pass  # Reporting tools write any text under these types; the table refuses it where it needs a figure.
    return text


def read_excel_xml(file: IO[bytes], name: str) -> dict[str, Grid]:
    book, number = Workbook(name), 0
    lines: list[Line] = []
    formats: dict[str, str] = {}
    column_styles: dict[int, str] = {}
    last_column = 0
    for element in _elements(file, f"{_SS}Worksheet", f"{_SS}Style", f"{_SS}Column", f"{_SS}Row"):
        if element.tag == f"{_SS}Worksheet":
            lines, number, column_styles, last_column = _new_sheet(book, element.get(f"{_SS}Name")), 0, {}, 0
        elif element.tag == f"{_SS}Style":
            if (found := element.find(f"{_SS}NumberFormat")) is not None:
                formats[element.get(f"{_SS}ID")] = found.get(f"{_SS}Format", "d")
        elif element.tag == f"{_SS}Column":
            first = _count(element, f"{_SS}Index", last_column + 1)
            last_column = first + _count(element, f"{_SS}Span", 0)
            book.check(0, last_column)
            column_styles |= dict.fromkeys(range(first - 1, last_column), element.get(f"{_SS}StyleID"))
        else:
            number = _count(element, f"{_SS}Index", number + 1)
            book.check(number, 0)
            cells: list[Cell] = []
            merges, column = [], 0
            for cell in element.iterchildren(f"{_SS}Cell"):
                column = _count(cell, f"{_SS}Index", column + 1) - 1
                down, across = _count(cell, f"{_SS}MergeDown", 0), _count(cell, f"{_SS}MergeAcross", 0)
                style = cell.get(f"{_SS}StyleID") or column_styles.get(column, "")
                if (value := _excel_cell(cell, formats.get(style, "d"))) is not None:
                    book.place(cells, column, value)
                    if down or across:
                        merges.append(Merge(column, down + 1, across + 1))
                column += across + 1
            lines.append(Line(number, cells, merges))
            number += _count(element, f"{_SS}Span", 0)
    return book.grids()
