"""list, show and serve: looking at what the archive holds."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from avviso_parser.cli.listing import day_of, print_rows
from avviso_parser.cli.notice_commands import Format
from avviso_parser.cli.options import Db, Id, Vocabulary, open_archive
from avviso_parser.cli.terminal import table, tell
from avviso_parser.errors import InputError

app = typer.Typer()

What = StrEnum("What", ["notices", "jobs", "failures", "runs"])
Status = StrEnum(
    "Status", ["ready", "needs_input", "blocked", "approved", "open", "dismissed", "replaced", "conditional"]
)
Kind = StrEnum("Kind", ["adjustment", "coefficient", "other"])
ShowFormat = StrEnum("ShowFormat", ["table", "json"])


@app.command("list")
def list_(
    what: Annotated[What, typer.Argument(metavar="notices|jobs|failures|runs")],
    db: Db,
    format: Annotated[Format, typer.Option(help="json is always an array.")] = Format.table,
    company: Annotated[str | None, typer.Option(metavar="TEXT", help="Part of the company's name.")] = None,
    date: Annotated[str | None, typer.Option("--date", metavar="DATE", help="Notices of this day.")] = None,
    since: Annotated[str | None, typer.Option(metavar="DATE", help="Notices of this day or later.")] = None,
    until: Annotated[str | None, typer.Option(metavar="DATE", help="Notices of this day or earlier.")] = None,
    last_cum_date: Annotated[str | None, typer.Option(metavar="DATE", help="Jobs with this last cum day.")] = None,
    status: Annotated[
        Status | None,
        typer.Option(
            metavar="NAME",
            help="Of the job: ready, needs_input, blocked, approved, "
            "dismissed, replaced, conditional, or open for any that waits for a person.",
        ),
    ] = None,
    kind: Annotated[Kind | None, typer.Option(help="Of the notice.")] = None,
    search: Annotated[
        str | None, typer.Option(metavar="WORDS", help="In the ID, company, subject or file name.")
    ] = None,
) -> None:
    """List what the archive holds.

    \b
    Example:
      avviso list jobs --db avvisi.db --status needs_input
    """
    from avviso_parser.cli.archive_tables import LISTS

    days = {
        "since": day_of("--date", date) or day_of("--since", since),
        "until": day_of("--date", date) or day_of("--until", until),
    }
    days["last_cum_date"] = day_of("--last-cum-date", last_cum_date)
    filters: dict[str, Any] = {"company": company, "status": status, "kind": kind, **days}
    if what == "failures" and any(filters.values()):
        raise InputError("a failure has no company, date, status or kind; only --search applies")
    filters["search"] = search
    if what == "runs" and any(filters.values()):
        raise InputError("runs are listed without filters")
    with open_archive(db) as archive:
        rows = getattr(archive, what)(**{name: value for name, value in filters.items() if value})
    model, header, cells = LISTS[what]
    if format != "table":
        print_rows(rows, list(model.model_fields), format)
    elif rows:
        table(map(cells, rows), header)
    else:
        tell(f"No {what}{' match' * any(filters.values())}.")


@app.command()
def show(id: Id, db: Db, format: Annotated[ShowFormat, typer.Option()] = ShowFormat.table) -> None:
    """Show a notice with its job, the values in force, and the story of its event.

    \b
    Example:
      avviso show 2011/455 --db avvisi.db
    """
    from avviso_parser.cli.archive_tables import show_dossier

    with open_archive(db) as archive:
        dossier = archive.dossier(id)
    if format == "json":
        print(dossier.model_dump_json(indent=2))
    else:
        show_dossier(dossier)


@app.command()
def serve(
    db: Db,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Any but loopback needs users, or a token.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N")] = 8000,
    token: Annotated[
        str | None,
        typer.Option(metavar="SECRET", envvar="AVVISO_TOKEN", help="Without users: ask every visitor for this."),
    ] = None,
    allow_host: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A name by which browsers reach the server.")
    ] = None,
    vocabulary: Vocabulary = None,
) -> None:
    """Review the archive in a browser, and serve the JSON API.

    \b
    Example:
      avviso serve --db avvisi.db
    """
    from importlib.util import find_spec

    if not all(map(find_spec, ("fastapi", "uvicorn", "python_multipart"))):
        raise InputError('serve needs an extra: in the project\'s folder, run pip install ".[serve]"')
    from avviso_parser.web.server import run

    run(Path(db), host, port, token, allow_host or [], vocabulary, tell)
