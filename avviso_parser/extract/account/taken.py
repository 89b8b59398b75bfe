"""Which readings stand, and so take their tokens, and which figures only repeat what was read."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from avviso_parser.extract.compare import Settled, is_same
from avviso_parser.extract.fields.contract_types import is_covered, type_at
from avviso_parser.extract.readings import ASIDE, Reading
from avviso_parser.extract.tokens.stream import Tokens
from avviso_parser.trading_calendar import next_session

# One reading of these covers several mentions, or gives way to a more precise one without being at odds with it.
_MERGED = ("references", "rule_articles", "contract_types", "event.type", "underlying", "company")
_MERGED += ("event.new_underlying", "event.other_company", "event.other_securities", "share_class")
# What goes without saying. A notice that has no field for it, such as the one that publishes K, may say it all the same.
_USUAL: dict[str, tuple[object, ...]] = {
    "formulas.k": ("ex_over_cum", "from_terms", "elsewhere"),
    "formulas.price": ("times_k",),
    "formulas.lot": ("over_k",),
    "rounding.k_decimals": (6,),
    "rounding.price_decimals": (4,),
    "rounding.lot_rule": ("nearest",),
    "isin_policy.new_isin": (True,),
    "isin_policy.suffix": ("X",),
    "isin_policy.repeat_suffix": ("XX", "Y"),
    "long_orders_cancelled": (True,),
}
_FIGURES = ("k", "base_lot", "adjusted_lot", "new_shares", "old_shares", "kept_shares", "amount", "subscription_price")
_FIGURES += ("ordinary_dividend",)


def stands(reading: Reading, fields: Mapping[str, Settled]) -> bool:
    """A reading that another overrules has not read its words: they say something that the notice's value does not."""
    if reading.field == ASIDE or reading.field in _MERGED:
        return True
    if reading.field not in fields or reading.field == "formulas.k":
        if reading.value in _USUAL.get(reading.field, ()):
            return True
        if reading.field not in fields:
            return False
    settled = fields[reading.field]
    if reading.loose and reading.status == "per_series":
        return True
    return settled.evidence.status == "conflict" or is_same(reading.value, settled.value)


class Known:
    """The notice's values, which any sentence may repeat."""

    def __init__(self, fields: Mapping[str, Settled], issued: date) -> None:
        values: dict[str, Any] = {path: field.value for path, field in fields.items() if field.value is not None}
        self._issued = issued
        self._types = values.get("contract_types")
        self._figures = {value for path, value in values.items() if path.rpartition(".")[2] in _FIGURES}
        self._figures |= {part.quantity for part in values.get("event.basket", ())}
        self._letters = {value for path, value in values.items() if path.endswith("suffix")}
        self._days = {value for value in values.values() if isinstance(value, date)}
        if ex_date := values.get("effective.ex_date"):
            self._days.add(next_session(ex_date))

    def repeats(self, tokens: Tokens, index: int) -> bool:
        if tokens.is_a(index, "DERIVATIVE"):
            return not self._types or is_covered(type_at(tokens, index), self._types)
        if tokens.is_a(index, "DATE"):
            day = tokens.value(index).resolve(self._issued)
            return day is not None and (day in self._days or day <= self._issued)
        if tokens.is_a(index, "SUM"):
            return tokens.value(index) in self._figures
        if tokens.is_a(index, "LETTER"):
            return tokens.written(index).strip("\"' ").upper() in self._letters
        return tokens.is_a(index, "NUMBER") and not self._figures.isdisjoint(_either_way(tokens, index))


def _either_way(tokens: Tokens, index: int) -> Iterator[object]:
    yield tokens.number(index)
    yield tokens.number(index, whole=True)
