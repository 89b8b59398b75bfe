"""Which series a job touches."""

from datetime import date
from functools import lru_cache

from avviso_parser.models.job import Job
from avviso_parser.models.notice import CONTRACT_GROUPS, ContractType, ShareClass
from avviso_parser.models.series import RowStatus, SeriesType
from avviso_parser.names import name_words

Verdict = tuple[RowStatus, str]

_CONTRACTS: dict[SeriesType, tuple[ContractType, ...]] = {
    "call": ("stock_option",),
    "put": ("stock_option",),
    "option": ("stock_option",),
    "future": ("stock_future", "dividend_future"),
    "dividend_future": ("dividend_future",),
}
_CLASS_WORDS: dict[str, ShareClass] = {
    **dict.fromkeys(("ord", "ordinarie", "ordinaria", "ordinary"), "ordinary"),
    **dict.fromkeys(("risp", "rsp", "rnc", "risparmio", "savings", "saving"), "savings"),
    **dict.fromkeys(("priv", "prv", "privilegiate", "preferred"), "preferred"),
}


def _name_and_class(name: str) -> tuple[list[str], ShareClass | None]:
    """A class counts only after the name: a Cassa di Risparmio di Lucca has ordinary shares."""
    words = list(name_words(name))
    if len(words) > 1 and words[-1] in _CLASS_WORDS:
        return words[: -2 if words[-2] == "di" else -1], _CLASS_WORDS[words[-1]]
    return words, None


@lru_cache(maxsize=4096)
def _by_underlying(row: str, underlying: str, company: str | None, share_class: ShareClass | None) -> Verdict | None:
    words, row_class = _name_and_class(row)
    wanted, wanted_class = _name_and_class(underlying)
    share_class = wanted_class or share_class
    if "".join(words) == "".join(wanted):
        if (row_class or "ordinary") == (share_class or "ordinary"):
            return None
        if row_class:
            return "unchanged", f"another share class ({row_class})"
        return "review", f'the notice adjusts {share_class} shares; if "{row}" is that class, say so in its name'
    # "BPER" may be BPER Banca, but "Generali" is not Banca Generali: only a person can tell.
    if words and any(set(words) <= set(name_words(name)) for name in (underlying, company or "")):
        return "review", f'"{row}" may or may not be {underlying}; if it is, pass --set underlying="{row}"'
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


def left_out(job: Job, kind: SeriesType | None, underlying: str | None, expiry: date | None) -> Verdict | None:
    """Why the job does not adjust such a series, or None where it does."""
    if kind and set(_CONTRACTS[kind]).isdisjoint(job.contract_types):
        return "unchanged", f"the notice adjusts {' and '.join(job.contract_types)} only"
    by_name = None
    if underlying and job.underlying:
        # A name that the user gave is the table's own name for the very share class.
        share_class = None if job.origins.get("underlying") == "user" else job.share_class
        by_name = _by_underlying(underlying, job.underlying, job.company, share_class)
    by_expiry = _by_expiry(job, expiry)
    return by_expiry if by_name is None or (by_name[0] == "review" and by_expiry) else by_name
