"""Whether another notice bears on a job, and how surely."""

from collections.abc import Collection
from datetime import date
from typing import Literal

from avviso_parser.models.names import name_key
from avviso_parser.models.notice import AdjustmentNotice
from avviso_parser.models.result import errors_in
from avviso_parser.story.materials import Held

Bearing = Literal["sure", "unsure"]


def cited_by(held: Held) -> set[str]:
    notice, follow_up = held.result.notice, held.result.follow_up
    return set(map(notice.id_of, follow_up.references if follow_up else getattr(notice, "references", None) or ()))


def _is_same_company(notice: AdjustmentNotice, other: AdjustmentNotice) -> bool:
    ours, theirs = ({name_key(name) for name in (n.company, n.underlying) if name} for n in (notice, other))
    return not ours.isdisjoint(theirs) and len({notice.share_class, other.share_class} - {None}) < 2


def _overlap(ours: Collection[str] | None, theirs: Collection[str] | None) -> bool:
    return not ours or not theirs or not set(ours).isdisjoint(theirs)


def bearing_of(
    later: Held, notice: AdjustmentNotice, story: Collection[str], others: Collection[Held], until: date
) -> Bearing | None:
    """Of a follow-up. `story` are the notices that are surely on this event, and the job is current `until` a day."""
    follow_up = later.result.follow_up
    assert follow_up
    cited, names = cited_by(later), later.names(notice.company, notice.underlying)
    is_current = later.result.notice.date <= until
    if not cited.isdisjoint(story):
        if follow_up.effect == "unclear" and not is_current:
            return None
        # It may have a digit of the number wrong.
        is_on_another = not names and any(
            later.names(held.result.notice.company) for held in others if held is not later
        )
        return "unsure" if is_on_another else "sure"
    if not is_current or not (
        names or any(held.id in cited and held.result.notice.kind == "coefficient" for held in others)
    ):
        return None
    adjustments = {held.id: each for held in others if isinstance(each := held.result.notice, AdjustmentNotice)}
    event = notice.event.type if notice.event else None
    theirs = [each for id, each in adjustments.items() if id in cited]
    if follow_up.event not in (None, event):
        theirs += [each for each in adjustments.values() if each.event and each.event.type == follow_up.event]
    if theirs and all(each.event and event and each.event.type != event for each in theirs):
        return None
    is_plain = (
        not theirs and follow_up.event in (None, event) and _overlap(notice.contract_types, follow_up.contract_types)
    )
    on_k_alone = any(held.id in cited and held.result.notice.kind == "coefficient" for held in others)
    return "sure" if is_plain and names and not on_k_alone else "unsure"


def rivalry(later: Held, notice: AdjustmentNotice, until: date) -> str | None:
    """Why a later notice that reads as an adjustment of its own may in truth be about this one."""
    other = later.result.notice
    assert isinstance(other, AdjustmentNotice)
    if other.date > until or notice.id in other.referenced("amends"):
        return None
    is_whole = not any(finding.code in ("missing_field", "called_off") for finding in errors_in(later.result.findings))
    is_near = _is_same_company(notice, other) or (
        not is_whole and (later.names(notice.company) or notice.id in cited_by(later))
    )
    if not is_near or (is_whole and not _overlap(notice.contract_types, other.contract_types)):
        return None
    if not is_whole:
        is_sister = other.event == notice.event and other.effective == notice.effective
        return (
            None if is_sister and not _overlap(notice.contract_types, other.contract_types) else "was not read in full"
        )
    if other.method == "close_out" or notice.id in cited_by(later):
        return "adjusts the same contracts"
    is_same_event = other.event and notice.event and other.event.type == notice.event.type
    if is_same_event and (other.event, other.effective) != (notice.event, notice.effective):
        return "announces the same kind of event, with another day or other terms"
    return None
