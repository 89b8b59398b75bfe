"""Checks over a notice. They need its values and the status of each, and nothing of its text."""

from collections.abc import Mapping

from avviso_parser.models.evidence import Status
from avviso_parser.models.notice import AdjustmentNotice, AnyNotice, OtherNotice
from avviso_parser.models.result import Finding
from avviso_parser.validate import arithmetic, completeness, dates, support
from avviso_parser.validate.one_for_one import is_one_for_one

# The findings that `check` gives.
CODES = (
    *("missing_field", "unreadable", "not_trading_day", "date_order"),
    *("arithmetic", "unsupported", "close_out", "formula_not_read"),
)


def check(notice: AnyNotice, statuses: Mapping[str, Status], *, rescaled: bool = False) -> list[Finding]:
    """`rescaled` where a job's inputs give a K other than 1, whatever the notice says."""
    if isinstance(notice, OtherNotice):
        return []
    one_for_one = not rescaled and is_one_for_one(notice, statuses)
    findings = [
        *completeness.missing_fields(notice, statuses, one_for_one),
        *dates.closures(notice),
        *dates.order(notice),
        *arithmetic.coefficient_and_lots(notice),
    ]
    if isinstance(notice, AdjustmentNotice):
        findings += [*arithmetic.terms(notice, statuses), *support.unsupported(notice, one_for_one)]
        if not one_for_one:
            findings += support.unread_formulas(notice, statuses)
    return findings
