"""What people decide about a job: its inputs, its approval, and its doubts. Call each within a transaction."""

import json
import sqlite3
from collections.abc import Mapping

from avviso_parser.archive.database import Database
from avviso_parser.archive.gathering import held, outcome_of
from avviso_parser.archive.records import record_of
from avviso_parser.archive.refreshing import refresh, refresh_job, save
from avviso_parser.archive.storing import put_in_force
from avviso_parser.errors import ChangedError, InputError, NotFoundError
from avviso_parser.jobs.corrections import full_path
from avviso_parser.jobs.inputs import read_inputs
from avviso_parser.jobs.unread import unaccepted
from avviso_parser.models.job import Inputs, Job
from avviso_parser.models.paths import EX, LAST_CUM, as_text, flatten
from avviso_parser.models.result import ParseResult
from avviso_parser.story.materials import Doubt, Supplied
from avviso_parser.story.outcome import Outcome
from avviso_parser.story.supplied import PRICES, without


def stored_job(db: Database, id: str, seen_revision: int | None = None) -> tuple[Job, sqlite3.Row]:
    row = db.one("SELECT * FROM jobs WHERE id = ?", id)
    if row is None:
        raise NotFoundError(f"notice {id} is not an adjustment, so it has no job")
    if seen_revision not in (None, row["revision"]):
        raise ChangedError(
            f"job {id} has changed since revision {seen_revision}; look at revision {row['revision']} first"
        )
    return Job.model_validate_json(row["job"]), row


def current(db: Database, id: str, supplied: Supplied | None = None) -> Outcome:
    outcome = outcome_of(db, id, supplied)
    assert outcome
    return outcome


def _shown(name: str, value: object) -> str | None:
    return None if value in (None, False) else as_text(value).replace(", ", ":" if name == "ratio" else ", ")


def _store_inputs(db: Database, id: str, who: str, new: Inputs) -> None:
    job, row = stored_job(db, id)
    old = Inputs.model_validate_json(row["inputs"])
    for name in Inputs.model_fields:
        if name not in ("set", "accepted_clauses") and getattr(old, name) != getattr(new, name):
            db.record(id, who, "supplied", name, _shown(name, getattr(old, name)), _shown(name, getattr(new, name)))
    for path in dict.fromkeys([*old.set, *new.set]):
        if old.set.get(path) != new.set.get(path):
            as_read = as_text(flatten(job.source.notice).get(path)) or None
            db.record(id, who, "corrected", path, old.set.get(path, as_read), new.set.get(path, as_read))
    for action, these, those in (("accepted", new, old), ("acceptance withdrawn", old, new)):
        for clause in these.accepted_clauses:
            if clause not in those.accepted_clauses:
                db.record(id, who, action, f"unread clause of {clause.notice}", None, f'"{clause.quote}"')
    db.all("UPDATE jobs SET inputs = ? WHERE id = ?", new.model_dump_json(exclude_defaults=True), id)


def _remember(db: Database, id: str, tokens: list[str]) -> None:
    db.all("UPDATE notices SET accepted = ? WHERE id = ?", json.dumps(sorted({*held(db, id).accepted, *tokens})), id)


def _with_full_paths(inputs: Inputs, job: Job) -> Inputs:
    """An empty value takes a correction back."""
    settings = {
        name if name.startswith("coefficient.") else full_path(name, job.source.notice): text
        for name, text in inputs.set.items()
    }
    return inputs.model_copy(update={"set": {path: text for path, text in settings.items() if text}})


def supply(db: Database, id: str, who: str, typed: Mapping[str, object], seen_revision: int | None) -> Job:
    job, row = stored_job(db, id, seen_revision)
    before = current(db, id)
    given = _with_full_paths(
        read_inputs({name: value for name, value in typed.items() if name != "accept_unread"}), job
    )
    stored = Inputs.model_validate_json(row["inputs"])
    # Prices of another day and settings for another notice have lapsed, and must not come back with the new inputs.
    is_stale = any(finding.code == "stale" for finding in before.job.findings)
    unpaired = {path: text for path, text in stored.set.items() if row["for_coefficient"] == before.coefficient}
    holding = stored if is_stale else before.job.inputs.model_copy(update={"set": unpaired | before.job.inputs.set})
    new = _with_full_paths(read_inputs(typed, holding, unaccepted(job)), job)
    if any(path.startswith("coefficient.") for path in given.set) and not before.coefficient:
        raise InputError("`set coefficient.FIELD` needs the notice that publishes K")
    if given.last_cum_date or {LAST_CUM, EX} & set(given.set):
        for doubt in (doubt for doubt in before.doubts if doubt.calls_off):
            _remember(db, id, [doubt.token])
            db.record(id, who, "goes ahead", "despite notice", None, doubt.about)
    # Where this call moves the day, the prices that it does not give are those of the old one.
    lapsed = current(db, id, Supplied(new, job.last_cum_date, before.coefficient)).job.inputs
    kept = {name: getattr(given, name) or getattr(lapsed, name) for name in (*PRICES, "k")}
    new = new.model_copy(update=kept)
    outcome = current(db, id, Supplied(new, None, before.coefficient))
    _store_inputs(db, id, who, new)
    db.all("UPDATE jobs SET for_day = NULL, for_coefficient = ? WHERE id = ?", before.coefficient, id)
    return save(db, outcome, who)


