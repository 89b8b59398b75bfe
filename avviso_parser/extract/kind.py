"""Whether a notice adjusts contracts, publishes K, or is any other avviso."""

from collections.abc import Collection
from functools import cached_property
from typing import Literal

from avviso_parser.extract.fields.event_type import events_named
from avviso_parser.extract.fields.references import CITED
from avviso_parser.extract.later.effects import SIDE_MATTERS
from avviso_parser.extract.layout.cover import Cover
from avviso_parser.extract.layout.halves import one_sentence
from avviso_parser.extract.text.offsets import Text, fold
from avviso_parser.extract.tokens.lexicon import lexicon_with
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.scan import scan
from avviso_parser.extract.tokens.stream import Tokens
from avviso_parser.extract.vocabulary import Wordings
from avviso_parser.models.base import Language
from avviso_parser.models.notice import Kind

Verdict = Literal["likely", "unsure", "other"]

# A notice of another market is read on only if its subject has one of these. Most are spared the lexicon that way.
_HINTS = ("idem", "derivat", "opzion", "option", "futur")
_ON_IDEM = Rule(
    "on IDEM's contracts", "IDEM|CONTRACT|STOCK_FUTURE | OPTION|FUTURE ON SHARE|NAME",
    it="Contratti di opzione su azioni Alfa", en="Stock futures",
)  # fmt: skip
_ADJUSTS = Rule(
    "it adjusts", "IMPACT|ADJUSTMENT|ADJUSTMENT_NOTICE|ADJUSTED|CORRECTION|K",
    it="Impatto sui futures", en="Adjustment of options",
)  # fmt: skip
# Changes to the rules speak of K and rounding in general; other products are adjusted by their issuers.
_NEVER = Rule(
    "a change of rules, or another product", "REVISION ...4 RULE_BOOK | OTHER_PRODUCT",
    it="Modifiche al Regolamento", en="Amendments to the Corporate Action Policy",
)  # fmt: skip
_ROUTINE = Rule(
    "the market's routine",
    "START OF? SESSION | MARKET_RULES|TIMETABLE|INDEX | LAUNCH ...3 NEW|CONTRACT|DERIVATIVE"
    " | NEW STANDARD? SERIES|EXPIRY|STRIKE|DERIVATIVE|CONTRACT | NO IMPACT|ADJUSTMENT",
    it="Introduzione di nuove serie", en="New strikes",
)  # fmt: skip
_PUBLISHES_K = Rule(
    "it publishes K", "K",
    it="Valore del coefficiente K", en="Adjustment factor",
)  # fmt: skip
_NO_ADJUSTMENT = Rule(
    "no adjustment", "NO ADJUSTMENT | ADJUSTMENT COLON NO $ | NOT ...4 ADJUSTED|ADJUSTMENT",
    it="I contratti non saranno rettificati", en="There will be no adjustment",
)  # fmt: skip
_OF_A_FOLLOW_UP = (
    *("rettific", "adjust", "interven", "rinvi", "differit", "postpon", "annull", "revoc", "cancel", "sospes"),
    *("anziche", "anziché", "instead", "slitt", "posticip", "anticipat", "stacco", "ex-date", "ex date"),
    *("raggrupp", "frazion", "split", "aumento", "rights", "straordinari", "extraordinary", "fusion", "merger"),
)
_RULES = ("rounding.price_decimals", "isin_policy.suffix", "formulas.price")
_MORE_RULES = ("rounding.k_decimals", "formulas.lot", "formulas.k", "k")
# In tokens: how much of a half's first sentence may be its title.
_TITLE = 24


def sounds_like_adjustment(text: str) -> bool:
    """A quick look at raw text in lower case, good only for deciding to read on."""
    on_idem = "idem" in text or "derivatives" in text
    return on_idem and any(word in text for word in ("impatt", "impact", "rettific", "adjust", "errata corrige"))


def may_follow_up(text: str) -> bool:
    """As quick a look at a notice on the market's routine, most of which say nothing of any adjustment."""
    return any(word in text for word in _OF_A_FOLLOW_UP)


