"""Is all there that a job needs?"""

from collections.abc import Iterator, Mapping

from avviso_parser.models.notice import AdjustmentNotice, ContractNotice
from avviso_parser.models.paths import EX, LAST_CUM, flatten
from avviso_parser.models.result import Finding, Status, error, warning

# A conflict has a finding of its own, and the other two are answers.
_ACCOUNTED_FOR = ("conflict", "per_series", "deferred")
# A notice need not state these; but where it does and they were not read, the job would be wrong without them.
_NEEDED_IF_STATED = ("event.amount", "expiries.until", "isin_policy.repeat_suffix", "base_lot", "k")


def _needed(notice: ContractNotice, statuses: Mapping[str, Status]) -> Iterator[str]:
    if statuses.get("underlying") != "conflict":
        yield "company"
    if not isinstance(notice, AdjustmentNotice):
        yield "k"
        return
    yield from ("contract_types", "event.type")
    if statuses.get(EX) != "conflict" and notice.effective.ex_date is None:
        yield LAST_CUM
    if notice.method == "close_out":
        return
    yield "isin_policy.suffix"
    if notice.event and notice.event.type == "demerger":
        yield "event.method"
    if notice.method == "coefficient":
        yield "rounding.price_decimals"
        if notice.k is None and statuses.get("k") != "conflict":
            yield "rounding.k_decimals"
        if notice.adjusted_lot is None:
            yield "base_lot"


def missing_fields(notice: ContractNotice, statuses: Mapping[str, Status]) -> Iterator[Finding]:
    values = flatten(notice)
    needed = set(_needed(notice, statuses))
    for path, value in values.items():
        status = statuses.get(path)
        if value is not None or status in _ACCOUNTED_FOR:
            continue
        if path in needed or (status == "unreadable" and path in _NEEDED_IF_STATED and notice.kind == "adjustment"):
            why = (
                "its wording could not be read."
                if status == "unreadable"
                else "it was not found; is the file complete?"
            )
            yield error("missing_field", path, f"a job needs this, and {why} Supply it with --set {path}=VALUE")
        elif status == "unreadable":
            yield warning("unreadable", path, "the notice speaks of this, in words that could not be read")
