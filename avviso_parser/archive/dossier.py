"""All about one notice, with the story of its event."""

from collections.abc import Iterator

from avviso_parser.archive.database import Database
from avviso_parser.archive.gathering import held, outcome_of, result_in_force
from avviso_parser.archive.queries import bears_on, booked_in, links
from avviso_parser.archive.reparsing import differences
from avviso_parser.jobs.build import settings_of
from avviso_parser.jobs.corrections import corrected
from avviso_parser.models.dossier import Dossier, Edition, Entry, InForce, Moment, Proposal
from avviso_parser.models.job import Job
from avviso_parser.models.paths import as_text, flatten
from avviso_parser.models.result import ParseResult
from avviso_parser.story.outcome import Outcome

_OF_ITS_KIND = {"adjustment": "announces the adjustment", "coefficient": "publishes K", "other": "is published"}


def _editions(db: Database, in_force: ParseResult) -> Iterator[Edition]:
    id = in_force.notice.id
    (current,) = db.column("SELECT revision FROM notices WHERE id = ?", id)
    for revision, version, result in db.all(
        "SELECT revision, parser_version, result FROM revisions WHERE id = ? ORDER BY 1", id
    ):
        files = db.column(
            "SELECT name FROM copies JOIN files f USING (sha256) WHERE id = ? AND revision = ? ORDER BY f.rowid",
            *(id, revision),
        )
        changes = differences(in_force, ParseResult.model_validate_json(result))
        yield Edition(
            revision=revision,
            in_force=revision == current,
            files=tuple(files),
            parser_version=version,
            differences={change.field: change.new for change in changes},
        )


def history(db: Database, id: str) -> tuple[Entry, ...]:
    rows = db.all("SELECT at, who, action, field, old, new, reason FROM history WHERE id = ? ORDER BY sequence", id)
    return tuple(Entry(**row) for row in rows)


def _in_force(job: Job, entries: tuple[Entry, ...]) -> Iterator[InForce]:
    read = corrected(job.source, settings_of(job.inputs)[0])
    as_read, values = flatten(job.source.notice), flatten(read.notice)
    values |= {f"effective.{name}": getattr(job, name) for name in ("last_cum_date", "ex_date")}
    people = {entry.field: entry.who for entry in entries if entry.action in ("supplied", "corrected")}
    for path, value in values.items():
        if value != as_read.get(path) or path in read.by_hand:
            notices = [each.notice for each in job.source.amendments if each.field == path and path in read.amended]
            person = people.get(path) or people.get(path.rpartition(".")[2]) if path in read.by_hand else None
            by = f"notice {notices[-1]}" if notices else f"set by {person}" if person else "follows another value"
            if job.coefficient_source and job.origins.get("ex_date") == "coefficient_notice" and "_date" in path:
                by = f"notice {job.coefficient_source.notice.id}"
            yield InForce(field=path, value=as_text(value), as_read=as_text(as_read.get(path)), by=by)


def _proposals(outcome: Outcome, result: ParseResult) -> Iterator[Proposal]:
    as_read = flatten(result.notice)
    for proposal in (each for doubt in outcome.doubts for each in doubt.proposals):
        is_as_read = as_text(as_read.get(proposal.field)) == proposal.old and proposal.field in result.evidence
        yield proposal.model_copy(update={"old_spans": result.evidence[proposal.field].spans if is_as_read else ()})


def _timeline(db: Database, result: ParseResult, told: dict[str, str]) -> list[Moment]:
    """In the order in which the archive learnt of each step."""
    own, steps = result.notice.id, []
    for id, what in {own: _OF_ITS_KIND[result.notice.kind], **told}.items():
        ((day, number, received, file),) = db.all(
            """SELECT date, number, received_at, min(files.rowid) FROM notices
            JOIN copies USING (id) JOIN files USING (sha256) WHERE id = ?""",
            id,
        )
        steps.append(((received, 0, day, number, file), Moment(at=day, who=f"notice {id}", what=what, notice=id)))
        for row in db.all("SELECT * FROM history WHERE id = ?", id):
            entry = Entry(**{name: row[name] for name in Entry.model_fields})
            moment = Moment(at=entry.at, who=entry.who, what=str(entry) if id == own else f"notice {id}: {entry}")
            steps.append(((entry.at, 1, "", row["sequence"], 0), moment))
    return [moment for _, moment in sorted(steps, key=lambda step: step[0])]


def dossier(db: Database, id: str) -> Dossier:
    result, row, outcome = result_in_force(db, id), db.one("SELECT * FROM jobs WHERE id = ?", id), outcome_of(db, id)
    job, entries, own = Job.model_validate_json(row["job"]) if row else None, history(db, id), held(db, id)
    told = dict(outcome.told) if outcome else {}
    told |= {other: "amends the notice" for other in own.amended_by if other not in told}
    return Dossier(
        id=id,
        result=result,
        doubts=tuple(dict.fromkeys(doubt.finding for doubt in (outcome.doubts if outcome else own.open_doubts()))),
        job=job,
        job_revision=row["revision"] if row else None,
        approved_by=row["approved_by"] if row else None,
        approved_at=row["approved_at"] if row else None,
        revisions=tuple(_editions(db, result)),
        links=tuple(links(db, id)),
        history=entries,
        in_force=tuple(_in_force(job, entries)) if job else (),
        proposals=tuple(_proposals(outcome, result)) if outcome else (),
        condition=outcome.condition if outcome else None,
        confirmed_by=outcome.confirmed_by if outcome else None,
        closed=outcome.closed if outcome else None,
        dismissed=outcome.closed == "dismissed" if outcome else own.dismissed,
        bears_on=tuple(bears_on(db, id)),
        booked_in=tuple(booked_in(db, id)),
        alarm=bool(row and row["alarm"]),
        timeline=tuple(_timeline(db, result, told)),
    )
