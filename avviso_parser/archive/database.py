"""The connection: opening, migrating, transactions, and SQLite's errors in plain words."""

import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from avviso_parser.archive.schema import APPLICATION_ID, MIGRATIONS
from avviso_parser.errors import ArchiveError, LockedError
from avviso_parser.models.dossier import JobChange

LOCK_SECONDS = 15.0
_OLDEST_SQLITE = (3, 35)
# In the history, in place of a notice's ID.
THE_ARCHIVE = ""

_NOTHING_LOST = "What was stored before is intact; run the command again"
_CAUSES = {
    sqlite3.SQLITE_BUSY: f"another program has kept the archive locked. {_NOTHING_LOST}",
    sqlite3.SQLITE_FULL: f"the disk is full. {_NOTHING_LOST} once there is room",
    sqlite3.SQLITE_IOERR: f"the archive cannot be written; is the disk full? {_NOTHING_LOST}",
    sqlite3.SQLITE_READONLY: "the archive or its folder is read-only",
    sqlite3.SQLITE_CANTOPEN: "the archive cannot be opened; does its folder exist?",
    sqlite3.SQLITE_NOTADB: "this is not an archive",
    sqlite3.SQLITE_CORRUPT: "the archive is damaged; restore it from a backup",
}


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


class Database:
    """With SQLite's rollback journal rather than WAL, the archive is one file that can be copied when idle."""

    def __init__(self, path: Path, *, create: bool) -> None:
        self.path = path
        # What the running transaction has done to jobs, and who hears of it once it is committed.
        self.changes: list[JobChange] = []
        self.on_commit: Callable[[list[JobChange]], None] = lambda _: None
        if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
            needed = ".".join(map(str, _OLDEST_SQLITE))
            raise ArchiveError(
                f"an archive needs SQLite {needed} or later, and this Python has {sqlite3.sqlite_version}"
            )
        if not create and not path.is_file():
            raise ArchiveError(f"{path}: no such archive; `ingest` creates one")
        with self._explained():
            self._connection = sqlite3.connect(path, timeout=LOCK_SECONDS, isolation_level=None)
        try:
            self._connection.row_factory = sqlite3.Row
            if self._version() < len(MIGRATIONS):
                self._migrate()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as problem:
            code = getattr(problem, "sqlite_errorcode", 0) & 0xFF
            kind = LockedError if code == sqlite3.SQLITE_BUSY else ArchiveError
            raise kind(f"{self.path}: {_CAUSES.get(code, problem)}") from None

    def _version(self) -> int:
        ((application, version, tables),) = self.all(
            "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master)"
            " FROM pragma_application_id, pragma_user_version"
        )
        if tables and application != APPLICATION_ID:
            raise ArchiveError(f"{self.path}: this is another program's database, not an archive")
        if version > len(MIGRATIONS):
            raise ArchiveError(
                f"{self.path}: the archive has schema version {version}, newer than this release's "
                f"{len(MIGRATIONS)}; upgrade avviso-parser"
            )
        return int(version)

    def _migrate(self) -> None:
        with self.writing():
            # Read again under the lock: another process may have got here first.
            for statements in MIGRATIONS[self._version() :]:
                for statement in statements:
                    self.all(statement)
            self.all(f"PRAGMA application_id = {APPLICATION_ID}")
            self.all(f"PRAGMA user_version = {len(MIGRATIONS)}")

    def all(self, sql: str, *parameters: object) -> list[sqlite3.Row]:
        with self._explained():
            return self._connection.execute(sql, parameters).fetchall()

    def one(self, sql: str, *parameters: object) -> sqlite3.Row | None:
        return next(iter(self.all(sql, *parameters)), None)

    def column(self, sql: str, *parameters: object) -> list[Any]:
        return [row[0] for row in self.all(sql, *parameters)]

    @contextmanager
    def _transaction(self, kind: str) -> Iterator[None]:
        self.all(f"BEGIN {kind}")
        try:
            yield
            self.all("COMMIT")
        finally:
            if self._connection.in_transaction:
                self.all("ROLLBACK")

    @contextmanager
    def writing(self) -> Iterator[None]:
        """All or nothing, with one writer at a time."""
        self.changes.clear()
        with self._transaction("IMMEDIATE"):
            yield
        changes, self.changes = self.changes, []
        self.on_commit(changes)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Several queries that see one state."""
        with self._transaction("DEFERRED"):
            yield

    def record(
        self,
        id: str,
        who: str,
        action: str,
        field: str | None = None,
        old: str | None = None,
        new: str | None = None,
        *,
        reason: str | None = None,
    ) -> None:
        self.all(
            """INSERT INTO history (id, at, who, action, field, old, new, reason, sha256) VALUES (
                ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8,
                (SELECT sha256 FROM notices JOIN revisions USING (id, revision) WHERE id = ?1)
            )""",
            *(id, now(), who, action, field, old, new, reason),
        )

    @contextmanager
    def scratch_copy(self) -> Iterator["Database"]:
        """For trying something out. Nothing hears of what is done to it."""
        with tempfile.TemporaryDirectory() as folder, closing(Database(Path(folder, "copy.db"), create=True)) as copy:
            with self._explained():
                self._connection.backup(copy._connection)
            yield copy
