"""Settling a notice's fields by hand."""

import json
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from avviso_parser.errors import InputError
from avviso_parser.jobs.contract_settings import spread
from avviso_parser.jobs.currency import FOREIGN
from avviso_parser.jobs.inputs import typed_day, typed_lot, typed_number
from avviso_parser.models.base import first_problem
from avviso_parser.models.events import EVENT_MODELS
from avviso_parser.models.evidence import Status
from avviso_parser.models.job import JobSource
from avviso_parser.models.notice import CONTRACT_GROUPS, AnyNotice, ContractNotice, OtherNotice
from avviso_parser.models.paths import COMMON_FIELD, EX, LAST_CUM, as_text, flatten, nest, own_paths
from avviso_parser.models.result import Finding, ParseResult
from avviso_parser.models.trading_calendar import next_session, previous_session
from avviso_parser.validate import CODES, check

_IDENTITY = ("kind", "id", "number", "date")
_NUMBERS = ("k", "new_shares", "old_shares", "kept_shares", "subscription_price", "amount", "ordinary_dividend")
_DAYS = ("last_cum_date", "ex_date", "not_after", "since", "until", "early_exercise_suspended_on")
_LISTS = ("contract_types", "rule_articles", "months", "references", "basket")
_NOTHING = ("", "null", "none")
# Their fields have namesakes, which the last part of a path means.
_BY_FULL_PATH = ("formulas.", *(f"{group}." for group in CONTRACT_GROUPS.values()))
_PER_SERIES = ("per_series", "lotto", "lot")


@dataclass(frozen=True)
class Corrected:
    notice: ContractNotice
    statuses: dict[str, Status]
    findings: list[Finding]
    by_hand: set[str]
    amended: set[str]


def source_of(result: ParseResult) -> JobSource:
    """Of the findings, only those that cannot be found again from the values."""
    statuses: dict[str, Status] = {
        path: e.status for path, e in result.evidence.items() if e.status not in ("stated", "not_stated")
    }
    repeatable = check(result.notice, statuses)
    # A result without clauses was stored by a release whose checks were worded otherwise.
    outdated = () if result.clauses else CODES
    findings = tuple(f for f in result.findings if f not in repeatable and f.code not in outdated)
    return JobSource(sha256=result.source.sha256, notice=result.notice, statuses=statuses, findings=findings)


def correctable(notice: AnyNotice) -> list[str]:
    """The fields to offer. Those of a contract type are among them where the notice is about several types."""
    if isinstance(notice, OtherNotice):
        return []
    values, types = flatten(notice), notice.contract_types or ()

    def is_offered(path: str) -> bool:
        common = COMMON_FIELD.get(path)
        return not common or values[path] is not None or (len(types) > 1 and path in own_paths(common, types))

    return [path for path in values if path not in _IDENTITY and is_offered(path)]


def full_path(name: str, notice: AnyNotice) -> str:
    """A field by its dotted path, or by the last part of it."""
    paths = [*correctable(notice), *COMMON_FIELD]
    if notice.kind == "adjustment":
        paths += [f"event.{field}" for model in EVENT_MODELS.values() for field in model.model_fields]
    matches = (
        [name]
        if name in paths
        else list(
            dict.fromkeys(path for path in paths if path.endswith(f".{name}") and not path.startswith(_BY_FULL_PATH))
        )
    )
    if len(matches) != 1:
        raise InputError(f"`set {name}`: no such field can be set; choose from {', '.join(correctable(notice))}")
    return matches[0]


def _reference(text: str) -> dict[str, object]:
    number, *rest = text.split()
    return {"number": number} | {"date" if part[0].isdigit() else "role": part for part in rest}


