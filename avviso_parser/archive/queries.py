"""Looking things up in the archive."""

import json
import re
from datetime import date
from typing import TypedDict

from avviso_parser.archive.database import Database
from avviso_parser.archive.gathering import amenders
from avviso_parser.errors import NotFoundError
from avviso_parser.models.book import Agenda, Status
from avviso_parser.models.dossier import (
    AuditRow,
    FailureRow,
    JobRow,
    Link,
    NoticeRow,
    StatusFilter,
)
from avviso_parser.models.job import Job
from avviso_parser.models.names import name_key, name_words
from avviso_parser.models.notice import Kind
from avviso_parser.models.result import errors_in

ID = re.compile(r"(\d{4})[/-]0*(\d{1,6})")
_BY_STATUS = {
    "approved": "approved_by IS NOT NULL",
    "open": "status IS NOT NULL AND approved_by IS NULL AND closed IS NULL",
    "dismissed": "closed = 'dismissed'",
    "replaced": "closed = 'replaced'",
    "conditional": "condition = 'open' AND closed IS NULL",
}
_OF_A_JOB = "job, jobs.revision, approved_by, condition, closed, announced_day, alarm"
_BY_DAY = "last_cum_date NULLS LAST, date, number"


class Filters(TypedDict, total=False):
    """`since` and `until` are on the notice's date, both included. `open` is a job that waits for a person."""

    company: str | None
    since: date | None
    until: date | None
    status: StatusFilter | None
    kind: Kind | None
    search: str | None
    last_cum_date: date | None
    limit: int | None


def known_id(db: Database, written: str) -> str:
    parts = ID.fullmatch(written.strip())
    if not parts:
        raise NotFoundError(f'"{written}" is not an ID; write the year and the number, as in 2011/455')
    if not db.one("SELECT 1 FROM notices WHERE id = ?", id := f"{parts[1]}/{parts[2]}"):
        raise NotFoundError(f"notice {id} is not in the archive")
    return id


def _select(db: Database, columns: str, join: str, order: str, filters: Filters) -> list[dict[str, object]]:
    status, company, search = filters.get("status"), filters.get("company"), filters.get("search")
    conditions: list[tuple[str, object]] = [
        ("instr(company_key, ?)", company and (name_key(company) or company)),
        ("date >= ?", filters.get("since")),
        ("date <= ?", filters.get("until")),
        ("? IN (last_cum_date, announced_day)", filters.get("last_cum_date")),
        ("kind = ?", filters.get("kind")),
        ("status = ?", None if status in _BY_STATUS else status),
        *(("instr(words, ?)", word) for word in name_words(search or "") or [search]),
    ]
    given = [(condition, str(value)) for condition, value in conditions if value]
    where = " AND ".join([_BY_STATUS.get(status or "", "1"), *(condition for condition, _ in given)])
    sql = f"SELECT {columns} FROM notices {join} jobs USING (id) WHERE {where} ORDER BY {order} LIMIT ?"
    return list(map(dict, db.all(sql, *(value for _, value in given), filters.get("limit") or -1)))


def notices(db: Database, filters: Filters) -> list[NoticeRow]:
    """The latest first."""
    columns = """id, date, kind, company, subject, status, approved_by,
        (SELECT count(*) FROM revisions r WHERE r.id = notices.id) revisions,
        (SELECT effect FROM follow_ups f WHERE (f.id, f.revision) = (notices.id, notices.revision)) effect,
        CASE WHEN status IS NULL THEN id IN (SELECT id FROM dismissals) ELSE closed IS 'dismissed' END dismissed"""
    rows = _select(db, columns, "LEFT JOIN", "date DESC, number DESC", filters)
    return [
        NoticeRow.model_validate(row | {"amended_by": amenders(db, id), "bears_on": bears_on(db, id)})
        for row in rows
        for id in [str(row["id"])]
    ]


def bears_on(db: Database, id: str) -> list[str]:
    return db.column("SELECT job FROM members WHERE notice = ? ORDER BY job", id)


def stopped_by(db: Database, notices: list[str]) -> list[str]:
    """The jobs that have one of these notices in their story, and wait for a person to look at a later notice."""
    return db.column(
        """SELECT id FROM jobs WHERE status = 'blocked' AND closed IS NULL
        AND id IN (SELECT job FROM members WHERE notice IN (SELECT value FROM json_each(?)))
        AND EXISTS (
            SELECT 1 FROM json_each(job, '$.findings')
            WHERE json_extract(value, '$.code') IN ('called_off', 'moved', 'corrected', 'later_notice')
        ) ORDER BY id""",
        json.dumps(notices),
    )


