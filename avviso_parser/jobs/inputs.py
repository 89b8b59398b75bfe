"""Inputs as people type them, to `Inputs`. Each error names the input."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, TypedDict

from pydantic import ValidationError

from avviso_parser.advice import named
from avviso_parser.errors import InputError
from avviso_parser.models.base import first_problem
from avviso_parser.models.job import Inputs, Ties, UnreadClause
from avviso_parser.models.paths import as_text

_NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d+)?|[.,]\d+)", re.ASCII)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:[.,]\d{3})+", re.ASCII)
_DAY_FIRST = re.compile(r"(\d\d?)[/.-](\d\d?)[/.-](\d{4})", re.ASCII)


Figure = Decimal | int | str | None


class TypedInputs(TypedDict, total=False):
    k: Figure
    p_cum: Figure
    p_ex: Figure
    ratio: str | tuple[Figure, Figure] | None
    subscription_price: Figure
    amount: Figure
    ordinary_dividend: Figure
    p_other: Figure
    last_cum_date: date | str | None
    lot: int | str | None
    repeat_suffix: str | None
    ties: Ties | None
    standard_formula: bool | None
    set: Mapping[str, object] | None
    accept_unread: bool | None


def typed_number(value: object) -> Decimal:
    """A comma is a decimal comma. A float is taken as it prints."""
    if isinstance(value, Decimal | float) and Decimal(str(value)).is_finite():
        return Decimal(str(value))
    if not _NUMBER.fullmatch(text := str(value).strip()):
        raise ValueError("it should be a number such as 0.90 or 0,90")
    return Decimal(text.replace(",", "."))


def typed_lot(value: object) -> object:
    text = str(value).strip()
    return re.sub("[.,]", "", text) if isinstance(value, str) and _THOUSANDS.fullmatch(text) else text


def typed_day(value: object) -> date:
    text = str(value).strip()
    try:
        if parts := _DAY_FIRST.fullmatch(text):
            return date(*map(int, reversed(parts.groups())))
        return date.fromisoformat(text)
    except ValueError:
        raise ValueError("it should be a date such as 2020-10-02 or 02/10/2020") from None


def _ratio(value: object) -> tuple[Decimal, ...]:
    sides = value if isinstance(value, tuple | list) else str(value).split(":")
    if len(sides) != 2:
        raise ValueError("it should be NEW:OLD, such as 8:5")
    if any(isinstance(side, str) and side.strip()[-4:] in (".000", ",000") for side in sides):
        raise ValueError("write it without a thousands mark")
    return tuple(map(typed_number, sides))


def _settings(value: Any) -> dict[str, str]:
    if isinstance(value, Mapping):
        return {str(path): as_text(tuple(new) if isinstance(new, list) else new) for path, new in value.items()}
    pairs = [str(pair).partition("=") for pair in ([value] if isinstance(value, str) else value)]
    if not all(equals for _, equals, _ in pairs):
        raise ValueError("it should be FIELD=VALUE, such as base_lot=500")
    return {path.strip(): new.strip() for path, _, new in pairs}


_READERS: dict[str, Callable[[Any], object]] = {
    **dict.fromkeys(
        ("k", "p_cum", "p_ex", "subscription_price", "amount", "ordinary_dividend", "p_other"), typed_number
    ),
    "ratio": _ratio,
    "last_cum_date": typed_day,
    "lot": typed_lot,
    "repeat_suffix": lambda value: str(value).strip().upper(),
    "ties": str,
    "standard_formula": lambda value: value,
    "set": _settings,
}


def _accepted(answer: object, earlier: Inputs | None, unread: Iterable[UnreadClause]) -> tuple[UnreadClause, ...]:
    before = earlier.accepted_clauses if earlier else ()
    if answer is None:
        return before
    if not isinstance(answer, bool) and answer != "":
        raise InputError(f'{named("accept_unread")} "{answer}": it should be true or false')
    return tuple(dict.fromkeys([*before, *unread])) if answer else ()


def read_inputs(
    typed: Mapping[str, object], earlier: Inputs | None = None, unread: Iterable[UnreadClause] = ()
) -> Inputs:
    """`typed` goes over `earlier`. None leaves an input as it was, and an empty text takes it back.

    `unread` are the clauses that stand now, which are all that `accept_unread` accepts.
    """
    values: dict[str, Any] = earlier.model_dump(exclude_defaults=True) if earlier else {}
    for name, value in typed.items():
        if name == "accept_unread":
            values["accepted_clauses"] = _accepted(value, earlier, unread)
        elif name not in _READERS:
            raise InputError(f'there is no input "{name}"; choose from {", ".join(_READERS)}, accept_unread')
        elif value == "":
            values.pop(name, None)
        elif value is not None:
            try:
                new = _READERS[name](value)
            except (ValueError, TypeError) as problem:
                raise InputError(f'{named(name)} "{value}": {problem}') from None
            values[name] = values.get("set", {}) | new if isinstance(new, dict) else new
    try:
        return Inputs(**values)
    except ValidationError as problem:
        place, why = first_problem(problem)
        name = place.partition(".")[0]
        raise InputError(f'{named(name)} "{typed.get(name)}": {why}') from None
