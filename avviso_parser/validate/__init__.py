"""Checks over a notice. They need its values and the status of each, and nothing of its text."""

from collections.abc import Mapping

from avviso_parser.models.notice import AdjustmentNotice, AnyNotice, OtherNotice
from avviso_parser.models.result import Finding, Status
from avviso_parser.validate import arithmetic, completeness, dates, support


def check(notice: AnyNotice, statuses: Mapping[str, Status]) -> list[Finding]:
    if isinstance(notice, OtherNotice):
        return []
    findings = [
        *completeness.missing_fields(notice, statuses),
        *dates.closures(notice),
        *dates.order(notice),
        *arithmetic.coefficient_and_lots(notice),
    ]
    if isinstance(notice, AdjustmentNotice):
        findings += [
            *arithmetic.terms(notice),
            *support.unsupported(notice),
            *support.unread_formulas(notice, statuses),
        ]
    return findings
