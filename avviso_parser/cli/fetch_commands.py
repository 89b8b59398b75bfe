"""fetch: getting notices into a folder."""

from pathlib import Path
from typing import Annotated

import typer

from avviso_parser.cli.terminal import complain, tell

app = typer.Typer()


@app.command()
def fetch(
    url: Annotated[str, typer.Argument(metavar="URL", help="A listing page, or an RSS or Atom feed.")],
    into: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the PDFs.")],
    match: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Take the links that contain this, in place of those to .pdf.")
    ] = None,
) -> None:
    """Download the new notices that a page or a feed links to.

    \b
    Example:
      avviso fetch https://example.org/avvisi.rss --into inbox/
    """
    from avviso_parser.fetch.download import fetch as fetch_listing

    report = fetch_listing(url, into, match)
    for path in report.saved:
        print(path)
    for skipped in report.skipped:
        tell(f"skipped {skipped}", "warning")
    for alarm in report.alarms:
        complain(alarm)
    tell(
        "The listing has not changed."
        if report.unchanged
        else f"{len(report.saved)} new, {report.known} fetched before."
    )
    raise typer.Exit(int(bool(report.alarms)))
