"""The archive's contents as tables."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pydantic import BaseModel

from avviso_parser.cli.notice_tables import show_fields, show_findings
from avviso_parser.cli.terminal import heading, table
from avviso_parser.models.book import RunRow
from avviso_parser.models.dossier import Dossier, FailureRow, JobRow, NoticeRow, Proposal
from avviso_parser.models.paths import as_text

_EFFECTS = {"informs": "informs on", "unclear": "bears on"}


def _notice(row: NoticeRow) -> Sequence[str]:
    flags = [f"{row.revisions} editions"] * (row.revisions > 1) + [f"amended by {id}" for id in row.amended_by]
    if row.effect and (row.bears_on or row.effect not in ("informs", "unclear")):
        flags.append(f"{_EFFECTS.get(row.effect, row.effect)} {', '.join(row.bears_on) or 'a job not received'}")
    flags += ["dismissed"] * row.dismissed
    return (
        row.id,
        str(row.date),
        row.kind,
        row.company or "",
        ", ".join(filter(None, ["approved" if row.approved_by else row.status, *flags])),
    )


def _job(row: JobRow) -> Sequence[str]:
    waits = ", ".join(row.errors or row.missing) or (f"K {row.k:f}" if row.k else "")
    waits = "" if row.closed else ", ".join(filter(None, [waits, "conditional" * (row.condition == "open")]))
    return row.id, as_text(row.last_cum_date), row.company or "", row.state, waits


def _failure(row: FailureRow) -> Sequence[str]:
    return row.name, row.received_at[:10], "dismissed; " * row.dismissed + row.reason


def _run(row: RunRow) -> Sequence[str]:
    return str(row.run), str(row.day), row.who, ", ".join(row.jobs), row.input_name, str(row.adjusted)


LISTS: dict[str, tuple[type[BaseModel], Sequence[str], Callable[[Any], Sequence[str]]]] = {
    "notices": (NoticeRow, ("id", "date", "kind", "company", "state"), _notice),
    "jobs": (JobRow, ("id", "last cum", "company", "status", "K, or waits for"), _job),
    "failures": (FailureRow, ("file", "received", "reason"), _failure),
    "runs": (RunRow, ("run", "day", "by", "jobs", "input", "adjusted"), _run),
}


def _section(title: str, rows: Sequence[Sequence[str]]) -> None:
    if rows:
        print()
        heading(title)
        table(rows, indent="  ")


def _old_and_new(proposal: Proposal) -> Iterator[tuple[str, str]]:
    for side, value, spans in (("old", proposal.old, proposal.old_spans), ("new", proposal.new, proposal.new_spans)):
        yield side, value or "nothing"
        yield from dict.fromkeys((f"{s.language} p.{s.page}", f'"{" ".join(s.quote.split())}"') for s in spans)


def show_dossier(dossier: Dossier) -> None:
    job, result = dossier.job, dossier.result
    # A job tells of the notice's findings itself, with what has been decided.
    show_fields(result.model_copy(update={"findings": ()}) if job else result, dossier.in_force)
    if job:
        approval = dossier.approved_by and f"by {dossier.approved_by} at {dossier.approved_at}"
        condition = (
            f"met ({dossier.confirmed_by})" if dossier.confirmed_by else "not known to be met" * bool(dossier.condition)
        )
        rows = [("status", ", ".join(filter(None, (job.status, dossier.closed)))), ("k", as_text(job.k))]
        rows += [("condition", condition), ("approved", approval or "no")]
        rows += [("booked", ", ".join(f"run {run}" for run in dossier.booked_in))]
        rows += [("alarm", "the job has changed since it was booked" * dossier.alarm)]
        rows += [(f"set {path}", text) for path, text in job.inputs.set.items()]
        rows += [(f"needs {name}", hint) for name, hint in job.hints.items()] + [("note", note) for note in job.notes]
        _section(f"Job, revision {dossier.job_revision}", [row for row in rows if row[1]])
    findings = job.findings if job else [each for each in dossier.doubts if each not in result.findings]
    show_findings(each for each in findings if each.code != "conditional" or dossier.condition != "met")
    for proposal in dossier.proposals:
        if proposal.new_spans:
            _section(f"Notice {proposal.notice} changes {proposal.field}", list(_old_and_new(proposal)))
    _section(
        "Editions of the notice",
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
                f"cited as {link.role}" if link.cites else "cites this notice",
                "" if link.received else "not received",
            )
            for link in dossier.links
        ],
    )
    _section("Bears on", [(id,) for id in dossier.bears_on])
    _section("Timeline", [(each.at[:16].replace("T", " "), each.who, each.what) for each in dossier.timeline])
