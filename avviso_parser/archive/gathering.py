"""Gathering from the archive what a job is worked out from."""

import json
from dataclasses import replace
from datetime import date, timedelta
from typing import Protocol

from avviso_parser.archive.database import Database
from avviso_parser.archive.records import words_of
from avviso_parser.models.job import Inputs, Job
from avviso_parser.models.names import name_key
from avviso_parser.models.result import ParseResult, Source
from avviso_parser.story.materials import Dismissal, Held, Materials, Supplied
from avviso_parser.story.outcome import Outcome, work_out, work_out_strictly

# An earlier adjustment of the same company may be the one that a later notice means.
_LOOKING_BACK = timedelta(45)
_FIRST_LOOK = timedelta(14)


class _Row(Protocol):
    def __getitem__(self, column: str, /) -> str: ...


def result_in_force(db: Database, id: str) -> ParseResult:
    (result,) = db.column("SELECT result FROM revisions JOIN notices USING (id, revision) WHERE id = ?", id)
    return ParseResult.model_validate_json(result)


def amenders(db: Database, id: str) -> list[str]:
    return db.column("SELECT id FROM links WHERE target = ? AND role = 'amends' ORDER BY id", id)


def is_dismissed(db: Database, id: str) -> bool:
    return bool(db.one("SELECT 1 FROM dismissals WHERE id = ?", id))


def held(db: Database, id: str) -> Held:
    result = result_in_force(db, id)
    # What a follow-up amends is told by what it says, and a dismissed notice on K amends nothing.
    amended_by = db.column(
        """SELECT id FROM links JOIN notices USING (id) WHERE target = ? AND role = 'amends'
        AND (kind = 'adjustment' OR kind = 'coefficient' AND id NOT IN (SELECT id FROM dismissals)) ORDER BY id""",
        id,
    )
    return Held(
        result=result,
        words="".join(db.column("SELECT words FROM follow_ups WHERE id = ?", id)) or words_of(result),
        editions=db.column("SELECT count(*) FROM revisions WHERE id = ?", id)[0],
        amended_by=tuple(amended_by),
        accepted=frozenset(json.loads(db.column("SELECT accepted FROM notices WHERE id = ?", id)[0])),
        dismissed=is_dismissed(db, id),
    )


def _adjustment(db: Database, own: Held, row: _Row | None) -> ParseResult | None:
    """The edition in force; else the latest that is an adjustment; else the one that the stored job was made from."""
    if own.result.notice.kind == "adjustment":
        return own.result
    for text in db.column("SELECT result FROM revisions WHERE id = ? ORDER BY revision DESC", own.id):
        if (result := ParseResult.model_validate_json(text)).notice.kind == "adjustment":
            return result
    if row is None:
        return None
    source = Job.model_validate_json(row["job"]).source
    return ParseResult(source=Source(name="", sha256=source.sha256, format="text"), notice=source.notice, evidence={})


def names_of(*companies: str | None) -> list[str]:
    return sorted({name_key(company or "") for company in companies} - {""})


def _near(db: Database, id: str, names: list[str], since: date, until: date) -> set[str]:
    """More than will turn out to bear on the job: those on its company, and those that cite it or one of them."""
    ids = set(db.column("SELECT target FROM links JOIN notices ON target = notices.id WHERE links.id = ?", id))
    for name in names:
        ids.update(
            db.column(
                """SELECT id FROM notices WHERE kind != 'other' AND company_key = ?1 AND date BETWEEN ?2 AND ?4
                UNION SELECT id FROM follow_ups WHERE date BETWEEN ?3 AND ?4 AND instr(replace(words, ' ', ''), ?1)""",
                *(name, str(since - _LOOKING_BACK), str(since), str(until)),
            )
        )
    cited = [
        id,
        *db.column(
            "SELECT id FROM notices WHERE id IN (SELECT value FROM json_each(?)) AND kind != 'adjustment'",
            json.dumps([*ids]),
        ),
    ]
    while cited:
        citing = db.all("SELECT id, kind FROM links JOIN notices USING (id) WHERE target = ?", cited.pop())
        cited += (row["id"] for row in citing if row["id"] not in ids and row["kind"] != "adjustment")
        ids.update(row["id"] for row in citing)
    return ids - {id}


def _materials(db: Database, id: str) -> Materials | None:
    own, row = held(db, id), db.one("SELECT * FROM jobs WHERE id = ?", id)
    if not (adjustment := _adjustment(db, own, row)):
        return None
    if row is None:
        return Materials(own, adjustment, (), Supplied())
    for_day = date.fromisoformat(row["for_day"]) if row["for_day"] else None
    supplied = Supplied(Inputs.model_validate_json(row["inputs"]), for_day, row["for_coefficient"])
    dismissal = None
    if by := db.one("SELECT who, reason, seen FROM dismissals WHERE id = ?", id):
        dismissal = Dismissal(by["who"], by["reason"], frozenset(json.loads(by["seen"])))
    return Materials(own, adjustment, (), supplied, dismissal, row["confirmed_by"])


def outcome_of(db: Database, id: str, supplied: Supplied | None = None) -> Outcome | None:
    """None for a notice that has no job. With `supplied` in place of what is stored, inputs that do not fit raise."""
    if not (materials := _materials(db, id)):
        return None
    materials = replace(materials, supplied=supplied or materials.supplied)
    notice, settings = materials.adjustment.notice, materials.supplied.inputs.set
    names = names_of(notice.company, getattr(notice, "underlying", None), *map(settings.get, ("company", "underlying")))
    until, gathered, outcome = notice.date + _FIRST_LOOK, None, None
    # A postponement keeps the job current for longer, which brings further notices into view.
    while (ids := _near(db, id, names, notice.date, until)) != gathered:
        others = sorted((held(db, other) for other in ids), key=lambda each: each.order)
        outcome = (work_out_strictly if supplied else work_out)(replace(materials, others=tuple(others)))
        until, gathered = max(until, outcome.current_until), ids
    return outcome
