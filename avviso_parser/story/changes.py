"""What a later notice's values change, held against those of the job."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from avviso_parser.models.dossier import Proposal
from avviso_parser.models.evidence import Span
from avviso_parser.models.follow_up import FollowUp, Statement
from avviso_parser.models.notice import ContractNotice
from avviso_parser.models.paths import COMMON_FIELD, EX, LAST_CUM, NOT_AFTER, as_text, flatten
from avviso_parser.models.trading_calendar import next_session, previous_session

Values = Mapping[str, str]

DAYS = (LAST_CUM, EX)
_SUSPENDED = "early_exercise_suspended_on"
_ADJUSTED_LOTS = ("adjusted_lot", *(path for path, common in COMMON_FIELD.items() if common == "adjusted_lot"))
# The fields that a figure can stand for, where a notice says only that it replaces another.
_BY_OLD_VALUE = ("event.", "rounding.", "isin_policy.", *DAYS, "k", "base_lot", "adjusted_lot", *COMMON_FIELD)


class Compared(NamedTuple):
    """`unexplained` are values that the job does not have, and that cannot be put in the place of any."""

    proposals: list[Proposal]
    unexplained: list[Statement]


def values_of(notice: ContractNotice) -> dict[str, str]:
    return {path: as_text(value) for path, value in flatten(notice).items()}


def is_same(a: str, b: str) -> bool:
    try:
        return a == b or Decimal(a) == Decimal(b)
    except InvalidOperation:
        return False


def _by_old_value(was: str, values: Values) -> str | None:
    had_it = [path for path in values if path.startswith(_BY_OLD_VALUE) and is_same(values[path], was)]
    return had_it[0] if len(had_it) == 1 else None


def _field_of(statement: Statement, values: Values, follow_up: FollowUp) -> str | None:
    """The field that the statement gives anew, if the notice is one that does so."""
    was = next((each.was for each in follow_up.statements if each.was and is_same(each.value, statement.value)), None)
    # The old value tells best which field is meant: "effective date" is said of both days, and "lot" of either type's.
    if was and (field := _by_old_value(was, values)):
        return field
    field = statement.field
    if field is None or field not in values or (was and field not in DAYS and not is_same(values[field], was)):
        return None
    # A later notice names an expiry for many reasons, and seldom to limit the adjustment.
    gives = field in DAYS or follow_up.effect in ("corrects", "moves")
    return field if gives and not field.startswith("expiries.") else None


def _consequences(given: Values, values: Values) -> Iterator[tuple[str, str]]:
    """What the first notice worked out from the old values no longer holds."""
    if LAST_CUM in given and EX not in given:
        yield EX, str(next_session(date.fromisoformat(given[LAST_CUM])))
    if EX in given and LAST_CUM not in given:
        yield LAST_CUM, str(previous_session(date.fromisoformat(given[EX])))
    outdated = [NOT_AFTER, _SUSPENDED] if set(DAYS) & set(given) else []
    if any(path.startswith("event.") for path in given):
        outdated += ["k", *_ADJUSTED_LOTS]
    if any(path == "k" or path.endswith("base_lot") for path in given):
        outdated += _ADJUSTED_LOTS
    yield from ((path, "") for path in dict.fromkeys(outdated) if values.get(path) and path not in given)


def proposals_of(id: str, given: Mapping[str, tuple[str, tuple[Span, ...]]], values: Values) -> list[Proposal]:
    following = {path: (new, ()) for path, new in _consequences({p: v for p, (v, _) in given.items()}, values)}
    return [
        Proposal(notice=id, field=path, old=values[path], new=new, new_spans=spans)
        for path, (new, spans) in {**given, **following}.items()
    ]


def _is_on_other_contracts(follow_up: FollowUp, values: Values) -> bool:
    ours = values["contract_types"].split(", ")
    return bool(follow_up.contract_types and values["contract_types"]) and set(ours).isdisjoint(
        follow_up.contract_types or ()
    )


def compare(id: str, follow_up: FollowUp, values: Values, *, is_off: bool) -> Compared:
    """Where the event `is_off`, even its old day is news."""
    given: dict[str, tuple[str, tuple[Span, ...]]] = {}
    left = []
    for statement in follow_up.statements:
        field = None if follow_up.effect == "unclear" else _field_of(statement, values, follow_up)
        if field and not field.startswith(("event.", "effective.")) and _is_on_other_contracts(follow_up, values):
            field = None
        if (not statement.field or field in given) and any(
            is_same(statement.value, value) for value, _ in given.values()
        ):
            continue
        if field is None or field in given:
            left.append(statement)
        elif not is_same(values[field], statement.value) or (is_off and field in DAYS):
            given[field] = statement.value, statement.spans
    proposals = proposals_of(id, given, values)
    known = [*values.values(), *(each.new for each in proposals)]

    def is_known(statement: Statement) -> bool:
        # A lot is as likely to be named by its size after the adjustment, and a day by the one before it.
        is_loose = statement.field is None or statement.field in (*DAYS, "base_lot", "adjusted_lot")
        candidates = known if is_loose else [values.get(statement.field or "", "")]
        return any(is_same(statement.value, value) for value in candidates)

    return Compared(proposals, [statement for statement in left if not is_known(statement)])
