"""What an evening's run needs from the archive, and the record of one that was booked."""

import hashlib
import zlib
from datetime import date

from pydantic import TypeAdapter

from avviso_parser.advice import counted
from avviso_parser.archive.database import THE_ARCHIVE, Database, now
from avviso_parser.archive.decisions import stored_job
from avviso_parser.archive.instruments import instruments
from avviso_parser.archive.queries import agenda
from avviso_parser.booking import Booked, Evening
from avviso_parser.errors import ChangedError, InputError, JobError, NotFoundError
from avviso_parser.models.book import Produced, RunRow

_PRODUCED = TypeAdapter(list[Produced])
_COLUMNS = [name for name in RunRow.model_fields if name != "jobs"]


def produced_by(db: Database, ids: list[str]) -> list[Produced]:
    texts = (text for id in ids for text in db.column("SELECT produced FROM run_jobs WHERE id = ?", id))
    return [each for text in texts for each in _PRODUCED.validate_json(text)]


def evening(db: Database, day: date) -> Evening:
    around = agenda(db, day)
    ids = [row.id for row in around.due]
    return Evening(around, [stored_job(db, id)[0] for id in ids], instruments(db), produced_by(db, ids))


def _refuse_unless_in_order(db: Database, booked: Booked, input_sha256: str) -> None:
    booking, day = booked.booking, booked.booking.agenda.day
    due = {row.id: row for row in agenda(db, day).due}
    if {job.id: job.revision for job in booking.jobs} != {id: row.revision for id, row in due.items()}:
        raise ChangedError(
            f"the jobs of {day} have changed since the book was run, so nothing was recorded; run it again"
        )
    if booked.instruments != instruments(db):
        raise ChangedError("the instruments have changed since the book was run, so nothing was recorded; run it again")
    if not due:
        raise JobError(f"no job is due on {day}, so there is nothing to record")
    if waiting := [job for job in booking.jobs if job.rows and not due[job.id].approved_by]:
        lines = (
            f"job {job.id} is not approved" + f", and waits for {job.waits_for}" * bool(job.waits_for)
            for job in waiting
        )
        raise JobError("\n  ".join(["nothing was recorded", *lines]))
    if any(job.approved_by != due[job.id].approved_by for job in booking.jobs if job.rows):
        raise ChangedError("an approval has changed since the book was run, so nothing was recorded; run it again")
    for earlier in runs(db, day):
        if (earlier.input_sha256, earlier.output_sha256) == (input_sha256, hashlib.sha256(booked.output).hexdigest()):
            raise JobError(f"this book is recorded already, as run {earlier.run} by {earlier.who}")


def record(db: Database, booked: Booked, who: str) -> int:
    """Call within a transaction, so that a run is there whole or not at all."""
    booking, hashes = booked.booking, [hashlib.sha256(data).hexdigest() for data in (booked.input, booked.output)]
    _refuse_unless_in_order(db, booked, hashes[0])
    db.all(
        "INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        *(str(booking.agenda.day), now(), who, booking.counts.get("adjusted", 0), booking.counts.get("review", 0)),
        *(booked.input_name, hashes[0], booked.output_name, hashes[1]),
        *(zlib.compress(data, 1) for data in (booked.input, booked.output)),
    )
    (run,) = db.column("SELECT max(run) FROM runs")
    db.record(
        THE_ARCHIVE, who, "recorded", f"run {run} of {booking.agenda.day}", *(f"sha256 {each}" for each in hashes)
    )
    # A job whose company is not known may be in the book under another name, so it stays to be done.
    for job in (job for job in booking.jobs if not job.unknown_company):
        produced = _PRODUCED.dump_json([each for each in booked.produced if each.job == job.id]).decode()
        db.all(
            "INSERT INTO run_jobs SELECT id, ?, revision, approved_by, ?, job, ? FROM jobs WHERE id = ?",
            *(run, job.rows, produced, job.id),
        )
        db.record(job.id, who, "booked", f"revision {job.revision} in run {run},", None, counted(job.rows, "row"))
    return int(run)


def runs(db: Database, day: date | None = None) -> list[RunRow]:
    rows = db.all(f"SELECT {', '.join(_COLUMNS)} FROM runs WHERE ?1 IS NULL OR day = ?1 ORDER BY run", day and str(day))
    of_run = "SELECT id, revision FROM run_jobs WHERE run = ? ORDER BY id"
    return [RunRow(**row, jobs=dict(map(tuple, db.all(of_run, row["run"])))) for row in rows]


def file_of(db: Database, run: int, side: str) -> tuple[str, bytes]:
    """The name and the content of a run's input or output."""
    assert side in ("input", "output")
    if not 0 < run < 2**63 or not (row := db.one(f"SELECT {side}_name, {side} FROM runs WHERE run = ?", run)):
        raise NotFoundError(f"there is no recorded run {run}")
    return row[0], zlib.decompress(row[1])


def acknowledge(db: Database, id: str, who: str, reason: str) -> None:
    if not stored_job(db, id)[1]["alarm"]:
        raise InputError(f"job {id} has no alarm")
    db.all("UPDATE jobs SET alarm = 0 WHERE id = ?", id)
    db.record(id, who, "alarm acknowledged", reason=reason)