def _value(path: str, text: str) -> object:
    name = path.rpartition(".")[2]
    if text.lower() in _NOTHING or (name == "base_lot" and text.lower() in _PER_SERIES):
        return None
    if name in _LISTS:
        if text.startswith("["):
            return json.loads(text)
        items = [item.strip() for item in re.split("[,+]", text) if item.strip()]
        if name == "basket":
            return [dict(zip(("quantity", "name"), item.split(maxsplit=1), strict=False)) for item in items]
        return list(map(_reference, items)) if name == "references" else items
    if name in _NUMBERS:
        if (number := typed_number(text)) <= 0:
            raise ValueError("it should be greater than 0")
        return number
    if name in _DAYS:
        return typed_day(text)
    return typed_lot(text) if name.endswith("_lot") else text.upper() if name.endswith("suffix") else text


def _follow(values: dict[str, Any], statuses: dict[str, Status], given: set[str]) -> None:
    """A field that was derived from a settled one, or that was in doubt with it, follows it."""

    def follows(path: str) -> bool:
        return path not in given and (values[path] is None or statuses.get(path) == "derived")

    for path, other, step in ((EX, LAST_CUM, next_session), (LAST_CUM, EX, previous_session)):
        if other in given and values[other] and follows(path):
            values[path], statuses[path] = step(values[other]), "derived"
    for path, other in (("company", "underlying"), ("underlying", "company")):
        if other in given and values[path] is None and path not in given:
            values[path], statuses[path] = values[other], "derived"


def _for_the_event(values: dict[str, Any], given: Collection[str]) -> dict[str, Any]:
    """Without the terms that the event, which may just have been set, does not have."""
    if "event.type" not in values:
        return values
    if (event := values["event.type"]) not in (None, *EVENT_MODELS):
        raise InputError(f"`set event.type`: choose from {', '.join(EVENT_MODELS)}")
    terms = {f"event.{name}" for name in (EVENT_MODELS[event].model_fields if event else ("type",))}
    foreign = {path for path in values if path.startswith("event.")} - terms
    if stray := sorted(foreign & set(given)):
        raise InputError(f"`set {stray[0]}`: a {event or 'notice without an event'} has no such term")
    return {path: value for path, value in values.items() if path not in foreign}


def _with_settings(
    notice: ContractNotice, statuses: dict[str, Status], given: Mapping[str, str]
) -> tuple[ContractNotice, set[str]]:
    """Also the fields that are now settled."""
    values = flatten(notice)
    for path, text in given.items():
        try:
            values[path] = _value(path, text)
        except ValueError as problem:
            raise InputError(f'`set {path}="{text}"`: {problem}') from None
        statuses[path] = "per_series" if path.endswith("base_lot") and values[path] is None else "stated"
    try:
        values = flatten(type(notice)(**nest(_for_the_event(values, given))))
        _follow(values, statuses, set(given))
        settled = spread(values, statuses, given)
        return type(notice)(**nest(values)), settled | set(given)
    except ValidationError as problem:
        place, why = first_problem(problem)
        raise InputError(f"`set {place}`: {why}") from None


def corrected(source: JobSource, settings: Mapping[str, str]) -> Corrected:
    assert not isinstance(source.notice, OtherNotice)
    statuses = dict(source.statuses)
    given = {full_path(name, source.notice): text for name, text in settings.items()}
    notice, settled = source.notice, set[str]()
    # What a person sets goes over what later notices gave.
    if amended := {amendment.field: amendment.new for amendment in source.amendments}:
        notice, settled = _with_settings(notice, statuses, amended)
        # Each of the two days then follows the other, should a person set one.
        statuses |= {path: "derived" for path in (LAST_CUM, EX) if path in amended}
    notice, by_hand = _with_settings(notice, statuses, given)
    settled |= by_hand
    values = flatten(notice)

    def stands(finding: Finding) -> bool:
        if finding.field is None:
            return True
        if finding.code == FOREIGN:  # Only a sum in euro settles it, and a setting may be no sum at all.
            return finding.field in values
        followed = source.statuses.get(finding.field) == "conflict" and statuses[finding.field] == "derived"
        return finding.field in values and finding.field not in settled and not followed

    findings = [*filter(stands, source.findings), *check(notice, statuses)]
    in_force = {path for path, text in amended.items() if path not in given and as_text(values.get(path)) == text}
    return Corrected(notice, statuses, findings, set(given), in_force)
