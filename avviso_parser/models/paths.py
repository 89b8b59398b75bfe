"""A notice as a flat table of dotted paths, and its values as the text that people see and type."""

import hashlib
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import cache
from typing import Any

from avviso_parser.models.events import BasketPart
from avviso_parser.models.names import name_key
from avviso_parser.models.notice import CONTRACT_GROUPS, AnyNotice, ContractType, Reference

LAST_CUM, EX, NOT_AFTER = "effective.last_cum_date", "effective.ex_date", "effective.not_after"
# The fields that a contract type may have a value of its own for, and the common field behind each such value.
PER_CONTRACT = ("base_lot", "adjusted_lot", "rounding.price_decimals")
COMMON_FIELD = {
    f"{group}.{path.rpartition('.')[2]}": path for group in CONTRACT_GROUPS.values() for path in PER_CONTRACT
}

_FIRST = ("kind", "id", "number", "date", "market", "subject", "company", "underlying", "share_class")
_GROUPS = ("event", "effective", "expiries", "formulas", "rounding", "isin_policy", *CONTRACT_GROUPS.values())
_THEN = ("contract_types", "event", "references", "effective", "expiries", "formulas", "rounding")


@cache
def _in_reading_order(names: tuple[str, ...]) -> list[str]:
    return list(dict.fromkeys(name for name in (*_FIRST, *_THEN, *names) if name in names))


@cache
def _paths_in(group: str, names: tuple[str, ...]) -> list[str]:
    return [f"{group}.{name}" for name in names]


def flatten(notice: AnyNotice) -> dict[str, Any]:
    """Every field by its path, in reading order."""
    fields = notice.__dict__
    flat: dict[str, Any] = {}
    for name in _in_reading_order(tuple(fields)):
        value = fields[name]
        if value is not None and name in _GROUPS:
            inner = value.__dict__
            flat.update(zip(_paths_in(name, tuple(inner)), inner.values(), strict=True))
        else:
            flat["event.type" if name == "event" else name] = value
    return flat


def own_paths(common: str, contracts: Iterable[ContractType] | None = None) -> list[str]:
    """Where these contract types, or all of them, keep their own value of a common field."""
    return [f"{CONTRACT_GROUPS[each]}.{common.rpartition('.')[2]}" for each in contracts or CONTRACT_GROUPS]


def nest(flat: Mapping[str, Any]) -> dict[str, Any]:
    """The reverse of `flatten`, ready for validation."""
    nested: dict[str, Any] = {}
    for path, value in flat.items():
        group, _, name = path.rpartition(".")
        (nested.setdefault(group, {}) if group else nested)[name] = value
    if "event" in nested and nested["event"].get("type") is None:
        nested["event"] = None
    return nested


def as_text(value: object) -> str:
    """A value as `--set` accepts it back."""
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case Decimal():
            return format(value, "f")
        case Reference():
            return " ".join(str(part) for part in (value.number, value.date, value.role) if part is not None)
        case BasketPart():
            return f"{value.quantity} {value.name}"
        case tuple():
            return ", ".join(map(as_text, value))
    return str(value)


def fingerprint(notice: AnyNotice) -> str:
    """Equal for two forms of one notice, whatever their letter case, wrapping and punctuation in names."""
    values = [
        (path, name_key(value) if isinstance(value, str) else as_text(value).casefold())
        for path, value in flatten(notice).items()
        if value is not None and path != "market" and (path != "subject" or notice.kind == "other")
    ]
    return hashlib.sha256(repr(values).encode()).hexdigest()