def _settle(db: Database, job: str, who: str, doubts: list[Doubt], clauses_of: str) -> bool:
    """Accept these doubts of a job, and the unread clauses that it has from one notice. False if there were none."""
    stored, row = stored_job(db, job)
    inputs = Inputs.model_validate_json(row["inputs"])
    clauses = [clause for clause in unaccepted(stored) if clauses_of in (job, clause.notice)]
    for doubt in doubts:
        inputs = without(inputs, doubt.outdates)
        if not doubt.proposals:
            db.record(job, who, "accepted", doubt.finding.code, None, f"notice {doubt.about}")
        for each in (each for each in doubt.proposals if each.new):
            db.record(job, who, "accepted", f"{each.field} of {each.notice}", each.old or None, each.new)
    _remember(db, job, [doubt.token for doubt in doubts])
    _store_inputs(db, job, who, read_inputs({"accept_unread": True}, inputs, clauses))
    return bool(doubts or clauses)


def _choose_edition(db: Database, id: str, who: str, edition: int | None) -> None:
    """This accepts no clause and no change: the person has not yet seen the job that it gives."""
    results = dict(map(tuple, db.all("SELECT revision, result FROM revisions WHERE id = ?", id)))
    (before,) = db.column("SELECT revision FROM notices WHERE id = ?", id)
    if edition is None or edition not in results:
        raise InputError(f"say which edition of {id} holds, from 1 to {len(results)}, with `edition`")
    if before == edition and not held(db, id).open_doubts():
        raise InputError(f"there is no doubt about notice {id} to settle")
    put_in_force(db, record_of(ParseResult.model_validate_json(results[edition])), edition)
    _remember(db, id, [doubt.token for doubt in held(db, id).doubts()])
    db.record(id, who, "accepted", "edition", str(before), str(edition))


def accept(db: Database, id: str, who: str, edition: int | None, seen_revision: int | None) -> None:
    """Given a job, all that stands on it. Given another notice, what stands on any job because of that notice."""
    if seen_revision is not None:
        stored_job(db, id, seen_revision)
    own = held(db, id).open_doubts()
    if edition is not None or any(doubt.finding.code == "revised" for doubt in own):
        _choose_edition(db, id, who, edition)
        refresh(db, id, who)
        return
    is_job = bool(db.one("SELECT 1 FROM jobs WHERE id = ?", id))
    settled, left = bool(own), list[Doubt]()
    for job in [id] if is_job else db.column("SELECT job FROM members WHERE notice = ? ORDER BY job", id):
        standing = [doubt for doubt in current(db, job).doubts if is_job or doubt.about == id]
        # Those about another notice itself are settled on that notice, for all its jobs.
        theirs = [d for d in standing if d.about != job and d in held(db, d.about).doubts()]
        left += [doubt for doubt in standing if doubt.calls_off or doubt in theirs]
        settled |= _settle(db, job, who, [doubt for doubt in standing if doubt not in left], id)
    if not settled:
        raise InputError(left[0].finding.message if left else f"there is no doubt about notice {id} to settle")
    if own and not is_job:
        _remember(db, id, [doubt.token for doubt in own])
        db.record(id, who, "accepted", "amended", None, f"notice {id}")
    refresh(db, id, who)


def confirm(db: Database, id: str, who: str, reason: str, *, undo: bool) -> None:
    _, row = stored_job(db, id)
    if undo and not row["confirmed_by"]:
        raise InputError(f"nobody has recorded that the condition of job {id} is met")
    if not row["condition"]:
        raise InputError(f"job {id} is not conditional")
    db.all("UPDATE jobs SET confirmed_by = ? WHERE id = ?", None if undo else who, id)
    db.record(id, who, "condition open again" if undo else "condition met", reason=reason)
    refresh_job(db, id, who)
