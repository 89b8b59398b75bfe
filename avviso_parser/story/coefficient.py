"""Which of the notices that publish a K is the job's."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

from avviso_parser.errors import InputError
from avviso_parser.jobs.build import settings_of
from avviso_parser.jobs.corrections import corrected, source_of
from avviso_parser.jobs.pairing import cites, mismatch
from avviso_parser.models.job import Amendment, JobSource
from avviso_parser.models.notice import AdjustmentNotice, CoefficientNotice
from avviso_parser.models.paths import EX, as_text
from avviso_parser.models.result import error
from avviso_parser.story.changes import proposals_of
from avviso_parser.story.course import Course, described, outdated_by, token_of
from avviso_parser.story.materials import Doubt, Held, Materials


@dataclass
class Pairing:
    """`meant` is the latest notice that is, or claims to be, the job's: the one that a person's settings are for."""

    held: Held | None = None
    source: JobSource | None = None
    meant: str | None = None
    doubts: list[Doubt] = field(default_factory=list)
    amendments: list[Amendment] = field(default_factory=list)
    told: dict[str, str] = field(default_factory=dict)


def _as_corrected(held: Held, materials: Materials) -> CoefficientNotice:
    notice, supplied = held.result.notice, materials.supplied
    if (settings := settings_of(supplied.inputs)[1]) and supplied.for_coefficient == held.id:
        with suppress(InputError):  # The job names the setting that does not fit.
            notice = corrected(source_of(held.result), settings).notice
    assert isinstance(notice, CoefficientNotice)
    return notice


def _on(notice: AdjustmentNotice, ex_date: date | None) -> AdjustmentNotice:
    return notice.model_copy(update={"effective": notice.effective.model_copy(update={"ex_date": ex_date})})


def _propose(pairing: Pairing, materials: Materials, course: Course, held: Held, path: str, value: object) -> bool:
    """The notice gives another day or K than the adjustment did. True if a person has accepted that."""
    job = materials.own
    proposals = proposals_of(held.id, {path: (as_text(value), held.result.evidence[path].spans)}, course.values)
    message = (
        f"notice {held.id} publishes a K for this one, and changes {described(proposals)}; run "
        f"`accept {job.id}` to take both, or `dismiss {held.id}` if the job is right as it stands"
    )
    token = token_of("with K", held.id, path, as_text(value))
    finding = error("coefficient_mismatch", None, message)
    pairing.doubts.append(Doubt(token, finding, held.id, tuple(proposals), outdated_by(proposals)))
    if token in job.accepted:
        pairing.amendments += (Amendment(**each.model_dump(include=set(Amendment.model_fields))) for each in proposals)
    return token in job.accepted


def _fitting(
    pairing: Pairing, materials: Materials, course: Course, notice: AdjustmentNotice
) -> dict[str, tuple[Held, CoefficientNotice]]:
    job, claimed = materials.own, set[str]()
    fitting: dict[str, tuple[Held, CoefficientNotice]] = {}
    announced = _on(notice, date.fromisoformat(course.values[EX])) if course.values[EX] else notice
    for held in (each for each in materials.others if each.result.notice.kind == "coefficient"):
        theirs = _as_corrected(held, materials)
        linked = cites(notice, theirs) or not claimed.isdisjoint(map(theirs.id_of, theirs.references or ()))
        why = mismatch(notice, theirs, linked=linked)
        if why and not linked:
            continue
        claimed.add(held.id)
        if held.dismissed or (course.fresh_from and held.order < course.fresh_from):
            pairing.told[held.id] = "was dismissed" if held.dismissed else "gave a K that is out of date"
            continue
        pairing.meant, pairing.told[held.id] = held.id, f"publishes K {as_text(theirs.k)}".rstrip()
        is_moving = any(doubt.finding.code == "moved" and doubt.token not in job.accepted for doubt in course.doubts)
        if why and is_moving and not mismatch(announced, theirs, linked=True):
            continue
        set_aside = f"mismatch {held.id}"
        if why and set_aside not in job.accepted and not mismatch(_on(notice, None), theirs, linked=True):
            if _propose(pairing, materials, course, held, EX, theirs.effective.ex_date):
                notice, why, fitting = _on(notice, theirs.effective.ex_date), None, {}
        elif why:
            settle = f"to go on without it, run `accept {job.id}`"
            message = f"notice {held.id} publishes a K for this one, but {why}; {settle}"
            pairing.doubts.append(Doubt(set_aside, error("coefficient_mismatch", None, message), held.id))
        if not why:
            fitting[held.id] = held, theirs
    return fitting


def pair(materials: Materials, course: Course, notice: AdjustmentNotice) -> Pairing:
    """Of the notices that fit the job's values in force, the latest."""
    pairing, job = Pairing(), materials.own.id
    fitting = _fitting(pairing, materials, course, notice)
    current = [(held, theirs) for held, theirs in fitting.values() if set(held.amended_by).isdisjoint(fitting)]
    if not current:
        return pairing
    pairing.held, latest = current[-1]
    is_indirect = mismatch(_on(notice, latest.effective.ex_date or notice.effective.ex_date), latest)
    pairing.source = source_of(pairing.held.result).model_copy(update={"belongs_to": job if is_indirect else None})
    for _, earlier in current[:-1]:
        if earlier.k != latest.k:
            message = (
                f"notice {earlier.id} gives K {earlier.k}, and the later {latest.id} gives {latest.k}; to take the "
                f"later, run `accept {job}`, and to keep the earlier, `dismiss {latest.id}`"
            )
            finding = error("coefficient_mismatch", None, message)
            pairing.doubts.append(Doubt(f"two K {earlier.id} {latest.id}", finding, latest.id, outdates=("k",)))
    given = materials.supplied.inputs.k
    if latest.k and given not in (None, latest.k) and given in (theirs.k for _, theirs in fitting.values()):
        settle = f"to take that, run `accept {job}`"
        message = f"K {given} was supplied, and notice {latest.id} replaces it by {latest.k}; {settle}"
        token = token_of("later K", latest.id, as_text(latest.k))
        pairing.doubts.append(Doubt(token, error("coefficient_mismatch", None, message), latest.id, outdates=("k",)))
    if latest.k and notice.k not in (None, latest.k) and job in latest.referenced("amends"):
        _propose(pairing, materials, course, pairing.held, "k", latest.k)
    return pairing
