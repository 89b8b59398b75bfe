"""Italian against English: one value for a field, with its evidence, or the reason why there is none."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from avviso_parser.extract.readings import Reading
from avviso_parser.extract.text.offsets import Place
from avviso_parser.models.base import LANGUAGE_NAMES, Language
from avviso_parser.models.events import BasketPart
from avviso_parser.models.evidence import Evidence, Span
from avviso_parser.models.names import name_key
from avviso_parser.models.notice import Reference
from avviso_parser.models.paths import as_text
from avviso_parser.models.result import Finding, error

Locate = Callable[[Language, Place], Span]
ByLanguage = dict[Language, list[Reading]]

_SPANS_PER_READING = 6
_READINGS_PER_HALF = 6


class Settled(NamedTuple):
    value: Any
    evidence: Evidence
    finding: Finding | None = None


_NOT_STATED = Settled(None, Evidence(status="not_stated", reason="the notice does not say"))


def _key(value: Any) -> Hashable:
    if isinstance(value, tuple):
        return frozenset(map(_key, value))
    if isinstance(value, BasketPart):
        return value.quantity, name_key(value.name)
    if isinstance(value, Reference):
        return value.number, value.date
    return name_key(value) if isinstance(value, str) else value


def is_same(a: object, b: object) -> bool:
    return a == b or _key(a) == _key(b)


def _best(readings: list[Reading]) -> list[Reading]:
    if len(readings) == 1:
        return readings
    lowest = min(reading.rank for reading in readings)
    best = [reading for reading in readings if reading.rank == lowest]
    best = [reading for reading in best if not reading.loose] or best
    # One reading of each value comes first, so that the cap cannot hide a disagreement.
    firsts = {_key(reading.value): reading for reading in reversed(best)}.values()
    return list(dict.fromkeys([*reversed(firsts), *best]))[:_READINGS_PER_HALF]


def _merged_references(a: tuple[Reference, ...], b: tuple[Reference, ...]) -> tuple[Reference, ...] | None:
    """A half may leave out a reference or its date, but not give another."""
    longer, shorter = sorted((a, b), key=len, reverse=True)
    merged = {reference.number: reference for reference in longer}
    for other in shorter:
        known = merged.get(other.number)
        if known is None or (known.date and other.date and known.date != other.date):
            return None
        role = other.role if known.role == "other" or other.role == "amends" else known.role
        merged[other.number] = Reference(number=known.number, date=known.date or other.date, role=role)
    return tuple(merged.values())


def _merged_articles(a: tuple[str, ...], b: tuple[str, ...]) -> tuple[str, ...] | None:
    return a if set(b) <= set(a) else b if set(a) <= set(b) else None


_MERGERS: dict[str, Callable[[Any, Any], Any]] = {"references": _merged_references, "rule_articles": _merged_articles}


def _spans(readings: ByLanguage, locate: Locate, *, with_values: bool = False) -> tuple[Span, ...]:
    spans = (
        locate(language, place).model_copy(update={"value": _shown(reading)})
        if with_values
        else locate(language, place)
        for language, found in readings.items()
        for reading in found
        for place in reading.places[:_SPANS_PER_READING]
    )
    return tuple({(span.start, span.end): span for span in spans}.values())


def _shown(reading: Reading) -> str:
    return as_text(reading.value) if reading.status == "stated" else reading.status


def _conflict(field: str, readings: ByLanguage, locate: Locate) -> Settled:
    said = {language: list(dict.fromkeys(map(_shown, found))) for language, found in readings.items()}
    reason = ", ".join(f"the {LANGUAGE_NAMES[language]} says {' and '.join(said[language])}" for language in said)
    differ = len({frozenset(_key(reading.value) for reading in found) for found in readings.values()}) > 1
    message = f"{reason}; settle it with `set {field}=VALUE`"
    evidence = Evidence(status="conflict", spans=_spans(readings, locate, with_values=True), reason=reason)
    return Settled(None, evidence, error("language_conflict" if differ else "inconsistent", field, message))


def settle(field: str, by_language: ByLanguage, locate: Locate) -> Settled:
    best = {language: _best(readings) for language, readings in by_language.items() if readings}
    if not best:
        return _NOT_STATED
    usable = {language: found for language, found in best.items() if found[0].status != "unreadable"}
    usable = {language: found for language, found in usable.items() if not found[0].loose} or usable or best
    merge = _MERGERS.get(field) if len(usable) == 2 and all(found[0].value for found in usable.values()) else None
    if merge and (merged := merge(*(found[0].value for found in usable.values()))):
        usable = {language: [found[0]._replace(value=merged)] for language, found in usable.items()}
    readings = [reading for found in usable.values() for reading in found]
    if len({_key(reading.value) for reading in readings}) > 1:
        return _conflict(field, usable, locate)
    # Of two spellings, the one that is not all in capitals.
    chosen = min(readings, key=lambda reading: isinstance(reading.value, str) and reading.value.isupper())
    agreeing = {
        lang: found
        for lang, found in best.items()
        if lang in usable or _key(found[0].value) == _key(chosen.value) is not None
    }
    return Settled(
        chosen.value, Evidence(status=chosen.status, spans=_spans({**agreeing, **usable}, locate), reason=chosen.reason)
    )
