"""ingest, retry and reparse: getting notices into the archive."""

import signal
import sys
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from avviso_parser.cli.options import Db, Vocabulary, open_archive
from avviso_parser.cli.terminal import complain, table, tell
from avviso_parser.errors import InputError
from avviso_parser.system.folders import files_in

if TYPE_CHECKING:
    from avviso_parser.archive.archive import Archive, OnFile, Summary
    from avviso_parser.archive.storing import Arrival

app = typer.Typer()

_OUTCOMES = {
    "new": "new",
    "copy": "copies of known notices",
    "revision": "new editions of known notices",
    "unchanged": "unchanged",
    "failed": "failed",
}


def _tell_of_trouble(arrivals: list["Arrival"]) -> None:
    for arrival in arrivals:
        if arrival.outcome == "failed":
            complain(f"{arrival.name}: {arrival.reason}")
        elif arrival.outcome == "revision":
            tell(
                f"{arrival.name}: notice {arrival.id} came again with other content; see `avviso show {arrival.id}`",
                "warning",
            )
        elif arrival.has_errors:
            tell(f"{arrival.name}: notice {arrival.id} has error findings; see `avviso show {arrival.id}`", "warning")


@contextmanager
def _progress(count: Callable[[], int]) -> Iterator["OnFile"]:
    if not sys.stderr.isatty():
        yield _tell_of_trouble
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    with Progress(
        *Progress.get_default_columns(), MofNCompleteColumn(), console=Console(stderr=True), transient=True
    ) as bar:
        task = bar.add_task("Reading", total=count())

        def advance(arrivals: list["Arrival"]) -> None:
            _tell_of_trouble(arrivals)
            bar.advance(task)

        yield advance


def _sum_up(archive: "Archive", summary: "Summary") -> int:
    """Tell what happened, and return the exit code."""
    counts = ", ".join(
        f"{summary.counts[outcome]} {words}" for outcome, words in _OUTCOMES.items() if summary.counts[outcome]
    )
    for id in summary.stopped:
        tell(f"job {id} is stopped by a later notice; see `avviso show {id}`", "warning")
    jobs = Counter(job.status for job in archive.jobs(status="open"))
    state = ", ".join(f"{count} {status}" for status, count in sorted(jobs.items())) or "none"
    failures = f" Failures kept: {count}." if (count := sum(not each.dismissed for each in archive.failures())) else ""
    tell(f"{counts or 'No files'}. Open jobs: {state}.{failures}")
    return (
        2
        if summary.counts["failed"]
        else int(bool(summary.with_errors or summary.counts["revision"] or summary.stopped))
    )


def _export(archive: "Archive", out: Path | None) -> None:
    for path in archive.export(out) if out else ():
        tell(f"Wrote {path}")


def _watch(archive: "Archive", paths: list[Path], out: Path | None) -> None:
    from avviso_parser.archive.watcher import Watcher
    from avviso_parser.system.isolation import interrupt

    stop = threading.Event()

    def end(*_: object) -> None:
        stop.set()
        interrupt()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, end)
    tell(f"Watching {', '.join(map(str, paths))}. Ctrl-C stops.")
    Watcher(
        archive,
        paths,
        stop,
        on_file=_tell_of_trouble,
        on_batch=partial(_sum_up, archive),
        export=partial(_export, archive, out),
        warn=partial(tell, label="warning"),
    ).run()
    tell("Stopped.")


@app.command()
def ingest(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files and folders.")],
    db: Db,
    watch: Annotated[bool, typer.Option("--watch", help="Go on with files as they arrive.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write each job here once it is ready.")] = None,
    vocabulary: Vocabulary = None,
) -> None:
    """Take files and folders into the archive.

    \b
    Example:
      avviso ingest inbox/ --db avvisi.db --watch --out ready/
    """
    absent = [path for path in paths if not path.exists()]
    if absent and (watch or absent == paths):
        raise InputError(f"{absent[0]}: no such file or folder")
    for path in absent:
        complain(f"{path}: no such file or folder")
    paths = [path for path in paths if path not in absent]
    with open_archive(db, create=True, vocabulary=vocabulary) as archive:
        if watch:
            _watch(archive, paths, out)
            return
        with _progress(lambda: sum(1 for _ in files_in(paths))) as on_file:
            summary = archive.ingest(paths, on_file=on_file)
        _export(archive, out)
        raise typer.Exit(max(_sum_up(archive, summary), 2 * bool(absent)))


@app.command()
def retry(db: Db, vocabulary: Vocabulary = None) -> None:
    """Read the archive's failures again, say after installing Tesseract.

    \b
    Example:
      avviso retry --db avvisi.db
    """
    with open_archive(db, vocabulary=vocabulary) as archive:
        with _progress(lambda: len(archive.failures())) as on_file:
            summary = archive.retry(on_file=on_file)
        raise typer.Exit(_sum_up(archive, summary))


@app.command()
def reparse(
    db: Db,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show the differences.")] = False,
    vocabulary: Vocabulary = None,
) -> None:
    """Read the stored files again, and show what is now read differently.

    People's inputs and corrections are kept.

    \b
    Example:
      avviso reparse --db avvisi.db --dry-run
    """
    with open_archive(db, vocabulary=vocabulary) as archive:
        changes = archive.reparse(dry_run=dry_run)
    of_jobs = [change for change in changes if change.field.split()[0] == "job"]
    of_notices = [change for change in changes if change.field.split()[0] != "job"]
    if of_notices:
        table(((each.id, each.field, each.old, each.new) for each in of_notices), ("id", "field", "old", "new"))
    if of_jobs:
        print("\n" * bool(of_notices), end="")
        table(((each.id, each.field[4:], each.old, each.new) for each in of_jobs), ("job", "field", "old", "new"))
    approvals = [change for change in of_jobs if change.field == "job approval"]
    notices, jobs, withdrawn = (len({each.id for each in some}) for some in (of_notices, of_jobs, approvals))
    would = "that would be " * dry_run
    tell(f"Notices read differently: {notices}. Jobs {would}changed: {jobs}. Approvals {would}withdrawn: {withdrawn}.")
    if dry_run:
        tell("Nothing was stored.")
