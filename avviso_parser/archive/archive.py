"""The archive, as the command line, the server and users' programs see it."""

import os
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self, Unpack

from avviso_parser.archive import decisions, queries
from avviso_parser.archive.batches import Read, from_disk, incoming, read_all, store_all
from avviso_parser.archive.database import Database
from avviso_parser.archive.export import export
from avviso_parser.archive.linking import result_in_force
from avviso_parser.archive.queries import Filters, known_id
from avviso_parser.archive.reparsing import Change, reparse, stored_file
from avviso_parser.archive.storing import Arrival, Incoming
from avviso_parser.errors import InputError
from avviso_parser.extract.vocabulary import load_vocabulary
from avviso_parser.folders import files_in
from avviso_parser.jobs.inputs import TypedInputs
from avviso_parser.models.dossier import Dossier, FailureRow, JobRow, NoticeRow
from avviso_parser.models.job import Job

StrPath = str | os.PathLike[str]
OnFile = Callable[[list[Arrival]], None]


@dataclass
class Summary:
    """`counts` is by outcome: new, copy, revision, unchanged or failed. `with_errors` counts the new and revised."""

    counts: Counter[str] = field(default_factory=Counter)
    with_errors: int = 0


def _person(who: str) -> str:
    if not who.strip():
        raise InputError("the history needs a name for who did this")
    return who.strip()


class Archive:
    """One SQLite file. Use it as a context manager, from one thread."""

    def __init__(self, path: StrPath, *, create: bool = True, vocabulary: StrPath | None = None) -> None:
        self._vocabulary = load_vocabulary(vocabulary)
        self._db = Database(Path(path), create=create)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._db.close()

    def _take(
        self, files: Iterable[tuple[Incoming, Read | None]], executor: Executor | None, on_file: OnFile | None
    ) -> Summary:
        summary = Summary()
        for arrivals in store_all(self._db, read_all(files, executor, self._vocabulary)):
            summary.counts.update(arrival.outcome for arrival in arrivals)
            summary.with_errors += sum(arrival.has_errors for arrival in arrivals)
            if on_file:
                on_file(arrivals)
        return summary

    def ingest(
        self, paths: StrPath | Iterable[StrPath], *, executor: Executor | None = None, on_file: OnFile | None = None
    ) -> Summary:
        """Take in files and folders, on all cores or on `executor`. `on_file` hears of each file once it is stored."""

        def unless_known(path: Path) -> tuple[Incoming, Read | None]:
            file, failure = from_disk(path)
            return file, [] if self._db.one("SELECT 1 FROM files WHERE sha256 = ?", file.sha256) else failure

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
        """Read the failures again."""

        def again(failure: FailureRow) -> tuple[Incoming, Read | None]:
            file = stored_file(self._db, failure.sha256)
            return from_disk(Path(file.path)) if file.content is None and file.path else (file, None)

        return self._take(map(again, self.failures()), executor, on_file)

    def reparse(self, *, executor: Executor | None = None, dry_run: bool = False) -> list[Change]:
        """Read every file again, and return what is now read differently."""
        return list(reparse(self._db, executor, self._vocabulary, apply=not dry_run))

    def export(self, folder: StrPath) -> list[Path]:
        """Write each ready job that this folder has not had yet."""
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
            return queries.dossier(self._db, known_id(self._db, id))

    def job(self, id: str, *, revision: int | None = None) -> Job:
        """With `revision`, here and below, a job that has changed since is refused."""
        return decisions.stored_job(self._db, known_id(self._db, id), revision)[0]

    def original(self, id: str) -> bytes:
        """The file that the revision in force was read from."""
        content = stored_file(self._db, result_in_force(self._db, known_id(self._db, id)).source.sha256).content
        assert content is not None
        return content

    def supply(self, id: str, *, who: str, revision: int | None = None, **inputs: Unpack[TypedInputs]) -> Job:
        """Store inputs and corrections. An empty text takes one back."""
        with self._db.writing():
            return decisions.supply(self._db, known_id(self._db, id), _person(who), inputs, revision)

    def approve(self, id: str, *, who: str, revision: int | None = None) -> Job:
        with self._db.writing():
            return decisions.approve(self._db, known_id(self._db, id), _person(who), revision)

    def accept(self, id: str, *, who: str, notice_revision: int | None = None) -> None:
        """Settle the doubts about a notice that came twice, was amended, or has a K that does not fit.

        Without `notice_revision`, the unread clauses that stop its job are accepted too.
        """
        with self._db.writing():
            decisions.accept(self._db, known_id(self._db, id), _person(who), notice_revision)
