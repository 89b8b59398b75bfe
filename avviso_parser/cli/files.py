"""The files that a command is given, and the one that it writes."""

import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from avviso_parser import limits
from avviso_parser.system.folders import printable_name, read_bytes


def content(path: Path) -> tuple[bytes, str]:
    """The bytes and the name of a file, or of standard input for `-`."""
    if str(path) == "-":
        return sys.stdin.buffer.read(limits.NOTICE_BYTES + 1), "<stdin>"
    return read_bytes(path), printable_name(path.name)


@contextmanager
def destination(output: Path | None, inputs: Iterable[Path | None]) -> Iterator[BinaryIO]:
    """Nothing reaches the file or standard output unless the block ends well."""
    import tempfile

    from avviso_parser.system.atomic import writing_to

    if output is None or str(output) == "-":
        with tempfile.SpooledTemporaryFile(8 * limits.MB) as spool:
            yield spool  # type: ignore[misc]
            spool.seek(0)
            sys.stdout.flush()
            shutil.copyfileobj(spool, sys.stdout.buffer)
            sys.stdout.flush()
        return
    with writing_to(output, inputs) as stream:
        yield stream
