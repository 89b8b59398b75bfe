"""Is all there that a job needs?"""

from collections.abc import Iterator, Mapping

from avviso_parser.models.evidence import Status
from avviso_parser.models.notice import AdjustmentNotice, ContractNotice
from avviso_parser.models.paths import EX, LAST_CUM, flatten, own_paths
from avviso_parser.models.result import Finding, error, warning

# A conflict has a finding of its own, and the others are answers.
_ACCOUNTED_FOR = ("conflict", "per_series", "per_contract", "deferred")
# A notice need not state these; but where it does and they were not read, the job would be wrong without them.
_NEEDED_IF_STATED = (
    "event.amount",
    "event.kept_shares",
    "expiries.until",
    "isin_policy.repeat_suffix",
    "base_lot",
    "k",
)


def _for_each_type(notice: AdjustmentNotice, statuses: Mapping[str, Status], common: str) -> list[str]:
    """The field that holds this value for each contract type that is adjusted."""
    if statuses.get(common) == "per_contract":
        return own_paths(common, notice.contract_types) if notice.contract_types else []
    return [common]


def _needed(notice: ContractNotice, statuses: Mapping[str, Status], one_for_one: bool) -> Iterator[str]:
    # A notice on K may name no company, and be linked by the number that it cites.
    if statuses.get("underlying") != "conflict" and (isinstance(notice, AdjustmentNotice) or not notice.references):
        yield "company"
    if not isinstance(notice, AdjustmentNotice):
        yield "k"
        return
    yield from ("contract_types", "event.type")
    if statuses.get(EX) != "conflict" and notice.effective.ex_date is None:
        yield LAST_CUM
    lots = _for_each_type(notice, statuses, "base_lot")
    yield from (path for path in (*_NEEDED_IF_STATED, *lots) if statuses.get(path) == "unreadable")
    if notice.method == "close_out":
        return
    if not one_for_one or statuses.get("isin_policy.suffix") == "unreadable":
        yield "isin_policy.suffix"
    if notice.event and notice.event.type == "demerger":
        yield "event.method"
    if notice.method == "coefficient" and not one_for_one:
        yield from _for_each_type(notice, statuses, "rounding.price_decimals")
        if notice.k is None and statuses.get("k") != "conflict":
            yield "rounding.k_decimals"
        if notice.adjusted_lot is None:
            values = flatten(notice)
            yield from (path for path in lots if values[path.replace("base_lot", "adjusted_lot")] is None)


def _missing(path: str, status: Status | None) -> str:
    if status != "unreadable":
        return f"it was not found; is the file complete? Supply it with `set {path}=VALUE`"
    if path == "event.amount":
        return f"it could not be read as a sum in euro. Supply it with `set {path}=EURO`, in euro for each share"
    return f"its wording could not be read. Supply it with `set {path}=VALUE`, if one value says all that it does"


def missing_fields(notice: ContractNotice, statuses: Mapping[str, Status], one_for_one: bool) -> Iterator[Finding]:
    needed = set(_needed(notice, statuses, one_for_one))
    for path, value in flatten(notice).items():
        status = statuses.get(path)
        if value is not None or status in _ACCOUNTED_FOR:
            continue
        if path in needed:
            yield error("missing_field", path, f"a job needs this, and {_missing(path, status)}")
        elif status == "unreadable":
            yield warning("unreadable", path, "the notice speaks of this, in words that could not be read")
