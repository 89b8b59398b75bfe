"""What one contract delivers after a demerger by basket."""

from fractions import Fraction

from avviso_parser.engine.rounding import round_lot, round_to
from avviso_parser.models.events import BasketPart, Demerger
from avviso_parser.models.job import Job
from avviso_parser.models.names import name_key
from avviso_parser.models.notice import CONTRACT_GROUPS

SET_BASKET = '`set event.basket="QUANTITY OLD_COMPANY, QUANTITY NEW_COMPANY"`'


def _kept(event: Demerger, lot: int) -> Fraction:
    if event.kept_shares and event.old_shares:
        return lot * Fraction(event.kept_shares) / Fraction(event.old_shares)
    return Fraction(lot)


def _stated(job: Job, event: Demerger, lot: int, adjusted_before: bool) -> tuple[BasketPart, ...] | str:
    assert event.basket
    if job.base_lot:
        if lot == job.base_lot:
            return event.basket
    else:
        # Without one lot for all series, the parent's part tells which lot the basket is for.
        parent = [part for part in event.basket if name_key(part.name) == name_key(job.underlying or "")]
        if any(abs(part.quantity - _kept(event, lot)) < 1 for part in parent or event.basket):
            return event.basket
        if any(map(job.base_lot_of, CONTRACT_GROUPS)):
            return f"the notice's basket is not for a lot of {lot}"
        if not adjusted_before:
            return "the notice does not say for which lot its basket is; pass that lot with `set base_lot=LOT`"
    return f"the notice's basket is for the standard lot, not for a lot of {lot}"


def basket_for(job: Job, lot: int, adjusted_before: bool) -> tuple[BasketPart, ...] | str:
    """The parts, or the reason why they are not known. Stated quantities win over computed ones."""
    event = job.event
    assert isinstance(event, Demerger)
    if event.basket:
        return _stated(job, event, lot, adjusted_before)
    if not (event.new_shares and event.old_shares):
        return "the notice gives neither the basket's quantities nor the ratio"
    kept, exact = _kept(event, lot), lot * Fraction(event.new_shares) / Fraction(event.old_shares)
    # Rounding each part would make or lose a share: 687.5 + 1812.5 were published as 688 + 1812.
    if event.parent_shrinks and (kept.denominator, exact.denominator) != (1, 1):
        parts = " + ".join(f"{round_to(part, 4):f}".rstrip("0").rstrip(".") for part in (kept, exact))
        how = f"pass them with {SET_BASKET}" if job.base_lot in (None, lot) else "book this series by hand"
        return f"a lot of {lot} gives {parts} shares, so the exchange's quantities are needed; {how}"
    if not (received := round_lot(exact, job.rounding.lot_rule, job.rounding.ties)):
        return "the new shares in the basket round to zero"
    return (
        BasketPart(quantity=int(kept), name=job.underlying or "old shares"),
        BasketPart(quantity=received, name=event.other_company or "new shares"),
    )
