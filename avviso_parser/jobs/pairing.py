"""Which adjustment a coefficient notice belongs to."""

from avviso_parser.models.names import name_key
from avviso_parser.models.notice import AdjustmentNotice, CoefficientNotice


def cites(adjustment: AdjustmentNotice, coefficient: CoefficientNotice) -> bool:
    cited = map(coefficient.id_of, coefficient.references or ())
    return adjustment.id in cited or coefficient.id in adjustment.referenced("coefficient")


def mismatch(adjustment: AdjustmentNotice, coefficient: CoefficientNotice, *, linked: bool = False) -> str | None:
    """Why the two do not belong together, or None where they do. They may be `linked` through a third notice."""
    ours, theirs = ({name_key(name) for name in (n.company, n.underlying) if name} for n in (adjustment, coefficient))
    ex_dates = adjustment.effective.ex_date, coefficient.effective.ex_date
    if ours and theirs and ours.isdisjoint(theirs):
        return f"it is about {coefficient.company}, not {adjustment.company}"
    if adjustment.share_class and coefficient.share_class and adjustment.share_class != coefficient.share_class:
        return f"it is about {coefficient.share_class} shares, not {adjustment.share_class} ones"
    if coefficient.date < adjustment.date:
        return f"it is dated {coefficient.date}, before the adjustment notice"
    if None not in ex_dates and ex_dates[0] != ex_dates[1]:
        return f"its ex-date is {ex_dates[1]}, not {ex_dates[0]}"
    if linked or cites(adjustment, coefficient):
        return None
    if others := set(coefficient.referenced("adjustment")) - set(adjustment.referenced("terms")):
        return f"it refers to notice {', '.join(sorted(others))}"
    if not (ours and theirs and all(ex_dates)):
        return "neither refers to the other, and they do not state the same company and ex-date"
    if coefficient.contract_types and set(coefficient.contract_types).isdisjoint(adjustment.contract_types or ()):
        return f"it is about {' and '.join(coefficient.contract_types)} contracts"
    return None
