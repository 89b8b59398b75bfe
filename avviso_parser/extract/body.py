"""Running the rules over the halves of a notice's body."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from avviso_parser.extract.by_contract import BY_CONTRACT, split_by_contract
from avviso_parser.extract.compare import ByLanguage, Settled, settle
from avviso_parser.extract.fields.amounts import amounts, other_securities
from avviso_parser.extract.fields.basket import demerger_method
from avviso_parser.extract.fields.coefficient import coefficient, coefficient_by_its_look
from avviso_parser.extract.fields.conditions import conditional
from avviso_parser.extract.fields.contract_types import contract_types, types_named
from avviso_parser.extract.fields.counterpart import counterpart
from avviso_parser.extract.fields.early_exercise import early_exercise
from avviso_parser.extract.fields.effective_dates import effective_dates
from avviso_parser.extract.fields.event_type import event_type
from avviso_parser.extract.fields.expiries import expiries
from avviso_parser.extract.fields.formula_for_k import formula_for_k
from avviso_parser.extract.fields.formulas import formulas
from avviso_parser.extract.fields.long_orders import long_orders
from avviso_parser.extract.fields.lots import lots
from avviso_parser.extract.fields.new_isin import new_isin
from avviso_parser.extract.fields.ratio import ratio
from avviso_parser.extract.fields.references import references
from avviso_parser.extract.fields.rounding import lot_rule, rounding
from avviso_parser.extract.fields.rule_articles import rule_articles
from avviso_parser.extract.fields.suffixes import suffixes
from avviso_parser.extract.fields.underlying import issuer, underlying
from avviso_parser.extract.fields.value_table import value_table
from avviso_parser.extract.kind import Subject, by_body
from avviso_parser.extract.layout.cover import Cover
from avviso_parser.extract.layout.halves import make_half
from avviso_parser.extract.layout.languages import split_languages
from avviso_parser.extract.readings import Context, Reading
from avviso_parser.extract.text.offsets import Place, Text
from avviso_parser.extract.tokens.lexicon import lexicon_with
from avviso_parser.extract.tokens.names import best_spelling
from avviso_parser.extract.tokens.scan import scan
from avviso_parser.extract.tokens.stream import Tokens
from avviso_parser.extract.vocabulary import Vocabulary
from avviso_parser.models.base import Language
from avviso_parser.models.document import Document
from avviso_parser.models.evidence import Evidence, Span
from avviso_parser.models.notice import Kind

Reader = Callable[[Tokens, Context], Iterable[Reading]]

# The first readers tell what kind of notice it is. The others may lean on that, and on the event and the underlying.
FIRST: tuple[Reader, ...] = (
    *(contract_types, underlying, event_type, formulas, formula_for_k),
    *(rounding, lot_rule, suffixes, coefficient, value_table),
)
_ON_CONTRACTS: tuple[Reader, ...] = (issuer, references, effective_dates, lots, coefficient_by_its_look)
THEN: dict[Kind, tuple[Reader, ...]] = {
    "other": (),
    "coefficient": (*_ON_CONTRACTS, amounts, new_isin, long_orders, early_exercise),
    "adjustment": (
        *_ON_CONTRACTS,
        *(ratio, amounts, other_securities, counterpart, demerger_method),
        *(expiries, new_isin, conditional, early_exercise, long_orders, rule_articles),
    ),
}
_FIGURES = ("k", "base_lot", "adjusted_lot", "event.amount", "event.subscription_price")


def _is_only_supposed(reading: Reading) -> bool:
    """A figure in a worked example is not the notice's."""
    if reading.field not in _FIGURES or not reading.by:
        return False
    found = reading.by[0]
    return found.tokens.has("EXAMPLE|WOULD", found.clause.start, found.end)


def _source(text: Text, place: Place) -> Place:
    start, end = place
    while start < end - 1 and text.plain[start] in " :\t\n\v\f":
        start += 1
    while start < end - 1 and text.plain[end - 1].isspace():
        end -= 1
    return text.source((start, end))


def span_of(document: Document, text: Text, place: Place, language: Language | None) -> Span:
    start, end = _source(text, place)
    return Span(language=language, page=document.page_at(start), start=start, end=end, quote=document.text[start:end])


