"""What people decide: inputs, corrections, approvals, and which revision holds. Call each within a transaction."""

import json
import sqlite3
from collections.abc import Mapping

from avviso_parser.archive import linking
from avviso_parser.archive.database import Database, now
from avviso_parser.archive.records import record_of
from avviso_parser.archive.storing import put_in_force
from avviso_parser.engine.adjustment import runnable
from avviso_parser.errors import ChangedError, InputError, NotFoundError
from avviso_parser.jobs.corrections import full_path
from avviso_parser.jobs.inputs import read_inputs
from avviso_parser.jobs.unread import unaccepted
from avviso_parser.models.job import Inputs, Job
from avviso_parser.models.paths import as_text, flatten
from avviso_parser.models.result import ParseResult


def stored_job(db: Database, id: str, seen_revision: int | None = None) -> tuple[Job, sqlite3.Row]:
    row = db.one("SELECT * FROM jobs WHERE id = ?", id)
    if row is None:
        raise NotFoundError(f"notice {id} is not an adjustment, so it has no job")
    if seen_revision not in (None, row["revision"]):
        raise ChangedError(
            f"job {id} has changed since revision {seen_revision}; look at revision {row['revision']} first"
        )
    return Job.model_validate_json(row["job"]), row


def _shown(name: str, value: object) -> str | None:
    return None if value in (None, False) else as_text(value).replace(", ", ":" if name == "ratio" else ", ")


def _store(db: Database, before: Job, who: str, old: Inputs, new: Inputs) -> Job:
    id, job = before.id, linking.build(db, before.id, new)
    for name in Inputs.model_fields:
        if name not in ("set", "accepted_clauses") and getattr(old, name) != getattr(new, name):
            db.record(id, who, "supplied", name, _shown(name, getattr(old, name)), _shown(name, getattr(new, name)))
    for path in dict.fromkeys([*old.set, *new.set]):
        if old.set.get(path) != new.set.get(path):
            as_read = as_text(flatten(before.source.notice).get(path)) or None
            db.record(id, who, "corrected", path, old.set.get(path, as_read), new.set.get(path, as_read))
    for action, these, those in (("accepted", new, old), ("acceptance withdrawn", old, new)):
        for clause in these.accepted_clauses:
            if clause not in those.accepted_clauses:
                db.record(id, who, action, f"unread clause of {clause.notice}", None, f'"{clause.quote}"')
    db.all("UPDATE jobs SET inputs = ? WHERE id = ?", new.model_dump_json(exclude_defaults=True), id)
    linking.save(db, job, who)
    return job


def supply(db: Database, id: str, who: str, typed: Mapping[str, object], seen_revision: int | None) -> Job:
    job, row = stored_job(db, id, seen_revision)
    notice, old = job.source.notice, Inputs.model_validate_json(row["inputs"])
    new = read_inputs(typed, old, unaccepted(job))
    # An empty value takes a correction back.
    settings = {
        name if name.startswith("coefficient.") else full_path(name, notice): text for name, text in new.set.items()
    }
    return _store(db, job, who, old, new.model_copy(update={"set": {p: text for p, text in settings.items() if text}}))


def approve(db: Database, id: str, who: str, seen_revision: int | None) -> Job:
    job, row = stored_job(db, id, seen_revision)
    runnable([job])
    if row["approved_by"] != who:
        db.all("UPDATE jobs SET approved_by = ?, approved_at = ? WHERE id = ?", who, now(), id)
        db.record(id, who, "approved", "revision", None, str(row["revision"]))
    return job


def _accept_unread(db: Database, id: str, who: str) -> bool:
    """On this notice's job; or, if it publishes K, its own clauses on each job that takes it. False if none stood."""
    stood = False
    for row in db.all(
        "SELECT job, inputs FROM jobs WHERE id = ?1 OR json_extract(job, '$.coefficient_source.notice.id') = ?1", id
    ):
        job, old = Job.model_validate_json(row["job"]), Inputs.model_validate_json(row["inputs"])
        if clauses := [clause for clause in unaccepted(job) if id in (job.id, clause.notice)]:
            _store(db, job, who, old, read_inputs({"accept_unread": True}, old, clauses))
            stood = True
    return stood


def accept(db: Database, id: str, who: str, revision: int | None) -> None:
    """Choosing a revision accepts no clause: the person has not yet seen the job that it gives."""
    results = dict(map(tuple, db.all("SELECT revision, result FROM revisions WHERE id = ?", id)))
    (before,) = db.column("SELECT revision FROM notices WHERE id = ?", id)
    doubts = linking.open_doubts(db, id)
    if revision is None and all(doubt.code != "revised" for doubt in doubts):
        if _accept_unread(db, id, who) and not doubts:
            return
        revision = before
    if revision is None or revision not in results:
        raise InputError(f"say which revision of {id} holds, from 1 to {len(results)}, with --revision")
    if before == revision and not doubts:
        raise InputError(f"there is no doubt about notice {id} to settle")
    put_in_force(db, record_of(ParseResult.model_validate_json(results[revision])), revision)
    db.all("UPDATE notices SET accepted = ? WHERE id = ?", json.dumps(list(linking.doubts_about(db, id))), id)
    db.record(id, who, "accepted", "notice revision", str(before), str(revision))
    linking.refresh(db, id, who)
