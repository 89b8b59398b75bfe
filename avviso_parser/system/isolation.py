"""Calling a function in a child process, so that a file that hangs or crashes a PDF library costs only itself.

Children are kept for the next call, and end when their parent does. They are plain subprocesses, which any thread,
process pool or Dask worker can start.
"""

import atexit
import contextlib
import faulthandler
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from avviso_parser import limits
from avviso_parser.errors import TRIED_AGAIN, AvvisoError, PassingError, ReadError

T = TypeVar("T")
_Child = subprocess.Popen[bytes]

_idle: list[_Child] = []
_busy: set[_Child] = set()
_interrupted = threading.Event()
_ORPHAN_GRACE_SECONDS = 5
# SIGHUP, SIGKILL and SIGTERM, which say nothing of the file; and what a shell makes of the last.
_FROM_OUTSIDE = (-1, -9, -15, 143)


class Interrupted(BaseException):
    """The process is ending, so the call has no outcome, not even a failure."""


def _start() -> _Child:
    # -P keeps the working folder, which may be an inbox, off the child's import path.
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        start_new_session=True,
    )


def _kill(child: _Child) -> None:
    """With whatever it has started, such as Tesseract."""
    if sys.platform != "win32" and child.returncode is None:
        with contextlib.suppress(OSError):
            os.killpg(child.pid, signal.SIGKILL)
    child.kill()


def _stop(child: _Child) -> None:
    _kill(child)
    for pipe in filter(None, (child.stdin, child.stdout)):
        with contextlib.suppress(OSError):
            pipe.close()
    child.wait()


def _take() -> _Child:
    with contextlib.suppress(IndexError):
        while (child := _idle.pop()).poll() is not None:
            _stop(child)
        return child
    return _start()


def _call(function: Callable[..., T], arguments: tuple[object, ...], seconds: float) -> T | AvvisoError:
    child = _take()
    assert child.stdin and child.stdout
    timer = threading.Timer(seconds, _kill, [child])
    timer.daemon = True
    timer.start()
    _busy.add(child)
    try:
        if _interrupted.is_set():
            raise Interrupted
        pickle.dump((function, arguments, seconds), child.stdin)
        child.stdin.flush()
        answer: T | AvvisoError = pickle.load(child.stdout)
    except BaseException as problem:
        _stop(child)
        if _interrupted.is_set():
            raise Interrupted from None
        if not isinstance(problem, OSError | EOFError | pickle.UnpicklingError):
            raise
        if timer.finished.wait(0.05):
            return ReadError(f"the file took more than {seconds:g} seconds")
        if child.returncode in _FROM_OUTSIDE:
            return PassingError(f"the reader was stopped from outside (exit {child.returncode}); {TRIED_AGAIN}")
        return ReadError(f"the file crashed the reader (exit {child.returncode})")
    finally:
        timer.cancel()
        _busy.discard(child)
    _idle.append(child)
    return answer


def isolated(function: Callable[..., T], *arguments: object, seconds: float | None = None) -> T:
    """An `AvvisoError` comes back as it is, and any other end of the call as a `ReadError`."""
    try:
        answer = _call(function, arguments, seconds or limits.FILE_SECONDS)
        if isinstance(answer, PassingError):
            answer = _call(function, arguments, seconds or limits.FILE_SECONDS)
    except OSError as problem:
        raise PassingError(f"no reader could be started: {problem.strerror}; {TRIED_AGAIN}") from None
    if isinstance(answer, AvvisoError):
        raise answer
    return answer


def interrupt() -> None:
    """For a process that is ending: every call, running or yet to come, raises `Interrupted`."""
    _interrupted.set()
    for child in list(_busy):
        _kill(child)


@atexit.register
def stop_children() -> None:
    while _idle:
        _stop(_idle.pop())


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


def _serve() -> None:
    requests, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not get into the answers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_AS, (limits.WORKER_BYTES, limits.WORKER_BYTES))
    while True:
        try:
            function, arguments, seconds = pickle.load(requests)
        except EOFError:
            return
        # The parent keeps the time; this is for a parent that was killed meanwhile.
        faulthandler.dump_traceback_later(seconds + _ORPHAN_GRACE_SECONDS, exit=True)
        answer: Any
        try:
            answer = function(*arguments)
        except AvvisoError as refusal:
            answer = refusal
        except Exception as problem:
            answer = ReadError(f"the reader failed: {problem!r:.200}")
        faulthandler.cancel_dump_traceback_later()
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    _serve()
