"""Finding and reading notices' files."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from avviso_parser import limits
from avviso_parser.errors import ReadError

# Files that a browser, an editor or a copy in progress leaves behind.
_UNFINISHED = (".tmp", ".part", ".partial", ".crdownload", ".download", ".swp", "~")
# What lies beside notices and is none: tables, jobs, archives and the file manager's own.
_NOT_NOTICES = (
    ".json",
    ".jsonl",
    ".csv",
    ".xlsx",
    ".xls",
    ".xlsb",
    ".ods",
    ".toml",
    ".db",
    ".sqlite",
    ".sqlite3",
    "-wal",
    "-shm",
    "-journal",
    ".ini",
    ".withdrawn",
)


def printable_name(name: str) -> str:
    """A file's name need not be valid Unicode."""
    return name.encode(errors="replace").decode()


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe or a device has no size, and may have no end.
            data = b"" if size > limits.NOTICE_BYTES else file.read(-1 if size else limits.NOTICE_BYTES + 1)
    except (OSError, ValueError) as problem:
        raise ReadError(f"{printable_name(str(path))[:300]}: {getattr(problem, 'strerror', problem)}") from None
    if max(size, len(data)) > limits.NOTICE_BYTES:
        raise ReadError(f"{path}: {limits.TOO_LARGE}")
    return data


def _is_candidate(name: str) -> bool:
    return not name.startswith((".", "~$")) and not name.lower().endswith(_UNFINISHED + _NOT_NOTICES)


def files_in(paths: Iterable[Path]) -> Iterator[Path]:
    """A file that is named is always taken. Folders are walked in order of name, without following links to folders."""
    for path in paths:
        if not os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on a name that is too long.
            yield path
            continue
        try:
            with os.scandir(path) as entries:
                names = sorted(
                    entry.name
                    for entry in entries
                    if _is_candidate(entry.name) and (entry.is_file() or entry.is_dir(follow_symlinks=False))
                )
        except OSError:
            yield path  # Reading it fails in the same way, and is reported.
            continue
        yield from files_in(path / name for name in names)
