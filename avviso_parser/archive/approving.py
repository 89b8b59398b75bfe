"""Approvals, and the policy of four eyes. Call each within a transaction."""

from avviso_parser.archive.database import THE_ARCHIVE, Database, now
from avviso_parser.archive.decisions import stored_job
from avviso_parser.archive.refreshing import change_of
from avviso_parser.archive.users import person_key
from avviso_parser.engine.adjustment import runnable
from avviso_parser.errors import InputError, JobError
from avviso_parser.models.job import Job

# What makes a job what it is. Dismissing a later notice does so too, though dismissing the job itself does not.
_MAKING = ("supplied", "corrected", "accepted", "acceptance withdrawn", "goes ahead")


def has_four_eyes(db: Database) -> bool:
    return bool(db.one("SELECT 1 FROM settings WHERE name = 'four_eyes'"))


def _has_made(db: Database, id: str, who: str) -> bool:
    rows = db.all(
        "SELECT id, who, action FROM history WHERE id = ?1 OR id IN (SELECT notice FROM members WHERE job = ?1)", id
    )
    return any(
        person_key(row["who"]) == person_key(who)
        and (row["action"] in _MAKING if row["id"] == id else row["action"] in ("accepted", "dismissed"))
        and (row["id"] == id or not db.one("SELECT 1 FROM jobs WHERE id = ?", row["id"]))
        for row in rows
    )


def approve(db: Database, id: str, who: str, seen_revision: int | None) -> Job:
    job, row = stored_job(db, id, seen_revision)
    runnable([job])
    if has_four_eyes(db) and _has_made(db, id, who):
        raise JobError(
            f"under four eyes, {who} cannot approve job {id}, having supplied, corrected or accepted something on it; "
            "another person must"
        )
    if row["approved_by"] != who:
        db.all("UPDATE jobs SET approved_by = ?, approved_at = ? WHERE id = ?", who, now(), id)
        db.record(id, who, "approved", "revision", None, str(row["revision"]))
    return job


def _recall_files(db: Database, id: str, approval_of: str | None) -> None:
    """Under four eyes only an approved job may be out, so one that is not gets a new revision if it was exported."""
    job, _ = stored_job(db, id)
    is_out = has_four_eyes(db) and db.one("SELECT 1 FROM exports WHERE id = ? AND NOT withdrawn", id)
    if is_out:
        db.all("UPDATE jobs SET revision = revision + 1 WHERE id = ?", id)
    if is_out or approval_of:
        db.changes.append(change_of(job, job, approval_of))


def _clear(db: Database, id: str) -> None:
    db.all("UPDATE jobs SET approved_by = NULL, approved_at = NULL WHERE id = ?", id)


def unapprove(db: Database, id: str, who: str, reason: str) -> None:
    _, row = stored_job(db, id)
    if not row["approved_by"]:
        raise InputError(f"job {id} is not approved")
    _clear(db, id)
    db.record(id, who, "approval taken back", "of", None, row["approved_by"], reason=reason)
    _recall_files(db, id, None)


def set_four_eyes(db: Database, who: str, wanted: bool) -> None:
    """Turning it on withdraws the approvals that it would have refused, unless the job is booked already."""
    if wanted == has_four_eyes(db):
        return
    db.all(
        "INSERT INTO settings VALUES ('four_eyes', '')" if wanted else "DELETE FROM settings WHERE name = 'four_eyes'"
    )
    db.record(THE_ARCHIVE, who, "policy", "four eyes", *(("off", "on") if wanted else ("on", "off")))
    standing = "SELECT id, approved_by FROM jobs WHERE status = 'ready' AND id NOT IN (SELECT id FROM run_jobs)"
    for id, approver in db.all(standing) if wanted else ():
        if approver and _has_made(db, id, approver):
            _clear(db, id)
            db.record(id, who, "approval withdrawn", "of", None, approver, reason="four eyes")
            _recall_files(db, id, approver)
        elif not approver:
            _recall_files(db, id, None)
