"""From results to jobs, and from jobs to adjusted series."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from avviso_parser.engine.adjustment import adjust_one, runnable
from avviso_parser.errors import InputError, SeriesError
from avviso_parser.jobs.build import assemble_job
from avviso_parser.jobs.corrections import source_of
from avviso_parser.jobs.files import read_job, refuse_withdrawn
from avviso_parser.jobs.inputs import TypedInputs, read_inputs
from avviso_parser.jobs.pairing import mismatch
from avviso_parser.jobs.unread import unread_in
from avviso_parser.models.job import Job
from avviso_parser.models.notice import AdjustmentNotice, CoefficientNotice
from avviso_parser.models.result import ParseResult
from avviso_parser.models.series import AdjustedSeries, Outcome, Series
from avviso_parser.series.cells import Mark
from avviso_parser.series.output import AdjustedRow
from avviso_parser.series.table import Table

if TYPE_CHECKING:
    from avviso_parser.series.comparison import Comparison

_SHOWN_PROBLEMS = 20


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
        raise InputError("inputs are for one job; write each job to a file with `avviso job`, then give the files")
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


def read_series(path: str | os.PathLike[str], *, decimal: Mark | None = None, sheet: str | None = None) -> list[Series]:
    """Read a CSV or XLSX table. `decimal` is "point" or "comma", for a table that leaves it open."""
    return [series for _, _, series in Table.open(Path(path), decimal=decimal, sheet=sheet).series()]


def _as_series(row: Series | AdjustedSeries) -> Series:
    if isinstance(row, Series):
        return row
    return row.series.model_copy(
        update={"earlier": Outcome(**{name: getattr(row, name) for name in Outcome.model_fields})}
    )


def adjust(
    job: Job | Iterable[Job], series: str | os.PathLike[str] | Iterable[Series | AdjustedSeries | Mapping[str, Any]]
) -> list[AdjustedSeries]:
    """Run a job, or several in date order, over a table's path, `Series`, rows as mappings, or an earlier result."""
    jobs = [job] if isinstance(job, Job) else list(job)
    if not all(isinstance(each, Job) for each in jobs):
        raise InputError("adjust takes what build_job or load_job returns")
    jobs = runnable(jobs)
    rows = read_series(series) if isinstance(series, str | os.PathLike) else list(series)
    if not all(isinstance(row, Series | AdjustedSeries | Mapping) for row in rows):
        raise InputError('the series must be a path, or a list of rows such as [{"code": "A", "price": "2.80"}]')
    mappings = [row for row in rows if isinstance(row, Mapping)]
    read = Table.of_mappings(mappings).series() if mappings else iter(())
    if not all(any(value not in (None, "") for value in row.values()) for row in mappings):
        raise SeriesError("series: a row is empty")
    return [adjust_one(jobs, next(read)[2] if isinstance(row, Mapping) else _as_series(row)) for row in rows]


def _in_order(id: str) -> list[str]:
    return [part.zfill(8) for part in id.split("/")]


class Run:
    """Jobs over a table, one row at a time. The counts and problems are known once the rows have been taken."""

    def __init__(self, jobs: Iterable[Job], table: Table, comparison: "Comparison | None" = None) -> None:
        self.jobs, self.table, self.comparison = runnable(jobs), table, comparison
        self.counts: Counter[str] = Counter()
        self._reviews: list[str] = []
        self._first_reason = ""
        self._assumed: Counter[str] = Counter()

    def __iter__(self) -> Iterator[AdjustedRow]:
        isin_must_change = any(job.new_isin for job in self.jobs)
        for number, cells, series in self.table.series():
            row = adjust_one(self.jobs, series)
            if row.status == "review" and len(self._reviews) <= _SHOWN_PROBLEMS:
                self._reviews.append(f"{self.table.name}, row {number}: {series.code}: {row.reason}")
            if row.status == "adjusted":
                self._assumed.update(self._assumptions(series, row))
            if self.comparison:
                row = self.comparison.check(row, isin_must_change=isin_must_change)
            self.counts[row.status] += 1
            self._first_reason = self._first_reason or row.reason
            yield number, cells, row
        if not self.counts:
            raise SeriesError(f"{self.table.name}: has a header and no series")
        if self.comparison:
            self.comparison.finish()

    def _assumptions(self, series: Series, row: AdjustedSeries) -> Iterator[str]:
        if series.earlier:
            latest = max(series.earlier.adjusted_by, key=_in_order)
            if any(
                job.id not in series.earlier.adjusted_by and _in_order(job.id) < _in_order(latest) for job in self.jobs
            ):
                yield f"already adjusted by the later notice {latest}, so rounded in another order"
        elif series.lot is None and row.new_lot and not any(job.lot for job in self.jobs):
            yield "without a lot, so given the notice's base lot"
        if series.underlying is None and "underlying" in self.table.index:
            yield "without an underlying, so taken to be the notice's"

    @property
    def notes(self) -> list[str]:
        """What was taken for granted."""
        notes = [f"{count} {'row' if count == 1 else 'rows'} {what}" for what, count in self._assumed.items()]
        if self.table.unread:
            notes.append(f"columns passed through unread: {', '.join(self.table.unread)}")
        if self.comparison and self.comparison.unlisted:
            notes.append(f"not compared, for want of a column in the list: {', '.join(self.comparison.unlisted)}")
        return notes

    @property
    def problems(self) -> list[str]:
        """Empty where every row is finished and at least one was adjusted."""
        problems = self._reviews[:_SHOWN_PROBLEMS] + ["more rows need review; see the status column"] * (
            len(self._reviews) > _SHOWN_PROBLEMS
        )
        if set(self.counts) == {"unchanged"}:
            hint = '; if the table has another name for it, pass --set underlying="NAME"' * (
                "underlying" in self._first_reason
            )
            problems.append(f"{self.table.name}: no row was adjusted (the first: {self._first_reason}){hint}")
        return problems + [f"break: {each}" for each in (self.comparison.breaks if self.comparison else ())]
