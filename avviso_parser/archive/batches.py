"""Reading many files on an executor while one writer stores them, in the order in which they were given."""

import hashlib
import os
import time
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from avviso_parser import limits
from avviso_parser.archive.database import Database
from avviso_parser.archive.records import Record, read_safely
from avviso_parser.archive.storing import Arrival, Incoming, store
from avviso_parser.errors import ReadError
from avviso_parser.extract.vocabulary import Vocabulary
from avviso_parser.system.folders import printable_name, read_bytes

Read = list[Record] | str

# Memory is bounded by these, whatever the number of files.
_FILES_IN_FLIGHT = 128
_FILES_PER_COMMIT = 500
_BYTES_HELD = 64 * limits.MB
_SECONDS_PER_COMMIT = 1.0


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def incoming(data: bytes, name: str, path: str | None = None) -> Incoming:
    return Incoming(hashlib.sha256(data).hexdigest(), name, path, data)


def from_disk(path: Path) -> tuple[Incoming, str | None]:
    """A file, and the reason why it cannot be had where that is so."""
    name, where = printable_name(path.name), printable_name(str(path.absolute()))
    try:
        return incoming(read_bytes(path), name, where), None
    except ReadError as problem:
        return Incoming(hashlib.sha256(f"path:{where}".encode()).hexdigest(), name, where, None), str(
            problem
        ).removeprefix(f"{path}: ")


def read_all(
    files: Iterable[tuple[Incoming, Read | None]], executor: Executor | None, vocabulary: Vocabulary
) -> Iterator[tuple[Incoming, Read]]:
    """Files that come with None are read; the others are passed on, in their place."""
    pending: deque[tuple[Incoming, Future[Read] | Read]] = deque()
    held = 0

    def finished() -> tuple[Incoming, Read]:
        nonlocal held
        file, task = pending.popleft()
        held -= len(file.content or b"")
        return file, task if isinstance(task, list | str) else task.result()

    with ExitStack() as stack:
        if executor is None:
            # Each thread only waits for a child process, which does the work.
            executor = ThreadPoolExecutor(cores())
            stack.callback(executor.shutdown, wait=False, cancel_futures=True)
        for file, known in files:
            pending.append(
                (
                    file,
                    executor.submit(read_safely, file.content or b"", file.name, vocabulary)
                    if known is None
                    else known,
                )
            )
            held += len(file.content or b"")
            while len(pending) > _FILES_IN_FLIGHT or held > _BYTES_HELD:
                yield finished()
        while pending:
            yield finished()


def store_all(db: Database, read: Iterable[tuple[Incoming, Read]]) -> Iterator[list[Arrival]]:
    """The arrivals of each file, once they are committed. An empty `Read` is a file that the archive has."""
    batch: list[tuple[Incoming, Read]] = []

    def commit() -> list[list[Arrival]]:
        with db.writing() if any(result for _, result in batch) else ExitStack():
            arrivals = [
                store(db, file, result) if result else [Arrival(file.name, "unchanged")] for file, result in batch
            ]
        batch.clear()
        return arrivals

    held, since = 0, time.monotonic()
    for file, result in read:
        batch.append((file, result))
        held += len(file.content or b"")
        if len(batch) >= _FILES_PER_COMMIT or held > _BYTES_HELD or time.monotonic() - since > _SECONDS_PER_COMMIT:
            yield from commit()
            held, since = 0, time.monotonic()
    yield from commit()
