"""CSV in and out."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from itertools import islice
from pathlib import Path
from typing import BinaryIO, TextIO

from avviso_parser.errors import SeriesError
from avviso_parser.series.cells import Cell, Mark, is_number
from avviso_parser.series.columns import find_columns
from avviso_parser.series.sheet import HEADER_ROWS, NO_HEADER, Dialect, Row, Sheet
from avviso_parser.system.encoding import detect_encoding

_DELIMITERS = ",;\t|"
_LINE_END = re.compile(r"\r\n|\n|\r")
_FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")
_HEAD = 200_000
_LONGEST_LINE = 1_000_000


def _text(path: Path, encoding: str, mark: bytes, errors: str = "strict") -> TextIO:
    file = path.open("rb")
    file.seek(len(mark))
    return io.TextIOWrapper(file, encoding, errors, newline="")


def _rows(path: Path, name: str, dialect: Dialect, header_line: int) -> Iterator[Row]:
    with _text(path, dialect.encoding, dialect.byte_order_mark) as file:
        lines = islice(iter(partial(file.readline, _LONGEST_LINE), ""), header_line, None)
        number = header_line
        try:
            for number, cells in enumerate(
                csv.reader(lines, delimiter=dialect.delimiter, strict=True), header_line + 1
            ):
                yield number, cells
        except csv.Error as problem:
            raise SeriesError(f"{name}, row {number + 1}: not valid CSV ({problem}); check its quotes") from None
        except UnicodeError:
            raise SeriesError(
                f"{name}, after row {number}: not valid {dialect.encoding}; save the file as UTF-8"
            ) from None


def open_csv(path: Path, name: str) -> Sheet:
    with path.open("rb") as file:
        encoding, mark = detect_encoding(iter(partial(file.read, 1 << 20), b""))
    with _text(path, encoding, mark, "replace") as text:
        head = text.read(_HEAD)
    line_end = _LINE_END.search(head)
    lines = list(islice(io.StringIO(head, newline=""), HEADER_ROWS))
    for index in range(len(lines)):
        for delimiter in _DELIMITERS:
            try:
                cells = next(csv.reader(lines[index:], delimiter=delimiter))
            except csv.Error:
                continue
            if find_columns(cells).is_header:
                dialect = Dialect(delimiter, None, encoding, mark, line_end[0] if line_end else "\n")
                return Sheet(partial(_rows, path, name, dialect, index), dialect)
    raise SeriesError(f"{name}: {NO_HEADER}")


def csv_cell(cell: Cell, decimal: Mark | None = None) -> str:
    """Text that a spreadsheet would run gets a leading apostrophe; a signed number is left as it is."""
    if cell is None:
        return ""
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip(" \n").startswith(_FORMULA_START) and not is_number(cell.strip(" ")) else cell
    if isinstance(cell, Decimal):
        return format(cell, "f").replace(".", ",") if decimal == "comma" else format(cell, "f")
    if isinstance(cell, date):
        return cell.isoformat(" ").removesuffix(" 00:00:00") if isinstance(cell, datetime) else cell.isoformat()
    return str(cell)


def write_csv(rows: Iterable[Sequence[Cell]], stream: BinaryIO, dialect: Dialect) -> None:
    stream.write(dialect.byte_order_mark)
    line = io.StringIO()
    # With this terminator the writer quotes a cell that has either kind of line break in it.
    writer = csv.writer(line, delimiter=dialect.delimiter, lineterminator="\r\n")
    for row in rows:
        writer.writerow([csv_cell(cell, dialect.decimal) for cell in row])
        stream.write((line.getvalue()[:-2] + dialect.line_end).encode(dialect.encoding, "replace"))
        line.seek(0)
        line.truncate()
