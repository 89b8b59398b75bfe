"""The course of an event: its later notices, one after the other."""

import hashlib
from dataclasses import dataclass, field
from datetime import date, timedelta

from avviso_parser.models.dossier import Proposal
from avviso_parser.models.evidence import Span
from avviso_parser.models.follow_up import FollowUp
from avviso_parser.models.job import Amendment
from avviso_parser.models.notice import AdjustmentNotice
from avviso_parser.models.paths import EX, LAST_CUM
from avviso_parser.models.result import Finding, error, warning
from avviso_parser.story.bearing import bearing_of, cited_by, rivalry
from avviso_parser.story.changes import DAYS, Compared, Values, compare, is_same, values_of
from avviso_parser.story.materials import Doubt, Held, Materials, Order

# A job is current until a little after its ex-date, or for a year while it has none.
_AFTERWARDS, _WITHOUT_A_DAY = timedelta(7), timedelta(366)
_QUOTE_LENGTH = 300
_MOST_QUOTED = 3


@dataclass
class Course:
    """`values` are the notice's with every change that was announced, whether or not it has been accepted.

    `told` says in a few words what each later notice did. A K that was published before `fresh_from` is out of date.
    """

    values: dict[str, str]
    issued: date
    amendments: list[Amendment] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    off: Doubt | None = None
    confirmed_by: str | None = None
    fresh_from: Order | None = None
    told: dict[str, str] = field(default_factory=dict)
    warnings: list[Finding] = field(default_factory=list)

    def current_until(self, day_in_force: str) -> date:
        days = [date.fromisoformat(day) for day in (self.values[EX], day_in_force) if day]
        return max(days) + _AFTERWARDS if days and not self.off else self.issued + _WITHOUT_A_DAY


def quote(spans: tuple[Span, ...]) -> str:
    """The English, where there are both."""
    span = max(spans, key=lambda each: each.language == "en", default=None)
    words = " ".join(span.quote.split()) if span else ""
    return f'"{words[:_QUOTE_LENGTH]}{"…" * (len(words) > _QUOTE_LENGTH)}"' if words else ""


def token_of(kind: str, id: str, *content: object) -> str:
    """An acceptance is of what the person saw, and lapses if the notice comes to say something else."""
    return f"{kind} {id} {hashlib.sha256(repr(content).encode()).hexdigest()[:12]}"


def described(proposals: list[Proposal]) -> str:
    shown = [each for each in proposals if each.new and (each.new_spans or each.field == LAST_CUM)]
    return "; ".join(f"{each.field} from {each.old or 'nothing'} to {each.new}" for each in shown)


def outdated_by(proposals: list[Proposal]) -> tuple[str, ...]:
    fields = [each.field for each in proposals]
    return (*fields, *(["k"] * any(path.startswith("event.") for path in fields)))


def _not_understood(later: Held, compared: Compared) -> list[str]:
    follow_up = later.result.follow_up
    assert follow_up
    clauses = [clause for clause in later.result.clauses if clause.matters]
    clauses = [clause for clause in clauses if clause.language == "en"] or clauses
    spans = [Span(**clause.model_dump(include=set(Span.model_fields))) for clause in clauses]
    said = [f"it says {quote((span,))}" for span in spans]
    said += [f"it gives two values for {path}" for path in follow_up.in_conflict]
    said += [
        f"it gives {each.value}{f' as {each.field}' * bool(each.field)}, which the job does not have"
        for each in compared.unexplained
    ]
    return list(dict.fromkeys(said))


def _listed(reasons: list[str]) -> str:
    more = len(reasons) - _MOST_QUOTED
    return "; ".join(reasons[:_MOST_QUOTED]) + f"; and {more} more" * (more > 0)


def _look_at(job: str, later: Held, what: str, reasons: list[str]) -> Doubt:
    message = (
        f"notice {later.id} {what}{': ' * bool(reasons)}{_listed(reasons)}; read it, and if the job is right as it "
        f"stands, or once you have corrected it, run `accept {job}`"
    )
    return Doubt(token_of("seen", later.id, what, reasons), error("later_notice", None, message), later.id)


def _called_off(job: str, later: Held, follow_up: FollowUp) -> Doubt:
    what = "cancels" if follow_up.effect == "cancels" else "postpones"
    message = (
        f"notice {later.id} {what} this adjustment: {quote(follow_up.spans) or later.result.notice.subject}; "
        f"if it goes ahead, run `supply {job} last_cum_date=DAY`, and if not, `dismiss {job}`"
    )
    return Doubt(token_of("off", later.id, what), error("called_off", None, message), later.id)


