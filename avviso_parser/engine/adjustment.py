"""Running jobs over series."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from avviso_parser.engine.basket import basket_for
from avviso_parser.engine.rounding import EXACT, round_lot, round_to
from avviso_parser.engine.scope import contracts_of, left_out
from avviso_parser.engine.suffixes import current_suffix, next_code
from avviso_parser.errors import JobError
from avviso_parser.models.job import Job
from avviso_parser.models.result import errors_in
from avviso_parser.models.series import AdjustedSeries, Series
from avviso_parser.names import name_key

_UNROUNDED_LOT_DECIMALS = 6

# The fields of an `Outcome` while the jobs work on it.
_State = dict[str, Any]


def runnable(jobs: Iterable[Job]) -> list[Job]:
    """The jobs in date order, or an error that says what keeps one from running."""
    jobs = list(jobs)
    if not jobs:
        raise JobError("there is no job to run")
    for job in jobs:
        if job.status != "ready":
            lines = [str(finding) for finding in errors_in(job.findings)]
            lines += [f"{name}: {job.hints.get(name, 'missing')}" for name in job.missing]
            state = "is blocked" if job.status == "blocked" else "needs input"
            raise JobError("\n  ".join([f"job {job.id} {state}", *lines]))
    jobs.sort(key=lambda job: (job.last_cum_date, name_key(job.underlying or ""), job.source.notice.number))
    for first, second in pairwise(jobs):
        same_shares = (name_key(first.underlying or ""), first.share_class, first.last_cum_date) == (
            name_key(second.underlying or ""),
            second.share_class,
            second.last_cum_date,
        )
        if first.id == second.id or (same_shares and set(first.contract_types) & set(second.contract_types)):
            raise JobError(
                f"jobs {first.id} and {second.id} adjust the same contracts on the same day. If both are meant, "
                "run one, then the other on its output"
            )
    return jobs


def _by_coefficient(
    job: Job, price: Decimal, lot: int | None, decimals: int | None, series: Series, state: _State
) -> list[str]:
    assert job.k is not None
    new_price = price if decimals is None else round_to(EXACT.multiply(price, job.k), decimals, job.rounding.ties)
    state["k"] = EXACT.multiply(state["k"], job.k) if state.get("k") else job.k
    state["new_price"], state["new_lot"] = new_price or None, None
    problems = [] if new_price else [f"the price {price:f} rounds to zero"]
    if lot is None:
        return problems
    numerator, denominator = job.k.as_integer_ratio()
    exact_lot = Fraction(lot * denominator, numerator)
    state["unrounded_lot"] = round_to(exact_lot, _UNROUNDED_LOT_DECIMALS)
    if not (new_lot := round_lot(exact_lot, job.rounding.lot_rule, job.rounding.ties)):
        return [*problems, f"the lot {lot} ÷ {job.k:f} rounds to zero"]
    state["new_lot"] = new_lot
    change = EXACT.subtract(EXACT.multiply(new_price, new_lot), EXACT.multiply(price, lot))
    if series.quantity is not None:
        change = EXACT.multiply(change, series.quantity)
    state["rounding_difference"] = EXACT.add(state.get("rounding_difference") or 0, change)
    return problems


def _by_basket(job: Job, price: Decimal, lot: int | None, adjusted_before: bool, state: _State) -> list[str]:
    state["new_price"], state["new_lot"] = price, lot
    if lot is None:
        return []
    parts = basket_for(job, lot, adjusted_before)
    if isinstance(parts, str):
        return [parts]
    state["deliverable"] = " + ".join(f"{part.quantity} {part.name}" for part in parts)
    cash = getattr(job.event, "amount", None)
    return [f"the notice also pays {cash:f} euro a share, which is not in the deliverable"] if cash else []


def _no_lot(adjusted_before: bool) -> str:
    if adjusted_before:
        return "no lot: a series adjusted before has a lot of its own; add a lot column"
    return "no lot: the notice gives none; add a lot column, or pass --lot if all rows without one have the same"


def _apply(job: Job, series: Series, state: _State) -> list[str]:
    """Change `state` by one job, and return what is left for a person to do."""
    if job.method == "close_out":
        return ["closed out: settled in cash at the exchange's fair value, not adjusted"]
    if state.get("deliverable"):
        return [f"delivers a basket, which job {job.id} cannot adjust"]
    code = state.get("new_code") or series.code
    price = state.get("new_price") or series.price
    suffix = current_suffix(job, code, state.get("new_suffix") or series.suffix)
    adjusted_before = bool(suffix or state["adjusted_by"])
    contracts = contracts_of(job, series.type)
    own_lot = state.get("new_lot") or series.lot or job.lot
    lots = {own_lot} if own_lot or adjusted_before else set(map(job.base_lot_of, contracts))
    rounds = job.method == "coefficient" and not job.one_for_one
    decimals = set(map(job.price_decimals_of, contracts)) if rounds else {None}
    if len(decimals) > 1 or (len(lots) > 1 and not job.one_for_one):
        what = "rounding of prices" if len(decimals) > 1 else "lot"
        return [f"the notice's {what} differs by contract type, and the row has no type; add a type column"]
    lot = lots.pop() if len(lots) == 1 else None
    if job.method == "basket":
        problems = _by_basket(job, price, lot, adjusted_before, state)
    else:
        problems = _by_coefficient(job, price, lot, decimals.pop(), series, state)
    if lot is None and not job.one_for_one:
        problems.append(_no_lot(adjusted_before))
    renamed = next_code(job, code, suffix)
    if isinstance(renamed, str):
        problems.append(renamed)
    state["new_code"], state["new_suffix"] = (
        (None, None) if isinstance(renamed, str) else (renamed[0], renamed[1] or None)
    )
    if job.event and job.event.type in ("merger", "conversion"):
        state["new_underlying"] = job.event.new_underlying
        if not job.event.new_underlying:
            problems.append("the new underlying was not read; pass --set event.new_underlying=NAME")
    state["new_isin"] = None
    state["adjusted_by"] += (job.id,)
    return problems


def adjust_one(jobs: Sequence[Job], series: Series) -> AdjustedSeries:
    """Run `runnable` jobs over one series, rounding at each step."""
    state: _State = dict(series.earlier) if series.earlier else {"adjusted_by": ()}
    # A row that an earlier job left half done cannot be built on; one that it did not touch can be tried again.
    problems = [state["reason"]] if state.get("status") == "review" and state["adjusted_by"] else []
    reasons, adjusted = [], False
    for job in jobs:
        verdict = left_out(job, series.type, state.get("new_underlying") or series.underlying, series.expiry)
        if job.id in state["adjusted_by"]:
            reasons.append(f"already adjusted by {job.id}")
        elif verdict and verdict[0] == "unchanged":
            reasons.append(verdict[1])
        elif problems:
            problems.append(f"job {job.id} was not applied")
        else:
            problems = [verdict[1]] if verdict else _apply(job, series, state)
            adjusted = True
    state["status"] = "review" if problems else "adjusted" if adjusted else "unchanged"
    state["reason"] = "; ".join(dict.fromkeys(problems or ([] if adjusted else reasons)))
    return AdjustedSeries(series=series, **state)