class Body:
    """The tokens of both halves, and their readings by field."""

    def __init__(self, document: Document, text: Text, cover: Cover, subject: Subject, vocabulary: Vocabulary) -> None:
        """`text` is what follows the cover."""
        self.document = document
        self.readings: dict[str, ByLanguage] = defaultdict(lambda: defaultdict(list))
        self._settled: dict[str, Settled] = {}
        parts = split_languages(text)
        last = max(
            parts,
            key=lambda language: parts[language].source((len(parts[language]) - 1, len(parts[language]))),
            default=None,
        )
        self.halves = {
            language: scan(
                make_half(part, language, vocabulary.labels, ending=text.plain[-1] if language == last else None),
                lexicon_with(vocabulary.words),
                cover.company,
                cover.subject,
            )
            for language, part in parts.items()
        }
        context = Context(cover, ocr=document.reader == "ocr", in_subject=types_named(subject.tokens))
        self._apply(FIRST, context)
        self._fall_back_on(subject.tokens, context)
        event = self.settled("event.type").value
        # "Prices stay as they are" is no rule for adjusting them.
        plainly = (
            field
            for field, halves in self.readings.items()
            if not all(r.loose for each in halves.values() for r in each)
        )
        found = {*plainly, *(field for field, settled in self._settled.items() if settled.value)}
        self.kind = by_body(subject, self.halves.values(), found, event)
        self._apply(
            THEN[self.kind], replace(context, kind=self.kind, event=event, underlying=self.settled("underlying").value)
        )
        self._split_by_contract()

    def read_anew(self, halves: Mapping[Language, Tokens], context: Context) -> None:
        """With all the rules of an adjustment, on these tokens in place of the halves' own."""
        own, self.halves = self.halves, dict(halves)
        self.readings.clear()
        self._settled.clear()
        self._apply(dict.fromkeys([*FIRST, *THEN["adjustment"]]), context)
        self._split_by_contract()
        self.halves = own

    def _split_by_contract(self) -> None:
        for field in BY_CONTRACT:
            self.readings |= split_by_contract(
                field, self.readings.get(field, {}), self.settled("contract_types").value
            )

    def _apply(self, readers: Iterable[Reader], context: Context) -> None:
        for language, tokens in self.halves.items():
            for reader in readers if tokens.clauses else ():
                for reading in reader(tokens, context):
                    if not _is_only_supposed(reading):
                        self.readings[reading.field][language].append(reading)

    def _fall_back_on(self, subject: Tokens, context: Context) -> None:
        """The cover's subject may name the event, the contracts or the shares where the text takes them as known."""
        if not subject.clauses or not any(tokens.clauses for tokens in self.halves.values()):
            return
        for field, reader in (
            ("event.type", event_type),
            ("contract_types", contract_types),
            ("underlying", underlying),
        ):
            in_text = [each for readings in self.readings.get(field, {}).values() for each in readings]
            # "Shares are allotted" is how a text may describe the bonus issue or the demerger that its subject names.
            is_vague = all(each.loose and each.value == "share_assignment" for each in in_text)
            readings = reader(subject, context) if is_vague else ()
            readings = (each for each in readings if not in_text or each.value != "extraordinary_dividend")
            if found := next((each for each in readings if each.field == field and not each.loose), None):
                spans = tuple(span_of(self.document, subject.half.text, place, None) for place in found.places)
                value = self.spelling(found.value) if field == "underlying" else found.value
                self._settled[field] = Settled(value, Evidence(status="stated", spans=spans))

    def spelling(self, name: str) -> str:
        for tokens in self.halves.values():
            name = best_spelling(tokens.half.text.plain, tokens.half.text.folded, name)
        return name

    def locate(self, language: Language, place: Place) -> Span:
        return span_of(self.document, self.halves[language].half.text, place, language)

    def whole_clause(self, span: Span) -> Span:
        assert span.language
        around = (self.locate(span.language, clause.place) for clause in self.halves[span.language].clauses)
        return next((each for each in around if each.end > span.start), span)

    def source(self, language: Language, place: Place) -> Place:
        return _source(self.halves[language].half.text, place)

    def quote(self, language: Language, place: Place) -> str:
        return " ".join(self.halves[language].half.text.plain[slice(*place)].split())

    def settled(self, field: str) -> Settled:
        if field not in self._settled:
            self._settled[field] = settle(field, self.readings.get(field, {}), self.locate)
        return self._settled[field]
