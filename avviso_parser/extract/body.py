"""Running the rules over the halves of a notice's body."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

from avviso_parser.extract.compare import ByLanguage, Settled, settle
from avviso_parser.extract.fields.amounts import amounts, other_securities
from avviso_parser.extract.fields.coefficient import coefficient
from avviso_parser.extract.fields.conditions import conditional
from avviso_parser.extract.fields.contract_types import contract_types
from avviso_parser.extract.fields.counterpart import counterpart, demerger_method
from avviso_parser.extract.fields.early_exercise import early_exercise
from avviso_parser.extract.fields.effective_dates import effective_dates
from avviso_parser.extract.fields.event_type import event_type
from avviso_parser.extract.fields.expiries import expiries
from avviso_parser.extract.fields.formulas import formulas
from avviso_parser.extract.fields.isin_policy import new_isin, suffixes
from avviso_parser.extract.fields.long_orders import long_orders
from avviso_parser.extract.fields.lots import lots
from avviso_parser.extract.fields.ratio import ratio
from avviso_parser.extract.fields.references import references
from avviso_parser.extract.fields.rounding import rounding
from avviso_parser.extract.fields.rule_articles import rule_articles
from avviso_parser.extract.fields.underlying import issuer, underlying
from avviso_parser.extract.fields.value_table import value_table
from avviso_parser.extract.kind import by_body
from avviso_parser.extract.layout.cover import Cover
from avviso_parser.extract.layout.halves import Half, make_half
from avviso_parser.extract.layout.languages import split_languages
from avviso_parser.extract.readings import Context, Reading
from avviso_parser.extract.text.furniture import without_running_heads
from avviso_parser.extract.text.offsets import Place, Text
from avviso_parser.extract.tokens.names import best_spelling
from avviso_parser.extract.vocabulary import Wordings
from avviso_parser.models.base import LANGUAGES, Language
from avviso_parser.models.document import Document
from avviso_parser.models.notice import Kind
from avviso_parser.models.result import Evidence, Span

Rule = Callable[[Half, Context], Iterable[Reading]]

# The first rules tell what kind of notice it is. The others may lean on that, and on the event and the underlying.
_FIRST: tuple[Rule, ...] = (
    contract_types,
    underlying,
    event_type,
    formulas,
    rounding,
    suffixes,
    coefficient,
    value_table,
)
_ON_CONTRACTS: tuple[Rule, ...] = (issuer, references, effective_dates, lots)
_THEN: dict[Kind, tuple[Rule, ...]] = {
    "other": (),
    "coefficient": (*_ON_CONTRACTS, coefficient),
    "adjustment": (
        *_ON_CONTRACTS,
        *(ratio, amounts, other_securities, counterpart, demerger_method),
        *(expiries, new_isin, conditional, early_exercise, long_orders, rule_articles),
    ),
}


def span_of(document: Document, text: Text, place: Place, language: Language | None) -> Span:
    start, end = place
    while start < end - 1 and text.plain[start] in " :\t\n\v\f":
        start += 1
    while start < end - 1 and text.plain[end - 1].isspace():
        end -= 1
    start, end = text.source((start, end))
    return Span(language=language, page=document.page_at(start), start=start, end=end, quote=document.text[start:end])


class Body:
    """The readings of both halves, by field."""

    def __init__(self, document: Document, text: Text, cover: Cover, end: int, wordings: Wordings) -> None:
        subject = text.cut(*cover.places.get("subject", (0, 0)))
        self._document = document
        self._readings: dict[str, ByLanguage] = defaultdict(lambda: defaultdict(list))
        self._settled: dict[str, Settled] = {}
        text = without_running_heads(text.cut(cover.end, end), cover.number)
        parts = split_languages(text)
        last = max(parts, key=lambda language: parts[language].offsets[-1], default=None)
        self.halves = {
            language: make_half(part, language, wordings, ending=text.plain[-1] if language == last else None)
            for language, part in parts.items()
        }
        context = Context(cover, ocr=document.reader == "ocr")
        self._apply(_FIRST, context)
        self._fall_back_on(subject, context)
        event = self.settled("event.type").value
        found = {*self._readings, *(field for field, settled in self._settled.items() if settled.value)}
        self.kind = by_body(cover, self.halves.values(), found, event)
        self._apply(
            _THEN[self.kind], replace(context, kind=self.kind, event=event, underlying=self.settled("underlying").value)
        )

    def _apply(self, rules: Iterable[Rule], context: Context) -> None:
        for language, half in self.halves.items():
            for rule in rules if half.sentences else ():
                for reading in rule(half, context):
                    self._readings[reading.field][language].append(reading)

    def _fall_back_on(self, subject: Text, context: Context) -> None:
        """The cover's subject may name the event, the contracts or the shares where the text takes them as known."""
        for field, rule in (("event.type", event_type), ("contract_types", contract_types), ("underlying", underlying)):
            if (
                field in self._readings
                or not subject.plain.strip()
                or not any(h.sentences for h in self.halves.values())
            ):
                continue
            for language in LANGUAGES:
                half = make_half(subject, language, ())
                if found := [
                    reading for reading in rule(half, context) if reading.field == field and not reading.loose
                ]:
                    spans = tuple(span_of(self._document, half.text, place, None) for place in found[0].places)
                    value = self.spelling(found[0].value) if field == "underlying" else found[0].value
                    self._settled[field] = Settled(value, Evidence(status="stated", spans=spans))

    def spelling(self, name: str) -> str:
        for half in self.halves.values():
            name = best_spelling(half, name)
        return name

    def locate(self, language: Language, place: Place) -> Span:
        return span_of(self._document, self.halves[language].text, place, language)

    def settled(self, field: str) -> Settled:
        if field not in self._settled:
            self._settled[field] = settle(field, self._readings.get(field, {}), self.locate)
        return self._settled[field]
