"""Do K, the terms and the lots agree?"""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction

from avviso_parser.engine.coefficient import PRICED_EVENTS, lacking, terms_of, work_out
from avviso_parser.engine.rounding import POLICY_K_DECIMALS, decimals_of, round_lot, round_to
from avviso_parser.errors import InputError
from avviso_parser.models.evidence import IN_DOUBT, Status
from avviso_parser.models.notice import (
    CONTRACT_GROUPS,
    AdjustmentNotice,
    CoefficientNotice,
    ContractNotice,
    ContractType,
    LotRule,
)
from avviso_parser.models.result import Finding, error


def agrees(k: Decimal, exact: Fraction, decimals: int | None) -> bool:
    """A stated K is the exact one rounded, with a tie either way."""
    places = max(decimals_of(k), POLICY_K_DECIMALS) if decimals is None else decimals
    return k in (round_to(exact, places, "up"), round_to(exact, places, "down")) or Fraction(k) == exact


def _gives_own_lots(notice: ContractNotice, contract: ContractType) -> bool:
    own = getattr(notice, CONTRACT_GROUPS[contract])
    return bool(own.base_lot or own.adjusted_lot)


def _lots(notice: ContractNotice, adjustment: AdjustmentNotice | None) -> Iterator[tuple[str, int, int]]:
    """The field of each adjusted lot, the base lot behind it, and the adjusted lot itself."""
    by_type = any(_gives_own_lots(notice, contract) for contract in CONTRACT_GROUPS)
    for contract, group in CONTRACT_GROUPS.items():
        own = _gives_own_lots(notice, contract)
        if by_type and not own:
            continue
        terms = notice.terms_for(contract)
        base_lot = terms.base_lot
        if not base_lot and adjustment and contract in (adjustment.contract_types or CONTRACT_GROUPS):
            # One adjusted lot does not speak for a type that has a lot of its own and that this notice leaves out.
            speaks = own or contract in (notice.contract_types or CONTRACT_GROUPS)
            base_lot = adjustment.terms_for(contract).base_lot if speaks else adjustment.base_lot
        if base_lot and terms.adjusted_lot:
            yield "adjusted_lot" if notice.adjusted_lot else f"{group}.adjusted_lot", base_lot, terms.adjusted_lot


def lots_against(k: Decimal, notice: ContractNotice, adjustment: AdjustmentNotice | None) -> Iterator[Finding]:
    """The lots that a notice states, by the adjustment's rule. Without it, a lot may be rounded or truncated."""
    rules: tuple[LotRule, ...] = (adjustment.rounding.lot_rule or "nearest",) if adjustment else ("nearest", "down")
    for path, base_lot, adjusted_lot in dict.fromkeys(_lots(notice, adjustment)):
        exact = base_lot / Fraction(k)
        if adjusted_lot not in {round_lot(exact, rule, ties) for rule in rules for ties in ("up", "down")}:
            expected = round_lot(exact, rules[0])
            yield error(
                "arithmetic",
                path,
                f"{base_lot} ÷ K {k:f} gives a lot of {expected}, and the notice says {adjusted_lot}",
            )


def contract_terms(adjustment: AdjustmentNotice, coefficient: CoefficientNotice) -> Iterator[Finding]:
    """Where either notice tells the contract types apart, both must say the same of each."""
    for contract in adjustment.contract_types or ():
        group, ours, theirs = CONTRACT_GROUPS[contract], adjustment.terms_for(contract), coefficient.terms_for(contract)
        for name in ("base_lot", "price_decimals"):
            mine, other = getattr(ours, name), getattr(theirs, name)
            ours_apart, theirs_apart = (getattr(getattr(n, group), name) is not None for n in (adjustment, coefficient))
            compared = theirs_apart or (ours_apart and contract in (coefficient.contract_types or ()))
            if compared and None not in (mine, other) and mine != other:
                message = f"the adjustment notice says {mine}, and notice {coefficient.id} says {other}"
                yield error("arithmetic", f"{group}.{name}", message)


def coefficient_and_lots(notice: ContractNotice) -> Iterator[Finding]:
    if notice.k is not None and notice.k <= 0:
        yield error("arithmetic", "k", f"K is {notice.k:f}; it must be above zero")
    elif notice.k:
        yield from lots_against(notice.k, notice, notice if isinstance(notice, AdjustmentNotice) else None)


def terms(notice: AdjustmentNotice, statuses: Mapping[str, Status]) -> Iterator[Finding]:
    """K against the event, and against its terms where they alone fix it."""
    event, decimals = notice.event, notice.rounding.k_decimals
    if event and event.type in PRICED_EVENTS and notice.k and notice.k > 1 and not notice.parent_shrinks:
        yield error("arithmetic", "k", f"K is {notice.k:f}, and that of a {event.type} cannot be above 1")
    if statuses.get("event.amount") in IN_DOUBT:
        return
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
        yield from lots_against(k, notice, notice)
    elif not agrees(notice.k, working.exact, decimals):
        yield error(
            "arithmetic", "k", f"the terms give K = {working.steps[1]} = {k:f}, and the notice says {notice.k:f}"
        )
