"""What the pages and the API share: the archive, and the child processes that do the heavy work."""

import secrets
import tempfile
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from io import BytesIO
from itertools import islice, tee
from pathlib import Path
from typing import Annotated, TypeVar

from fastapi import Depends, Request, UploadFile

from avviso_parser.adjusting import Run
from avviso_parser.archive.archive import Archive, OnChange
from avviso_parser.archive.batches import cores
from avviso_parser.archive.storing import Arrival
from avviso_parser.errors import ArchiveError, AvvisoError, ChangedError, JobError, LockedError, NotFoundError
from avviso_parser.extract.vocabulary import load_vocabulary
from avviso_parser.folders import printable_name
from avviso_parser.isolation import isolated
from avviso_parser.models.job import Job
from avviso_parser.models.series import AdjustedSeries
from avviso_parser.series.cells import Mark
from avviso_parser.series.output import write_table
from avviso_parser.series.table import Table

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


def adjust_upload(job: Job, data: bytes, name: str, decimal: Mark | None) -> Adjusted:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "series")
        path.write_bytes(data)
        table = Table.open(path, name=name, decimal=decimal)
        run, stream, kind = Run([job], table), BytesIO(), "xlsx" if table.is_xlsx else "csv"
        first, every = tee(run)
        shown = [row for _, _, row in islice(first, SHOWN_ROWS)]
        del first  # Or every further row would be kept for it.
        write_table(table, every, stream, kind)
    return Adjusted(
        shown, dict(run.counts), run.problems, f"adjusted-{job.id.replace('/', '-')}.{kind}", stream.getvalue()
    )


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

    def apart(self, function: Callable[..., T], *arguments: object) -> T:
        """In a child process: PDF libraries are not thread-safe, and may crash."""
        with self._workers:
            return isolated(function, *arguments)

    def add(self, data: bytes, name: str, on_change: OnChange | None = None) -> list[Arrival]:
        with self._workers, self.archive(on_change) as archive:
            return archive.add(data, name)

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
