"""The `avviso` command. Each command imports what it needs when it runs, so that starting one stays quick."""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from avviso_parser.cli import (
    archive_commands,
    book_commands,
    control_commands,
    decision_commands,
    fetch_commands,
    intake_commands,
    job_commands,
    notice_commands,
)
from avviso_parser.cli.terminal import complain
from avviso_parser.errors import AvvisoError, JobError
from avviso_parser.version import __version__

_INTERRUPTED = 130

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
for commands in (
    notice_commands,
    job_commands,
    intake_commands,
    fetch_commands,
    archive_commands,
    decision_commands,
    book_commands,
    control_commands,
):
    app.add_typer(commands.app)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"avviso {__version__}")
        raise typer.Exit


@app.callback()
def _avviso(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Read Borsa Italiana's corporate-action notices, and adjust IDEM options and futures by them.

    \b
    Example:
      avviso adjust notice.pdf --series series.csv --k 0.676882
    """


def main() -> None:
    """Exit 0: fine. 1: an error finding, or a row left unfinished. 2: bad usage or an unreadable file."""
    # Start-up makes many objects and frees none, so looking for garbage among them is time lost.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=sys.stdout.encoding if sys.stdout.isatty() else "utf-8", errors="replace")
    try:
        try:
            app(prog_name="avviso")
        except SystemExit as ending:
            # After Ctrl-C, Python would otherwise wait for every file that is still being read.
            if ending.code == _INTERRUPTED and (isolation := sys.modules.get("avviso_parser.isolation")):
                isolation.interrupt()
            raise
        finally:
            sys.stdout.flush()
    except AvvisoError as problem:
        complain(problem)
        sys.exit(1 if isinstance(problem, JobError) else 2)
    except OSError as problem:
        if not isinstance(problem, BrokenPipeError):
            complain(f"{problem.filename or 'output'}: {problem.strerror}")
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Or Python fails again as it shuts down.
        sys.exit(2)
