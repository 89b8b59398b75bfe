"""Which readings stand, and so take their tokens, and which figures only repeat what was read."""

from collections.abc import Iterable, Mapping
from datetime import date
from fractions import Fraction
from typing import Any, NamedTuple

from avviso_parser.extract.compare import Settled, is_same
from avviso_parser.extract.fields.contract_types import is_covered, type_at
from avviso_parser.extract.readings import ASIDE, Reading
from avviso_parser.extract.text.dates import Mention
from avviso_parser.extract.text.offsets import LINE_BREAKS, Place
from avviso_parser.extract.tokens.stream import Tokens
from avviso_parser.models.evidence import Evidence
from avviso_parser.models.names import name_key
from avviso_parser.models.trading_calendar import next_session

# Stands for a token that a rule took.
TAKEN = " "
# One reading of these covers several mentions, or gives way to a more precise one without being at odds with it.
_MERGED = (
    *("references", "rule_articles", "contract_types", "event.type", "underlying", "company", "share_class"),
    *("event.new_underlying", "event.other_company", "event.other_securities"),
)
# What goes without saying. A notice with no field for it, such as the one that publishes K, may say it too.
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
_BOOKED = ("formulas.price", "formulas.lot", "rounding.", "isin_policy.")
# IDEM opened in this year.
_FIRST_YEAR = 1994
_NEAR_K = Fraction(1, 10**6)
_PAID_OUT = ("extraordinary_dividend", "share_assignment")
_NONE = Settled(None, Evidence(status="not_stated"))
_FIGURES = (
    *("k", "base_lot", "adjusted_lot", "new_shares", "old_shares", "kept_shares"),
    *("amount", "subscription_price", "ordinary_dividend"),
)


def _stands(reading: Reading, fields: Mapping[str, Settled]) -> bool:
    """A reading that another overrules has not read its words: they say something that the notice's value does not."""
    if reading.value == "threshold" and fields.get("event.type", _NONE).value not in _PAID_OUT:
        return False
    if reading.field == ASIDE or reading.field in _MERGED:
        return True
    if reading.field not in fields or reading.field == "formulas.k":
        if reading.value in _USUAL.get(reading.field, ()):
            return True
        if reading.field not in fields:
            return False
    settled = fields[reading.field]
    # K must then be supplied, whatever else is said of its formula.
    if reading.field == "formulas.k" and settled.value in ("threshold", "elsewhere"):
        return True
    if reading.loose and reading.status == "per_series":
        return True
    return settled.evidence.status == "conflict" or is_same(reading.value, settled.value)


class Sorted(NamedTuple):
    standing: list[Reading]
    # Those that give a value for what is booked, where the notice has another.
    overruled: list[Reading]
    # Where the notice speaks of a field that stays unreadable.
    unreadable: list[Place]


def sort_readings(readings: Iterable[Reading], fields: Mapping[str, Settled]) -> Sorted:
    both = Sorted([], [], [])
    for reading in readings:
        if reading.by and _stands(reading, fields):
            both.standing.append(reading)
        elif reading.by and reading.field in fields and reading.field.startswith(_BOOKED):
            both.overruled.append(reading)
        elif reading.status == "unreadable" == fields.get(reading.field, _NONE).evidence.status:
            both.unreadable.extend(reading.places)
    return both


