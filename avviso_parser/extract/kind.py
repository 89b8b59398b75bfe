"""Whether a notice adjusts contracts, publishes K, or is any other avviso."""

from collections.abc import Collection
from functools import lru_cache
from typing import Literal

from avviso_parser.extract.fields.contract_types import CONTRACT
from avviso_parser.extract.fields.event_type import EVENT_WORDS
from avviso_parser.extract.fields.references import NOTICE_NUMBER
from avviso_parser.extract.layout.cover import Cover
from avviso_parser.extract.layout.halves import Half
from avviso_parser.extract.text.offsets import fold
from avviso_parser.extract.text.patterns import Pattern, bilingual
from avviso_parser.models.notice import Kind

Verdict = Literal["likely", "unsure", "other"]

_ON_IDEM = Pattern(
    r"\bidem\b|derivat|contratti (?:di opzione|futures?)|(?:options?|futures?) contracts|stock futures?"
    r"|opzioni su azioni"
)
_ADJUSTS = Pattern(r"\bimpa[ct]t|rettific|\badjust|errata corrige")
# Changes to the rules speak of K and rounding in general; other products are adjusted by their issuers.
_NEVER = Pattern(
    r"(?:modific|amendment|aggiornament|update|revision|change)\w* (?:\S+ ){0,3}?"
    r"(?:regolament|istruzioni|manual|rules|instructions|policy|guid)"
    r"|consultazione|consultation|covered warrant|\bcertificat[ei]s?\b"
)
_ROUTINE = Pattern(
    r"(?:avvio|inizio) (?:delle )?negoziazion|market mak|commissioni|\bfees\b|calendario|\borari\b|trading hours"
    r"|obblighi|obligations"
    r"|(?:introduzione|quotazione|ammissione|listing|introduction|launch) (?:\S+ ){0,3}?(?:nuov|new|contratt)"
    r"|nuove (?:serie|scadenze)"
    r"|new (?:standard |stock )?(?:series|strikes|options?|futures?)|nuovi contratti|\bindic[ei]\b|\bindex\b|ftse"
)
_DENIES = Pattern(r"\bno (?:impact|adjust)|nessun[ao]? (?:impatto|rettifica|intervento)")
_PUBLISHES_K = Pattern(
    r"coefficient|fattore (?:di rettifica|k)|(?:adjustment|k)[ -]factor|valore (?:di|del) k\b|value of k\b|\bk value"
    r"|determinazione d\w+ k\b"
)
_NO_ADJUSTMENT = bilingual(
    it=r"nessun[ao]? (?:intervento|rettifica)|non (?:\w+ ){0,4}(?:alcun[ao]? )?(?:rettific|intervento di rettifica)",
    en=r"\bno adjustment|\bnot (?:\w+ ){0,3}adjust",
)
_RULES = ("rounding.price_decimals", "isin_policy.suffix", "formulas.price")
_MORE_RULES = ("rounding.k_decimals", "formulas.lot", "formulas.k", "k")


def _names_event(subject: str) -> bool:
    return any(pattern.search(subject) for pattern in EVENT_WORDS.values())


def might_adjust(cover: Cover) -> bool:
    """Of a notice that was taken for `other`: whether a person should look at it all the same."""
    return cover.market == "Idem" and _names_event(fold(cover.subject or ""))


def sounds_like_adjustment(text: str) -> bool:
    """A quick look at raw text in lower case, good only for deciding to read on."""
    return bool("idem" in text and _ADJUSTS.search(text))


def by_cover(cover: Cover) -> Verdict:
    """Nearly all avvisi are settled here as `other`, without a look at their body."""
    return _by_market_and_subject(cover.market, fold(cover.subject or ""))


@lru_cache(maxsize=1)
def _by_market_and_subject(market: str | None, subject: str) -> Verdict:
    if market and market != "Idem" and not _ON_IDEM.search(f"{fold(market)} {subject}"):
        return "other"
    names_event = _names_event(subject)
    if _NEVER.search(subject):
        return "other"
    if _ROUTINE.search(subject) or _DENIES.search(subject):
        return "unsure" if names_event or _ADJUSTS.search(subject) else "other"
    on_contracts = CONTRACT.search(subject) or _ON_IDEM.search(subject) or market
    return (
        "likely"
        if on_contracts and (_ADJUSTS.search(subject) or _PUBLISHES_K.search(subject) or names_event)
        else "unsure"
    )


def _follows_another(halves: Collection[Half]) -> bool:
    """It cites a notice, and has no terms of its own."""
    has_terms = any(sentence.section == "terms" for half in halves for sentence in half.sentences)
    return not has_terms and any(NOTICE_NUMBER.search(half.undated) for half in halves)


def by_body(cover: Cover, halves: Collection[Half], read: Collection[str], event: str | None) -> Kind:
    """`read` are the fields that the first rules found in either half."""
    rules = sum(field in read for field in _RULES)
    titles = [fold(cover.subject or ""), *(half.sentences[0].text[:160] for half in halves if half.sentences)]
    likely = by_cover(cover) == "likely"
    if "k" in read and rules < len(_RULES) and any(map(_PUBLISHES_K.search, titles)):
        return "coefficient"
    if not rules and likely and _PUBLISHES_K.search(titles[0]):
        return "coefficient"
    if "k" in read and not rules and (likely or "contract_types" in read) and _follows_another(halves):
        return "coefficient"
    if (
        not rules
        and event not in ("close_out", "demerger")
        and any(_NO_ADJUSTMENT[half.language].search(half.folded) for half in halves)
    ):
        return "other"
    operative = event == "close_out" or (
        rules + sum(field in read for field in _MORE_RULES) > 1 and (event or "formulas.price" in read)
    )
    return "adjustment" if likely or (operative and "contract_types" in read) else "other"
