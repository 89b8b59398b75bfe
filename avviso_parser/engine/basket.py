"""What one contract delivers after a demerger by basket."""

from fractions import Fraction

from avviso_parser.engine.rounding import round_lot
from avviso_parser.models.events import BasketPart, Demerger
from avviso_parser.models.job import Job


def basket_for(job: Job, lot: int, adjusted_before: bool) -> tuple[BasketPart, ...] | str:
    """The parts, or the reason why they are not known. Stated quantities win over computed ones."""
    event = job.event
    assert isinstance(event, Demerger)
    if event.basket:
        if lot == job.base_lot or (job.base_lot is None and lot in {part.quantity for part in event.basket}):
            return event.basket
        if job.base_lot is None and not adjusted_before:
            return "the notice does not say for which lot its basket is; pass --set base_lot=LOT"
        return f"the notice's basket is for the standard lot, not for a lot of {lot}"
    if not (event.new_shares and event.old_shares):
        return "the notice gives neither the basket's quantities nor the ratio"
    exact = lot * Fraction(event.new_shares) / Fraction(event.old_shares)
    if not (received := round_lot(exact, job.rounding.lot_rule, job.rounding.ties)):
        return "the new shares in the basket round to zero"
    return (
        BasketPart(quantity=lot, name=job.underlying or "old shares"),
        BasketPart(quantity=received, name=event.other_company or "new shares"),
    )
