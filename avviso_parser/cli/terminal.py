"""Writing to the terminal: data on standard output, everything else on standard error."""

import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from itertools import chain, islice, zip_longest

from avviso_parser.advice import as_typed

# A notice's text must not steer the terminal.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_STYLES = {
    **dict.fromkeys(("error", "alarm", "blocked", "review", "conflict", "unreadable", "!! unread"), "bold red"),
    **dict.fromkeys(("warning", "needs_input", "deferred", "? unread"), "yellow"),
    **dict.fromkeys(("ready", "adjusted", "approved", "booked", "+ read"), "green"),
    "- routine": "dim",
}
_GAP = "  "
_NARROWEST = 16
# Column widths are taken from this many rows, so that a long table can be printed as it comes.
_MEASURED_ROWS = 2000


def printable(text: object) -> str:
    return _CONTROL.sub("\ufffd", str(text))


def _width() -> int:
    return max(40, shutil.get_terminal_size().columns)


def _styled(text: str, style: str | None, *, error: bool = False) -> str:
    stream = sys.stderr if error else sys.stdout
    if not style or not stream.isatty():
        return text
    from rich.console import Console

    console = Console(file=stream)
    with console.capture() as capture:
        console.print(text, style=style, end="", markup=False, highlight=False, emoji=False, soft_wrap=True)
    return capture.get()


def tell(message: object, label: str = "") -> None:
    """Wrapped on a terminal, and one line a message in a log."""
    lines = printable(as_typed(f"{label}: {message}" if label else str(message))).split("\n")
    if sys.stderr.isatty():
        lines = [textwrap.fill(line, _width(), subsequent_indent="    ", break_on_hyphens=False) for line in lines]
    print(_styled(label, _STYLES.get(label), error=True) + "\n".join(lines)[len(label) :], file=sys.stderr)


def complain(problem: object) -> None:
    tell(problem, "error")


def heading(text: str) -> None:
    print(_styled(textwrap.fill(printable(text), _width()), "bold"))


def table(
    rows: Iterable[Sequence[str]], header: Sequence[str] = (), *, right: Sequence[int] = (), indent: str = ""
) -> None:
    """Columns without rules. The widest ones wrap where the terminal is too narrow; `right` are those of figures."""
    rest = ([" ".join(printable(as_typed(cell) if "`" in cell else cell).split()) for cell in row] for row in rows)
    measured = [list(header)] * bool(header) + list(islice(rest, _MEASURED_ROWS))
    widths = [max(map(len, column)) for column in zip(*measured, strict=True)]
    room = _width() - len(indent) - len(_GAP) * (len(widths) - 1)
    wrapping = {
        i for i, column in enumerate(zip(*measured, strict=True)) if any(" " in cell for cell in column[bool(header) :])
    }
    while sum(widths) > room and wrapping and widths[widest := max(wrapping, key=widths.__getitem__)] > _NARROWEST:
        widths[widest] -= 1
    for count, row in enumerate(chain(measured, rest)):
        wrapped = [
            textwrap.wrap(cell, widths[i], break_on_hyphens=False)
            if i in wrapping and len(cell) > widths[i]
            else [cell]
            for i, cell in enumerate(row)
        ]
        for line in zip_longest(*wrapped, fillvalue=""):
            cells = [cell.rjust(widths[i]) if i in right else cell.ljust(widths[i]) for i, cell in enumerate(line)]
            styles = ["bold" if header and not count else _STYLES.get(cell) for cell in line]
            print((indent + _GAP.join(map(_styled, cells, styles))).rstrip())
