"""Findings about how a notice is written, which only the text can show."""

from collections.abc import Iterator, Mapping

from avviso_parser.extract.body import Body
from avviso_parser.extract.fields.amounts import FOREIGN
from avviso_parser.extract.fields.conditions import called_off
from avviso_parser.extract.fields.contract_types import other_contracts
from avviso_parser.extract.layout.cover import Cover
from avviso_parser.extract.text.offsets import Place
from avviso_parser.extract.text.patterns import Pattern
from avviso_parser.models.base import LANGUAGE_NAMES, Language
from avviso_parser.models.evidence import Evidence
from avviso_parser.models.names import name_key, name_words
from avviso_parser.models.notice import ContractNotice
from avviso_parser.models.paths import EX, LAST_CUM
from avviso_parser.models.result import Finding, UnknownSection, error, warning

# The fields that change what is booked.
_BOOKED = (
    *("contract_types", "event.new_shares", "event.subscription_price", "event.amount", "k", "base_lot"),
    *("rounding.k_decimals", "rounding.price_decimals", "isin_policy.suffix", "isin_policy.repeat_suffix"),
    *("expiries.since", "expiries.until", "expiries.months"),
)
_SIGN_OFF = Pattern(r"@|http|www\.|informa[zt]ion|contatt|contact|borsa italiana")
_HEADING = Pattern(r"^[^\p{Ll}]{8,} (?=\p{Lu}'?\p{Ll})")
_QUOTE_LENGTH = 260


def _words(body: Body, language: Language, place: Place) -> str:
    words = _HEADING.sub("", body.quote(language, place))
    return words if len(words) <= _QUOTE_LENGTH else words[:_QUOTE_LENGTH] + "…"


def unknown_sections(body: Body, cover: Cover) -> list[UnknownSection]:
    """Only where the notice has rows at all; and a company's name in capitals is no label."""
    known_words = name_key(f"{cover.company} {cover.subject}")
    return [
        UnknownSection(label=label, span=body.locate(language, place))
        for language, tokens in body.halves.items()
        if len({clause.row for clause in tokens.clauses} - {None, "unknown"}) > 1
        for place, section in tokens.half.labels.items()
        if section is None and name_key(label := _words(body, language, place)) not in known_words
    ]


def _unchecked(evidence: Mapping[str, Evidence], body: Body) -> Iterator[Finding]:
    read_in = {span.language for each in evidence.values() for span in each.spans} - {None}
    if len(read_in) < 2:
        if read_in:
            only = LANGUAGE_NAMES[read_in.pop()]
            yield warning("single_language", None, f"only {only} text was read, so nothing could be cross-checked")
        return
    groups = {field: [field] for field in _BOOKED} | {LAST_CUM: [LAST_CUM, EX]}
    for field, members in groups.items():
        stated = [
            evidence[name] for name in members if name in evidence and evidence[name].status in ("stated", "conflict")
        ]
        languages = {span.language for each in stated for span in each.spans}
        if len(languages) == 1 and None not in languages:
            yield warning(
                "single_language", field, f"read in the {LANGUAGE_NAMES[languages.pop()]} only, so not cross-checked"
            )


def remarks(notice: ContractNotice, evidence: Mapping[str, Evidence], body: Body, cover: Cover) -> Iterator[Finding]:
    yield from _unchecked(evidence, body)
    for language, tokens in body.halves.items():
        half = tokens.half
        for kind, sentence in list(other_contracts(tokens, notice.contract_types))[:3] if notice.contract_types else ():
            words = _words(body, language, sentence.place)
            yield warning(
                "contract_wording", "contract_types", f'the {LANGUAGE_NAMES[language]} speaks of a {kind}: "{words}"'
            )
        for sentence in [found.clause for found in called_off(tokens)[:1]]:
            message = (
                f'the notice says: "{_words(body, language, sentence.place)}"; if it goes ahead, pass `last_cum_date`'
            )
            yield error("called_off", LAST_CUM, message)
        if half.cut_off and not _SIGN_OFF.search(half.text.folded, *half.cut_off):
            words = _words(body, language, half.cut_off)
            yield warning("cut_off", None, f'the text stops in the middle of a sentence, which was not read: "{words}"')
    for field, each in evidence.items():
        if each.reason == FOREIGN:
            yield error("foreign_currency", field, f'{FOREIGN}: "{_quoted(each, body)}"')
    on_cover = set(name_words(cover.company or ""))
    if on_cover and notice.company and on_cover.isdisjoint(name_words(f"{notice.company} {notice.underlying}")):
        yield warning("cover_company", "company", f"the cover names {cover.company}, and the text {notice.company}")
    if evidence.get("conditional", Evidence(status="not_stated")).status == "stated":
        yield warning(
            "conditional", "conditional", f'the adjustment is conditional: "{_quoted(evidence["conditional"], body)}"'
        )
    if evidence[LAST_CUM].status == "deferred":
        words = _quoted(evidence[LAST_CUM], body)
        yield warning("date_deferred", LAST_CUM, f'the notice gives no day: "{words}"')


def _quoted(evidence: Evidence, body: Body) -> str:
    """The whole sentence of the last span, which is the English one where there are two."""
    span = evidence.spans[-1]
    assert span.language
    clauses = body.halves[span.language].clauses
    clause = next((each for each in clauses if body.locate(span.language, each.place).end > span.start), clauses[-1])
    return _words(body, span.language, clause.place)
