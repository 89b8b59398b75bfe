"""The `avviso` command. Each command imports what it needs when it runs, so that starting one stays quick."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

from avviso_parser.cli.help import ByTask
from avviso_parser.cli.terminal import complain
from avviso_parser.errors import AvvisoError, JobError
from avviso_parser.version import __version__

_INTERRUPTED = 130
_MODULES = ("notice", "job", "intake", "fetch", "archive", "decision", "book", "control")
# These need only the first module, and scripts run them once for each file.
_QUICK = ("parse", "validate", "explain")


def _version(wanted: bool) -> None:
    if wanted:
        print(f"avviso {__version__}")
        raise typer.Exit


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


def application(modules: Iterable[str] = _MODULES) -> typer.Typer:
    app = typer.Typer(
        cls=ByTask, add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False
    )
    app.callback()(_avviso)
    for name in modules:
        app.add_typer(import_module(f"{__name__}.{name}_commands").app)
    return app


def main() -> None:
    """Exit 0: fine. 1: an error finding, or a row left unfinished. 2: bad usage or an unreadable file."""
    # Start-up makes many objects and frees none, so looking for garbage among them is time lost.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=sys.stdout.encoding if sys.stdout.isatty() else "utf-8", errors="replace")
    try:
        try:
            application(_MODULES[:1] if set(sys.argv[1:2]) & set(_QUICK) else _MODULES)(prog_name="avviso")
        except SystemExit as ending:
            # After Ctrl-C, Python would otherwise wait for every file that is still being read.
            if ending.code == _INTERRUPTED and (isolation := sys.modules.get("avviso_parser.system.isolation")):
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
