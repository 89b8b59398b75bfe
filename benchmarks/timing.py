"""Timing two things side by side."""

import gc
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from statistics import median

AVVISO = [sys.executable, "-m", "avviso_parser"]
# A process inherits its parent's peak memory, so the measured one is started by a parent that has none to speak of.
_MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / (1024 ** (2 if sys.platform == "darwin" else 1)), status)
"""


def side_by_side(works: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """The median seconds of each. They take turns, so that a busy moment falls on all; the first is a warm-up."""
    seconds: list[list[float]] = [[] for _ in works]
    for _ in range(rounds + 1):
        for own, work in zip(seconds, works, strict=True):
            gc.collect()  # Or one would pay for the garbage of the other.
            start = time.perf_counter()
            work()
            own.append(time.perf_counter() - start)
    return [median(own[1:]) for own in seconds]


def process(command: Sequence[object], cores: set[int] | None = None) -> tuple[float, float]:
    """Seconds, and the peak memory in MB of the largest process. The command must succeed."""
    pin = (lambda: os.sched_setaffinity(0, cores)) if cores else None
    output = subprocess.check_output([sys.executable, "-S", "-c", _MEASURE, *map(str, command)], preexec_fn=pin)
    seconds, megabytes, status = map(float, output.split())
    if status:
        raise SystemExit(f"failed: {command}")
    return seconds, megabytes


def report(
    work: str, measured: str, ratio: float, *, at_most: float | None = None, at_least: float | None = None
) -> None:
    target, met = (f"≤ {at_most:g}", ratio <= at_most) if at_most else (f"≥ {at_least:g}", ratio >= (at_least or 0))
    print(f"| {work} | {measured} | {ratio:.2f} | {target}{'' if met else ', missed'} |", flush=True)
