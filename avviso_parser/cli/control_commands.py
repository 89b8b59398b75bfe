"""policy, users, audit and status: who may do what, who did, and whether all is well."""

from datetime import UTC, datetime
from enum import StrEnum
from typing import Annotated

import typer

from avviso_parser.cli.archive_commands import ShowFormat
from avviso_parser.cli.listing import day_of, print_rows
from avviso_parser.cli.notice_commands import Format
from avviso_parser.cli.options import By, Db, open_archive, who
from avviso_parser.cli.terminal import complain, table, tell
from avviso_parser.errors import InputError

app = typer.Typer()

Action = StrEnum("Action", ["list", "add", "revoke"])


@app.command()
def policy(
    db: Db,
    four_eyes: Annotated[
        bool | None, typer.Option("--four-eyes/--no-four-eyes", help="Whoever made a job may not approve it.")
    ] = None,
    by: By = None,
) -> None:
    """Show or set who may approve a job.

    \b
    Example:
      avviso policy --db avvisi.db --four-eyes
    """
    with open_archive(db, create=four_eyes is not None) as archive:
        if four_eyes is not None:
            archive.set_policy(who=who(by), four_eyes=four_eyes)
        print(f"Four eyes: {'on' if archive.four_eyes() else 'off'}.")


@app.command()
def users(
    db: Db,
    action: Annotated[Action, typer.Argument(metavar="[list|add|revoke]")] = Action.list,
    name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None,
    by: By = None,
) -> None:
    """List the server's users, add one and print their token, or revoke a token.

    \b
    Example:
      avviso users add checker --db avvisi.db
    """
    if (name is None) != (action == "list"):
        raise InputError("give a name to add or revoke, and none to list")
    with open_archive(db, create=action == "add") as archive:
        if name is None:
            if rows := [(each.name, each.added_at[:10], (each.revoked_at or "")[:10]) for each in archive.users()]:
                table(rows, ("name", "added", "revoked"))
            else:
                tell("No users.")
        elif action == "add":
            print(archive.add_user(name, who=who(by)))
            tell(f"The token of {name} cannot be shown again. From now on the server asks everyone for theirs.")
        else:
            archive.revoke_user(name, who=who(by))
            tell(f"The token of {name} is revoked.")


@app.command()
def audit(
    db: Db,
    since: Annotated[str | None, typer.Option(metavar="DATE", help="Entries of this day (UTC) or later.")] = None,
    format: Annotated[Format, typer.Option(help="json is always an array.")] = Format.table,
) -> None:
    """Print the history of the whole archive, with each notice's hash.

    \b
    Example:
      avviso audit --db avvisi.db --since 2026-01-01 --format csv
    """
    from avviso_parser.models.dossier import AuditRow, Entry

    with open_archive(db) as archive:
        rows = archive.audit(since=day_of("--since", since))
    if format != "table":
        print_rows(rows, list(AuditRow.model_fields), format)
    elif rows:
        entries = ((row, Entry(**row.model_dump(exclude={"id", "sha256"}))) for row in rows)
        cells = ((r.at[:16].replace("T", " "), r.id or "", (r.sha256 or "")[:8], r.who, str(e)) for r, e in entries)
        table(cells, ("UTC", "notice", "sha256", "who", "what"))
    else:
        tell("The history has no entries.")


@app.command()
def status(
    db: Db,
    date: Annotated[str | None, typer.Option("--date", metavar="DAY", help="Default: today.")] = None,
    approved: Annotated[bool, typer.Option("--approved", help="Fail also if a due job is not approved.")] = False,
    watched_within: Annotated[
        int | None, typer.Option(min=1, metavar="MINUTES", help="Fail also if no watcher has looked for so long.")
    ] = None,
    format: Annotated[ShowFormat, typer.Option()] = ShowFormat.table,
) -> None:
    """Tell when the watcher last looked, and exit 1 if a job that is due is not ready.

    \b
    Example:
      avviso status --db avvisi.db --watched-within 10
    """
    from avviso_parser.booking import waits_for

    with open_archive(db) as archive:
        state = archive.status(day_of("--date", date) or datetime.now().date())
    if format == "json":
        print(state.model_dump_json(indent=2))
    else:
        times = (("watcher last looked", state.looked_at), ("last file received", state.received_at))
        rows = [(what, f"{at[:19].replace('T', ' ')} UTC" if at else "never") for what, at in times]
        table([*rows, (f"jobs due on {state.day}", str(state.due)), ("failures", str(state.failures))])
    problems = [f"job {job.id} ({job.company}) is due, and waits for {waits_for(job)}" for job in state.not_ready]
    problems += [f"job {job.id} ({job.company}) is due, and is not approved" for job in state.not_approved if approved]
    problems += [f"job {job.id} ({job.company}) has changed after it was booked" for job in state.alarms]
    silence = (datetime.now(UTC) - datetime.fromisoformat(state.looked_at)).total_seconds() if state.looked_at else None
    if watched_within and (silence is None or silence > 60 * watched_within):
        problems.append(f"no watcher has looked within {watched_within} minutes")
    for problem in problems:
        complain(problem)
    raise typer.Exit(int(bool(problems)))