def _changed(job: str, later: Held, compared: Compared) -> Doubt:
    proposals, also = compared.proposals, _not_understood(later, compared)
    words = quote(next(each.new_spans for each in proposals if each.new_spans))
    message = (
        f"notice {later.id} changes {described(proposals)}: {words}"
        + f" Beyond that, and not to be applied, {_listed(also)}" * bool(also)
        + f"; run `accept {job}` to apply the change, or `dismiss {later.id}` if it was misread"
    )
    code = "moved" if any(each.field in DAYS for each in proposals) else "corrected"
    token = token_of("change", later.id, [(each.field, each.new) for each in proposals], also)
    return Doubt(token, error(code, None, message), later.id, tuple(proposals), outdated_by(proposals))


def _take_changes(course: Course, job: Held, later: Held, compared: Compared, by_hand: Values) -> None:
    proposals, doubt = compared.proposals, _changed(job.id, later, compared)
    course.values |= {each.field: each.new for each in proposals}
    course.told[later.id] = f"changes {described(proposals)}"
    if any(each.field in DAYS or each.field.startswith("event.") for each in proposals):
        course.fresh_from = later.order
    if any(each.field in DAYS for each in proposals):
        course.off = None
    # A person may have made the same change by hand.
    is_made = all(each.new != each.old and is_same(by_hand[each.field], each.new) for each in proposals if each.new)
    if not is_made or _not_understood(later, compared):
        course.doubts.append(doubt)
    if doubt.token in job.accepted and (also := _not_understood(later, compared)):
        course.warnings.append(
            warning("applied_in_part", None, f"notice {later.id} was applied in part: {_listed(also)}")
        )
    if doubt.token in job.accepted or doubt not in course.doubts:
        course.amendments += (Amendment(**each.model_dump(include=set(Amendment.model_fields))) for each in proposals)


def _take(course: Course, job: Held, later: Held, is_sure: bool, by_hand: Values) -> None:
    follow_up = later.result.follow_up
    assert follow_up
    effect, is_off = follow_up.effect, bool(course.off and course.off.token not in job.accepted)
    compared = compare(later.id, follow_up, course.values, is_off=is_off and effect != "moves")
    is_harmless = effect in ("informs", "confirms")
    if not is_sure:
        course.told[later.id] = "is on the same company"
        if not is_harmless or any(each.field in DAYS for each in compared.proposals):
            what = "is on the same company, and may bear on this job"
            course.doubts.append(
                _look_at(job.id, later, what, [f"it says {quote(follow_up.spans)}"] * bool(follow_up.spans))
            )
    elif effect in ("postpones", "cancels") or (
        effect == "moves" and not any(p.field in DAYS for p in compared.proposals)
    ):
        course.off, course.fresh_from = _called_off(job.id, later, follow_up), later.order
        course.told[later.id] = "cancels the adjustment" if effect == "cancels" else "postpones the adjustment"
    elif compared.proposals:
        _take_changes(course, job, later, compared, by_hand)
    elif (reasons := _not_understood(later, compared)) or not is_harmless:
        course.told[later.id] = "was not understood"
        course.doubts.append(_look_at(job.id, later, "bears on this job, and was not understood", reasons))
    else:
        course.told[later.id] = "confirms the condition" if effect == "confirms" else "informs"
    if effect == "confirms" and is_sure and not compared.unexplained:
        course.confirmed_by = later.id


def _withdrawn(materials: Materials) -> dict[str, str]:
    """The later notices that a still later one takes back, and that one. The adjustment itself then stands."""
    follow_ups = {held.id for held in materials.others if held.result.follow_up}
    return {
        id: held.id
        for held in materials.others
        if held.result.follow_up and held.result.follow_up.withdraws_a_notice and not held.dismissed
        if materials.own.id not in cited_by(held)
        for id in cited_by(held) & follow_ups
    }


def follow(materials: Materials, as_read: AdjustmentNotice, corrected: AdjustmentNotice) -> Course:
    """Notices are matched to the job as people have `corrected` it, and their changes are made to it `as_read`."""
    own, by_hand = materials.own, values_of(corrected)
    course = Course(dict.fromkeys(by_hand, "") | values_of(as_read), as_read.date)
    story, withdrawn = {own.id}, _withdrawn(materials)
    for later in (held for held in materials.others if held.order > own.order):
        until = course.current_until(by_hand[EX])
        if later.result.follow_up and (bearing := bearing_of(later, corrected, story, materials.others, until)):
            if later.dismissed:
                course.told[later.id] = "was dismissed"
                continue
            story |= {later.id} if bearing == "sure" else set()
            if later.id in withdrawn:
                course.told[later.id] = f"was withdrawn by notice {withdrawn[later.id]}"
                continue
            if later.id in withdrawn.values():
                course.told[later.id] = "withdraws a later notice"
                course.doubts.append(_look_at(own.id, later, "withdraws a later notice on this job", []))
                continue
            _take(course, own, later, bearing == "sure", by_hand)
        elif later.result.notice.kind == "adjustment" and (why := rivalry(later, corrected, until)):
            course.told[later.id] = why
            course.doubts.append(_look_at(own.id, later, f"is on the same company, and {why}", []))
    return course
