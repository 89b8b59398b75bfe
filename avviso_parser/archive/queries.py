"""Looking things up in the archive."""

import re
from datetime import date
from typing import TypedDict

from avviso_parser.archive.database import Database
from avviso_parser.archive.linking import amenders, open_doubts, result_in_force
from avviso_parser.archive.reparsing import differences
from avviso_parser.errors import NotFoundError
from avviso_parser.models.dossier import (
    Dossier,
    Entry,
    FailureRow,
    JobRow,
    Link,
    NoticeRow,
    Revision,
    StatusFilter,
)
from avviso_parser.models.job import Job
from avviso_parser.models.notice import Kind
from avviso_parser.models.result import ParseResult, errors_in
from avviso_parser.names import name_key, name_words

_ID = re.compile(r"(\d{4})[/-]0*(\d{1,6})")
_BY_STATUS = {"approved": "approved_by IS NOT NULL", "open": "status IS NOT NULL AND approved_by IS NULL"}


class Filters(TypedDict, total=False):
    """`since` and `until` are on the notice's date, both included. `open` is any job that is not approved."""

    company: str | None
    since: date | None
    until: date | None
    status: StatusFilter | None
    kind: Kind | None
    search: str | None
    limit: int | None


def known_id(db: Database, written: str) -> str:
    parts = _ID.fullmatch(written.strip())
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
    columns = (
        "id, date, kind, company, subject, status, approved_by, (SELECT count(*) FROM revisions r WHERE r.id = "
        "notices.id) revisions"
    )
    rows = _select(db, columns, "LEFT JOIN", "date DESC, number DESC", filters)
    return [NoticeRow.model_validate(row | {"amended_by": amenders(db, str(row["id"]))}) for row in rows]


def _links(db: Database, id: str) -> list[Link]:
    rows = db.all(
        """SELECT target id, role, 1 cites, target IN (SELECT id FROM notices) received FROM links WHERE links.id = ?1
        UNION ALL SELECT id, role, 0, 1 FROM links WHERE target = ?1""",
        id,
    )
    return [Link(**row) for row in rows]


def jobs(db: Database, filters: Filters) -> list[JobRow]:
    """By last cum day, with those that have none last."""
    rows = []
    for row in _select(
        db, "job, jobs.revision, approved_by", "JOIN", "last_cum_date NULLS LAST, date, number", filters
    ):
        job = Job.model_validate_json(str(row.pop("job")))
        summary = {name: getattr(job, name) for name in JobRow.model_fields if name in Job.model_fields}
        summary["event"] = job.event and job.event.type
        summary["errors"] = tuple(dict.fromkeys(finding.code for finding in errors_in(job.findings)))
        summary["not_received"] = [link.id for link in _links(db, job.id) if not link.received]
        rows.append(JobRow.model_validate(summary | row))
    return rows


def failures(db: Database, search: str | None) -> list[FailureRow]:
    rows = db.all(
        "SELECT name, failure reason, received_at, sha256, path FROM files WHERE failure IS NOT NULL ORDER BY rowid"
    )
    return [
        FailureRow(**row) for row in rows if (search or "").casefold() in f"{row['name']} {row['reason']}".casefold()
    ]


def _revisions(db: Database, in_force: ParseResult) -> list[Revision]:
    id, revisions = in_force.notice.id, []
    (current,) = db.column("SELECT revision FROM notices WHERE id = ?", id)
    for revision, version, result in db.all(
        "SELECT revision, parser_version, result FROM revisions WHERE id = ? ORDER BY 1", id
    ):
        files = db.column(
            "SELECT name FROM copies JOIN files f USING (sha256) WHERE id = ? AND revision = ? ORDER BY f.rowid",
            id,
            revision,
        )
        changes = {
            change.field: change.new for change in differences(in_force, ParseResult.model_validate_json(result))
        }
        revisions.append(
            Revision(
                revision=revision,
                in_force=revision == current,
                files=tuple(files),
                parser_version=version,
                differences=changes,
            )
        )
    return revisions


def dossier(db: Database, id: str) -> Dossier:
    result, job = result_in_force(db, id), db.one("SELECT * FROM jobs WHERE id = ?", id)
    history = db.all("SELECT at, who, action, field, old, new FROM history WHERE id = ? ORDER BY sequence", id)
    return Dossier(
        id=id,
        result=result,
        doubts=tuple(open_doubts(db, id)),
        job=Job.model_validate_json(job["job"]) if job else None,
        job_revision=job["revision"] if job else None,
        approved_by=job["approved_by"] if job else None,
        approved_at=job["approved_at"] if job else None,
        revisions=tuple(_revisions(db, result)),
        links=tuple(_links(db, id)),
        history=tuple(Entry(**row) for row in history),
    )
