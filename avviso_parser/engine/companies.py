"""Which company and share class a name, a ticker or an ISIN stands for."""

from collections.abc import Iterable

from avviso_parser.models.book import Instrument
from avviso_parser.models.codes import bare_ticker, root_pattern
from avviso_parser.models.job import Job
from avviso_parser.models.names import name_words
from avviso_parser.models.notice import ShareClass

_CLASS_WORDS: dict[str, ShareClass] = {
    **dict.fromkeys(("ord", "ordinarie", "ordinaria", "ordinary"), "ordinary"),
    **dict.fromkeys(("risp", "rsp", "rnc", "risparmio", "savings", "saving"), "savings"),
    **dict.fromkeys(("priv", "prv", "privilegiate", "preferred"), "preferred"),
}


def name_and_class(name: str) -> tuple[list[str], ShareClass | None]:
    """A class counts only after the name: a Cassa di Risparmio di Lucca has ordinary shares."""
    words = list(name_words(name))
    if len(words) > 1 and words[-1] in _CLASS_WORDS:
        return words[: -2 if words[-2] == "di" else -1], _CLASS_WORDS[words[-1]]
    return words, None


def company_key(name: str) -> str:
    return "".join(name_and_class(name)[0])


def class_of(instrument: Instrument) -> ShareClass:
    return instrument.share_class or name_and_class(instrument.name)[1] or "ordinary"


def shares_of(job: Job) -> tuple[str, ShareClass]:
    """The company and the class whose contracts a job adjusts. A notice that names no class means ordinary shares."""
    words, named = name_and_class(job.underlying or job.company or "")
    return "".join(words), named or job.share_class or "ordinary"


class Companies:
    """A desk's instruments, for looking up."""

    def __init__(self, instruments: Iterable[Instrument]) -> None:
        instruments = list(instruments)
        self._codes = {bare_ticker(code): each for each in instruments for code in (each.ticker, each.isin) if code}
        self.isins = frozenset(each.isin for each in instruments if each.isin)
        self.roots = root_pattern(bare_ticker(each.ticker) for each in instruments if each.ticker)
        self._names: dict[str, list[Instrument]] = {}
        for each in instruments:
            for key in {company_key(name) for name in (each.name, *each.other_names)}:
                self._names.setdefault(key, []).append(each)

    def by_code(self, text: str | None) -> Instrument | None:
        return self._codes.get(bare_ticker(text)) if text else None

    def _of_class(self, key: str, share_class: ShareClass) -> Instrument | None:
        """Any name of a company leads to each of its classes."""
        named = self._names.get(key) or filter(None, [self.by_code(key)])
        family = (each for one in named for each in self._names[company_key(one.name)])
        return next((each for each in family if class_of(each) == share_class), None)

    def find(self, text: str) -> Instrument | None:
        if found := self.by_code(text):
            return found
        key, share_class = company_key(text), name_and_class(text)[1]
        named = self._names.get(key, [])
        if not share_class and len(named) == 1 and key != company_key(named[0].name):
            return named[0]  # Another name that the desk has for this very class.
        return self._of_class(key, share_class or "ordinary")

    def of_job(self, job: Job) -> Instrument | None:
        if job.underlying and job.origins.get("underlying") == "user" and (found := self.by_code(job.underlying)):
            return found
        key, share_class = shares_of(job)
        if found := self._of_class(key, share_class):
            return found
        # The cover may give in full a name that the text shortens.
        if job.company and set(name_and_class(job.underlying or "")[0]) <= set(name_words(job.company)):
            return self._of_class(company_key(job.company), share_class)
        return None
