"""The one place where a job is worked out from its materials."""

from dataclasses import dataclass, replace
from datetime import date

from avviso_parser.errors import InputError
from avviso_parser.jobs.build import assemble_job, settings_of
from avviso_parser.jobs.corrections import corrected, source_of
from avviso_parser.models.dossier import Closed, Condition
from avviso_parser.models.job import Amendment, Inputs, Job, JobSource
from avviso_parser.models.notice import AdjustmentNotice
from avviso_parser.models.paths import LAST_CUM, as_text
from avviso_parser.models.result import Finding, error, errors_in, warning
from avviso_parser.story.coefficient import pair
from avviso_parser.story.course import follow
from avviso_parser.story.materials import Dismissal, Doubt, Materials, Supplied
from avviso_parser.story.supplied import still_holding


@dataclass(frozen=True)
class Outcome:
    """`doubts` are those that stop the job, and `tokens` those of all doubts, settled or not.

    `told` has each notice that bears on the job, and `coefficient` the one that a person's settings would be for.
    """

    job: Job
    doubts: tuple[Doubt, ...]
    tokens: frozenset[str]
    told: dict[str, str]
    coefficient: str | None
    current_until: date
    announced_day: str | None
    condition: Condition | None
    confirmed_by: str | None
    closed: Closed | None


def _in_force(source: JobSource, inputs: Inputs, amendments: list[Amendment]) -> AdjustmentNotice:
    notice = corrected(source.model_copy(update={"amendments": tuple(amendments)}), settings_of(inputs)[0]).notice
    assert isinstance(notice, AdjustmentNotice)
    return notice


def _is_replaced(materials: Materials, doubts: list[Doubt], job: Job) -> bool:
    """By a notice that has a whole job of its own, for all of the same contracts."""
    if materials.own.result.follow_up and not doubts:
        return True
    return any(
        f"amended by {held.id}" in (doubt.token for doubt in doubts if doubt.about == job.id)
        and isinstance(notice := held.result.notice, AdjustmentNotice)
        and set(job.contract_types) <= set(notice.contract_types or ())
        and all(finding.code != "missing_field" for finding in errors_in(held.result.findings))
        for held in materials.others
    )


def _about_the_notice(materials: Materials) -> list[Finding]:
    notice = materials.adjustment.notice
    assert isinstance(notice, AdjustmentNotice)
    findings = [warning("amends", None, f"this notice amends {other}") for other in notice.referenced("amends")]
    if materials.own.result.notice.kind != "adjustment":
        findings.append(error("stale", None, f"notice {notice.id}, as it is now in force, announces no adjustment"))
    return findings


def _asked_again(supplied: Supplied, inputs: Inputs) -> list[Finding]:
    gone = [
        f"{name} {as_text(value)}"
        for name, value in supplied.inputs
        if name != "set" and value != getattr(inputs, name)
    ]
    message = f"what was supplied for the old day, {supplied.for_day}, no longer counts: {', '.join(gone)}"
    return [warning("old_day", None, message)] if gone else []


def work_out_strictly(materials: Materials, stale: Finding | None = None) -> Outcome:
    """Raises `InputError` where the inputs do not fit the notices."""
    own, supplied, source = materials.own, materials.supplied, source_of(materials.adjustment)
    assert isinstance(source.notice, AdjustmentNotice)
    course = follow(materials, source.notice, _in_force(source, supplied.inputs, []))
    pairing = pair(materials, course, _in_force(source, supplied.inputs, course.amendments))
    amendments = [*course.amendments, *pairing.amendments]
    notice = _in_force(source, supplied.inputs, amendments)
    inputs = still_holding(supplied, notice, pairing.held.id if pairing.held else None)

    # A notice on K that amends the adjustment has its say in the pairing.
    mine = [d for d in own.doubts() if d.token not in (f"amended by {each.about}" for each in pairing.doubts)]
    mine += [*course.doubts, *filter(None, [course.off]), *pairing.doubts]
    told = course.told | pairing.told
    theirs = [
        held for held in materials.others if held is pairing.held or (held.id in course.told and held.result.follow_up)
    ]
    doubts = [doubt for doubt in mine if doubt.token not in own.accepted]
    doubts += (doubt for held in theirs if not held.dismissed for doubt in held.open_doubts())
    tokens = frozenset(
        f"{doubt.about}: {doubt.token}" for doubt in (*mine, *(d for held in theirs for d in held.doubts()))
    )

    further = [
        *filter(None, [stale]),
        *(doubt.finding for doubt in doubts),
        *_about_the_notice(materials),
        *course.warnings,
    ]
    dismissal: Dismissal | None = (
        materials.dismissal if materials.dismissal and tokens <= materials.dismissal.seen else None
    )
    if dismissal:
        further.insert(0, error("dismissed", None, f"{dismissal.who} dismissed this job: {dismissal.reason}"))
    source = source.model_copy(update={"amendments": tuple(amendments)})
    job = assemble_job(source, inputs, pairing.source, dict.fromkeys(further))
    if job.missing and (asked := _asked_again(supplied, inputs)):
        job = job.model_copy(update={"findings": (*job.findings, *asked)})

    confirmed_by = materials.confirmed_by or (course.confirmed_by and f"notice {course.confirmed_by}")
    return Outcome(
        job=job,
        doubts=tuple(doubts),
        tokens=tokens,
        told=told,
        coefficient=pairing.meant,
        current_until=course.current_until(as_text(job.ex_date)),
        announced_day=next((p.new for d in reversed(doubts) for p in d.proposals if p.field == LAST_CUM), None),
        condition=("met" if confirmed_by else "open") if notice.conditional else None,
        confirmed_by=confirmed_by if notice.conditional else None,
        closed="dismissed" if dismissal else "replaced" if _is_replaced(materials, doubts, job) else None,
    )


def work_out(materials: Materials) -> Outcome:
    """Where the stored inputs no longer fit, the job is made without them, and is `stale`."""
    try:
        return work_out_strictly(materials)
    except InputError as problem:
        stale = error("stale", None, f"what was supplied no longer fits: {problem}; take it back with `supply`")
    try:
        return work_out_strictly(replace(materials, supplied=Supplied()), stale)
    except InputError as problem:
        stale = error("stale", None, f"a change that was accepted does not fit; dismiss its notice: {problem}")
    unaccepted = replace(
        materials.own, accepted=frozenset(t for t in materials.own.accepted if t.startswith("revision"))
    )
    return work_out_strictly(replace(materials, own=unaccepted, supplied=Supplied()), stale)
