"""instruments, book and recorded: the evening's work on a file of positions."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from avviso_parser.advice import counted
from avviso_parser.cli import run_output
from avviso_parser.cli.files import destination
from avviso_parser.cli.listing import day_of, print_rows
from avviso_parser.cli.notice_commands import Format
from avviso_parser.cli.options import By, Db, open_archive, who
from avviso_parser.cli.terminal import table, tell
from avviso_parser.errors import InputError

if TYPE_CHECKING:
    from avviso_parser.models.book import Booking, JobTally
    from avviso_parser.models.dossier import JobRow

app = typer.Typer()

_NAMED = 8


@app.command()
def instruments(
    db: Db,
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="With columns name, ticker and isin.")] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Drop the companies that the file does not have.")] = False,
    format: Annotated[Format, typer.Option(help="Of the list.")] = Format.table,
    by: By = None,
) -> None:
    """Load the desk's names, tickers and ISINs, or list them.

    \b
    Example:
      avviso instruments instruments.csv --db avvisi.db
    """
    from avviso_parser.models.book import Instrument
    from avviso_parser.models.paths import as_text

    if replace and not file:
        raise InputError("--replace needs a file")
    with open_archive(db, create=bool(file)) as archive:
        changed = archive.load_instruments(file, who=who(by), replace=replace) if file else 0
        rows = archive.instruments()
    if file:
        tell(f"Companies added, changed or dropped: {changed}. Instruments now: {len(rows)}.")
    elif format != "table":
        print_rows(rows, list(Instrument.model_fields), format)
    elif rows:
        table(([as_text(value) for _, value in row] for row in rows), list(Instrument.model_fields))
    else:
        tell("No instruments.")


def _line(job: "JobTally") -> str:
    accounts = f" in {counted(job.accounts, 'account')}" * bool(job.accounts)
    state = f"waits for {job.waits_for}" if job.waits_for else "not approved"
    state = f"approved by {job.approved_by}" if job.approved_by else state
    parts = [f"K {job.k:f}" if job.k else "", counted(job.rows, "row") + accounts, state]
    parts += ["its condition is not known to be met"] * (job.condition == "open")
    return f"{job.id} {job.company or 'company not read'}: {', '.join(filter(None, parts))}"


def _named(rows: Sequence["JobRow"]) -> str:
    """The latest few."""
    names = [f"{row.id} ({', '.join(map(str, filter(None, (row.company, row.last_cum_date))))})" for row in rows]
    return ", ".join(reversed(names[-_NAMED:])) + f", and {len(names) - _NAMED} more" * (len(names) > _NAMED)


def _sum_up(booking: "Booking") -> None:
    agenda = booking.agenda
    for job in booking.jobs:
        tell(_line(job))
    if not booking.jobs:
        tell(f"No job is due on {agenda.day}.")
    for job in (job for job in booking.jobs if job.unknown_company):
        unknown = f"{job.company or 'the company'} of job {job.id} is not among the instruments and matches no row"
        tell(f"{unknown}; the book may hold it under another name", "warning")
    for rows, words, label in (
        (agenda.overdue, "earlier jobs that were never recorded", "warning"),
        (agenda.undated, "jobs that have no day yet", "note"),
        (agenda.alarms, "jobs that changed after they were booked", "alarm"),
    ):
        if rows:
            tell(f"{words}: {_named(rows)}", label)


@app.command()
def book(
    positions: Annotated[Path, typer.Argument(metavar="POSITIONS", help="A table of all positions.")],
    db: Db,
    date: Annotated[str, typer.Option("--date", metavar="DAY", help="Run the jobs with this last cum day.")],
    record: Annotated[bool, typer.Option("--record", help="Store the run as booked. Needs approved jobs.")] = False,
    format: run_output.FormatOption = None,
    output: run_output.Output = None,
    compare: run_output.CompareOption = None,
    held_only: run_output.HeldOnlyOption = False,
    decimal: run_output.DecimalOption = None,
    dialect: run_output.DialectOption = None,
    sheet: run_output.SheetOption = None,
    column: run_output.ColumnOption = None,
    by: By = None,
) -> None:
    """Run all the jobs that are due on a day over a file of positions.

    \b
    Example:
      avviso book positions.csv --db avvisi.db --date 2026-12-11 -o new.csv
    """
    from avviso_parser.booking import Positions, booked
    from avviso_parser.series.sheet import DIALECTS

    inputs, day = [positions, compare, db], day_of("--date", date) or date
    mark: Any = decimal and decimal.value
    options: dict[str, Any] = {"decimal": decimal, "compare": compare, "held_only": held_only}
    with open_archive(db) as archive:
        evening = archive._evening(day)
        if not record:
            run = evening.run(*run_output.open_tables(positions, sheet=sheet, column=column, **options))
            run_output.deliver(run, format, output, dialect, inputs)
            booking = evening.booking(run)
        else:
            given = Positions.of(positions, mark, sheet, run_output.headings(column or ()))
            with given.table() as source, destination(output, inputs) as stream:
                chosen = run_output.output_format(format, output, source.is_xlsx)
                run = evening.run(source, run_output.comparison_with(**options))
                result = booked(evening, run, given, None if chosen == "table" else chosen, DIALECTS.get(dialect or ""))
                booking = archive._record(result, who(by))
                if chosen == "table":
                    run_output.deliver(
                        evening.run(source, run_output.comparison_with(**options)), chosen, None, None, ()
                    )
                else:
                    stream.write(result.output)
    _sum_up(booking)
    code = run_output.conclude(run, f"Recorded as run {booking.run}" if booking.run else str(day))
    raise typer.Exit(max(code, bool(booking.agenda.alarms)))


@app.command()
def recorded(
    run: Annotated[int, typer.Argument(metavar="RUN", help="Its number, as in `list runs`.")],
    db: Db,
    input: Annotated[bool, typer.Option("--input", help="The positions that went in.")] = False,
    output: run_output.Output = None,
) -> None:
    """Give back the output of a recorded run, or its input.

    \b
    Example:
      avviso recorded 3 --db avvisi.db -o booked.csv
    """
    with open_archive(db) as archive, destination(output, [db]) as stream:
        stream.write(archive.run_file(run, input=input)[1])
