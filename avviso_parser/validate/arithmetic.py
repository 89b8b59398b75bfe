"""Do K, the terms and the lots agree?"""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from avviso_parser.engine.coefficient import PRICED_EVENTS, lacking, terms_of, work_out
from avviso_parser.engine.rounding import POLICY_K_DECIMALS, decimals_of, round_lot, round_to
from avviso_parser.errors import InputError
from avviso_parser.models.notice import AdjustmentNotice, ContractNotice, LotRule
from avviso_parser.models.result import Finding, error


def agrees(k: Decimal, exact: Fraction, decimals: int | None) -> bool:
    """A stated K is the exact one rounded, with a tie either way."""
    places = max(decimals_of(k), POLICY_K_DECIMALS) if decimals is None else decimals
    return k in (round_to(exact, places, "up"), round_to(exact, places, "down")) or Fraction(k) == exact


def lots_against(k: Decimal, base_lot: int | None, adjusted_lot: int | None, rule: LotRule | None) -> Iterator[Finding]:
    if base_lot and adjusted_lot:
        exact = base_lot / Fraction(k)
        if adjusted_lot not in {round_lot(exact, rule or "nearest", ties) for ties in ("up", "down")}:
            expected = round_lot(exact, rule or "nearest")
            yield error(
                "arithmetic",
                "adjusted_lot",
                f"{base_lot} ÷ K {k:f} gives a lot of {expected}, and the notice says {adjusted_lot}",
            )


def coefficient_and_lots(notice: ContractNotice) -> Iterator[Finding]:
    if notice.k is not None and notice.k <= 0:
        yield error("arithmetic", "k", f"K is {notice.k:f}; it must be above zero")
    elif notice.k:
        rule = notice.rounding.lot_rule if isinstance(notice, AdjustmentNotice) else None
        yield from lots_against(notice.k, notice.base_lot, notice.adjusted_lot, rule)


def terms(notice: AdjustmentNotice) -> Iterator[Finding]:
    """K against the event, and against its terms where they alone fix it."""
    event, decimals = notice.event, notice.rounding.k_decimals
    if event and event.type in PRICED_EVENTS and notice.k and notice.k > 1:
        yield error("arithmetic", "k", f"K is {notice.k:f}, and that of a {event.type} cannot be above 1")
    if event is None or event.type == "other" or notice.method != "coefficient" or lacking(event.type, terms_of(event)):
        return
    try:
        working = work_out(event.type, terms_of(event))
        k = working.rounded(POLICY_K_DECIMALS if decimals is None else decimals)
    except InputError as problem:
        yield error("arithmetic", "event.new_shares", str(problem))
        return
    if notice.formulas.k in ("elsewhere", "threshold"):
        return
    if notice.k is None:
        yield from lots_against(k, notice.base_lot, notice.adjusted_lot, notice.rounding.lot_rule)
    elif not agrees(notice.k, working.exact, decimals):
        yield error(
            "arithmetic", "k", f"the terms give K = {working.steps[1]} = {k:f}, and the notice says {notice.k:f}"
        )