class Known:
    """The notice's values, which any sentence may repeat."""

    def __init__(self, fields: Mapping[str, Settled], issued: date) -> None:
        values: dict[str, Any] = {path: field.value for path, field in fields.items() if field.value is not None}
        self.kind, self.event = values["kind"], values.get("event.type")
        self._issued, self._k = issued, values.get("k")
        self._types = values.get("contract_types", ())
        self._names = {name_key(values[path]) for path in ("company", "underlying") if path in values}
        self._figures = {value for path, value in values.items() if path.rpartition(".")[2] in _FIGURES}
        self._figures |= {part.quantity for part in values.get("event.basket", ())}
        if "event.amount" in values and "event.ordinary_dividend" in values:
            self._figures.add(Fraction(values["event.amount"]) + Fraction(values["event.ordinary_dividend"]))
        if values.get("event.new_shares") and values.get("event.old_shares"):
            self._figures.add(Fraction(values["event.new_shares"]) / Fraction(values["event.old_shares"]))
        self._letters = {value for path, value in values.items() if path.endswith("suffix")}
        self._days = {issued, *(value for value in values.values() if isinstance(value, date))}
        if ex_date := values.get("effective.ex_date"):
            self._days.add(next_session(ex_date))
        said = {"CASH": self.event not in ("extraordinary_dividend", None) and "event.amount" in values}
        said["DIVIDEND"] = self.event in _PAID_OUT or "dividend_future" in self._types
        said["RIGHTS"] = self.event == "rights_issue"
        said["SAVINGS|PREFERRED"] = self.event == "conversion" or values.get("share_class") in ("savings", "preferred")
        said["BASKET"] = values.get("event.method") == "basket"
        self._concepts = "|".join(["CLAUSE", *(concept for concept, is_said in said.items() if is_said)])

    def _is_past(self, mention: Mention) -> bool:
        day = mention.resolve(self._issued, past=not mention.day)
        return day is not None and day < (self._issued if mention.day else self._issued.replace(day=1))

    def seen_in(self, tokens: Tokens) -> Tokens:
        """With other companies, other contract types and days gone by marked as such, for the rules of routine."""
        codes, code = dict[int, str](), tokens.lexicon.code
        for index in tokens.where("NAME"):
            if tokens.value(index).key not in self._names:
                codes[index] = code(("NAME", "OTHER_NAME"))
        for index in tokens.where("DERIVATIVE") if self._types else ():
            if not is_covered(type_at(tokens, index), self._types):
                codes[index] = code(("OTHER_CONTRACT",))
        for index in tokens.where("DATE|MONTH"):
            if self._is_past(tokens.value(index)):
                codes[index] = code(("PAST_DATE",))
        return tokens.recoded(codes)

    def _is_year_gone_by(self, tokens: Tokens, index: int) -> bool:
        written = tokens.written(index)
        return (
            written.isdigit()
            and tokens.is_a(index - 1, "IN|OF|FROM")
            and _FIRST_YEAR <= int(written) < self._issued.year
        )

    def _is_in_k(self, tokens: Tokens, index: int) -> bool:
        """A side of the fraction that gives K, or the ratio, as in "10/11"."""
        for top in (index, index - 2):
            if (
                top > 0
                and tokens.is_a(top, "NUMBER")
                and tokens.is_a(top + 1, "OVER")
                and tokens.is_a(top + 2, "NUMBER")
            ):
                above, below = tokens.number(top), tokens.number(top + 2)
                if above and below and self._k and abs(Fraction(above) / Fraction(below) - Fraction(self._k)) < _NEAR_K:
                    return True
        return False

    def repeats(self, tokens: Tokens, index: int) -> bool:
        if tokens.is_a(index, self._concepts):
            return True
        if tokens.is_a(index, "UNKNOWN"):
            # A scrap of a formula, or a speck that OCR took for letters.
            return len(tokens.written(index)) < 3
        if tokens.is_a(index, "DATE"):
            return tokens.value(index).resolve(self._issued) in self._days
        if tokens.is_a(index, "SUM"):
            return tokens.value(index) in self._figures
        if tokens.is_a(index, "LETTER"):
            return tokens.written(index).strip("\"' ").upper() in self._letters
        if tokens.is_a(index, "NUMBER"):
            # Five contracts are not the five new shares of the ratio.
            if tokens.is_a(index + 1, "CONTRACT|DERIVATIVE|SERIES|EXPIRY|DAY|SESSION|DECIMAL|PERCENT|A_MONTH|POSITION"):
                return False
            return (
                self._is_year_gone_by(tokens, index)
                or self._is_in_k(tokens, index)
                or _is_page_number(tokens, index)
                or (tokens.is_a(index - 1, "COLON") and tokens.is_a(index + 1, "UNBRACKET"))
                or tokens.number(index) in self._figures
                or tokens.number(index, whole=True) in self._figures
            )
        return False


def _is_page_number(tokens: Tokens, index: int) -> bool:
    """A lone digit that cleaning left, since a formula or a day might have needed it."""
    plain, (start, end) = tokens.half.text.plain, tokens.place(index)
    if end - start > 1:
        return False
    on_its_own_line = plain[start - 1 : start] in LINE_BREAKS and plain[end : end + 1] in LINE_BREAKS
    before_a_title = plain[end + 1 : end + 6].isupper() and index - tokens.clause_at(index).start < 2
    return on_its_own_line or before_a_title or tokens.is_a(index + 1, "EXCHANGE")
