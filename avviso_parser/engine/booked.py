"""Telling that a series has already had a job's event."""

from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from avviso_parser.engine.rounding import decimals_of
from avviso_parser.engine.scope import Verdict
from avviso_parser.errors import InputError
from avviso_parser.models.book import Produced
from avviso_parser.models.job import Job
from avviso_parser.models.series import Outcome, Series

# One K may be published with four decimals and worked out with six.
_SAME_K = Decimal("0.00005")
# A K with this many digits does not come twice by chance, as 0.5 does.
_TELLING_DIGITS = 4


def _figure(text: str | None) -> Decimal | None:
    try:
        return Decimal(text) if text else None
    except InvalidOperation:
        raise InputError(f'a recorded series has "{text}" for a figure') from None


class Booked:
    """What the recorded runs of one job took and made."""

    def __init__(self, job: str, produced: Iterable[Produced]) -> None:
        self._job = job
        self._before: set[tuple[str, Decimal | None]] = set()
        self._after: dict[tuple[str, Decimal | None], Decimal | None] = {}
        self._renamed: dict[str, Decimal | None] = {}
        self._prices: dict[Decimal | None, set[Decimal | None]] = {}
        for each in produced:
            code, price, lot = each.code.upper(), _figure(each.price), _figure(each.lot)
            self._before.add((each.old_code.upper(), _figure(each.old_price)))
            self._after[code, price] = lot
            self._prices.setdefault(lot, set()).add(price)
            if code != each.old_code.upper():
                self._renamed[code] = lot

    def verdict(self, code: str, price: Decimal | None, lot: int | None) -> Verdict | None:
        """None where the series is still to be adjusted."""
        code, size = code.upper(), None if lot is None else Decimal(lot)
        done: Verdict = "unchanged", f"already adjusted by {self._job} in a recorded run"
        doubt = f"may already be adjusted: a recorded run of {self._job} gave this"
        if (code, price) in self._after and size in (None, self._after[code, price]):
            return done
        if (code, price) in self._before:
            return None
        if code in self._renamed:
            return done if size in (None, self._renamed[code]) else ("review", f"{doubt} code, with another lot")
        if size is None:
            return ("review", f"{doubt} price") if any(price in each for each in self._prices.values()) else None
        if size in self._prices:
            # A future's price moves each day, so the lot is all that is left to know it by.
            return done if price in self._prices[size] else ("review", f"{doubt} lot")
        return None


def by_job(produced: Iterable[Produced]) -> dict[str, Booked]:
    grouped: dict[str, list[Produced]] = {}
    for each in produced:
        grouped.setdefault(each.job, []).append(each)
    return {job: Booked(job, own) for job, own in grouped.items()}


def _has_factor(earlier: Outcome, job: Job) -> bool:
    if not earlier.k or not job.k or job.k == 1:
        return False
    is_telling = len(job.k.normalize().as_tuple().digits) >= _TELLING_DIGITS
    if abs(earlier.k - job.k) <= _SAME_K:
        return is_telling or any(id[:4] == job.id[:4] for id in earlier.adjusted_by)
    # After several jobs `k` is their exact product.
    rest = Fraction(earlier.k) / Fraction(job.k) * 10 ** decimals_of(earlier.k)
    return is_telling and len(earlier.adjusted_by) > 1 and rest.denominator == 1


def same_event(job: Job, series: Series, running: Iterable[Job]) -> Verdict | None:
    """For a series fed back: an output names its jobs and their K, but not their days, so the K has to tell."""
    if not (earlier := series.earlier):
        return None
    days = {each.id: each.last_cum_date for each in running}
    if all(days.get(id, job.last_cum_date) != job.last_cum_date for id in earlier.adjusted_by):
        return None
    if _has_factor(earlier, job):
        return "review", (
            f"already adjusted with this K by {' '.join(earlier.adjusted_by)}, so {job.id} may be the same event "
            "under another number; if it is not, give the new values as a plain table"
        )
    return None
