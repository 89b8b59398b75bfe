"""The archive, as the command line, the server and users' programs see it."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Self, Unpack

from avviso_parser.archive import approving, decisions, dismissing, instruments, queries, runs, users
from avviso_parser.archive.batches import Read, from_disk, incoming, read_all, store_all
from avviso_parser.archive.database import Database
from avviso_parser.archive.dossier import dossier
from avviso_parser.archive.export import export, withdraw
from avviso_parser.archive.gathering import result_in_force
from avviso_parser.archive.queries import Filters, known_id
from avviso_parser.archive.reparsing import Change, reparse, stored_file
from avviso_parser.archive.storing import Arrival, Incoming
from avviso_parser.booking import Booked, Evening, Positions, booked
from avviso_parser.errors import TRIED_AGAIN, InputError
from avviso_parser.extract.vocabulary import load_vocabulary
from avviso_parser.jobs.inputs import TypedInputs, typed_day
from avviso_parser.models.book import Agenda, Booking, Instrument, Produced, RunRow, Status
from avviso_parser.models.dossier import AuditRow, Dossier, FailureRow, JobChange, JobRow, NoticeRow, UserRow
from avviso_parser.models.job import Job
from avviso_parser.series.cells import Mark
from avviso_parser.series.instruments import read_instruments
from avviso_parser.system.atomic import writing_to
from avviso_parser.system.folders import files_in

StrPath = str | os.PathLike[str]
OnChange = Callable[[JobChange], None]
OnFile = Callable[[list[Arrival]], None]
_LONGEST_NAME = 200


@dataclass
class Summary:
    """`counts` is by outcome: new, copy, revision, unchanged or failed. `with_errors` counts the new and revised.

    `stopped` are the jobs that a later notice among these files has blocked.
    """

    counts: Counter[str] = field(default_factory=Counter)
    with_errors: int = 0
    stopped: list[str] = field(default_factory=list)


def _person(who: str) -> str:
    if not who.strip():
        raise InputError("the history needs a name for who did this")
    if not who.isprintable() or len(who) > _LONGEST_NAME:
        raise InputError(f"a name for the history must be printable text of at most {_LONGEST_NAME} characters")
    return who.strip()


def _reason(reason: str) -> str:
    if not reason.strip():
        raise InputError("the history needs a reason")
    return reason.strip().encode(errors="replace").decode()


def _day(day: date | str) -> date:
    try:
        return typed_day(day)
    except ValueError as problem:
        raise InputError(f'the day "{day}": {problem}') from None


class Archive:
    """One SQLite file. Use it as a context manager, from one thread.

    `on_change` hears of each change to a job that was there before, with any approval that the change withdrew.
    """

    def __init__(
        self,
        path: StrPath,
        *,
        create: bool = True,
        vocabulary: StrPath | None = None,
        on_change: OnChange | None = None,
    ) -> None:
        self._vocabulary = load_vocabulary(vocabulary)
        self._on_change = on_change
        self._db = Database(Path(path), create=create)
        self._db.on_commit = self._committed

    def _committed(self, changes: list[JobChange]) -> None:
        marked = list(withdraw(self._db))
        last = {change.id: change for change in changes}
        for change in changes:
            own = [outcome for id, outcome in marked if id == change.id and change is last[id]]
            files = {
                "withdrawn": tuple(str(each) for each in own if isinstance(each, Path)),
                "not_withdrawn": tuple(str(each) for each in own if not isinstance(each, Path)),
            }
            if self._on_change:
                self._on_change(change.model_copy(update=files))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._db.close()

    def _take(
        self, files: Iterable[tuple[Incoming, Read | None]], executor: Executor | None, on_file: OnFile | None
    ) -> Summary:
        summary, new = Summary(), list[str]()
        for arrivals in store_all(self._db, read_all(files, executor, self._vocabulary)):
            summary.counts.update(arrival.outcome for arrival in arrivals)
            summary.with_errors += sum(arrival.has_errors for arrival in arrivals)
            new += (arrival.id for arrival in arrivals if arrival.id and arrival.outcome == "new")
            if on_file:
                on_file(arrivals)
        summary.stopped = queries.stopped_by(self._db, new)
        return summary

    def ingest(
        self, paths: StrPath | Iterable[StrPath], *, executor: Executor | None = None, on_file: OnFile | None = None
    ) -> Summary:
        """Take in files and folders, on all cores or on `executor`. `on_file` hears of each file once it is stored."""

        def unless_known(path: Path) -> tuple[Incoming, Read | None]:
            file, failure = from_disk(path)
            known = "SELECT 1 FROM files WHERE sha256 = ? AND NOT instr(coalesce(failure, ''), ?)"
            return file, [] if self._db.one(known, file.sha256, TRIED_AGAIN) else failure

        given = [paths] if isinstance(paths, str | os.PathLike) else paths
        own = self._db.path.name
        files = (
            path for path in files_in(map(Path, given)) if path.name != own or path.resolve() != self._db.path.resolve()
        )
        return self._take(map(unless_known, files), executor, on_file)

    def add(self, data: bytes, name: str) -> list[Arrival]:
        """Take in one file's content. Where the archive has it already, the arrivals name its notices."""
        file, arrivals = incoming(data, name), list[Arrival]()
        if ids := self._db.column("SELECT DISTINCT id FROM copies WHERE sha256 = ?", file.sha256):
            return [Arrival(name, "unchanged", id) for id in ids]
        self._take([(file, None)], None, arrivals.extend)
        return self.add(data, name) if arrivals[0].outcome == "unchanged" else arrivals

    def retry(self, *, executor: Executor | None = None, on_file: OnFile | None = None) -> Summary:
        """Read the failures again, but for those that were dismissed."""

        def again(failure: FailureRow) -> tuple[Incoming, Read | None]:
            file = stored_file(self._db, failure.sha256)
            return from_disk(Path(file.path)) if file.content is None and file.path else (file, None)

        return self._take((again(each) for each in self.failures() if not each.dismissed), executor, on_file)

    def reparse(self, *, executor: Executor | None = None, dry_run: bool = False) -> list[Change]:
        """Read every file again, and return what is now read differently, and each job that changes."""
        return reparse(self._db, executor, self._vocabulary, apply=not dry_run)

    def export(self, folder: StrPath) -> list[Path]:
        """Write each ready job that this folder has not had yet. Under four eyes, only an approved one."""
        return export(self._db, Path(folder))

    def notices(self, **filters: Unpack[Filters]) -> list[NoticeRow]:
        with self._db.reading():
            return queries.notices(self._db, filters)

    def jobs(self, **filters: Unpack[Filters]) -> list[JobRow]:
        with self._db.reading():
            return queries.jobs(self._db, filters)

    def failures(self, *, search: str | None = None) -> list[FailureRow]:
        return queries.failures(self._db, search)

    def dossier(self, id: str) -> Dossier:
        with self._db.reading():
            return dossier(self._db, known_id(self._db, id))

    def job(self, id: str, *, revision: int | None = None) -> Job:
        """With `revision`, here and below, a job that has changed since is refused."""
        return decisions.stored_job(self._db, known_id(self._db, id), revision)[0]

    def original(self, id: str) -> bytes:
        """The file that the edition in force was read from."""
        content = stored_file(self._db, result_in_force(self._db, known_id(self._db, id)).source.sha256).content
        assert content is not None
        return content

    def supply(self, id: str, *, who: str, revision: int | None = None, **inputs: Unpack[TypedInputs]) -> Job:
        """Store inputs and corrections. An empty text takes one back."""
        with self._db.writing():
            return decisions.supply(self._db, known_id(self._db, id), _person(who), inputs, revision)

    def approve(self, id: str, *, who: str, revision: int | None = None) -> Job:
        with self._db.writing():
            return approving.approve(self._db, known_id(self._db, id), _person(who), revision)

    def unapprove(self, id: str, *, who: str, reason: str) -> None:
        with self._db.writing():
            approving.unapprove(self._db, known_id(self._db, id), _person(who), _reason(reason))

    def accept(
        self,
        id: str,
        *,
        who: str,
        notice_revision: int | None = None,
        revision: int | None = None,
        edition: int | None = None,
    ) -> None:
        """Apply what later notices change, settle the doubts about a job or a notice, and accept its unread clauses.

        With `edition`, only choose which of the contents that came under one number holds. `notice_revision` is its
        older name.
        """
        with self._db.writing():
            decisions.accept(
                self._db,
                known_id(self._db, id),
                _person(who),
                notice_revision if edition is None else edition,
                revision,
            )

    def confirm(self, id: str, *, who: str, reason: str, undo: bool = False) -> None:
        """Record that a job's condition is met."""
        with self._db.writing():
            decisions.confirm(self._db, known_id(self._db, id), _person(who), _reason(reason), undo=undo)

    def dismiss(self, what: str, *, who: str, reason: str, undo: bool = False) -> str:
        """Set aside a job or a later notice, by its ID, or a failure, by its name or hash. Returns which it was."""
        with self._db.writing():
            return dismissing.dismiss(self._db, what, _person(who), _reason(reason), undo=undo)

    def remark(self, id: str, *, who: str, text: str) -> None:
        """Add a line to a notice's history. The job does not change."""
        with self._db.writing():
            self._db.record(known_id(self._db, id), _person(who), "remark", reason=_reason(text))

    def agenda(self, day: date | str) -> Agenda:
        """The jobs that are due on a day, and those before and after it."""
        with self._db.reading():
            return queries.agenda(self._db, _day(day))

    def status(self, day: date | str) -> Status:
        """What an operator wants to know: when the watcher last looked, and what is in the way on a day."""
        with self._db.reading():
            return queries.status(self._db, _day(day))

    def instruments(self) -> list[Instrument]:
        return instruments.instruments(self._db)

    def load_instruments(self, table: StrPath, *, who: str, replace: bool = False) -> int:
        """Take in the desk's names, tickers and ISINs. Returns how many companies have changed. No job does."""
        return self._load_instruments(read_instruments(Path(table)), who, replace=replace)

    def _load_instruments(self, given: list[Instrument], who: str, *, replace: bool) -> int:
        with self._db.writing():
            return instruments.load(self._db, given, _person(who), replace=replace)

    def book(
        self,
        positions: StrPath,
        day: date | str,
        *,
        output: StrPath,
        recorded_by: str | None = None,
        decimal: Mark | None = None,
        sheet: str | None = None,
        columns: Mapping[str, str] | None = None,
    ) -> Booking:
        """Run a day's jobs over a table of positions, into a CSV, XLSX, JSON or JSONL file.

        With `recorded_by`, the run is recorded; if that is refused, no file is written.
        """
        source, target = Path(positions), Path(output)
        if (format := target.suffix.lower()[1:]) not in ("csv", "xlsx", "json", "jsonl"):
            raise InputError(f"{target}: name the output .csv, .xlsx, .json or .jsonl")
        given, evening = Positions.of(source, decimal, sheet, columns), self._evening(day)
        with writing_to(target, [source, self._db.path]) as stream, given.table() as table:
            result = booked(evening, evening.run(table), given, format)
            stream.write(result.output)
            return result.booking if recorded_by is None else self._record(result, recorded_by)

    def _evening(self, day: date | str) -> Evening:
        with self._db.reading():
            return runs.evening(self._db, _day(day))

    def _produced(self, ids: list[str]) -> list[Produced]:
        return runs.produced_by(self._db, ids)

    def _record(self, result: Booked, who: str) -> Booking:
        with self._db.writing():
            return result.booking.model_copy(update={"run": runs.record(self._db, result, _person(who))})

    def runs(self) -> list[RunRow]:
        with self._db.reading():
            return runs.runs(self._db)

    def run_file(self, run: int, *, input: bool = False) -> tuple[str, bytes]:
        """The name and the content of a recorded run's output, or of its input."""
        return runs.file_of(self._db, run, "input" if input else "output")

    def acknowledge(self, id: str, *, who: str, reason: str) -> None:
        """End the alarm of a job that has changed since it was booked."""
        with self._db.writing():
            runs.acknowledge(self._db, known_id(self._db, id), _person(who), _reason(reason))

    def four_eyes(self) -> bool:
        return approving.has_four_eyes(self._db)

    def set_policy(self, *, who: str, four_eyes: bool) -> None:
        """Under four eyes, nobody approves a job that they have supplied, corrected or accepted anything on."""
        with self._db.writing():
            approving.set_four_eyes(self._db, _person(who), four_eyes)

    def audit(self, *, since: date | None = None) -> list[AuditRow]:
        return queries.audit(self._db, since)

    def users(self) -> list[UserRow]:
        return users.users(self._db)

    def add_user(self, name: str, *, who: str) -> str:
        """Returns the user's token, which is not kept and cannot be shown again."""
        with self._db.writing():
            return users.add(self._db, _person(name), _person(who))

    def revoke_user(self, name: str, *, who: str) -> None:
        with self._db.writing():
            users.revoke(self._db, _person(name), _person(who))

    def _owner_of(self, token: bytes) -> str | None:
        return users.owner_of(self._db, token)
