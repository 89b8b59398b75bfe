"""The fields of a notice's body, with the values that follow from those that were read."""

from datetime import date
from functools import cache
from typing import Any

from avviso_parser.extract.body import Body
from avviso_parser.extract.compare import Settled
from avviso_parser.extract.text.offsets import fold
from avviso_parser.models.events import EVENT_MODELS
from avviso_parser.models.evidence import Evidence
from avviso_parser.models.notice import AdjustmentNotice, CoefficientNotice, Kind
from avviso_parser.models.paths import EX, LAST_CUM, NOT_AFTER, flatten
from avviso_parser.models.trading_calendar import YEARS, is_trading_day, next_session, previous_session

_LIMITS = ("expiries.since", "expiries.until", "expiries.months")

Fields = dict[str, Settled]


def derived(value: Any, reason: str, source: Settled | None = None) -> Settled:
    return Settled(value, Evidence(status="derived", spans=source.evidence.spans if source else (), reason=reason))


def absent(reason: str, value: Any = None) -> Settled:
    return Settled(value, Evidence(status="not_stated", reason=reason))


def _complete_dates(fields: Fields) -> None:
    cum, ex, deadline = fields[LAST_CUM], fields[EX], fields[NOT_AFTER]
    if "conflict" in (cum.evidence.status, ex.evidence.status):
        for path in (LAST_CUM, EX):
            if fields[path].evidence.status == "not_stated":
                fields[path] = absent("it follows from a date that is in conflict")
    elif cum.value and not ex.value:
        fields[EX] = derived(next_session(cum.value), "the session after the last cum day", cum)
    elif ex.value and not cum.value and is_trading_day(ex.value):
        fields[LAST_CUM] = derived(previous_session(ex.value), "the session before the ex-date", ex)
    elif not cum.value and not ex.value and (deadline.value or cum.evidence.status == "deferred"):
        spans = deadline.evidence.spans or cum.evidence.spans
        fields[LAST_CUM] = fields[EX] = Settled(
            None, Evidence(status="deferred", spans=spans, reason="the notice gives no day")
        )
        return
    if deadline.evidence.status != "conflict" or cum.value or ex.value:
        fields[NOT_AFTER] = absent("the notice does not leave the day open until a deadline")


def _complete_names(fields: Fields, on_cover: Settled, body: Body) -> None:
    company, underlying = fields["company"], fields["underlying"]
    if company.evidence.status == "not_stated":
        if underlying.value:
            fields["company"] = underlying
        elif underlying.evidence.status == "conflict":
            fields["company"] = absent("it follows from the underlying, which is in conflict")
        elif on_cover.value and any(fold(on_cover.value) in each.half.text.folded for each in body.halves.values()):
            # Only where the text bears it out: the cover may run two companies together.
            fields["company"] = on_cover._replace(value=body.spelling(on_cover.value))
    if underlying.evidence.status == "not_stated" and fields["company"].value:
        fields["underlying"] = derived(fields["company"].value, "the company's shares", fields["company"])


def _was_read_to_its_end(fields: Fields, body: Body) -> bool:
    """The rows on codes come last, after any condition."""
    has_codes = fields["isin_policy.suffix"].evidence.spans or fields["isin_policy.new_isin"].value is not None
    reached = has_codes or fields["event.type"].value == "close_out"
    return bool(reached) and not all(tokens.half.cut_off for tokens in body.halves.values())


@cache
def _paths(kind: Kind) -> tuple[str, ...]:
    """Of the fields that a notice of this kind has, whatever its event."""
    model = AdjustmentNotice if kind == "adjustment" else CoefficientNotice
    return tuple(path for path in flatten(model(id="", number=0, date=date(YEARS[0], 1, 1))) if path != "kind")


def body_fields(body: Body, on_cover: Fields) -> Fields:
    fields = {path: body.settled(path) for path in _paths(body.kind) if path not in on_cover or path == "company"}
    if event := "event.type" in fields and fields["event.type"].value:
        fields |= {f"event.{name}": body.settled(f"event.{name}") for name in EVENT_MODELS[event].model_fields}
    _complete_dates(fields)
    _complete_names(fields, on_cover["company"], body)
    for path in ("references", "rule_articles"):
        if path in fields and fields[path].evidence.status == "not_stated":
            fields[path] = absent("the notice cites none", ())
    if body.kind == "adjustment":
        if all(fields[path].evidence.status == "not_stated" for path in _LIMITS):
            fields["expiries.until"] = body.settled("expiries")
        if fields["conditional"].value is None and _was_read_to_its_end(fields, body):
            fields["conditional"] = derived(False, "the notice names no condition")
    return fields
