"""The coefficient K of each event, as an exact fraction. docs/adjustment.md gives the basis of each formula.

V is the number of old shares, N the number of new ones and P the last cum price.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from avviso_parser.advice import named
from avviso_parser.engine.rounding import round_to
from avviso_parser.errors import InputError
from avviso_parser.models.events import EVENT_MODELS, AnyEvent
from avviso_parser.models.job import Terms, Ties

_SYMBOLS = {"P": "p_cum", "N": "new_shares", "V": "old_shares", "S": "subscription_price", "D": "ordinary_dividend"}
_SYMBOLS |= {"amount": "amount", "cash": "amount", "P_ex": "p_ex", "P_other": "p_other"}


@dataclass(frozen=True)
class Formula:
    """`text` has a field for each symbol; `compute` takes the symbols by name."""

    text: str
    compute: Callable[..., Fraction]

    @property
    def symbols(self) -> dict[str, str]:
        return {symbol: term for symbol, term in _SYMBOLS.items() if f"{{{symbol}}}" in self.text}

    def written(self, values: Mapping[str, object] | None = None) -> str:
        return self.text.format_map(values or {symbol: symbol for symbol in _SYMBOLS})


_PRICES = Formula("{P_ex} / {P}", lambda P_ex, P: P_ex / P)
_RIGHTS = Formula("(({P} × {V} + {S} × {N}) / ({V} + {N})) / {P}", lambda P, V, S, N: (P * V + S * N) / (V + N) / P)
_BONUS = Formula("{V} / ({V} + {N})", lambda V, N: V / (V + N))
_EXCHANGE = Formula("{V} / {N}", lambda V, N: V / N)
_EXCHANGE_AND_CASH = Formula(
    "1 / ({N} / {V} + {cash} / {P_other})", lambda N, V, cash, P_other: 1 / (N / V + cash / P_other)
)
_DIVIDEND = Formula("({P} − {amount}) / {P}", lambda P, amount: (P - amount) / P)
_TWO_DIVIDENDS = Formula("({P} − {D} − {amount}) / ({P} − {D})", lambda P, D, amount: (P - D - amount) / (P - D))
_SHARES = Formula("({P} − {N} / {V} × {P_other}) / {P}", lambda P, N, V, P_other: (P - N / V * P_other) / P)
_SHARES_AND_CASH = Formula(
    "({P} − {N} / {V} × {P_other} − {cash}) / {P}", lambda P, N, V, P_other, cash: (P - N / V * P_other - cash) / P
)

# Events that take value out of the share: K is the fall in its price, and is below 1.
PRICED_EVENTS = ("rights_issue", "extraordinary_dividend", "share_assignment", "demerger")


def formula_for(event: str, terms: Terms) -> Formula:
    if event in PRICED_EVENTS and terms.p_ex is not None:
        return _PRICES
    match event:
        case "rights_issue":
            return _RIGHTS
        case "bonus_issue":
            return _BONUS
        case "split" | "reverse_split":
            return _EXCHANGE
        case "conversion" | "merger":
            return _EXCHANGE_AND_CASH if terms.amount else _EXCHANGE
        case "extraordinary_dividend":
            return _TWO_DIVIDENDS if terms.ordinary_dividend else _DIVIDEND
        case "share_assignment" | "demerger":
            return _SHARES_AND_CASH if terms.amount else _SHARES
        case "close_out":
            raise InputError("a close-out has no K: the contracts are settled in cash at the exchange's fair value")
    raise InputError(f'there is no formula for "{event}"; the events are {", ".join(list(EVENT_MODELS)[:-2])}')


def terms_of(event: AnyEvent) -> Terms:
    return Terms(**{name: value for name, value in event if name in Terms.model_fields})


def as_inputs(terms: Iterable[str]) -> list[str]:
    return list(dict.fromkeys("ratio" if term.endswith("_shares") else term for term in terms))


def lacking(event: str, terms: Terms) -> list[str]:
    """The inputs that the event's formula still needs, by the name of their flag."""
    return as_inputs(term for term in formula_for(event, terms).symbols.values() if getattr(terms, term) is None)


def inputs_for(event: str) -> list[str]:
    """Every input that one of the event's formulas takes."""
    if event in ("close_out", "other"):
        return []
    variants = (Terms(), Terms(p_ex=Decimal(1)), Terms(amount=Decimal(1), ordinary_dividend=Decimal(1)))
    return as_inputs(term for terms in variants for term in formula_for(event, terms).symbols.values())


def _refuse_impossible(event: str, given: Mapping[str, Decimal]) -> None:
    for symbol, value in given.items():
        if value <= 0:
            raise InputError(f"{_SYMBOLS[symbol]} is {value:f}; it must be above zero")
    if "S" in given and given["S"] >= given["P"]:
        raise InputError(
            f"the subscription price {given['S']:f} is not below the cum price {given['P']:f}, which would give "
            "K ≥ 1; check both, or pass the published K with `k`"
        )
    if "P_ex" in given and given["P_ex"] >= given["P"]:
        raise InputError(f"the ex price {given['P_ex']:f} is not below the cum price {given['P']:f}; are they swapped?")
    if "D" in given and given["D"] >= given["P"]:
        raise InputError(f"the ordinary dividend {given['D']:f} is not below the cum price {given['P']:f}")
    if (event == "split" and given["N"] <= given["V"]) or (event == "reverse_split" and given["N"] >= given["V"]):
        raise InputError(f"{given['N']:f} new shares for {given['V']:f} old is no {event.replace('_', ' ')} (NEW:OLD)")


@dataclass(frozen=True)
class Working:
    formula: Formula
    given: Mapping[str, Decimal]
    exact: Fraction

    def rounded(self, decimals: int, ties: Ties = "up") -> Decimal:
        k = round_to(self.exact, decimals, ties)
        if not k:
            raise InputError(f"K rounds to zero at {decimals} decimals; check the terms")
        return k

    def unused(self, terms: Iterable[str]) -> list[str]:
        """Those of `terms` that the formula does not take, by the name of their flag."""
        return as_inputs(term for term in terms if term not in self.formula.symbols.values())

    @property
    def steps(self) -> tuple[str, str]:
        """The formula in symbols, then in figures."""
        return self.formula.written(), self.formula.written({s: format(v, "f") for s, v in self.given.items()})


def work_out(event: str, terms: Terms) -> Working:
    if absent := lacking(event, terms):
        flags = " and ".join(map(named, absent))
        raise InputError(f"K of a {event} needs {flags}")
    formula = formula_for(event, terms)
    given: dict[str, Decimal] = {symbol: getattr(terms, term) for symbol, term in formula.symbols.items()}
    _refuse_impossible(event, given)
    exact = formula.compute(**{symbol: Fraction(value) for symbol, value in given.items()})
    if exact <= 0:
        raise InputError(f"what is paid out per share is at or above the cum price {given['P']:f}; check both")
    return Working(formula, given, exact)
