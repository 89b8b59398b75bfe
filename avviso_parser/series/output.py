"""The adjusted table: every input row, in order, with the outcome beside it."""

import json
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import BinaryIO

from avviso_parser.models.series import AdjustedSeries
from avviso_parser.series.cells import Cell
from avviso_parser.series.columns import OUTPUT
from avviso_parser.series.csv_file import csv_cell, write_csv
from avviso_parser.series.sheet import Dialect
from avviso_parser.series.table import LOTS, NUMBERS, Table

_OUTCOME = attrgetter(*OUTPUT[:-1], "adjusted_by")

AdjustedRow = tuple[int, Sequence[Cell], AdjustedSeries]


def _grid(table: Table, rows: Iterable[AdjustedRow], *, typed: bool) -> Iterator[list[Cell]]:
    """With `typed`, the input's own figures are written as numbers, and so follow the output's conventions."""
    ours = {table.index[name] for name in OUTPUT if name in table.index} if "adjusted_by" in table.index else set()
    kept = [position for position in range(len(table.header)) if position not in ours]
    figures = [field for field in (*NUMBERS, *LOTS) if field in table.index and field not in OUTPUT] if typed else []
    names = [table.header[position] for position in kept]
    yield [*(f"input_{name}" if name.strip().lower() in OUTPUT else name for name in names), *OUTPUT]
    for number, row, adjusted in rows:
        cells = list(row)
        for field, value in table.values(number, row, figures).items():
            cells[table.index[field]] = value
        *outcome, jobs = _OUTCOME(adjusted)
        yield [*map(cells.__getitem__, kept), *outcome, " ".join(jobs)]


def _write_json(grid: Iterator[list[Cell]], stream: BinaryIO, *, lines: bool) -> None:
    header = [str(name) for name in next(grid)]
    separator = "" if lines else "[\n"
    for row in grid:
        values = (cell if cell is None or isinstance(cell, str | int) else csv_cell(cell) for cell in row)
        stream.write((separator + json.dumps(dict(zip(header, values, strict=True)), ensure_ascii=False)).encode())
        separator = "\n" if lines else ",\n"
    stream.write(b"\n" if lines else b"\n]\n" if separator == ",\n" else b"[]\n")


def write_table(
    table: Table, rows: Iterable[AdjustedRow], stream: BinaryIO, format: str, dialect: Dialect | None = None
) -> None:
    """`format` is csv, xlsx, json or jsonl. CSV is in the input's dialect unless another is given."""
    grid = _grid(table, rows, typed=format != "csv" or dialect is not None)
    if format == "csv":
        write_csv(grid, stream, dialect or table.dialect)
    elif format == "xlsx":
        from avviso_parser.series.xlsx_file import write_xlsx

        write_xlsx(grid, stream)
    else:
        _write_json(grid, stream, lines=format == "jsonl")
