"""Whether a row is on a job's underlying: by its name, a desk's instruments, its code, and what the table shows."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from avviso_parser.engine.companies import Companies, class_of, company_key, name_and_class, shares_of
from avviso_parser.engine.scope import Verdict, by_name, by_terms
from avviso_parser.models.book import Instrument
from avviso_parser.models.codes import bare_ticker, is_isin, is_ticker, root_of
from avviso_parser.models.job import Job
from avviso_parser.models.names import name_key, name_words
from avviso_parser.models.series import Series, Survey

_NO_NAME = re.compile(r"[#=].*|err:\d+|n[./]?[ad]\.?|nan|null|none|unknown|[\W0]+", re.IGNORECASE | re.DOTALL)
_BASKET = re.compile(r"\+|\b(?:basket|paniere)\b", re.IGNORECASE)
_LIST_IT = "add it to the instruments"


def _abbreviates(ticker: str, name: str) -> bool:
    letters, short = iter(key := name_key(name)), bare_ticker(ticker).lower()
    return key[:1] == short[:1] and all(letter in letters for letter in short)


class Placing:
    """`survey` reads the whole table, so it is called only for a row that does not speak for itself."""

    def __init__(
        self,
        jobs: Sequence[Job],
        survey: Callable[[re.Pattern[str]], Survey],
        instruments: Iterable[Instrument] = (),
        *,
        book: bool = False,
    ) -> None:
        self.companies = Companies(instruments)
        self._jobs, self._take_survey, self._book = jobs, survey, book
        self._listed = {job.id: self.companies.of_job(job) for job in jobs}
        self._matched: set[str] = set()
        self._named: dict[str, bool] = {}

    @property
    def unknown_companies(self) -> list[str]:
        """The jobs whose company is in no instrument, and has matched no row so far."""
        return [id for id, instrument in self._listed.items() if not instrument and id not in self._matched]

    @cached_property
    def _survey(self) -> Survey:
        return self._take_survey(self.companies.roots)

    @cached_property
    def _several(self) -> str | None:
        """Why a row cannot be taken to be on the notice's underlying."""
        if self._book:
            return "a book holds several"
        became = {company_key(getattr(job.event, "new_underlying", None) or "") for job in self._jobs}
        theirs = {self._listed[job.id] or shares_of(job) for job in self._jobs if shares_of(job)[0] not in became}
        if len(theirs) > 1:
            return "the jobs are on several"
        survey = self._survey
        for names in (survey.names, survey.tickers, survey.roots, survey.shared_isins):
            if len({self.companies.find(name) or name_key(name) for name in names}) > 1:
                return "the table holds several"
        if survey.names and not any(map(self._is_named, self._jobs)):
            return "the table names another"
        return None

    def _is_named(self, job: Job) -> bool:
        """Whether some row gives the job's company by the name that the job has for it."""
        if job.id not in self._named:
            listed, key = self._listed[job.id], shares_of(job)[0]
            self._named[job.id] = any(
                company_key(name) == key or (listed is not None and self.companies.find(name) == listed)
                for name in self._survey.names | self._survey.tickers
            )
        return self._named[job.id]

    def _by_instrument(self, job: Job, row: Instrument) -> Verdict | None:
        wanted, (key, share_class) = self._listed[job.id], shares_of(job)
        name, names = job.underlying or job.company or "", (row.name, *row.other_names)
        if row == wanted:
            return None
        if (company_key(wanted.name) if wanted else key) in map(company_key, names):
            return "unchanged", f"another share class ({class_of(row)})"
        if not wanted and class_of(row) == share_class:
            words = set(name_and_class(name)[0])
            if any(words <= (own := set(name_and_class(each)[0])) or own <= words for each in names):
                return "review", f"{row.name} may or may not be {name}; add the notice's name to the instruments"
        return "unchanged", f"another underlying than {name}"

    def _is_own_code(self, job: Job, code: str | None) -> bool:
        return bool(code) and name_key(bare_ticker(code or "")) == name_key(bare_ticker(job.underlying or ""))

    def _by_text(self, job: Job, text: str, root: str | None) -> Verdict | None:
        """For a row that names its underlying."""
        name, wanted = job.underlying or job.company or "", self._listed[job.id]
        # A name that the user gave is the table's own name for the very share class.
        is_given = job.origins.get("underlying") == "user"
        verdict = by_name(text, name, job.company, None if is_given else job.share_class)
        row, by_root = self.companies.find(text), self.companies.by_code(root)
        if company_key(text) == company_key(name) and not self.companies.by_code(text):
            return verdict
        if row:
            placed = self._by_instrument(job, row)
            if by_root and by_root != row and wanted in (row, by_root):
                return "review", f'the underlying is "{text}", and the code is of {by_root.name}'
            return placed
        if verdict is None or verdict[0] == "review":
            return None if by_root and by_root == wanted else verdict
        if is_ticker(text) and self._is_own_code(job, text) and (is_given or not job.share_class):
            return None
        if _BASKET.search(text) and set(name_and_class(name)[0]) <= set(name_words(text)):
            return "review", f'"{text}" is a basket, which is not adjusted like a plain series'
        doubt: Verdict = "review", f'"{text}" may or may not be {name}; {_LIST_IT}, or pass `set underlying="{text}"`'
        if by_root:
            return doubt if by_root == wanted else verdict
        if is_isin(text):
            is_open = not wanted.isin if wanted else not (self._book or is_isin(name))
            return doubt if is_open else verdict
        ticker_is_known = (wanted and wanted.ticker) or (is_given and is_ticker(name))
        if ticker_is_known or not is_ticker(text):
            return verdict
        # Where other rows give the company's name, a short name such as ENI is just another company.
        return doubt if wanted or _abbreviates(text, name) or not (self._book or self._is_named(job)) else verdict

    def _by_underlying(self, job: Job, series: Series, underlying: str | None) -> tuple[Verdict | None, bool]:
        """The verdict, and whether it rests on something in the row."""
        unread = next((text for text in (underlying, series.ticker) if text and _NO_NAME.fullmatch(text)), None)
        underlying, ticker = (None if _NO_NAME.fullmatch(text or "") else text for text in (underlying, series.ticker))
        root = root_of(series.code, self.companies.roots)
        if not (job.underlying or job.company):
            return ("review", f"the underlying of job {job.id} was not read") if self._several else None, False
        if underlying and underlying != series.underlying:
            return self._by_text(job, underlying, None), True  # After a merger, the code and ticker are out of date.
        if ticker and (self.companies.find(ticker) or self._is_own_code(job, ticker)):
            by_ticker = self._by_text(job, ticker, root)
            if by_ticker and underlying and not self._by_text(job, underlying, None):
                return ("review", f'the underlying is "{underlying}", and the ticker {ticker} is another\'s'), True
            return by_ticker, True
        if text := underlying or (ticker if ticker and self._several else None):
            return self._by_text(job, text, root), True
        if row := self.companies.by_code(series.isin) or self.companies.by_code(root):
            return self._by_instrument(job, row), True
        if self._is_own_code(job, root) and (
            job.origins.get("underlying") == "user" or shares_of(job)[1] == "ordinary"
        ):
            return None, True
        if unread:
            return ("review", f'"{unread}" names no underlying'), False
        wanted, shown = self._listed[job.id], ticker or root
        if self._several:
            advice = f"add an underlying column, or the ticker {f'{root} ' if root else ''}to the instruments"
            return ("review", f"the row names no underlying, and {self._several}; {advice}"), False
        if wanted and wanted.ticker and shown and not is_isin(shown):
            return ("review", f"{shown} is not the ticker of {wanted.name}, {wanted.ticker}; {_LIST_IT}"), False
        return None, False

    def is_by_default(self, jobs: Iterable[Job], series: Series) -> bool:
        """Whether nothing in the row says whose it is."""
        return not series.underlying and not any(self._by_underlying(job, series, None)[1] for job in jobs)

    def _is_share(self, series: Series) -> bool:
        """A row without a type or an expiry, whose code is a bare ticker or the share's ISIN."""
        if series.type or series.expiry:
            return False
        code = bare_ticker(series.code)
        if self.companies.by_code(code) or code in (
            bare_ticker(each or "") for each in (series.underlying, series.ticker)
        ):
            return True
        return code.isalpha() and len(code) > 1 and code in self._survey.roots

    def left_out(self, job: Job, series: Series, underlying: str | None) -> Verdict | None:
        """Why the job does not adjust the series, or None where it does."""
        if self._is_share(series):
            return "unchanged", "a share, not a series"
        placed, is_shown = self._by_underlying(job, series, underlying)
        if is_shown and not placed:
            self._matched.add(job.id)
        verdict = by_terms(job, series, placed)
        is_on_dividends = "dividend_future" in job.contract_types and "stock_future" not in job.contract_types
        if series.type == "future" and is_on_dividends and not (verdict and verdict[0] == "unchanged"):
            if self._survey.has_dividend_futures:
                return "unchanged", f"the notice adjusts {' and '.join(job.contract_types)} only"
            if self._several:
                return verdict or ("review", "the notice is on dividend futures, and the type says only future")
        return verdict
