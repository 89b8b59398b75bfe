"""Which series a job touches."""

from datetime import date
from functools import lru_cache

from avviso_parser.engine.companies import name_and_class
from avviso_parser.models.job import Job
from avviso_parser.models.names import name_words
from avviso_parser.models.notice import CONTRACT_GROUPS, ContractType, ShareClass
from avviso_parser.models.series import RowStatus, Series, SeriesType

Verdict = tuple[RowStatus, str]

_CONTRACTS: dict[SeriesType, tuple[ContractType, ...]] = {
    "call": ("stock_option",),
    "put": ("stock_option",),
    "option": ("stock_option",),
    "future": ("stock_future", "dividend_future"),
    "stock_future": ("stock_future",),
    "dividend_future": ("dividend_future",),
}


@lru_cache(maxsize=4096)
def by_name(row: str, underlying: str, company: str | None, share_class: ShareClass | None) -> Verdict | None:
    words, row_class = name_and_class(row)
    wanted, wanted_class = name_and_class(underlying)
    share_class = wanted_class or share_class
    if "".join(words) == "".join(wanted):
        if (row_class or "ordinary") == (share_class or "ordinary"):
            return None
        if row_class:
            return "unchanged", f"another share class ({row_class})"
        return "review", f'the notice adjusts {share_class} shares; if "{row}" is that class, say so in its name'
    # "BPER" may be BPER Banca, but "Generali" is not Banca Generali: only a person can tell.
    if words and any(set(words) <= set(name_words(name)) for name in (underlying, company or "")):
        return "review", f'"{row}" may or may not be {underlying}; if it is, pass `set underlying="{row}"`'
    return "unchanged", f"another underlying than {underlying}"


def _by_expiry(job: Job, expiry: date | None) -> Verdict | None:
    limit = job.expiries
    if expiry is None:
        limited = limit.since or limit.until or limit.months
        return ("review", "the notice adjusts only some expiries, and the row has no expiry") if limited else None
    if job.last_cum_date and expiry <= job.last_cum_date:
        return "unchanged", f"expired by the close of {job.last_cum_date}"
    if (
        (limit.since and expiry < limit.since)
        or (limit.until and expiry > limit.until)
        or (limit.months and f"{expiry:%Y-%m}" not in limit.months)
    ):
        return "unchanged", "the notice does not adjust this expiry"
    return None


def contracts_of(job: Job, kind: SeriesType | None) -> tuple[ContractType, ...]:
    """The job's contract types that such a series may be of. A future is a stock future, if the job has those."""
    adjusted = job.contract_types or tuple(CONTRACT_GROUPS)
    return tuple(each for each in _CONTRACTS[kind] if each in adjusted)[:1] if kind else adjusted


def by_terms(job: Job, series: Series, placed: Verdict | None) -> Verdict | None:
    """Why the job does not adjust the series, given the verdict on its underlying, or None where it does."""
    # A job that is not ready may lack its contracts, and then might reach any.
    is_known = job.contract_types or job.status == "ready"
    if series.type and is_known and set(_CONTRACTS[series.type]).isdisjoint(job.contract_types):
        return "unchanged", f"the notice adjusts {' and '.join(job.contract_types)} only"
    by_expiry = _by_expiry(job, series.expiry)
    return by_expiry if placed is None or (placed[0] == "review" and by_expiry) else placed
