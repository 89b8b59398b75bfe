"""supply, approve, accept and their like: what people decide about a job."""

from typing import Annotated, Any

import typer

from avviso_parser.cli.job_commands import report
from avviso_parser.cli.options import INPUTS, By, Db, Id, open_archive, taking, who
from avviso_parser.cli.terminal import tell
from avviso_parser.errors import InputError

app = typer.Typer()

Reason = Annotated[str, typer.Option(metavar="TEXT", help="Why, for the history.")]
Undo = Annotated[bool, typer.Option("--undo", help="Take it back.")]


@app.command()
@taking(INPUTS, may_be_empty=True)
def supply(id: Id, db: Db, inputs: dict[str, Any], by: By = None) -> None:
    """Store inputs and corrections for a job. An empty value takes one back.

    \b
    Example:
      avviso supply 2011/455 --db avvisi.db --k 0.8 --set base_lot=500
    """
    if not inputs:
        raise InputError("nothing to supply; pass an input such as --k, or --set FIELD=VALUE")
    with open_archive(db) as archive:
        job = archive.supply(id, who=who(by), **inputs)
    report(job)
    tell(f"Job {job.id}: {job.status}.")
    raise typer.Exit(int(job.status == "blocked"))


@app.command()
def approve(
    id: Id,
    db: Db,
    revision: Annotated[
        int | None, typer.Option(metavar="N", help="Refuse if the job is no longer at this revision.")
    ] = None,
    by: By = None,
) -> None:
    """Approve a ready job. Any later change to it withdraws the approval.

    \b
    Example:
      avviso approve 2011/455 --db avvisi.db
    """
    with open_archive(db) as archive:
        tell(f"Job {archive.approve(id, who=who(by), revision=revision).id} is approved.")


@app.command()
def accept(
    id: Id,
    db: Db,
    edition: Annotated[
        int | None,
        typer.Option(
            "--edition", "--revision", metavar="N", help="Only choose which content holds, where two have one number."
        ),
    ] = None,
    by: By = None,
) -> None:
    """Apply what later notices change, settle a job's doubts, and accept its unread clauses.

    \b
    Example:
      avviso accept 2011/455 --db avvisi.db
    """
    with open_archive(db) as archive:
        archive.accept(id, who=who(by), edition=edition)
        dossier = archive.dossier(id)
        jobs = [dossier.job] if dossier.job else list(map(archive.job, dossier.bears_on))
    tell(f"Notice {id} is accepted.")
    for job in jobs:
        report(job)
        tell(f"Job {job.id}: {job.status}.")


@app.command()
def unapprove(id: Id, db: Db, reason: Reason, by: By = None) -> None:
    """Take an approval back.

    \b
    Example:
      avviso unapprove 2011/455 --db avvisi.db --reason "wrong cum price"
    """
    with open_archive(db) as archive:
        archive.unapprove(id, who=who(by), reason=reason)
    tell(f"Job {id} is no longer approved.")


@app.command()
def confirm(id: Id, db: Db, reason: Reason, undo: Undo = False, by: By = None) -> None:
    """Record that a job's condition is met.

    \b
    Example:
      avviso confirm 2011/455 --db avvisi.db --reason "prospectus approved"
    """
    with open_archive(db) as archive:
        archive.confirm(id, who=who(by), reason=reason, undo=undo)
        tell(f"The condition of job {id} is {archive.dossier(id).condition}.")


@app.command()
def dismiss(
    what: Annotated[
        str, typer.Argument(metavar="ID_OR_FILE", help="A job, a later notice, or a failure's name or hash.")
    ],
    db: Db,
    reason: Reason,
    undo: Undo = False,
    by: By = None,
) -> None:
    """Set aside a job, a later notice or a failure. Nothing is deleted.

    \b
    Example:
      avviso dismiss 2011/455 --db avvisi.db --reason "we hold no positions"
    """
    with open_archive(db) as archive:
        name = archive.dismiss(what, who=who(by), reason=reason, undo=undo)
    tell(f"{name[0].upper()}{name[1:]} is {'no longer ' * undo}dismissed.")


@app.command()
def remark(id: Id, text: Annotated[str, typer.Argument(metavar="TEXT")], db: Db, by: By = None) -> None:
    """Add a remark to a notice's history. Its job does not change.

    \b
    Example:
      avviso remark 2011/455 "lot checked by phone" --db avvisi.db
    """
    with open_archive(db) as archive:
        archive.remark(id, who=who(by), text=text)
    tell("The remark is in the history.")


@app.command()
def acknowledge(id: Id, db: Db, reason: Reason, by: By = None) -> None:
    """End the alarm of a job that has changed since it was booked.

    \b
    Example:
      avviso acknowledge 2011/455 --db avvisi.db --reason "booking reversed"
    """
    with open_archive(db) as archive:
        archive.acknowledge(id, who=who(by), reason=reason)
    tell(f"The alarm of job {id} is acknowledged.")
