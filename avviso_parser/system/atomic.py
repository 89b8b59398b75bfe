"""Writing a file so that it appears whole or not at all."""

import os
import secrets
import shutil
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from avviso_parser.errors import InputError

# On Windows, a virus scanner or an indexer may hold a new file for a moment.
_WAITS = (0.05, 0.1, 0.2, 0.4, 0.8)


def _replace(draft: Path, path: Path) -> None:
    for wait in _WAITS:
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(wait)
    draft.replace(path)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` once the block has ended without an error."""
    path = path.resolve()
    if path.exists() and not path.is_file():
        raise OSError(0, "it is not a regular file")
    draft = path.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        _replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def writing_to(output: Path, inputs: Iterable[Path | None]) -> Iterator[BinaryIO]:
    """As `replacing`, but never over one of the inputs, and with errors in plain words."""
    if output.exists() and any(path and path.exists() and output.samefile(path) for path in inputs):
        raise InputError(f"{output} is one of the inputs; write to another file")
    try:
        with replacing(output) as stream:
            yield stream
    except OSError as problem:
        raise InputError(f"{output}: cannot be written: {problem.strerror}") from None
