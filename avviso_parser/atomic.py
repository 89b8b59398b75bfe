"""Writing a file so that it appears whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from avviso_parser.errors import InputError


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
        draft.replace(path)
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
