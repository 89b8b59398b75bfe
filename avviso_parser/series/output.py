"""The adjusted table: every input row, in order, with the outcome beside it."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from operator import attrgetter
from typing import Any, BinaryIO, Protocol, runtime_checkable

from avviso_parser.errors import SeriesError
from avviso_parser.models.series import AdjustedSeries
from avviso_parser.models.working import State, WorkedRow
from avviso_parser.series.cells import Cell
from avviso_parser.series.columns import OUTPUT
from avviso_parser.series.csv_file import csv_cell, write_csv
from avviso_parser.series.sheet import Dialect
from avviso_parser.series.table import LOTS, NUMBERS, Table

_BEFORE_DIFFERENCE = attrgetter("new_lot", "status", "reason", "unrounded_lot")
_AFTER_DIFFERENCE = attrgetter("new_suffix", "new_underlying", "deliverable", "new_isin")
_LINES_AT_ONCE = 2000

APPROVED_BY = "approved_by"

Approvals = Mapping[str, str | None] | None
AdjustedRow = tuple[int, Sequence[Cell], AdjustedSeries]


@runtime_checkable
class Worked(Protocol):
    """Rows that can be had without a model for each."""

    approvals: Approvals

    def worked(self) -> Iterator[WorkedRow]: ...


def _as_worked(rows: Iterable[AdjustedRow]) -> Iterator[WorkedRow]:
    for number, cells, row in rows:
        state = State(**{name: getattr(row, name) for name in OUTPUT})
        yield number, cells, state, row.new_code, row.new_price, row.rounding_difference


def _kept(table: Table) -> list[int]:
    """The input's columns, without the outcome of an earlier run."""
    ours = {table.index[name] for name in OUTPUT if name in table.index} if "adjusted_by" in table.index else set()
    return [position for position in range(len(table.header)) if position not in ours]


def _header(table: Table, approvals: Approvals) -> list[Cell]:
    names, ours = (
        [table.header[position] for position in _kept(table)],
        [*OUTPUT, *[APPROVED_BY] * (approvals is not None)],
    )
    return [*(f"input_{name}" if name.strip().lower() in ours else name for name in names), *ours]


def approvers(jobs: Iterable[str], approvals: Mapping[str, str | None]) -> str:
    return ", ".join(dict.fromkeys(approvals.get(id) or "not approved" for id in jobs))


def _last(state: State, approvals: Approvals) -> list[str]:
    return [" ".join(state.adjusted_by), *([] if approvals is None else [approvers(state.jobs, approvals)])]


def _grid(table: Table, rows: Iterable[WorkedRow], approvals: Approvals) -> Iterator[list[Cell]]:
    """The input's own figures are written as numbers, and so follow the output's conventions."""
    kept = _kept(table)
    figures = [field for field in (*NUMBERS, *LOTS, "market_price") if field in table.index and field not in OUTPUT]

    @lru_cache(maxsize=8192)
    def figure(field: str, cell: str) -> Any:
        # A figure that no job needs may be anything, such as an index contract's lot of 2.5.
        for reading in (field, "price"):
            with suppress(ValueError):
                return table.value(reading, cell)
        return cell

    yield _header(table, approvals)
    for number, row, state, code, price, difference in rows:
        cells = list(row)
        for field in figures:
            if isinstance(cell := cells[position := table.index[field]], str):
                cells[position] = figure(field, cell) if cell.strip() else cell
            else:
                with suppress(SeriesError):
                    cells[position] = table.values(number, row, [field]).get(field)
        yield [
            *map(cells.__getitem__, kept),
            *(state.k, code, price, *_BEFORE_DIFFERENCE(state), difference, *_AFTER_DIFFERENCE(state)),
            *_last(state, approvals),
        ]


def _write_as_read(table: Table, rows: Iterable[WorkedRow], approvals: Approvals, stream: BinaryIO) -> None:
    """CSV in the input's dialect. What rows share is rendered once, and cells that need no care are only joined."""
    dialect, kept = table.dialect, _kept(table)
    between, end, has_comma = dialect.delimiter, dialect.line_end, dialect.decimal == "comma"
    needs_quotes = re.compile(f'["\r\n{re.escape(between)}]').search
    # A cell that starts like a formula, unless it is a negative whole number.
    needs_care = re.compile(rf"{re.escape(between)} *(?:[=+@\t＝＋－＠]|-(?![0-9]+{re.escape(between)}))").search

    def render(cells: Iterable[Cell]) -> str:
        texts = (csv_cell(cell, dialect.decimal) for cell in cells)
        return between.join('"' + text.replace('"', '""') + '"' if needs_quotes(text) else text for text in texts)

    def figure(number: Decimal) -> str:
        if "E" in (text := str(number)):
            text = format(number, "f")
        if has_comma and "." in text:
            return f'"{text.replace(".", ",")}"' if between == "," else text.replace(".", ",")
        return text

    @lru_cache(maxsize=20_000)
    def shared(state: State) -> tuple[str, str, str]:
        last = render((*_AFTER_DIFFERENCE(state), *_last(state, approvals)))
        return render([state.k]), f"{between}{render(_BEFORE_DIFFERENCE(state))}{between}", f"{between}{last}{end}"

    stream.write(dialect.byte_order_mark)
    lines, width, is_whole = [render(_header(table, approvals)) + end], len(kept), len(kept) == len(table.header)
    for _, row, state, code, price, difference in rows:
        cells = row if is_whole else [row[position] for position in kept]
        k, middle, last = shared(state)
        try:
            text = between.join(cells)
        except TypeError:
            text = '"'
        whole = f"{between}{text}{between}{code or ''}"
        if '"' in whole or "\n" in whole or "\r" in whole or whole.count(between) != width + 1 or needs_care(whole):
            text, code = render(cells), render([code])
        lines.append(
            f"{text}{between}{k}{between}{code or ''}{between}{'' if price is None else figure(price)}"
            f"{middle}{'' if difference is None else figure(difference)}{last}"
        )
        if len(lines) == _LINES_AT_ONCE:
            stream.write("".join(lines).encode(dialect.encoding, "replace"))
            lines.clear()
    stream.write("".join(lines).encode(dialect.encoding, "replace"))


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
    worked, approvals = (rows.worked(), rows.approvals) if isinstance(rows, Worked) else (_as_worked(rows), None)
    grid = _grid(table, worked, approvals)
    if format == "csv" and dialect:
        write_csv(grid, stream, dialect)
    elif format == "csv":
        _write_as_read(table, worked, approvals, stream)
    elif format == "xlsx":
        from avviso_parser.series.xlsx_file import write_xlsx

        write_xlsx(grid, stream)
    else:
        _write_json(grid, stream, lines=format == "jsonl")
