"""Running Tesseract on one image, in a child process that ends when its parent does."""

import ctypes
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from typing import IO, NamedTuple

from PIL.Image import Image

from avviso_parser import limits
from avviso_parser.errors import ReadError

_LANGUAGES = ("ita", "eng")
_INSTALL = (
    "this is a scan, and reading it needs Tesseract with Italian and English: "
    "apt install tesseract-ocr tesseract-ocr-ita, or brew install tesseract tesseract-lang, "
    "or on Windows the UB Mannheim installer, with Italian ticked and its folder on PATH"
)
# The short form, "tsv", names a file in a `configs` folder that many installations lack.
_SETTINGS = ("--psm", "6", "--dpi", "300", "-c", "tessedit_create_tsv=1", "-c", "tessedit_do_invert=0")
_COLUMNS = 12
_WORD_LEVEL = "5"
_PR_SET_PDEATHSIG = 1


class Sighting(NamedTuple):
    """A word, in pixels. Its confidence runs from 0 to 100."""

    text: str
    line: tuple[str, ...]
    left: int
    top: int
    right: int
    bottom: int
    confidence: float


def _ending_with_parent() -> Callable[[], None] | None:
    """Linux can end a child whose parent was killed. Elsewhere the child ends with its page."""
    if sys.platform != "linux":
        return None
    prctl, parent = ctypes.CDLL(None).prctl, os.getpid()

    def in_child() -> None:
        prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        if os.getppid() != parent:
            os._exit(1)

    return in_child


def _scratch(cleanup: ExitStack) -> IO[bytes]:
    return cleanup.enter_context(tempfile.TemporaryFile())


class Run:
    """Starts at once, and is ended when `cleanup` closes. Files stand in for pipes, so nothing waits on a reader."""

    def __init__(self, cleanup: ExitStack, *arguments: str, image: Image | None = None) -> None:
        if (program := shutil.which("tesseract")) is None:
            raise ReadError(_INSTALL)
        try:
            self._output, self._errors = _scratch(cleanup), _scratch(cleanup)
            with tempfile.TemporaryFile() as bitmap:
                if image:
                    image.save(bitmap, "PPM")
                    bitmap.seek(0)
                self._child = subprocess.Popen(
                    [program, *arguments],
                    stdin=bitmap,
                    stdout=self._output,
                    stderr=self._errors,
                    # Tesseract's own threads make it many times slower where cores are few.
                    env={**os.environ, "OMP_THREAD_LIMIT": "1"},
                    preexec_fn=_ending_with_parent(),
                )
        except (OSError, subprocess.SubprocessError) as problem:
            raise ReadError(f"Tesseract could not be started: {problem}") from None
        cleanup.callback(self._child.wait)
        cleanup.callback(self._child.kill)

    def output(self) -> str:
        try:
            status = self._child.wait(limits.FILE_SECONDS)
        except subprocess.TimeoutExpired:
            raise ReadError(f"Tesseract did not finish a page in {limits.FILE_SECONDS:g} seconds") from None
        self._output.seek(0)
        self._errors.seek(0)
        if status:
            raise ReadError(f"Tesseract failed (exit {status}): {self._errors.read().decode(errors='replace').strip()}")
        return self._output.read().decode(errors="replace")


def require_languages() -> None:
    with ExitStack() as cleanup:
        if not set(_LANGUAGES) <= set(Run(cleanup, "--list-langs").output().split()):
            raise ReadError(_INSTALL)


def start(cleanup: ExitStack, image: Image) -> Run:
    return Run(cleanup, "-", "-", "-l", "+".join(_LANGUAGES), *_SETTINGS, image=image)


def sightings(run: Run) -> list[Sighting]:
    rows = [row.split("\t") for row in run.output().splitlines()]
    if not rows or rows[0][0] != "level":
        raise ReadError("Tesseract gave no table of words; install version 4.1 or later")
    words = []
    for row in rows:
        if len(row) == _COLUMNS and row[0] == _WORD_LEVEL and (text := row[11].strip()):
            left, top, width, height = map(int, row[6:10])
            words.append(Sighting(text, tuple(row[2:5]), left, top, left + width, top + height, float(row[10])))
    return words
