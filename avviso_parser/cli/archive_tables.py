"""The archive's contents as tables."""

from collections.abc import Callable, Sequence
from typing import Any

from pydantic import BaseModel

from avviso_parser.cli.notice_tables import show_fields, show_findings
from avviso_parser.cli.terminal import heading, table
from avviso_parser.jobs.currency import FOREIGN
from avviso_parser.jobs.unread import UNREAD
from avviso_parser.models.dossier import Dossier, FailureRow, JobRow, NoticeRow
from avviso_parser.models.paths import as_text


def _notice(row: NoticeRow) -> Sequence[str]:
    flags = [f"{row.revisions} revisions"] * (row.revisions > 1) + [f"amended by {id}" for id in row.amended_by]
    return (
        row.id,
        str(row.date),
        row.kind,
        row.company or "",
        ", ".join(filter(None, ["approved" if row.approved_by else row.status, *flags])),
    )


def _job(row: JobRow) -> Sequence[str]:
    waits = ", ".join(row.errors or row.missing) or (f"K {row.k:f}" if row.k else "")
    return row.id, as_text(row.last_cum_date), row.company or "", "approved" if row.approved_by else row.status, waits


LISTS: dict[str, tuple[type[BaseModel], Sequence[str], Callable[[Any], Sequence[str]]]] = {
    "notices": (NoticeRow, ("id", "date", "kind", "company", "state"), _notice),
    "jobs": (JobRow, ("id", "last cum", "company", "status", "K, or waits for"), _job),
    "failures": (FailureRow, ("file", "received", "reason"), lambda row: (row.name, row.received_at[:10], row.reason)),
}


def _section(title: str, rows: Sequence[Sequence[str]]) -> None:
    if rows:
        print()
        heading(title)
        table(rows, indent="  ")


def show_dossier(dossier: Dossier) -> None:
    job, result = dossier.job, dossier.result
    if job:  # It tells of these itself, with what has been decided.
        result = result.model_copy(update={"findings": [f for f in result.findings if f.code not in (UNREAD, FOREIGN)]})
    show_fields(result)
    if job:
        approval = dossier.approved_by and f"by {dossier.approved_by} at {dossier.approved_at}"
        rows = [("status", job.status), ("k", as_text(job.k)), ("approved", approval or "no")]
        rows += [(f"set {path}", text) for path, text in job.inputs.set.items()]
        rows += [(f"needs {name}", hint) for name, hint in job.hints.items()] + [("note", note) for note in job.notes]
        _section(f"Job, revision {dossier.job_revision}", [row for row in rows if row[1]])
    show_findings(f for f in (job.findings if job else dossier.doubts) if f not in result.findings)
    _section(
        "Revisions of the notice",
        [
            (
                f"{each.revision}{' in force' * each.in_force}",
                "; ".join(
                    [
                        ", ".join(each.files),
                        *(f"{path} = {text or 'nothing'}" for path, text in each.differences.items()),
                    ]
                ),
            )
            for each in dossier.revisions
        ],
    )
    _section(
        "Linked notices",
        [
            (
                link.id,
                f"{'cited' if link.cites else 'cites this'} as {link.role}",
                "" if link.received else "not received",
            )
            for link in dossier.links
        ],
    )
    _section("History", [(entry.at[:16].replace("T", " "), entry.who, str(entry)) for entry in dossier.history])
