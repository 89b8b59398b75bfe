"""Taking in files as they arrive, and outlasting the faults that may pass."""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from avviso_parser.archive.archive import Archive, OnFile, Summary
from avviso_parser.archive.database import now
from avviso_parser.archive.watching import arrivals
from avviso_parser.errors import TRIED_AGAIN, ArchiveError
from avviso_parser.system.isolation import Interrupted

_NOTE_EVERY_SECONDS = 15.0
_FIRST_WAIT, _LONGEST_WAIT = 1.0, 60.0
# A signal is not heard while SQLite waits for a lock.
_LOCK_MILLISECONDS = 500


class _Patience:
    """When something that has failed may be tried again. Each wait is twice the one before."""

    def __init__(self) -> None:
        self._wait = self._not_before = 0.0

    @property
    def is_over(self) -> bool:
        return time.monotonic() >= self._not_before

    def failed(self, longest: float = _LONGEST_WAIT) -> None:
        self._wait = min(longest, 2 * self._wait or _FIRST_WAIT)
        self._not_before = time.monotonic() + self._wait

    def succeeded(self) -> None:
        self._wait = self._not_before = 0.0


class Watcher:
    """`warn` hears of a fault once, and again only if it changes or comes back."""

    def __init__(
        self,
        archive: Archive,
        paths: Sequence[Path],
        stop: threading.Event,
        *,
        on_file: OnFile,
        on_batch: Callable[[Summary], object],
        export: Callable[[], None],
        warn: Callable[[str], None],
    ) -> None:
        self._archive, self._db, self._paths, self._stop = archive, archive._db, paths, stop
        self._on_file, self._on_batch, self._export, self._warn = on_file, on_batch, export, warn
        self._due: dict[Path, None] = {}
        self._again = _Patience()
        self._noted_at = -_NOTE_EVERY_SECONDS
        self._faults: dict[str, tuple[str, _Patience]] = {}

    def _passing_failures(self) -> list[Path]:
        """The watched files that could not be opened, or whose reader was stopped."""
        failed = self._db.column(
            """SELECT path FROM files WHERE failure IS NOT NULL AND (content IS NULL OR instr(failure, ?))
            AND path IS NOT NULL AND sha256 NOT IN (SELECT id FROM dismissals)""",
            TRIED_AGAIN,
        )
        watched = [path.absolute() for path in self._paths]
        return [path for path in map(Path, failed) if any(map(path.is_relative_to, watched))]

    def _ingest(self) -> None:
        if self._due:
            present = (path for path in list(self._due) if not self._stop.is_set() and path.exists())
            self._on_batch(self._archive.ingest(present, on_file=self._on_file))
            self._due.clear()
            self._again.succeeded()
            self._again.failed()
        elif self._again.is_over:
            self._again.failed()
            if again := [path for path in self._passing_failures() if path.exists()]:
                summary = self._archive.ingest(again)
                if set(summary.counts) - {"failed", "unchanged"}:
                    self._on_batch(summary)

    def _note(self) -> None:
        if time.monotonic() - self._noted_at >= _NOTE_EVERY_SECONDS:
            with self._db.writing():
                self._db.all("REPLACE INTO settings VALUES ('looked_at', ?)", now())
            self._noted_at = time.monotonic()

    def _attempt(self, name: str, step: Callable[[], None]) -> bool:
        said, patience = self._faults.get(name, ("", _Patience()))
        if not patience.is_over or self._stop.is_set():
            return False
        try:
            step()
        except (ArchiveError, OSError) as problem:
            if str(problem) != said:
                self._warn(f"{problem}; trying again")
            patience.failed(longest=_NOTE_EVERY_SECONDS)
            self._faults[name] = str(problem), patience
            return False
        self._faults.pop(name, None)
        return True

    def _watch(self) -> None:
        for arrived in arrivals(self._paths, self._stop):
            self._faults.pop("watch", None)
            self._due |= dict.fromkeys(arrived)
            # It has looked only if it could also take in what it saw.
            if self._attempt("ingest", self._ingest):
                self._attempt("note", self._note)
            self._attempt("export", self._export)

    def run(self) -> None:
        """Until `stop` is set. A file that was being read then is read at the next start."""
        self._db.all(f"PRAGMA busy_timeout = {_LOCK_MILLISECONDS}")
        with suppress(Interrupted):
            while not self._attempt("watch", self._watch) and not self._stop.wait(_FIRST_WAIT / 4):
                pass
