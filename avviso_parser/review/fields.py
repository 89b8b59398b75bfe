"""A result's fields, in the words and the order of a reviewer."""

from collections.abc import Iterable
from dataclasses import dataclass

from avviso_parser.models.dossier import InForce
from avviso_parser.models.evidence import Evidence
from avviso_parser.models.paths import COMMON_FIELD, as_text, flatten
from avviso_parser.models.result import ParseResult, fields_to_show

_CONTRACTS = {"options": "options", "futures": "futures", "dividend_futures": "dividend futures"}


def _with_each_type(common: str, label: str) -> dict[str, str]:
    own = (path for path in COMMON_FIELD if COMMON_FIELD[path] == common)
    return {common: label} | {path: f"{label}, {_CONTRACTS[path.partition('.')[0]]}" for path in own}


_GROUPS = {
    "Contracts": {
        "company": "Company",
        "underlying": "Underlying",
        "share_class": "Share class",
        "contract_types": "Contracts",
        "expiries.since": "Expiries from",
        "expiries.until": "Expiries up to",
        "expiries.months": "Expiries",
    },
    "Event": {
        "event.type": "Event",
        "event.method": "Method",
        "event.new_shares": "New shares",
        "event.old_shares": "For old shares",
        "event.kept_shares": "Old shares kept",
        "event.subscription_price": "Subscription price, euro",
        "event.amount": "Amount per share, euro",
        "event.ordinary_dividend": "Ordinary dividend, euro",
        "event.other_securities": "Warrants or bonds",
        "event.new_underlying": "New underlying",
        "event.other_company": "Other company",
        "event.basket": "Basket",
        "conditional": "Conditional",
    },
    "Dates": {
        "effective.last_cum_date": "Last cum day",
        "effective.ex_date": "Ex-date",
        "effective.not_after": "Not after",
        "early_exercise_suspended_on": "No early exercise on",
    },
    "Adjustment": {
        "k": "K",
        **_with_each_type("base_lot", "Base lot"),
        **_with_each_type("adjusted_lot", "Adjusted lot"),
        "rounding.k_decimals": "Decimals of K",
        **_with_each_type("rounding.price_decimals", "Decimals of prices"),
        "rounding.lot_rule": "Lot rounding",
        "formulas.k": "Formula for K",
        "formulas.price": "New price",
        "formulas.lot": "New lot",
        "isin_policy.new_isin": "New ISIN",
        "isin_policy.suffix": "Suffix",
        "isin_policy.repeat_suffix": "Suffix if adjusted before",
        "long_orders_cancelled": "Long orders cancelled",
    },
    "Notice": {
        "number": "Number",
        "date": "Date",
        "market": "Market",
        "subject": "Subject",
        "references": "Refers to",
        "rule_articles": "Rule articles",
    },
}
LABELS = {path: label for group in _GROUPS.values() for path, label in group.items()}
INPUT_LABELS = {
    "k": "K", "p_cum": "Cum price", "p_ex": "Ex price", "p_other": "Other share's price in euro",
    "ratio": "Ratio, new:old", "subscription_price": "Subscription price in euro", "amount": "Amount per share in euro",
    "ordinary_dividend": "Ordinary dividend in euro",
    "last_cum_date": "Last cum day", "lot": "Lot, if a row has none", "repeat_suffix": "Repeat suffix",
}  # fmt: skip
_CODED = ("contract_types", "event.type", "formulas.k")
_PLAIN = {"times_k": "price × K", "over_k": "lot ÷ K", "ex_over_cum": "ex price ÷ cum price"}
_NO_VALUE = {
    "per_series": "each series' own",
    "per_contract": "differs by contract type",
    "deferred": "not yet announced",
    "unreadable": "not read",
    "conflict": "two readings",
}


@dataclass(frozen=True)
class Row:
    """`written` is the value as a correction would give it."""

    path: str
    label: str
    shown: str
    written: str
    evidence: Evidence
    corrected: InForce | None

    @property
    def languages(self) -> list[str]:
        return list(dict.fromkeys(span.language or "cover" for span in self.evidence.spans))

    @property
    def readings(self) -> dict[tuple[str, str], str]:
        """On a conflict: language and value to the words."""
        return {
            (span.language or "cover", span.value): span.quote for span in reversed(self.evidence.spans) if span.value
        }


def grouped_rows(result: ParseResult, in_force: Iterable[InForce] = ()) -> dict[str, list[Row]]:
    corrections = {each.field: each for each in in_force}
    values, shown_fields = flatten(result.notice), fields_to_show(result)

    def row(path: str, label: str) -> Row:
        written, evidence = as_text(values.get(path)), result.evidence.get(path, Evidence(status="not_stated"))
        shown = _PLAIN.get(written) or (written.replace("_", " ") if path in _CODED else written)
        return Row(path, label, shown or _NO_VALUE.get(evidence.status, ""), written, evidence, corrections.get(path))

    groups = {
        title: [row(path, label) for path, label in labels.items() if path in shown_fields or path in corrections]
        for title, labels in _GROUPS.items()
    }
    return {title: rows for title, rows in groups.items() if rows}
