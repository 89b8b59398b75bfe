"""Opening a table of series and delivering a run over it, for every command that has one."""

from collections import Counter
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from avviso_parser.cli.files import destination
from avviso_parser.cli.terminal import complain, table, tell
from avviso_parser.errors import InputError

if TYPE_CHECKING:
    from avviso_parser.running import Run
    from avviso_parser.series.comparison import Comparison
    from avviso_parser.series.table import Table

_SHOWN_REASONS = 10


class Format(StrEnum):
    table = "table"
    csv = "csv"
    xlsx = "xlsx"
    json = "json"
    jsonl = "jsonl"


class DecimalMark(StrEnum):
    point = "point"
    comma = "comma"


class DialectName(StrEnum):
    english = "english"
    italian = "italian"


Output = Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write here, whole or not at all.")]
FormatOption = Annotated[Format | None, typer.Option(help="Default: table, or with -o the file's kind.")]
CompareOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Check against this list and take its ISINs.")]
HeldOnlyOption = Annotated[
    bool, typer.Option("--held-only", help="With --compare, pass over series that are not held.")
]
DecimalOption = Annotated[DecimalMark | None, typer.Option(help="The decimal mark, where a table leaves it open.")]
DialectOption = Annotated[DialectName | None, typer.Option(help="Of CSV output. Default: the input's.")]
SheetOption = Annotated[str | None, typer.Option(metavar="NAME", help="Where a workbook has several.")]
ColumnOption = Annotated[
    list[str] | None, typer.Option(metavar="FIELD=HEADING", help="The table's heading for a column. Repeatable.")
]


def headings(column: Iterable[str]) -> dict[str, str]:
    headings: dict[str, str] = {}
    for each in column:
        field, _, heading = each.partition("=")
        if not heading.strip():
            raise InputError(f'--column "{each}" is not FIELD=HEADING, as in strike="Prezzo base"')
        if headings.setdefault(field, heading) != heading:
            raise InputError(f"--column gives two headings for {field}")
    return headings


def open_tables(
    series: Path,
    *,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
    column: list[str] | None = None,
    compare: Path | None = None,
    held_only: bool = False,
) -> tuple["Table", "Comparison | None"]:
    from avviso_parser.series.table import Table

    mark: Any = decimal and decimal.value
    source = Table.open(series, decimal=mark, sheet=sheet, columns=headings(column or ()))
    return source, comparison_with(compare, decimal, held_only)


def comparison_with(compare: Path | None, decimal: DecimalMark | None, held_only: bool) -> "Comparison | None":
    from avviso_parser.series.comparison import Comparison
    from avviso_parser.series.table import Table

    if held_only and not compare:
        raise InputError("--held-only goes with --compare")
    mark: Any = decimal and decimal.value
    return Comparison(Table.open(compare, fallback=mark), held_only=held_only) if compare else None


def output_format(asked: Format | None, output: Path | None, from_xlsx: bool) -> Format:
    ending = output.suffix.lower()[1:] if output else ""
    if ending in ("xls", "ods"):
        raise InputError(f"{output}: that format is not written; name the file .xlsx or .csv")
    if asked == ("table" if output else "xlsx"):
        raise InputError("a table is for the terminal and XLSX for a file; change --format or -o")
    if asked or not output:
        return asked or Format.table
    return Format(ending if ending in ("csv", "xlsx", "json", "jsonl") else "xlsx" if from_xlsx else "csv")


def _own_reasons(reasons: str) -> str:
    """Why a row is unchanged, leaving out the jobs on other companies."""
    own = [reason for reason in reasons.split("; ") if not reason.startswith("another underlying")]
    return "; ".join(own) or "no job reaches them"


def _show_rows(run: "Run") -> None:
    """The rows that change or need review, and a count of the others by reason."""
    from avviso_parser.engine.rounding import round_to
    from avviso_parser.models.paths import as_text
    from avviso_parser.series.cells import text

    index = run.table.index
    own = ["account", "code", "quantity"] if "account" in index else ["code"]
    own = [field for field in own if field in index]
    shown, unchanged = [], Counter[str]()
    remarks: dict[tuple[str, str], None] = {}
    for _, cells, state, code, price, difference in run.worked():
        if state.status == "unchanged":
            unchanged[state.reason if len(run.jobs) == 1 else _own_reasons(state.reason)] += 1
            continue
        figures = (code, price, state.new_lot, state.unrounded_lot and round_to(state.unrounded_lot, 2), difference)
        shown.append((*(text(cells[index[field]]) for field in own), *map(as_text, figures), state.status))
        if remark := "; ".join(filter(None, (state.reason, state.deliverable, state.new_underlying, state.new_isin))):
            remarks[text(cells[index["code"]]), remark] = None
    if shown:
        header = (*own, "new_code", "new_price", "new_lot", "unrounded", "rounding", "status")
        figured = ("quantity", "new_price", "new_lot", "unrounded", "rounding")
        table(shown, header, right=[position for position, name in enumerate(header) if name in figured])
    if remarks:
        print()
        table(remarks)
    if unchanged:
        counted = unchanged.most_common(_SHOWN_REASONS)
        rest = unchanged.total() - sum(count for _, count in counted)
        if shown:
            print()
        counted += [("for other reasons", rest)] * bool(rest)
        table(((f"{count} unchanged", reason) for reason, count in counted), right=[0])


def deliver(
    run: "Run", format: Format | None, output: Path | None, dialect: DialectName | None, inputs: Iterable[Path | None]
) -> None:
    """Print the rows or write them. `inputs` are the files that the output must not replace."""
    from avviso_parser.series.output import write_table
    from avviso_parser.series.sheet import DIALECTS

    format = output_format(format, output, run.table.is_xlsx)
    if format == "table":
        _show_rows(run)
    else:
        with destination(output, inputs) as stream:
            write_table(run.table, run, stream, format, DIALECTS[dialect] if dialect else None)


def conclude(run: "Run", title: str) -> int:
    """Tell the notes, counts and problems of a delivered run, and return the exit code."""
    for note in run.notes:
        tell(note, "note")
    tell(f"{title}: " + ", ".join(f"{count} {status}" for status, count in sorted(run.counts.items())))
    for problem in run.problems:
        complain(problem)
    return int(bool(run.problems))
