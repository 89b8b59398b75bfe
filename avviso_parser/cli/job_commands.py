"""job, adjust and k."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from avviso_parser import limits
from avviso_parser.advice import flag
from avviso_parser.cli.files import content, destination
from avviso_parser.cli.options import INPUTS, TERMS, Vocabulary, open_archive, taking
from avviso_parser.cli.run_output import (
    ColumnOption,
    CompareOption,
    DecimalOption,
    DialectOption,
    FormatOption,
    HeldOnlyOption,
    Output,
    SheetOption,
    conclude,
    deliver,
    open_tables,
)
from avviso_parser.cli.terminal import tell
from avviso_parser.errors import InputError

if TYPE_CHECKING:
    from avviso_parser.models.book import Instrument, Produced
    from avviso_parser.models.job import Job
    from avviso_parser.models.result import ParseResult

app = typer.Typer()

Sources = Annotated[
    list[Path],
    typer.Argument(
        metavar="NOTICE_OR_JOB...", help="Notices, the notices that publish their K, job files, or IDs with --db."
    ),
]
FromArchive = Annotated[
    Path | None, typer.Option(metavar="FILE", envvar="AVVISO_DB", help="The archive in which to look up IDs.")
]


@dataclass
class _Given:
    """The jobs, and what the archive knows of those that came from it. One with further inputs is not approved."""

    jobs: list["Job"] = field(default_factory=list)
    approvals: dict[str, str | None] = field(default_factory=dict)
    instruments: list["Instrument"] = field(default_factory=list)
    produced: list["Produced"] = field(default_factory=list)


def _jobs(sources: list[Path], inputs: dict[str, Any], db: Path | None, vocabulary: Path | None) -> _Given:
    from avviso_parser.adjusting import build_jobs
    from avviso_parser.extract.vocabulary import load_vocabulary
    from avviso_parser.jobs.files import looks_like_job, read_job, refuse_withdrawn
    from avviso_parser.parsing import parse_bytes

    given, stored, read = _Given(), {}, list["ParseResult | Job"]()
    words = load_vocabulary(vocabulary)
    for source in sources:
        if db and source.as_posix().replace("/", "").replace("-", "").isdigit() and not source.is_file():
            with open_archive(db) as archive:
                read.append(job := archive.job(source.as_posix()))
                stored[job.id] = archive.dossier(job.id)
                given.instruments = archive.instruments()
                given.produced += archive._produced([job.id])
            continue
        refuse_withdrawn(source)
        data, name = content(source)
        read += [read_job(data, name)] if looks_like_job(data) else parse_bytes(data, name, words)
    given.jobs = build_jobs(read, inputs)
    for job in given.jobs:
        if dossier := stored.get(job.id):
            given.approvals[job.id] = dossier.approved_by if job == dossier.job else None
    return given


def _tell_of_approvals(given: _Given) -> None:
    for id, approver in given.approvals.items():
        tell(f"job {id} is approved by {approver}" if approver else f"job {id} is not approved", "note")


def report(job: "Job") -> None:
    for finding in job.findings:
        tell(finding, finding.severity)
    for note in job.notes:
        tell(note, "note")
    for name in job.missing:
        tell(f"{name}: {job.hints.get(name, '')}", "missing")


@app.command()
@taking(INPUTS)
def job(
    sources: Sources,
    inputs: dict[str, Any],
    output: Output = None,
    db: FromArchive = None,
    vocabulary: Vocabulary = None,
) -> None:
    """Print the adjustment job, as JSON.

    \b
    Example:
      avviso job notice.pdf --p-cum 1.895 --p-ex 1.2827 -o job.json
    """
    from avviso_parser.jobs.files import job_json

    given = _jobs(sources, inputs, db, vocabulary)
    built, *others = given.jobs
    if others:
        raise InputError(f"these are {len(others) + 1} adjustments; a job is made from one")
    with destination(output, [*sources, db, vocabulary]) as stream:
        stream.write(job_json(built).encode())
    report(built)
    _tell_of_approvals(given)
    raise typer.Exit(int(built.status == "blocked"))


@app.command()
@taking(INPUTS)
def adjust(
    sources: Sources,
    inputs: dict[str, Any],
    series: Annotated[Path, typer.Option(metavar="FILE", help="The table of series.")],
    format: FormatOption = None,
    output: Output = None,
    instruments: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of names, tickers and ISINs.")
    ] = None,
    compare: CompareOption = None,
    held_only: HeldOnlyOption = False,
    decimal: DecimalOption = None,
    dialect: DialectOption = None,
    sheet: SheetOption = None,
    column: ColumnOption = None,
    db: FromArchive = None,
    vocabulary: Vocabulary = None,
) -> None:
    """Adjust a table of series. Several jobs run in date order.

    \b
    Example:
      avviso adjust notice.pdf --series series.csv --k 0.676882 -o new.csv
    """
    from avviso_parser.running import Run
    from avviso_parser.series.instruments import read_instruments

    given = _jobs(sources, inputs, db, vocabulary)
    source, comparison = open_tables(
        series, decimal=decimal, sheet=sheet, column=column, compare=compare, held_only=held_only
    )
    listed = read_instruments(instruments) if instruments else given.instruments
    run = Run(
        given.jobs, source, comparison, instruments=listed, produced=given.produced, approvals=given.approvals or None
    )
    for each in run.jobs:
        report(each)
    _tell_of_approvals(given)
    deliver(run, format, output, dialect, [*sources, series, instruments, compare, db, vocabulary])
    ran = ", ".join(f"{each.id}{f' (K {each.k:f})' if each.k else ''}" for each in run.jobs)
    raise typer.Exit(conclude(run, ran))


@app.command()
@taking(TERMS)
def k(
    event: Annotated[
        str,
        typer.Argument(
            metavar="EVENT",
            help="rights_issue, bonus_issue, split, reverse_split, conversion, extraordinary_dividend, "
            "share_assignment, demerger or merger.",
        ),
    ],
    inputs: dict[str, Any],
    decimals: Annotated[int, typer.Option(min=0, max=limits.DECIMALS, metavar="N", help="To round K to.")] = 6,
    explain: Annotated[bool, typer.Option("--explain", help="Show the working.")] = False,
) -> None:
    """Print the coefficient K of an event.

    \b
    Example:
      avviso k rights_issue --p-cum 1.895 --ratio 8:5 --subscription-price 0.90
    """
    from avviso_parser.engine.coefficient import work_out
    from avviso_parser.engine.rounding import round_to
    from avviso_parser.jobs.choice_of_k import given_terms
    from avviso_parser.jobs.inputs import read_inputs
    from avviso_parser.models.job import Terms

    given = read_inputs(inputs)
    working = work_out(event.lower().replace("-", "_"), Terms(**given_terms(given)))
    rounded = working.rounded(decimals, given.ties or "up")
    for name in working.unused(given_terms(given)):
        tell(f"{flag(name)} is not part of this formula", "warning")
    if explain:
        print(f"K = {working.steps[0]}\n  = {working.steps[1]}\n  = {round_to(working.exact, decimals + 6):f}")
        print(f"Rounded to {decimals} decimals, ties {given.ties or 'up'}:")
    print(f"{rounded:f}")
