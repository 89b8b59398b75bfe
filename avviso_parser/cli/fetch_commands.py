"""fetch: getting notices into a folder."""

import re
import signal
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from avviso_parser.cli.terminal import complain, tell
from avviso_parser.errors import FetchError, InputError

if TYPE_CHECKING:
    from avviso_parser.fetch.saving import Report

app = typer.Typer()

_UNITS = {"": 1, "s": 1, "m": 60, "h": 3600}
_DAY_SECONDS = 24 * 3600
# A server may refuse a good password once. To go on offering a bad one gets the account locked.
_REFUSALS = 3


def _seconds(interval: str) -> float:
    found = re.fullmatch(r"(\d+(?:\.\d+)?)([smh]?)", interval)
    if not found or not 1 <= (seconds := float(found[1]) * _UNITS[found[2]]) <= _DAY_SECONDS:
        raise InputError(f'--every: "{interval}" is no interval from 1s to 24h; write it as 90s, 5m or 1h')
    return seconds


def _tell_of(report: "Report") -> None:
    for path in report.saved:
        print(path)
    sys.stdout.flush()
    for skipped in report.skipped:
        tell(f"skipped {skipped}", "warning")
    for alarm in report.alarms:
        complain(alarm)
    tell(
        "The listing has not changed."
        if report.unchanged
        else f"{len(report.saved)} new, {report.known} fetched before."
    )


def _repeat(once: Callable[[], "Report"], seconds: float) -> None:
    """After the first round, only one that has news is told of."""
    from avviso_parser.fetch.access import Unusable
    from avviso_parser.fetch.site import AskedToWait

    refusals_left, is_calm, told = 1, False, set[str]()
    while True:
        try:
            report = once()
        except FetchError as problem:
            refusals_left -= isinstance(problem, Unusable)
            if not refusals_left:
                raise
            complain(problem)
            is_calm, asked = False, problem.seconds if isinstance(problem, AskedToWait) else 0.0
        else:
            report.skipped = [each for each in report.skipped if each not in told]
            told.update(report.skipped)
            if not is_calm or report.saved or report.skipped or report.alarms:
                _tell_of(report)
            refusals_left, is_calm, asked = _REFUSALS, not report.alarms, report.wait_seconds
        time.sleep(max(seconds, min(asked, _DAY_SECONDS)))


@app.command()
def fetch(
    url: Annotated[
        str, typer.Argument(metavar="URL", help="A listing page, an RSS or Atom feed, or imaps://USER@HOST/FOLDER.")
    ],
    into: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the PDFs or messages.")],
    match: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Take the links that contain this, in place of those to .pdf.")
    ] = None,
    every: Annotated[
        str | None, typer.Option(metavar="INTERVAL", help="Repeat until stopped, with a pause such as 90s, 5m or 1h.")
    ] = None,
) -> None:
    """Download the new notices of a page, a feed or a mailbox.

    A mailbox is never changed. Its password is taken from AVVISO_IMAP_PASSWORD, or an OAuth token from
    AVVISO_IMAP_TOKEN.

    \b
    Example:
      avviso fetch https://example.org/avvisi.rss --into inbox/
      avviso fetch imaps://ops@mail.example.org/Avvisi --into inbox/ --every 5m
    """
    is_mailbox = url.lower().startswith("imap")
    if is_mailbox and match is not None:
        raise InputError("--match picks the links of a listing; of a mailbox's folder, every message is taken")

    def once() -> "Report":
        if is_mailbox:
            from avviso_parser.fetch import mailbox

            return mailbox.fetch(url, into)
        from avviso_parser.fetch import download

        return download.fetch(url, into, match)

    seconds = None if every is None else _seconds(every)
    into.mkdir(parents=True, exist_ok=True)
    if seconds is None:
        _tell_of(report := once())
        raise typer.Exit(int(bool(report.alarms)))
    try:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.default_int_handler)
        tell(f"Fetching every {seconds:g} seconds. Ctrl-C stops.")
        _repeat(once, seconds)
    except KeyboardInterrupt:
        tell("Stopped.")
