"""Running jobs over series."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

from avviso_parser.engine.basket import basket_for
from avviso_parser.engine.booked import by_job, same_event
from avviso_parser.engine.companies import shares_of
from avviso_parser.engine.placing import Placing
from avviso_parser.engine.prices import difference, reprice
from avviso_parser.engine.rounding import DECIMAL_TIES, EXACT, round_lot, round_to
from avviso_parser.engine.scope import Verdict, contracts_of
from avviso_parser.engine.suffixes import current_suffix, next_code
from avviso_parser.errors import JobError
from avviso_parser.models.book import Produced
from avviso_parser.models.job import Job
from avviso_parser.models.names import name_key
from avviso_parser.models.result import errors_in
from avviso_parser.models.series import AdjustedSeries, Series
from avviso_parser.models.working import State, Step

_UNROUNDED_LOT_DECIMALS = 6


def in_date_order(jobs: Iterable[Job]) -> list[Job]:
    return sorted(
        jobs, key=lambda job: (job.last_cum_date or date.max, name_key(job.underlying or ""), job.source.notice.number)
    )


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
    jobs = in_date_order(jobs)
    for first, second in combinations(jobs, 2):
        same_shares = first.last_cum_date == second.last_cum_date and shares_of(first) == shares_of(second)
        if first.id == second.id or (same_shares and set(first.contract_types) & set(second.contract_types)):
            raise JobError(
                f"jobs {first.id} and {second.id} adjust the same contracts on the same day. If both are meant, "
                "run one, then the other on its output"
            )
    return jobs


def _by_coefficient(job: Job, price: Decimal, lot: int | None, decimals: int | None, state: State) -> list[str]:
    assert job.k is not None
    problems, new_lot = [], None
    if lot is not None:
        exact_lot = lot / Fraction(job.k)
        state.unrounded_lot = round_to(exact_lot, _UNROUNDED_LOT_DECIMALS)
        if not (new_lot := round_lot(exact_lot, job.rounding.lot_rule, job.rounding.ties) or None):
            problems.append(f"the lot {lot} ÷ {job.k:f} rounds to zero")
    quantum = None if decimals is None else Decimal(f"1E-{decimals}")
    step = Step(job.k, quantum, DECIMAL_TIES[job.rounding.ties], lot, new_lot)
    new_price, changes = reprice((step,), price)
    state.k = EXACT.multiply(state.k, job.k) if state.k else job.k
    state.new_price, state.new_lot = new_price or None, new_lot
    state.steps += (step,)
    state.changes += changes
    if not new_price:
        state.is_particular = True
        problems.insert(0, f"the price {price:f} rounds to zero")
    return problems


def _by_basket(job: Job, price: Decimal, lot: int | None, adjusted_before: bool, state: State) -> list[str]:
    state.new_price, state.new_lot = price, lot
    if lot is None:
        return []
    parts = basket_for(job, lot, adjusted_before)
    if isinstance(parts, str):
        return [parts]
    state.deliverable = " + ".join(f"{part.quantity} {part.name}" for part in parts)
    cash = getattr(job.event, "amount", None)
    return [f"the notice also pays {cash:f} euro a share, which is not in the deliverable"] if cash else []


def _no_lot(adjusted_before: bool) -> str:
    if adjusted_before:
        return "no lot: a series adjusted before has a lot of its own; add a lot column"
    return "no lot: the notice gives none; add a lot column, or pass `lot` if all rows without one have the same"


def _apply(job: Job, series: Series, state: State) -> list[str]:
    """Change `state` by one job, and return what is left for a person to do."""
    if job.method == "close_out":
        return ["closed out: settled in cash at the exchange's fair value, not adjusted"]
    if state.deliverable:
        return [f"delivers a basket, which job {job.id} cannot adjust"]
    code, price = state.new_code or series.code, state.new_price or series.price
    if series.doubt or price is None:
        return [series.doubt or "the row has no price"]
    if series.market_price and "stock_option" in contracts_of(job, series.type):
        return ["the row may be an option, and a closing price is no strike; add a strike or a type column"]
    suffix = current_suffix(job, code, state.new_suffix or series.suffix)
    adjusted_before = bool(suffix or state.adjusted_by)
    contracts = contracts_of(job, series.type)
    own_lot = state.new_lot or series.lot or job.lot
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
        problems = _by_coefficient(job, price, lot, decimals.pop(), state)
    if lot is None and not job.one_for_one:
        problems.append(_no_lot(adjusted_before))
    renamed = next_code(job, code, suffix)
    if isinstance(renamed, str):
        problems.append(renamed)
    state.new_code, state.new_suffix = (None, None) if isinstance(renamed, str) else (renamed[0], renamed[1] or None)
    if job.event and job.event.type in ("merger", "conversion"):
        state.new_underlying = job.event.new_underlying
        if not job.event.new_underlying:
            problems.append("the new underlying was not read; pass `set event.new_underlying=NAME`")
    state.new_isin = None
    state.adjusted_by += (job.id,)
    return problems


class Engine:
    """Jobs in date order, with all that decides which series they reach.

    `waiting` says what a job waits for, and `produced` what recorded runs have made.
    """

    def __init__(
        self,
        jobs: Sequence[Job],
        placing: Placing,
        waiting: Mapping[str, str] | None = None,
        produced: Iterable[Produced] = (),
    ) -> None:
        self._jobs, self._placing, self._booked = jobs, placing, by_job(produced)
        self._waiting = {
            job.id: f"job {job.id} " + (f"needs {', '.join(job.missing)}" if job.missing else "is blocked")
            for job in jobs
            if job.status != "ready"
        } | dict(waiting or {})

    def _twin(self, job: Job, series: Series, state: State) -> Verdict | None:
        for other in self._jobs:
            if (
                other is not job
                and other.last_cum_date == job.last_cum_date
                and not self._placing.left_out(other, series, state.new_underlying or series.underlying)
            ):
                ids = " and ".join(sorted((job.id, other.id)))
                if (
                    job.contract_types
                    and other.contract_types
                    and set(job.contract_types).isdisjoint(other.contract_types)
                ):
                    return "review", f"jobs {ids} are for different contracts, and the row's type does not say which"
                waits = "".join(f"; {self._waiting[id]}" for id in sorted((job.id, other.id)) if id in self._waiting)
                return "review", f"jobs {ids} adjust the same contracts on the same day{waits}"
        return None

    def _verdict(self, job: Job, series: Series, state: State) -> Verdict | None:
        verdict = self._placing.left_out(job, series, state.new_underlying or series.underlying)
        if job.id in state.adjusted_by:
            return "unchanged", f"already adjusted by {job.id}"
        if verdict and verdict[0] == "unchanged":
            return verdict
        if not verdict and job.id in self._booked:
            state.is_particular = True
            now = state.new_code or series.code, state.new_price or series.price, state.new_lot or series.lot
            if booked := self._booked[job.id].verdict(*now):
                return booked
        if not verdict and (twin := self._twin(job, series, state)):
            return twin
        if job.id in self._waiting:
            return "review", self._waiting[job.id] + (f"; {verdict[1]}" if verdict else "")
        return verdict or same_event(job, series, self._jobs)

    def work(self, series: Series) -> State:
        """Run the jobs over one series, rounding at each step."""
        if series.not_a_series:
            return State(reason=series.not_a_series, is_particular=True)
        state = State(**dict(series.earlier), is_particular=True) if series.earlier else State()
        # A row that an earlier job left half done cannot be built on; one that it did not touch can be tried again.
        problems = [state.reason] if state.status == "review" and state.adjusted_by else []
        reasons = [] if self._jobs else ["no job is due"]
        for job in self._jobs:
            verdict = self._verdict(job, series, state)
            if verdict and verdict[0] == "unchanged":
                reasons.append(verdict[1])
                continue
            state.jobs += (job.id,)
            if not problems:
                problems = [verdict[1]] if verdict else _apply(job, series, state)
            elif not verdict or verdict[1] not in problems:
                problems.append(self._waiting.get(job.id) or f"job {job.id} was not applied")
        state.status = "review" if problems else "adjusted" if state.jobs else "unchanged"
        state.reason = "; ".join(dict.fromkeys(problems or ([] if state.jobs else reasons)))
        return state

    def adjust(self, series: Series) -> AdjustedSeries:
        state = self.work(series)
        total = difference(state.rounding_difference, state.changes, series.quantity)
        return state.outcome(series, state.new_code, state.new_price, total)
