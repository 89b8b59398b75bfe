"""Keeping each stored job in step with its materials. Every change to a job goes through `save`."""

import json

from avviso_parser.archive.database import Database
from avviso_parser.archive.gathering import names_of, outcome_of
from avviso_parser.models.dossier import JobChange
from avviso_parser.models.job import Job
from avviso_parser.models.paths import as_text
from avviso_parser.models.result import errors_in
from avviso_parser.story.outcome import Outcome

SYSTEM = "avviso"
_NOT_BOOKED = {"source", "coefficient_source", "inputs", "origins", "hints", "notes", "findings"}


def _summary(job: Job) -> dict[str, str]:
    summary: dict[str, str] = {}
    for name, value in job.model_dump(exclude={"source", "coefficient_source", "inputs", "origins", "hints"}).items():
        inner = {f"{name}.{part}": each for part, each in value.items()} if isinstance(value, dict) else {name: value}
        summary |= {path: as_text(each) for path, each in inner.items()}
    return summary | {"findings": " ".join(sorted({finding.code for finding in job.findings}))}


def change_of(old: Job, job: Job, approval_of: str | None) -> JobChange:
    before, after = _summary(old), _summary(job)
    pairs = {path: (before.get(path, ""), after.get(path, "")) for path in {**before, **after}}
    return JobChange(
        id=job.id,
        old_status=old.status,
        status=job.status,
        errors=tuple(dict.fromkeys(finding.code for finding in errors_in(job.findings))),
        differences={path: pair for path, pair in pairs.items() if pair[0] != pair[1]},
        approval_of=approval_of,
    )


def _books_alike(one: Job, other: Job) -> bool:
    return one.model_dump(exclude=_NOT_BOOKED) == other.model_dump(exclude=_NOT_BOOKED)


def _sound_alarm(db: Database, stored: Job, job: Job, who: str) -> bool:
    """True if the job has just come to differ from the one that was booked. The alarm ends if it changes back."""
    last = db.one("SELECT run, job FROM run_jobs WHERE id = ? AND rows ORDER BY run DESC", job.id)
    if last is None or _books_alike(stored, job):
        return False
    differs = not _books_alike(Job.model_validate_json(last["job"]), job)
    db.all("UPDATE jobs SET alarm = ? WHERE id = ?", differs, job.id)
    if differs:
        db.record(job.id, who, "changed after it was booked", "run", None, str(last["run"]))
    return differs


def _is_made_of_the_same(stored: Job, job: Job) -> bool:
    return all(getattr(stored, name) == getattr(job, name) for name in ("source", "coefficient_source", "inputs"))


def save(db: Database, outcome: Outcome, who: str, *, anew: bool = False) -> Job:
    """A job that differs from the stored one is its next revision, and is no longer approved.

    One whose notices and inputs are the same stays as the release that made it left it, unless `anew`.
    """
    job, row = outcome.job, db.one("SELECT job, revision, approved_by FROM jobs WHERE id = ?", outcome.job.id)
    stored = row and Job.model_validate_json(row["job"])
    if stored and not anew and _is_made_of_the_same(stored, job):
        job = stored
    if job != stored:
        if row and stored:
            alarm = _sound_alarm(db, stored, job, who)
            db.changes.append(change_of(stored, job, row["approved_by"]).model_copy(update={"alarm": alarm}))
            if row["approved_by"]:
                db.record(job.id, who, "approval withdrawn", "revision", str(row["revision"]), str(row["revision"] + 1))
        db.all(
            """INSERT INTO jobs (id, revision, status, last_cum_date, job) VALUES (?1, 1, ?2, ?3, ?4)
            ON CONFLICT (id) DO UPDATE SET
                revision = revision + 1, status = ?2, last_cum_date = ?3, job = ?4,
                approved_by = NULL, approved_at = NULL""",
            *(job.id, job.status, job.last_cum_date and str(job.last_cum_date), job.model_dump_json()),
        )
    # A price that was supplied while the job had no day is for the first day that it gets.
    db.all(
        """UPDATE jobs SET names = ?, current_until = ?, condition = ?, closed = ?, announced_day = ?,
        for_day = coalesce(for_day, last_cum_date) WHERE id = ?""",
        json.dumps(names_of(job.company, job.underlying, job.source.notice.company)),
        *(str(outcome.current_until), outcome.condition, outcome.closed, outcome.announced_day, job.id),
    )
    db.all("DELETE FROM members WHERE job = ?", job.id)
    db.all("INSERT INTO members SELECT ?, value FROM json_each(?)", job.id, json.dumps([*outcome.told]))
    return job


def refresh_job(db: Database, id: str, who: str, *, anew: bool = False) -> None:
    if outcome := outcome_of(db, id):
        save(db, outcome, who, anew=anew)


def jobs_near(db: Database, id: str) -> set[str]:
    """Those that this notice, as it now reads, may bear on, and those that it bore on before."""
    return set(
        db.column(
            """WITH it AS (SELECT * FROM notices WHERE id = ?1),
            cited AS (SELECT ?1 id UNION SELECT target FROM links WHERE id = ?1),
            said AS (
                SELECT replace(words, ' ', '') words FROM follow_ups WHERE id = ?1
                UNION SELECT company_key FROM it WHERE kind != 'other'
            )
            SELECT id FROM jobs WHERE id IN cited
            UNION SELECT id FROM jobs WHERE id IN (SELECT id FROM links WHERE target = ?1)
            UNION SELECT job FROM members WHERE notice IN cited
            UNION SELECT jobs.id FROM it CROSS JOIN jobs INDEXED BY jobs_current
                ON current_until BETWEEN it.date AND date(it.date, '+420 days')
            WHERE EXISTS (SELECT 1 FROM json_each(names), said WHERE value != '' AND instr(words, value))""",
            id,
        )
    )


def refresh(db: Database, id: str, who: str = SYSTEM) -> None:
    """Work out again this notice's job, and every job that a change to the notice can bear on."""
    for job in sorted({id, *jobs_near(db, id)}):
        refresh_job(db, job, who)
