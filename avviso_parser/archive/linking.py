"""Keeping each job in step with its notice, the notices around it, and people's inputs.

A job is always rebuilt from what the archive holds, so the order in which notices arrived does not matter.
"""

import json
from datetime import timedelta

from avviso_parser.archive.database import Database
from avviso_parser.errors import InputError
from avviso_parser.jobs.build import assemble_job
from avviso_parser.jobs.corrections import source_of
from avviso_parser.jobs.pairing import cites, mismatch
from avviso_parser.models.job import Inputs, Job
from avviso_parser.models.notice import AdjustmentNotice, CoefficientNotice
from avviso_parser.models.result import Finding, ParseResult, error, warning
from avviso_parser.names import name_key
from avviso_parser.validate.dates import LONGEST_NOTICE_DAYS

SYSTEM = "avviso"

# What a person has to look at before a job may run, by a token that `accepted` can remember.
Doubts = dict[str, Finding]


def result_in_force(db: Database, id: str) -> ParseResult:
    (result,) = db.column("SELECT result FROM revisions JOIN notices USING (id, revision) WHERE id = ?", id)
    return ParseResult.model_validate_json(result)


def amenders(db: Database, id: str) -> list[str]:
    return db.column("SELECT id FROM links WHERE target = ? AND role = 'amends' ORDER BY id", id)


def _own_doubts(db: Database, id: str) -> Doubts:
    settle = f"compare them with `avviso show {id}`, then run `avviso accept {id} --revision N`"
    later = db.column("SELECT revision FROM revisions WHERE id = ? AND revision > 1", id)
    doubts = {
        f"revision {n}": error("revised", None, f"notice {id} came again with other content; {settle}") for n in later
    }
    return doubts | {
        f"amended by {other}": error(
            "amended", None, f"notice {other} amends {id}; if {id} still holds, run `avviso accept {id}`"
        )
        for other in amenders(db, id)
    }


def _coefficient(db: Database, notice: AdjustmentNotice) -> tuple[ParseResult | None, Doubts]:
    """Of the notices that publish this job's K, the latest."""
    ids = db.column(
        """SELECT id FROM notices WHERE kind = 'coefficient' AND id IN (
            SELECT id FROM notices WHERE kind != 'other' AND company_key = ?2 AND date BETWEEN ?3 AND ?4
            UNION SELECT id FROM links WHERE target = ?1 UNION SELECT target FROM links WHERE id = ?1
        ) ORDER BY date, number""",
        notice.id,
        name_key(notice.company or ""),
        str(notice.date),
        str(notice.date + timedelta(LONGEST_NOTICE_DAYS)),
    )
    fitting: dict[str, tuple[ParseResult, CoefficientNotice]] = {}
    doubts: Doubts = {}
    settle = f"if the job is right as it stands, run `avviso accept {notice.id}`"
    for id in ids:
        result = result_in_force(db, id)
        assert isinstance(result.notice, CoefficientNotice)
        if not (why := mismatch(notice, result.notice)):
            fitting[id] = result, result.notice
        elif cites(notice, result.notice):
            doubts[f"mismatch {id}"] = error(
                "coefficient_mismatch", None, f"notice {id} publishes a K for this one, but {why}; {settle}"
            )
    current = [pair for id, pair in fitting.items() if not set(amenders(db, id)) & set(fitting)]
    if not current:
        return None, doubts
    result, latest = current[-1]
    for _, earlier in current[:-1]:
        if earlier.k != latest.k:
            message = f"notice {earlier.id} gives K {earlier.k}, and the later {latest.id} gives {latest.k}; {settle}"
            doubts[f"two K {earlier.id} {latest.id}"] = error("coefficient_mismatch", None, message)
    return result, doubts


def _unaccepted(db: Database, id: str, doubts: Doubts) -> list[Finding]:
    accepted = json.loads(db.column("SELECT accepted FROM notices WHERE id = ?", id)[0])
    return list(dict.fromkeys(finding for token, finding in doubts.items() if token not in accepted))


