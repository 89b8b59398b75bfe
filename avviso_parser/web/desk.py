"""What the pages and the API share: the archive, and the child processes that do the heavy work."""

import secrets
import tempfile
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import Annotated, TypeVar

from fastapi import Depends, Request, UploadFile

from avviso_parser.archive.archive import Archive, OnChange
from avviso_parser.archive.batches import cores
from avviso_parser.archive.storing import Arrival
from avviso_parser.booking import Positions
from avviso_parser.errors import (
    ArchiveError,
    AvvisoError,
    ChangedError,
    InputError,
    JobError,
    LockedError,
    NotFoundError,
)
from avviso_parser.extract.vocabulary import load_vocabulary
from avviso_parser.models.book import Instrument, Produced
from avviso_parser.models.job import Job
from avviso_parser.models.series import AdjustedSeries
from avviso_parser.running import Run
from avviso_parser.series.instruments import read_instruments
from avviso_parser.series.output import write_table
from avviso_parser.system.folders import printable_name
from avviso_parser.system.isolation import isolated

T = TypeVar("T")

SHOWN_ROWS = 500
_KEPT = 16


@dataclass(frozen=True)
class Adjusted:
    rows: list[AdjustedSeries]
    counts: dict[str, int]
    problems: list[str]
    name: str
    content: bytes


def adjust_upload(
    job: Job, approved_by: str | None, instruments: list[Instrument], produced: list[Produced], series: Positions
) -> Adjusted:
    with series.table() as table:
        run = Run([job], table, instruments=instruments, produced=produced, approvals={job.id: approved_by})
        stream, kind = BytesIO(), "xlsx" if table.is_xlsx else "csv"
        shown = [row for _, _, row in islice(run, SHOWN_ROWS)]
        write_table(table, run, stream, kind)
    return Adjusted(
        shown, dict(run.counts), run.problems, f"adjusted-{job.id.replace('/', '-')}.{kind}", stream.getvalue()
    )


def _instruments_in(upload: Positions) -> list[Instrument]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "instruments")).write_bytes(upload.content)
        try:
            return read_instruments(path)
        except AvvisoError as problem:
            raise InputError(str(problem).replace(str(path), upload.name)) from None


def status_of(problem: AvvisoError) -> int:
    statuses = {NotFoundError: 404, ChangedError: 409, JobError: 409, LockedError: 503, ArchiveError: 503}
    return statuses.get(type(problem), 422)


def contents(upload: UploadFile) -> tuple[bytes, str]:
    """The name is for showing only, and never becomes a path."""
    name = (upload.filename or "upload").replace("\\", "/").rpartition("/")[2]
    return upload.file.read(), printable_name(name[-200:])


class Desk:
    def __init__(self, db: Path, vocabulary: Path | None) -> None:
        self._db, self._vocabulary_file = db, vocabulary
        self.vocabulary = load_vocabulary(vocabulary)
        self.csrf = secrets.token_urlsafe(24)
        self._workers = threading.BoundedSemaphore(max(2, cores()))
        self._kept: OrderedDict[str, object] = OrderedDict()
        self._lock = threading.Lock()
        Archive(db).close()

    def archive(self, on_change: OnChange | None = None) -> Archive:
        return Archive(self._db, create=False, vocabulary=self._vocabulary_file, on_change=on_change)

    def login(self, secret: bytes) -> tuple[bool, str | None]:
        """Whether there are users, and whose token this is. Revoking the last token does not open the door."""
        with Archive(self._db, create=False) as archive:
            return bool(archive.users()), archive._owner_of(secret)

    def apart(self, function: Callable[..., T], *arguments: object) -> T:
        """In a child process: PDF libraries are not thread-safe, and may crash."""
        with self._workers:
            return isolated(function, *arguments)

    def add(self, data: bytes, name: str, on_change: OnChange | None = None) -> list[Arrival]:
        with self._workers, self.archive(on_change) as archive:
            return archive.add(data, name)

    def load_instruments(self, data: bytes, name: str, who: str) -> int:
        given = self.apart(_instruments_in, Positions(data, name))
        with self.archive() as archive:
            return archive._load_instruments(given, who, replace=False)

    def keep(self, key: str, value: T) -> T:
        """The latest few rendered notices and adjusted tables."""
        with self._lock:
            self._kept[key] = value
            while len(self._kept) > _KEPT:
                self._kept.popitem(last=False)
        return value

    def kept(self, key: str, kind: type[T]) -> T | None:
        return value if isinstance(value := self._kept.get(key), kind) else None


def _desk(request: Request) -> Desk:
    desk: Desk = request.app.state.desk
    return desk


TheDesk = Annotated[Desk, Depends(_desk)]
