"""Which files under some folders have arrived and are complete."""

import contextlib
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import watchfiles

from avviso_parser.errors import ArchiveError
from avviso_parser.readers import pdf_marks
from avviso_parser.system.folders import files_in

# A file must have kept its size and time for this long; a PDF that lacks its end marker, for longer.
SETTLE_SECONDS = 2.0
_UNFINISHED_PDF_SECONDS = 60.0
# Network shares send no events, and any system may drop some.
_RESCAN_SECONDS = 30.0
_TICK_MILLISECONDS = 250

_Stamp = tuple[int, int]


def _has_a_writer(descriptor: int) -> bool:
    """Linux grants a read lease only on a file that nobody has open for writing."""
    if sys.platform == "linux":
        import fcntl

        try:
            fcntl.fcntl(descriptor, fcntl.F_SETSIG, signal.SIGURG)  # A broken lease would otherwise end the process.
            fcntl.fcntl(descriptor, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        except OSError as refusal:
            return isinstance(refusal, BlockingIOError)
    return False


def _is_complete(path: Path, still_for: float) -> bool:
    if still_for < SETTLE_SECONDS:
        return False
    if still_for > _UNFINISHED_PDF_SECONDS:
        return True
    with contextlib.suppress(OSError), path.open("rb") as file:
        start = file.read(16)
        file.seek(max(0, os.fstat(file.fileno()).st_size - 2048))
        is_cut = pdf_marks.START.match(start) and pdf_marks.is_cut_short(file.read())
        return bool(start) and not is_cut and not _has_a_writer(file.fileno())
    return True


def arrivals(paths: Sequence[Path], stop: threading.Event) -> Iterator[list[Path]]:
    """A list every tick, mostly empty, until `stop` is set. Files that were there at the start count as arriving."""
    seen: dict[Path, _Stamp] = {}
    waiting: dict[Path, float] = {}
    scanned_at = None
    try:
        for changes in watchfiles.watch(
            *paths,
            watch_filter=None,
            stop_event=stop,
            rust_timeout=_TICK_MILLISECONDS,
            yield_on_timeout=True,
            debounce=500,
        ):
            now = time.monotonic()
            rescan = bool(changes) or scanned_at is None or now - scanned_at > _RESCAN_SECONDS
            if rescan and (gone := [path for path in paths if not path.exists()]):
                raise OSError(f"{gone[0]} is gone")
            stamps: dict[Path, _Stamp] = {}
            for path in files_in(paths) if rescan else waiting:
                with contextlib.suppress(OSError):
                    status = path.stat()
                    stamps[path] = status.st_size, status.st_mtime_ns
            waiting = {path: since for path, since in waiting.items() if path in stamps}
            waiting |= {path: now for path, stamp in stamps.items() if seen.get(path) != stamp}
            seen, scanned_at = (stamps, now) if rescan else (seen | stamps, scanned_at)
            complete = sorted(path for path, since in waiting.items() if _is_complete(path, now - since))
            for path in complete:
                del waiting[path]
            yield complete
    except (OSError, RuntimeError) as problem:
        raise ArchiveError(f"cannot watch {', '.join(map(str, paths))}: {problem}") from None
