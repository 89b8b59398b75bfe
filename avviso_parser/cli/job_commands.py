"""job, adjust and k."""

from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from avviso_parser import limits
from avviso_parser.cli.files import content, destination
from avviso_parser.cli.options import INPUTS, TERMS, Vocabulary, open_archive, taking
from avviso_parser.cli.terminal import complain, table, tell
from avviso_parser.errors import InputError
from avviso_parser.flags import flag

if TYPE_CHECKING:
    from avviso_parser.models.job import Job
    from avviso_parser.models.result import ParseResult
    from avviso_parser.series.output import AdjustedRow

app = typer.Typer()

Sources = Annotated[
    list[Path],
    typer.Argument(
        metavar="NOTICE_OR_JOB...", help="Notices, the notices that publish their K, job files, or IDs with --db."
    ),
]
Output = Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write here, whole or not at all.")]
FromArchive = Annotated[
    Path | None, typer.Option(metavar="FILE", envvar="AVVISO_DB", help="The archive in which to look up IDs.")
]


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


def _jobs(sources: list[Path], inputs: dict[str, Any], db: Path | None, vocabulary: Path | None) -> list["Job"]:
    from avviso_parser.adjusting import build_jobs
    from avviso_parser.extract.vocabulary import load_vocabulary
    from avviso_parser.jobs.files import looks_like_job, read_job, refuse_withdrawn
    from avviso_parser.parsing import parse_bytes

    given: list[ParseResult | Job] = []
    for source in sources:
        if db and source.as_posix().replace("/", "").replace("-", "").isdigit() and not source.is_file():
            with open_archive(db) as archive:
                given.append(archive.job(source.as_posix()))
            continue
        refuse_withdrawn(source)
        data, name = content(source)
        given += (
            [read_job(data, name)] if looks_like_job(data) else parse_bytes(data, name, load_vocabulary(vocabulary))
        )
    return build_jobs(given, inputs)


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

    built, *others = _jobs(sources, inputs, db, vocabulary)
    if others:
        raise InputError(f"these are {len(others) + 1} adjustments; a job is made from one")
    with destination(output, [*sources, db, vocabulary]) as stream:
        stream.write(job_json(built).encode())
    report(built)
    raise typer.Exit(int(built.status == "blocked"))


def _output_format(asked: Format | None, output: Path | None, from_xlsx: bool) -> Format:
    ending = output.suffix.lower()[1:] if output else ""
    if ending in ("xls", "ods"):
        raise InputError(f"{output}: that format is not written; name the file .xlsx or .csv")
    if asked == ("table" if output else "xlsx"):
        raise InputError("a table is for the terminal and XLSX for a file; change --format or -o")
    if asked or not output:
        return asked or Format.table
    return Format(ending if ending in ("csv", "xlsx", "json", "jsonl") else "xlsx" if from_xlsx else "csv")


def _show_rows(rows: Iterable["AdjustedRow"]) -> None:
    from avviso_parser.engine.rounding import round_to
    from avviso_parser.models.paths import as_text

    shown = [
        (
            *map(as_text, (row.series.code, row.new_code, row.new_price, row.new_lot)),
            as_text(row.unrounded_lot and round_to(row.unrounded_lot, 2)),
            as_text(row.rounding_difference),
            row.status,
            "; ".join(filter(None, (row.reason, row.deliverable, row.new_underlying, row.new_isin))),
        )
        for _, _, row in rows
    ]
    header = ("code", "new_code", "new_price", "new_lot", "unrounded", "rounding", "status")
    table((row[:-1] for row in shown), header, right=(2, 3, 4, 5))
    if remarks := [(row[0], row[-1]) for row in shown if row[-1]]:
        print()
        table(remarks)


@app.command()
@taking(INPUTS)
def adjust(
    sources: Sources,
    inputs: dict[str, Any],
    series: Annotated[Path, typer.Option(metavar="FILE", help="The series, as CSV or XLSX.")],
    format: Annotated[Format | None, typer.Option(help="Default: table, or with -o the file's kind.")] = None,
    output: Output = None,
    compare: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Check against this list and take its ISINs.")
    ] = None,
    decimal: Annotated[DecimalMark | None, typer.Option(help="The decimal mark, where a table leaves it open.")] = None,
    dialect: Annotated[DialectName | None, typer.Option(help="Of CSV output. Default: the input's.")] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="Where a workbook has several.")] = None,
    db: FromArchive = None,
    vocabulary: Vocabulary = None,
) -> None:
    """Adjust a table of series. Several jobs run in date order.

    \b
    Example:
      avviso adjust notice.pdf --series series.csv --k 0.676882 -o new.csv
    """
    from avviso_parser.adjusting import Run
    from avviso_parser.series.output import write_table
    from avviso_parser.series.sheet import DIALECTS
    from avviso_parser.series.table import Table

    jobs = _jobs(sources, inputs, db, vocabulary)
    mark: Any = decimal and decimal.value
    source, comparison = Table.open(series, decimal=mark, sheet=sheet), None
    if compare:
        from avviso_parser.series.comparison import Comparison

        comparison = Comparison(Table.open(compare, fallback=mark))
    run = Run(jobs, source, comparison)
    format = _output_format(format, output, source.is_xlsx)
    for each in run.jobs:
        report(each)
    if format == "table":
        _show_rows(run)
    else:
        with destination(output, [*sources, series, compare, db, vocabulary]) as stream:
            write_table(source, run, stream, format, DIALECTS[dialect] if dialect else None)
    for note in run.notes:
        tell(note, "note")
    ran = ", ".join(f"{each.id}{f' (K {each.k:f})' if each.k else ''}" for each in run.jobs)
    tell(f"{ran}: " + ", ".join(f"{count} {status}" for status, count in sorted(run.counts.items())))
    for problem in run.problems:
        complain(problem)
    raise typer.Exit(int(bool(run.problems)))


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