def links(db: Database, id: str) -> list[Link]:
    rows = db.all(
        """SELECT target id, role, 1 cites, target IN (SELECT id FROM notices) received FROM links WHERE links.id = ?1
        UNION ALL SELECT id, role, 0, 1 FROM links WHERE target = ?1""",
        id,
    )
    return [Link(**row) for row in rows]


def booked_in(db: Database, id: str) -> list[int]:
    return db.column("SELECT run FROM run_jobs WHERE id = ? ORDER BY run", id)


def _job_row(db: Database, row: dict[str, object]) -> JobRow:
    job = Job.model_validate_json(str(row.pop("job")))
    summary = {name: getattr(job, name) for name in JobRow.model_fields if name in Job.model_fields}
    summary["event"] = job.event and job.event.type
    summary["errors"] = tuple(dict.fromkeys(finding.code for finding in errors_in(job.findings)))
    summary["not_received"] = [link.id for link in links(db, job.id) if not link.received]
    return JobRow.model_validate(summary | row | {"booked_in": booked_in(db, job.id)})


def jobs(db: Database, filters: Filters) -> list[JobRow]:
    """By last cum day, with those that have none last."""
    return [_job_row(db, row) for row in _select(db, _OF_A_JOB, "JOIN", _BY_DAY, filters)]


def agenda(db: Database, day: date) -> Agenda:
    def where(condition: str) -> tuple[JobRow, ...]:
        sql = f"SELECT {_OF_A_JOB} FROM notices JOIN jobs USING (id) WHERE {condition} ORDER BY {_BY_DAY}"
        return tuple(_job_row(db, dict(row)) for row in db.all(sql, *[str(day)] * ("?1" in condition)))

    standing, when = "closed IS NULL AND", "coalesce(announced_day, last_cum_date)"
    is_recorded = "EXISTS (SELECT 1 FROM run_jobs r JOIN runs USING (run) WHERE r.id = jobs.id AND day = last_cum_date)"
    elsewhen = f"{standing} last_cum_date IS NOT ?1 AND"
    return Agenda(
        day=day,
        due=where(f"{standing} ?1 IN (last_cum_date, announced_day)"),
        overdue=where(f"{elsewhen} {when} < ?1 AND NOT {is_recorded}"),
        coming=where(f"{elsewhen} {when} > ?1"),
        undated=where(f"{standing} {when} IS NULL"),
        alarms=where("alarm"),
    )


def status(db: Database, day: date) -> Status:
    around = agenda(db, day)
    return Status(
        day=day,
        looked_at=db.column("SELECT max(value) FROM settings WHERE name = 'looked_at'")[0],
        received_at=next(iter(db.column("SELECT received_at FROM files ORDER BY rowid DESC LIMIT 1")), None),
        due=len(around.due),
        not_ready=tuple(job for job in around.due if job.status != "ready"),
        not_approved=tuple(job for job in around.due if job.status == "ready" and not job.approved_by),
        alarms=around.alarms,
        failures=sum(not failure.dismissed for failure in failures(db, None)),
    )


def audit(db: Database, since: date | None) -> list[AuditRow]:
    """An entry from before hashes were kept has that of the notice's first file."""
    rows = db.all(
        """SELECT CASE WHEN instr(id, '/') THEN id END id, at, who, action, field, old, new, reason, coalesce(
            sha256,
            (SELECT sha256 FROM revisions r WHERE r.id = h.id AND revision = 1),
            (SELECT sha256 FROM files WHERE files.sha256 = h.id)
        ) sha256 FROM history h WHERE at >= ? ORDER BY sequence""",
        str(since or ""),
    )
    return [AuditRow(**row) for row in rows]


def failures(db: Database, search: str | None) -> list[FailureRow]:
    rows = db.all(
        """SELECT name, failure reason, received_at, sha256, path, sha256 IN (SELECT id FROM dismissals) dismissed
        FROM files WHERE failure IS NOT NULL ORDER BY rowid"""
    )
    return [
        FailureRow(**row) for row in rows if (search or "").casefold() in f"{row['name']} {row['reason']}".casefold()
    ]
