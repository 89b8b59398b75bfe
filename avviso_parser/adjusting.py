"""From results to jobs, and from jobs to adjusted series."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

from avviso_parser.engine.adjustment import Engine, runnable
from avviso_parser.engine.placing import Placing
from avviso_parser.errors import InputError, SeriesError
from avviso_parser.jobs.build import assemble_job
from avviso_parser.jobs.corrections import source_of
from avviso_parser.jobs.files import read_job, refuse_withdrawn
from avviso_parser.jobs.inputs import TypedInputs, read_inputs
from avviso_parser.jobs.pairing import mismatch
from avviso_parser.jobs.unread import unread_in
from avviso_parser.models.book import Instrument
from avviso_parser.models.job import Job
from avviso_parser.models.notice import AdjustmentNotice, CoefficientNotice
from avviso_parser.models.result import ParseResult
from avviso_parser.models.series import AdjustedSeries, Outcome, Series
from avviso_parser.running import Run
from avviso_parser.series.cells import Mark
from avviso_parser.series.instruments import read_instruments
from avviso_parser.series.reading import SeriesReader
from avviso_parser.series.survey import survey_of_series
from avviso_parser.series.table import Table

__all__ = ["Run", "adjust", "build_job", "build_jobs", "load_job", "read_series"]


def build_job(result: ParseResult | Job, coefficient: ParseResult | None = None, **inputs: Unpack[TypedInputs]) -> Job:
    """The job of an adjustment notice, or an earlier job with further inputs.

    `coefficient` is the notice that publishes K. The inputs are those of the command line.
    """
    if not isinstance(result, ParseResult | Job) or not isinstance(coefficient, ParseResult | None):
        raise InputError("build_job takes what parse or load_job returns")
    theirs = source_of(coefficient) if coefficient else None
    if isinstance(result, ParseResult):
        source = source_of(result)
        return assemble_job(source, read_inputs(inputs, None, unread_in(source, theirs)), theirs)
    merged = read_inputs(inputs, result.inputs, unread_in(result.source, theirs or result.coefficient_source))
    if merged == result.inputs and theirs is None:
        return result
    return assemble_job(result.source, merged, theirs or result.coefficient_source)


def build_jobs(given: Sequence[ParseResult | Job], inputs: Mapping[str, Any]) -> list[Job]:
    """A job for each adjustment, with the coefficient notice that belongs to it."""
    coefficients = [each for each in given if isinstance(each, ParseResult) and each.notice.kind == "coefficient"]
    adjustments = [each for each in given if each not in coefficients] or list(given)
    if len(adjustments) > 1 and read_inputs({**inputs, "ties": None}) != read_inputs({}):
        raise InputError("inputs are for one job; write each job to a file with `job`, then give the files")
    jobs, used = [], set()
    for each in adjustments:
        notice = each.notice if isinstance(each, ParseResult) else each.source.notice
        own = [
            result
            for result in coefficients
            if isinstance(notice, AdjustmentNotice)
            and isinstance(result.notice, CoefficientNotice)
            and (len(adjustments) == 1 or not mismatch(notice, result.notice))
        ]
        if len(own) > 1:
            raise InputError(
                f"notices {' and '.join(r.notice.id for r in own)} both publish a K; give only the one for {notice.id}"
            )
        jobs.append(build_job(each, *own, **inputs))
        used |= {result.notice.id for result in own}
    if stray := [result.notice.id for result in coefficients if result.notice.id not in used]:
        raise InputError(f"notice {stray[0]} publishes a K that belongs to none of the adjustments given")
    return jobs


def load_job(path: str | os.PathLike[str]) -> Job:
    """Read a job file."""
    refuse_withdrawn(Path(path))
    try:
        return read_job(Path(path).read_bytes(), str(path))
    except OSError as problem:
        raise InputError(f"{path}: {problem.strerror}") from None


def read_series(
    path: str | os.PathLike[str],
    *,
    decimal: Mark | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> list[Series]:
    """Read a table. `decimal` is "point" or "comma", for one that leaves it open; `columns` maps fields to headings."""
    return list(SeriesReader(Table.open(Path(path), decimal=decimal, sheet=sheet, columns=columns)))


def _as_series(row: Series | AdjustedSeries) -> Series:
    if isinstance(row, Series):
        return row
    return row.series.model_copy(
        update={"earlier": Outcome(**{name: getattr(row, name) for name in Outcome.model_fields})}
    )


def adjust(
    job: Job | Iterable[Job],
    series: str | os.PathLike[str] | Iterable[Series | AdjustedSeries | Mapping[str, Any]],
    *,
    instruments: str | os.PathLike[str] | Iterable[Instrument] = (),
) -> list[AdjustedSeries]:
    """Run a job, or several in date order, over a table's path, `Series`, rows as mappings, or an earlier result.

    `instruments`, or the path of a table of them, say which tickers and ISINs are which company's.
    """
    jobs = [job] if isinstance(job, Job) else list(job)
    if not all(isinstance(each, Job) for each in jobs):
        raise InputError("adjust takes what build_job or load_job returns")
    jobs = runnable(jobs)
    rows = read_series(series) if isinstance(series, str | os.PathLike) else list(series)
    if not all(isinstance(row, Series | AdjustedSeries | Mapping) for row in rows):
        raise InputError('the series must be a path, or a list of rows such as [{"code": "A", "price": "2.80"}]')
    mappings = [row for row in rows if isinstance(row, Mapping)]
    read = iter(SeriesReader(Table.of_mappings(mappings))) if mappings else iter(())
    if not all(any(value not in (None, "") for value in row.values()) for row in mappings):
        raise SeriesError("series: a row is empty")
    listed = read_instruments(instruments) if isinstance(instruments, str | os.PathLike) else list(instruments)
    if not all(isinstance(each, Instrument) for each in listed):
        raise InputError("the instruments must be a path, or a list of Instrument")
    every = [next(read) if isinstance(row, Mapping) else _as_series(row) for row in rows]
    engine = Engine(jobs, Placing(jobs, lambda roots: survey_of_series(every, roots), listed))
    return [engine.adjust(each) for each in every]
