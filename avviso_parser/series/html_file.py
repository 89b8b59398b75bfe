"""The tables of an HTML page, which many brokers hand out under the name .xls."""

import re
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

from lxml import etree

from avviso_parser import limits
from avviso_parser.errors import SeriesError
from avviso_parser.series.cells import Cell, number
from avviso_parser.series.grid import Grid, Line, Merge, Workbook, as_cell, header_row
from avviso_parser.system.encoding import detect_encoding

_LARGEST = 100 * limits.MB
_CHARSET = re.compile(rb"""<meta[^>]{0,200}?charset\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_UNSEEN = re.compile(r"<!--.*?(?:-->|\Z)|<script\b.*?(?:</script|\Z)", re.IGNORECASE | re.DOTALL)


def _decoded(content: bytes) -> str:
    """Exports often declare a charset that they are not in, so it counts only where the bytes are no Unicode."""
    encoding, mark = detect_encoding([content])
    declared = _CHARSET.search(content[:4096]) if encoding == "cp1252" else None
    if declared and not re.match(rb"(?i)utf|iso-8859-1$|latin-?1$", declared[1]):
        with suppress(LookupError, UnicodeError):
            return content.decode(declared[1].decode())
    return content[len(mark) :].decode(encoding)


def _cell(element: Any) -> Cell:
    text = " ".join("".join(element.itertext()).split())
    # Excel and LibreOffice keep the whole number beside the rounded one that they show.
    if stored := element.get("x:num") or element.get("sdval"):
        for mark in ("point", "comma"):
            with suppress(ValueError, ArithmeticError):
                if abs(number(text, mark) - Decimal(stored)) < 1:
                    return as_cell(float(stored))
    return text or None


def _span(element: Any, attribute: str) -> int:
    digits = re.match(r"\s*(\d{1,9})", element.get(attribute, ""))
    return int(digits[1]) if digits else 1


def _lines(table: Any, book: Workbook) -> list[Line]:
    rows = [row for row in table.iter("tr") if next(row.iterancestors("table")) is table]
    lines: list[Line] = []
    covered_until: dict[int, int] = {}
    # A rowspan ends with its thead or tbody.
    sections = [next(row.iterancestors("thead", "tbody", "tfoot", "table")) for row in rows]
    ends = {section: count for count, section in enumerate(sections, 1)}
    for count, (row, section) in enumerate(zip(rows, sections, strict=True), 1):
        cells: list[Cell] = []
        merges, column = [], 0
        for cell in row.iter("td", "th"):
            if next(cell.iterancestors("tr")) is not row:
                continue
            while covered_until.get(column, 0) >= count:
                column += 1
            height = min(_span(cell, "rowspan") or len(rows), ends[section] - count + 1)
            width = _span(cell, "colspan") or 1
            book.check(count, column + width)
            book.reserve(width - 1)
            book.place(cells, column, _cell(cell))
            if height > 1:
                covered_until |= dict.fromkeys(range(column, column + width), count + height - 1)
            if (height, width) != (1, 1):
                merges.append(Merge(column, height, width))
            column += width
        lines.append(Line(count, cells, merges))
    return lines


def _refuse_a_split_table(book: Workbook) -> None:
    grids = book.grids()
    headed: dict[int, str] = {}
    for title, lines in book.sheets.items():
        if header_row(grids[title]):
            headed[max(len(line.cells) for line in lines)] = title
        elif (width := max((len(line.cells) for line in lines), default=0)) in headed:
            raise SeriesError(
                f"{book.name}: table {title} has no header and may continue table {headed[width]}; save them as one "
                f"sheet, or pass `sheet` to read table {headed[width]} alone"
            )


def read_html(path: Path, name: str, title: str | None) -> dict[str, Grid]:
    """The tables are named 1, 2 and so on."""
    if path.stat().st_size > _LARGEST:
        raise SeriesError(f"{name}: larger than {_LARGEST // limits.MB} MB, the limit for HTML")
    text = _decoded(path.read_bytes())
    tags = re.findall(r"(?i)<(/?)table\b", _UNSEEN.sub("", text))
    if not tags:
        raise SeriesError(f"{name}: an HTML page without a table; open it in a spreadsheet and save it as XLSX")
    if not tags[-1]:
        raise SeriesError(f"{name}: its last table never ends, so the file may be cut short")
    parser: Any = etree.HTMLParser(encoding="utf-8", remove_comments=True)
    # The parser drops whatever follows the end of a page, and reports are often several pages joined.
    page = etree.fromstring(re.sub(r"(?i)</(?:html|body)\s*>", "", text).encode(), parser)
    if fatal := parser.error_log.filter_from_fatals():
        raise ValueError(fatal[0].message.strip())
    etree.strip_elements(page, "script", "style", with_tail=False)
    for element in page.iter("br", "p", "div"):
        element.tail = f" {element.tail or ''}"
    book = Workbook(name)
    for count, table in enumerate(page.iter("table"), 1):
        book.sheets[str(count)] = _lines(table, book)
    if not title:
        _refuse_a_split_table(book)
    return book.grids()
