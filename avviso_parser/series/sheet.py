"""What the readers hand on: rows of cells, and the conventions that they were written in."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from avviso_parser.series.cells import Cell, Mark

# How far down a header may stand, below titles and empty rows.
HEADER_ROWS = 50
NO_HEADER = "no header row was found: it needs a column code (or codice) and a column price (or strike, prezzo)"

Row = tuple[int, Sequence[Cell]]


@dataclass(frozen=True)
class Dialect:
    delimiter: str = ","
    decimal: Mark | None = None
    encoding: str = "utf-8"
    byte_order_mark: bytes = b""
    line_end: str = "\n"


DIALECTS = {
    "english": Dialect(",", "point"),
    "italian": Dialect(";", "comma", byte_order_mark=b"\xef\xbb\xbf", line_end="\r\n"),
}


@dataclass(frozen=True)
class Sheet:
    """`rows` starts again from the header each time it is called. `is_xlsx` holds for every format but CSV."""

    rows: Callable[[], Iterator[Row]]
    dialect: Dialect
    is_xlsx: bool = False
