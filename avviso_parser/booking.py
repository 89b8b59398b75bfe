"""An evening's jobs over a whole book of positions."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Self

from avviso_parser import limits
from avviso_parser.errors import SeriesError
from avviso_parser.models.book import Agenda, Booking, Instrument, JobTally, Produced
from avviso_parser.models.dossier import JobRow
from avviso_parser.models.job import Job
from avviso_parser.running import Run
from avviso_parser.series.cells import Mark
from avviso_parser.series.output import write_table
from avviso_parser.series.sheet import Dialect
from avviso_parser.series.table import Table
from avviso_parser.system.folders import printable_name

if TYPE_CHECKING:
    from avviso_parser.series.comparison import Comparison

_INPUTS = {"p_cum": "the cum price", "p_other": "the other share's price", "k": "the coefficient"}
_DECISIONS = {
    "called_off": "a new day, since it was called off",
    "moved": "its new day to be accepted",
    "corrected": "a correction to be accepted",
    "later_notice": "a later notice to be read",
    "unread_clause": "an unread clause to be accepted",
}


def waits_for(row: JobRow) -> str | None:
    decisions = [_DECISIONS.get(code, f"a decision on {code}") for code in row.errors]
    inputs = [f"{_INPUTS[name]} ({name})" if name in _INPUTS else name for name in row.missing]
    return " and ".join(decisions or inputs) or None


@dataclass(frozen=True)
class Evening:
    """`jobs` are those due on the agenda's day, and `produced` what recorded runs of them have made."""

    agenda: Agenda
    jobs: list[Job]
    instruments: list[Instrument]
    produced: list[Produced]

    def run(self, table: Table, comparison: "Comparison | None" = None) -> Run:
        due = self.agenda.due
        return Run(
            self.jobs,
            table,
            comparison,
            instruments=self.instruments,
            book=True,
            waiting={row.id: f"job {row.id} waits for {words}" for row in due if (words := waits_for(row))},
            produced=self.produced,
            approvals={row.id: row.approved_by for row in due},
        )

    def booking(self, run: Run) -> Booking:
        """Once the run's rows have been taken."""
        tallies = (
            JobTally(
                **row.model_dump(include=set(JobTally.model_fields)),
                waits_for=waits_for(row),
                rows=run.rows_by_job[row.id],
                accounts=len(run.accounts_by_job.get(row.id, ())),
                unknown_company=row.id in run.unknown_companies,
            )
            for row in self.agenda.due
        )
        return Booking(
            agenda=self.agenda,
            jobs=tuple(tallies),
            counts=dict(run.counts),
            notes=tuple(run.notes),
            problems=tuple(run.problems),
        )


@dataclass(frozen=True)
class Positions:
    """A book as its bytes, so that what is recorded is what was run, and how to read it."""

    content: bytes
    name: str
    decimal: Mark | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, path: Path, decimal: Mark | None, sheet: str | None, columns: Mapping[str, str] | None) -> Self:
        try:
            if path.stat().st_size > limits.RECORDED_BOOK_BYTES:
                raise SeriesError(f"{path}: is larger than {limits.RECORDED_BOOK_BYTES // limits.MB} MB, the limit")
            return cls(path.read_bytes(), printable_name(path.name), decimal, sheet, columns or {})
        except OSError as problem:
            raise SeriesError(f"{path}: {problem.strerror}") from None

    @contextmanager
    def table(self) -> Iterator[Table]:
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "positions")).write_bytes(self.content)
            yield Table.open(path, name=self.name, decimal=self.decimal, sheet=self.sheet, columns=self.columns)


@dataclass(frozen=True)
class Booked:
    """All that recording a run stores."""

    booking: Booking
    instruments: list[Instrument]
    produced: list[Produced]
    input: bytes
    input_name: str
    output: bytes
    output_name: str


def booked(
    evening: Evening, run: Run, positions: Positions, format: str | None = None, dialect: Dialect | None = None
) -> Booked:
    """Without a `format`, a workbook gives XLSX and any other table CSV."""
    format, stream = format or ("xlsx" if run.table.is_xlsx else "csv"), BytesIO()
    write_table(run.table, run, stream, format, dialect)
    name = f"book-{evening.agenda.day}.{format}"
    return Booked(
        evening.booking(run),
        evening.instruments,
        run.produced,
        positions.content,
        positions.name,
        stream.getvalue(),
        name,
    )
