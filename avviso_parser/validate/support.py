"""Is this an adjustment that the engine implements?"""

from collections.abc import Iterator, Mapping

from avviso_parser.models.evidence import Status
from avviso_parser.models.notice import CONTRACT_GROUPS, AdjustmentNotice
from avviso_parser.models.result import Finding, error, warning

_STANDARD = {"price": "price × K, rounded to the nearest", "lot": "lot ÷ K, to a whole number"}


def unsupported(notice: AdjustmentNotice, one_for_one: bool) -> Iterator[Finding]:
    if notice.event and notice.event.type == "other":
        yield error(
            "unsupported", "event.type", "the event is not one that the engine implements, or is several at once"
        )
    if notice.method == "close_out":
        yield warning("close_out", "event.type", "the contracts are closed out in cash at fair value, and not adjusted")
    if notice.method != "coefficient":
        return
    # With K equal to 1, "unchanged" is the standard formula.
    for name, standard in () if one_for_one else _STANDARD.items():
        if getattr(notice.formulas, name) == "other":
            yield error("unsupported", f"formulas.{name}", f"the notice's rule for the {name} is not {standard}")
    if notice.formulas.k == "other" and notice.k is None:
        yield error(
            "unsupported", "formulas.k", "the engine does not implement this formula; pass the published K with `k`"
        )


def unread_formulas(notice: AdjustmentNotice, statuses: Mapping[str, Status]) -> Iterator[Finding]:
    if notice.method != "coefficient":
        return
    for name, standard in _STANDARD.items():
        is_unread = getattr(notice.formulas, name) is None and statuses.get(f"formulas.{name}") != "conflict"
        if is_unread and any(notice.terms_for(each).price_decimals is not None for each in CONTRACT_GROUPS):
            yield warning(
                "formula_not_read",
                f"formulas.{name}",
                f"no formula was read, so a job applies the exchange's usual one: {standard}. Act only if the notice "
                "gives another",
            )
