"""Sums in another currency: each stops a job until a person gives it in euro, or K is published."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal

from avviso_parser.advice import named
from avviso_parser.models.job import Inputs
from avviso_parser.models.notice import AdjustmentNotice
from avviso_parser.models.result import Finding, warning

FOREIGN = "foreign_currency"

_EURO = r"(?:€(?:uro)?|\beur(?:os?)?\b)"
_FIGURE = re.compile(rf"({_EURO}\s*)?(\d+(?:[.,]\d+)?)(\s*{_EURO})?", re.IGNORECASE)


def _term(finding: Finding) -> str:
    return (finding.field or "").removeprefix("event.")


def _given(finding: Finding, notice: AdjustmentNotice, inputs: Inputs) -> Decimal | None:
    return getattr(inputs, _term(finding), None) or getattr(notice.event, _term(finding), None)


def _is_copied(given: Decimal | None, finding: Finding) -> bool:
    """It is a figure of the quoted clause, and not one that the clause gives in euro."""
    figures = [(Decimal(n.replace(",", ".")), bool(a or b)) for a, n, b in _FIGURE.findall(finding.message)]
    return (given, False) in figures and (given, True) not in figures


def _is_in_euro(finding: Finding, notice: AdjustmentNotice, inputs: Inputs) -> bool:
    given = _given(finding, notice, inputs)
    return bool(given) and not _is_copied(given, finding)


def _hint(finding: Finding, notice: AdjustmentNotice) -> tuple[str, str]:
    """The name of the input that takes the sum in euro, and how to pass it."""
    term, convert = _term(finding), "convert the sum to euro as the notice says, and pass"
    # A basket takes no such flag, and --ordinary-dividend deducts the sum whatever the notice's formula.
    if notice.method != "coefficient" or (term == "ordinary_dividend" and notice.formulas.k != "net_of_ordinary"):
        return f"event.{term}", f"{convert} `set event.{term}=EURO`"
    return term, f"{convert} {named(term, 'EURO')}"


def wanted_in_euro(findings: Iterable[Finding], notice: AdjustmentNotice, inputs: Inputs) -> dict[str, str]:
    """A hint for each sum that is not yet known in euro."""
    return dict(_hint(f, notice) for f in findings if f.code == FOREIGN and not _is_in_euro(f, notice, inputs))


def as_converted(
    findings: list[Finding], notice: AdjustmentNotice, inputs: Inputs, *, k_published: bool
) -> Iterator[Finding]:
    """The findings, with one for each such sum that says where it stands. A published K needs no sum."""
    fields = {finding.field for finding in findings if finding.code == FOREIGN}
    for finding in findings:
        if finding.code != FOREIGN:
            if finding.field not in fields or finding.code not in ("missing_field", "unreadable"):
                yield finding
            continue
        given = _given(finding, notice, inputs)
        if _is_in_euro(finding, notice, inputs):
            yield warning("converted", finding.field, f"{given:f} was given as its value in euro; {finding.message}")
        elif not k_published:
            copied = f"; {given:f} is the notice's own figure, which is not in euro" if given else ""
            or_k = ", or pass the published K with `k`" * (notice.method == "coefficient")
            message = f"{finding.message}{copied}; {_hint(finding, notice)[1]}{or_k}"
            yield finding.model_copy(update={"message": message})