def doubts_about(db: Database, id: str) -> Doubts:
    notice = result_in_force(db, id).notice
    return _own_doubts(db, id) | (_coefficient(db, notice)[1] if isinstance(notice, AdjustmentNotice) else {})


def open_doubts(db: Database, id: str) -> list[Finding]:
    return _unaccepted(db, id, doubts_about(db, id))


def build(db: Database, id: str, inputs: Inputs) -> Job:
    """Raises `InputError` where the inputs do not fit the notice."""
    result = result_in_force(db, id)
    coefficient, further = None, []
    if isinstance(result.notice, AdjustmentNotice):
        coefficient, doubts = _coefficient(db, result.notice)
        further = _unaccepted(db, id, _own_doubts(db, id) | doubts)
        further += [
            warning("amends", None, f"this notice amends {other}") for other in result.notice.referenced("amends")
        ]
    if coefficient:
        further += _unaccepted(db, coefficient.notice.id, _own_doubts(db, coefficient.notice.id))
    return assemble_job(source_of(result), inputs, source_of(coefficient) if coefficient else None, further)


def save(db: Database, job: Job, who: str) -> None:
    """A job that differs from the stored one is its next revision, and is no longer approved."""
    stored = db.one("SELECT job, revision, approved_by FROM jobs WHERE id = ?", job.id)
    if stored and Job.model_validate_json(stored["job"]) == job:
        return
    if stored and stored["approved_by"]:
        db.record(job.id, who, "approval withdrawn", "revision", str(stored["revision"]), str(stored["revision"] + 1))
    db.all(
        """INSERT INTO jobs (id, revision, status, last_cum_date, job) VALUES (?1, 1, ?2, ?3, ?4)
        ON CONFLICT (id) DO UPDATE SET
            revision = revision + 1, status = ?2, last_cum_date = ?3, job = ?4,
            approved_by = NULL, approved_at = NULL""",
        job.id,
        job.status,
        job.last_cum_date and str(job.last_cum_date),
        job.model_dump_json(),
    )


def _is_made_of_the_same(stored: Job, job: Job) -> bool:
    same = all(getattr(stored, name) == getattr(job, name) for name in ("source", "coefficient_source", "inputs"))
    return same and all(finding.code != "stale" for finding in stored.findings)


def _rebuild(db: Database, id: str, who: str, anew: bool) -> None:
    stored = db.one("SELECT job, inputs FROM jobs WHERE id = ?", id)
    try:
        job = build(db, id, Inputs.model_validate_json(stored["inputs"]) if stored else Inputs())
        if stored and not anew and _is_made_of_the_same(Job.model_validate_json(stored["job"]), job):
            return
    except InputError as problem:
        assert stored
        job = Job.model_validate_json(stored["job"])
        stale = error("stale", None, f"the job can no longer be made as it was: {problem}")
        job = job.model_copy(
            update={"status": "blocked", "findings": (stale, *(f for f in job.findings if f.code != "stale"))}
        )
    save(db, job, who)


def refresh(db: Database, id: str, who: str = SYSTEM, *, anew: bool = False) -> None:
    """Rebuild every job that a change to this notice can bear on.

    One whose notices and inputs are the same stays as the release that made it left it, unless `anew`.
    """
    for affected in db.column(
        """WITH near AS (
            SELECT ?1 AS id UNION SELECT target FROM links WHERE id = ?1 UNION SELECT id FROM links WHERE target = ?1
        ), coefficients AS (SELECT * FROM notices WHERE id IN near AND kind = 'coefficient')
        SELECT id FROM notices WHERE (kind = 'adjustment' OR id IN (SELECT id FROM jobs)) AND id IN (
            SELECT id FROM near
            UNION SELECT target FROM links WHERE id IN (SELECT id FROM coefficients)
            UNION SELECT n.id FROM coefficients c CROSS JOIN notices n
                ON n.kind != 'other' AND n.company_key = c.company_key AND n.date BETWEEN date(c.date, ?2) AND c.date
        ) ORDER BY id""",
        id,
        f"-{LONGEST_NOTICE_DAYS} days",
    ):
        _rebuild(db, affected, who, anew)