class Subject:
    """What a cover's market and subject tell. Nearly all avvisi are settled here as `other`."""

    def __init__(self, cover: Cover, text: Text, words: Wordings = ()) -> None:
        self._cover, self._words = cover, words
        self._text = text.cut(*cover.places.get("subject", (0, 0)))

    def _scan(self, *, other_names: bool) -> Tokens:
        """Subjects come in either language, and each language's dictionary knows the other's words."""
        folded = self._text.folded
        language: Language = "en" if any(word in folded for word in (" on ", " of ", " for ", "shares")) else "it"
        half = one_sentence(language, self._text)
        return scan(half, lexicon_with(self._words), self._cover.company, other_names=other_names)

    @cached_property
    def tokens(self) -> Tokens:
        return self._scan(other_names=True)

    @cached_property
    def words(self) -> Tokens:
        """In a subject in capitals, one unknown word would make a name of all that follows it."""
        return self._scan(other_names=False)

    @cached_property
    def names_event(self) -> bool:
        return bool(events_named(self.tokens))

    @property
    def names_an_impact(self) -> bool:
        """As the subject of a notice that announces an adjustment does."""
        return self.tokens.has("IMPACT|ADJUSTMENT")

    @property
    def is_on_a_side_matter(self) -> bool:
        return bool(self.words.find((_NEVER, *SIDE_MATTERS)) or self.words.has("INDEX"))

    @property
    def is_on_idem(self) -> bool:
        return self._cover.on_idem or (self.verdict != "other" and bool(self.tokens.find(_ON_IDEM)))

    @property
    def might_adjust(self) -> bool:
        """Of a notice that was taken for `other`: whether a person should look at it all the same."""
        return self._cover.on_idem and self.names_event

    @cached_property
    def verdict(self) -> Verdict:
        market, on_idem = self._cover.market, self._cover.on_idem
        is_elsewhere = market and not on_idem and "derivat" not in fold(market)
        if is_elsewhere and not (any(hint in self._text.folded for hint in _HINTS) and self.tokens.find(_ON_IDEM)):
            return "other"
        tokens = self.tokens
        if tokens.find(_NEVER):
            return "other"
        adjusts = self.names_event or tokens.find(_ADJUSTS)
        if tokens.find(_ROUTINE):
            return "unsure" if adjusts else "other"
        return "likely" if adjusts and (market or tokens.has("DERIVATIVE|IDEM|CONTRACT")) else "unsure"


def _follows_another(halves: Collection[Tokens]) -> bool:
    """It cites a notice, and has no terms of its own."""
    has_terms = any(clause.row == "terms" for tokens in halves for clause in tokens.clauses)
    return not has_terms and any(tokens.find(CITED) for tokens in halves)


def by_body(subject: Subject, halves: Collection[Tokens], read: Collection[str], event: str | None) -> Kind:
    """`read` are the fields that the first rules found in either half."""
    rules = sum(field in read for field in _RULES)
    likely, in_subject = subject.verdict == "likely", subject.tokens.find(_PUBLISHES_K)
    openings = ((tokens, min(tokens.clauses[0].end, _TITLE)) for tokens in halves if tokens.clauses)
    titles = ((tokens, end) for tokens, end in openings if not tokens.has("WILL_BE", 0, end))
    if "k" in read and (in_subject or any(tokens.find(_PUBLISHES_K, 0, end) for tokens, end in titles)):
        # It may repeat all the rules of the notice that it follows. Taken for another, it would adjust twice.
        follows = any(tokens.find(CITED) for tokens in halves) if in_subject else _follows_another(halves)
        if rules < len(_RULES) or (follows and not subject.tokens.has("IMPACT")):
            return "coefficient"
    if not rules and likely and in_subject:
        return "coefficient"
    if "k" in read and not rules and (likely or "contract_types" in read) and _follows_another(halves):
        return "coefficient"
    if not rules and event not in ("close_out", "demerger") and any(tokens.find(_NO_ADJUSTMENT) for tokens in halves):
        return "other"
    operative = event == "close_out" or (
        rules + sum(field in read for field in _MORE_RULES) > 1 and (event or "formulas.price" in read)
    )
    return "adjustment" if likely or (operative and "contract_types" in read) else "other"
