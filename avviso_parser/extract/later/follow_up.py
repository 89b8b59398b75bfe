"""A later notice, put together from both halves."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from avviso_parser.extract.body import Body
from avviso_parser.extract.fields.references import CITED, citations, dates_of_notices, references
from avviso_parser.extract.kind import Subject
from avviso_parser.extract.later.effects import (
    CALLED_OFF,
    CONFIRMS,
    CORRECTS,
    GOES_AHEAD,
    REPLACES,
    RESTATED,
    SIDE_MATTERS,
    WITHDRAWS,
)
from avviso_parser.extract.later.replacements import replacements, value_of, without
from avviso_parser.extract.later.understanding import is_on_a_side_matter, signs_of_change
from avviso_parser.extract.layout.cover import Cover
from avviso_parser.extract.readings import Context
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Clause as Sentence
from avviso_parser.extract.tokens.stream import Found, Tokens
from avviso_parser.models.evidence import Clause, Span
from avviso_parser.models.follow_up import Effect, FollowUp, Statement
from avviso_parser.models.notice import Reference
from avviso_parser.models.paths import COMMON_FIELD, EX, LAST_CUM, as_text

# What a later notice may give anew.
_FIELDS = (
    *(LAST_CUM, EX, "k", "base_lot", "adjusted_lot", *COMMON_FIELD),
    *("event.new_shares", "event.old_shares", "event.subscription_price", "event.amount", "event.ordinary_dividend"),
    *("rounding.k_decimals", "rounding.price_decimals", "rounding.lot_rule"),
    *("isin_policy.suffix", "isin_policy.repeat_suffix", "expiries.since", "expiries.until", "expiries.months"),
)
# A notice that has most of these says all that a job needs, and stands by itself.
_PARTS_OF_A_WHOLE = (
    ("rounding.price_decimals",),
    ("isin_policy.suffix",),
    ("formulas.price",),
    ("formulas.lot", "base_lot"),
    ("rounding.k_decimals", "formulas.k", "k"),
)
_WHOLE = 3
_ROWS_OF_AN_ADJUSTMENT = ("contracts", "terms", "method", "intervention", "prices", "lot")
_FIGURES = "DATE|SUM|FIGURE|LETTER"


def _all(body: Body, rules: Rule | Iterable[Rule]) -> list[Found]:
    return [found for tokens in body.halves.values() for found in tokens.find(rules)]


def is_follow_up(body: Body, subject: Subject) -> bool:
    """Of a notice that would otherwise count as an adjustment, or as publishing K."""

    def has(*fields: str) -> bool:
        return any(not each.loose for f in fields for half in body.readings.get(f, {}).values() for each in half)

    if body.kind == "coefficient":
        return not has("k") and bool(_all(body, CALLED_OFF) or subject.words.has("POSTPONEMENT|CANCELLED"))
    parts = sum(has(*fields) for fields in _PARTS_OF_A_WHOLE)
    halves = body.halves.values()
    rows = {clause.row for tokens in halves for clause in tokens.clauses}.intersection(_ROWS_OF_AN_ADJUSTMENT)
    # These have no K, no rounding and perhaps no suffix.
    is_own_kind = has("event.basket") or body.settled("event.type").value == "close_out"
    if parts >= _WHOLE or len(rows) >= _WHOLE or (_all(body, REPLACES) and (parts or is_own_kind)):
        return False
    if subject.words.find((*CALLED_OFF, CORRECTS)) or subject.words.has("POSTPONEMENT|CONFIRMED|REMINDER"):
        return True
    if is_own_kind:
        return False
    if _all(body, (*CALLED_OFF, CORRECTS)) or subject.words.has("PROVISO|REVISION"):
        return True
    if any(replacements(tokens)[0] for tokens in halves) and _all(body, CITED):
        return True
    # What is left may be an adjustment that was cut short, which must go on asking for what it lacks.
    if parts > 1 or "contracts" in rows or any(tokens.half.cut_off for tokens in halves):
        return False
    if subject.is_on_a_side_matter:
        return True
    if has("event.new_shares", "event.amount", "event.subscription_price") or not any(t.clauses for t in halves):
        return False
    goes_on = _all(body, (*CONFIRMS, GOES_AHEAD, *SIDE_MATTERS))
    return bool(goes_on and _all(body, CITED)) if subject.names_an_impact else bool(goes_on or _all(body, CITED))


class _Half(NamedTuple):
    """`seen` are the tokens that the field rules may see."""

    tokens: Tokens
    seen: Tokens
    statements: list[Statement]
    taken: set[int]


def _span(body: Body, tokens: Tokens, index: int) -> Span:
    return body.locate(tokens.language, tokens.clause_at(index).place)


def _half(body: Body, tokens: Tokens, cover: Cover, routine: bool) -> _Half:
    pairs, hidden = replacements(tokens)
    aside = {
        index
        for clause in tokens.clauses
        if is_on_a_side_matter(tokens, clause) or (routine and not tokens.says(clause, "ADJUSTMENT"))
        for index in tokens.where("DATE|MONTH|MONEY|NUMBER|LETTER", clause.start, clause.end)
    }
    cited = {
        index for chain in citations(tokens) for found in chain for index in range(found.start, found.end)
    } | dates_of_notices(tokens)
    statements = [
        Statement(value=new, was=old, spans=(_span(body, tokens, pair.new),))
        for pair in pairs
        if pair.new not in aside | cited
        and (old := value_of(tokens, pair.old, cover.date, like=pair.new))
        and (new := value_of(tokens, pair.new, cover.date))
    ]
    taken = hidden | aside | cited | {pair.new for pair in pairs}
    return _Half(tokens, without(tokens, (hidden | aside) - cited), statements, taken)


def _event(body: Body) -> str | None:
    """A correction may name only the term that it corrects."""
    if event := body.settled("event.type").value:
        return str(event)
    for concepts, meant in (("DIVIDEND", "extraordinary_dividend"), ("SUBSCRIBE|OFFER", "rights_issue")):
        if any(tokens.has(concepts) for tokens in body.halves.values()):
            return meant
    return None


def _stated(body: Body) -> Iterator[Statement]:
    for field in _FIELDS:
        value, evidence, _ = body.settled(field)
        if evidence.status == "stated":
            spans = tuple(dict.fromkeys(body.whole_clause(span) for span in evidence.spans))
            yield Statement(field=field, value=as_text(value), spans=spans)


def _other_figures(body: Body, half: _Half, cover: Cover) -> Iterator[Statement]:
    """Those that no rule took. They do no harm if the job has them too."""
    tokens = half.tokens
    for index in tokens.where(_FIGURES):
        value = "" if index in half.taken else value_of(tokens, index, cover.date)
        is_over = tokens.is_a(index, "DATE") and value <= str(cover.date)
        is_a_day = tokens.is_a(index - 1, "WEEKDAY") and not tokens.is_a(index, "DATE")
        if (
            value
            and not (is_over or is_a_day)
            and not tokens.has("ANOTHER_DATE|PARAGRAPH|COUPON|PAYMENT", max(0, index - 4), index)
        ):
            yield Statement(value=value, spans=(_span(body, tokens, index),))


def _merged(statements: list[Statement]) -> tuple[Statement, ...]:
    """What both halves say is one statement."""
    merged: dict[tuple[object, ...], Statement] = {}
    for each in statements:
        key = each.field, each.value, each.was
        spans = (*merged[key].spans, *each.spans) if key in merged else each.spans
        merged[key] = each.model_copy(update={"spans": tuple(dict.fromkeys(spans))})
    return tuple(merged.values())


def _clause(body: Body, tokens: Tokens, sentence: Sentence, signs: list[int], is_read: bool) -> Clause:
    span = body.locate(tokens.language, sentence.place)
    return Clause(
        **span.model_dump(exclude={"value"}),
        status="unread" if signs else "read" if is_read else "routine",
        reason=f"no rule took: {', '.join(dict.fromkeys(map(tokens.written, signs)))}" if signs else None,
        matters=bool(signs),
    )


def _is_routine(body: Body, subject: Subject) -> bool:
    """Its subject is a side matter, or its text dwells on one."""
    clauses = [is_on_a_side_matter(tokens, clause) for tokens in body.halves.values() for clause in tokens.clauses]
    openings = [tokens.clauses[:2] for tokens in body.halves.values()]
    opens_so = any(
        tokens.says(clause, "ADDRESS|MARGINS|QUOTING") and is_on_a_side_matter(tokens, clause)
        for tokens, first in zip(body.halves.values(), openings, strict=True)
        for clause in first[: len(tokens.clauses) // 2]
    )
    dwells = any(len(tokens.where("TRIAL|MARGINS|QUOTING")) > 1 for tokens in body.halves.values())
    return subject.is_on_a_side_matter or dwells or opens_so or 2 * sum(clauses) > len(clauses)


def _effect(
    body: Body, subject: Subject, statements: tuple[Statement, ...], routine: bool
) -> tuple[Effect, list[Found]]:
    # The text may say no more than "see the attachment".
    off = _all(body, CALLED_OFF) or ([] if routine or statements else subject.words.find(CALLED_OFF))
    corrects = _all(body, (CORRECTS, RESTATED))
    gives_a_day = any(each.field in (LAST_CUM, EX) or each.is_a_new_day for each in statements)
    if cancels := [found for found in off if found.rule.means == "cancels"]:
        return ("moves" if any(each.is_a_new_day for each in statements) else "cancels"), cancels
    if off:
        return "moves" if gives_a_day else "postpones", off
    if any(each.is_a_new_day for each in statements):
        return "moves", corrects
    if any(each.was for each in statements):
        return "corrects", corrects
    if (corrects and not routine) or subject.words.find(CORRECTS):
        return "corrects" if any(each.field for each in statements) else "unclear", corrects
    if subject.words.has("POSTPONEMENT|CANCELLED") and not routine:
        return "unclear", []
    if confirms := [] if routine else _all(body, CONFIRMS):
        return "confirms", confirms
    ahead = _all(body, GOES_AHEAD)
    return "informs" if routine or ahead or gives_a_day else "unclear", [] if routine else ahead


def _references(body: Body, subject: Subject, context: Context) -> tuple[Reference, ...]:
    """All that the subject or either half cites: a link too many costs a look, and one too few a wrong booking."""
    readings = (r for tokens in (subject.words, *body.halves.values()) for r in references(tokens, context))
    cited = [reference for reading in readings for reference in reading.value or ()]
    dated = {reference.number for reference in cited if reference.date}
    return tuple({(r.number, r.date): r for r in cited if r.date or r.number not in dated}.values())


def read_follow_up(body: Body, subject: Subject, cover: Cover) -> tuple[FollowUp, list[Clause]]:
    routine = _is_routine(body, subject)
    about = {name: body.settled(field).value for name, field in (("event", "event.type"), ("contract_types",) * 2)}
    context = Context(cover, kind="adjustment", event=_event(body))
    halves = [_half(body, tokens, cover, routine) for tokens in body.halves.values()]
    body.read_anew({half.tokens.language: half.seen for half in halves}, replace(context, underlying=cover.company))
    pairs = [each for half in halves for each in half.statements]
    # One half may fail to mark the old figure as such.
    stated = [each for each in _stated(body) if all(each.value != pair.was for pair in pairs)]
    statements = _merged([*(each for each in stated if not routine or each.field in (LAST_CUM, EX)), *pairs])
    effect, by = _effect(body, subject, statements, routine)
    clauses, figures = list[Clause](), list[Statement]()
    for half in halves:
        tokens = half.tokens
        readings = [r for field in _FIELDS for r in body.readings.get(field, {}).get(tokens.language, ())]
        matches = [found for found in by if found.tokens is tokens] + [found for r in readings for found in r.by]
        half.taken.update(index for found in matches for a, b in found.taken() for index in range(a, b))
        figures += () if routine else _other_figures(body, half, cover)
        if half.statements:
            half.taken.update(tokens.where("INSTEAD|READ_AS|MISPRINT|APOLOGY|CORRECTION|POSTPONED|REDUCED|CHANGE"))
        read = {found.clause.number for found in matches}
        for sentence in tokens.clauses:
            signs = signs_of_change(tokens, sentence, half.taken, routine=routine)
            clauses.append(_clause(body, tokens, sentence, signs, sentence.number in read))
    in_doubt = [field for field in _FIELDS if not routine and body.settled(field).evidence.status == "conflict"]
    cut_off = any(tokens.half.cut_off for tokens in body.halves.values()) and not routine
    if effect in ("confirms", "informs") and (in_doubt or cut_off or any(clause.matters for clause in clauses)):
        effect = "unclear"
    follow_up = FollowUp(
        effect=effect,
        spans=tuple(
            dict.fromkeys(_span(body, found.tokens, found.start) for found in by if found.tokens is not subject.words)
        )[:6],
        withdraws_a_notice=effect == "cancels" and all(found.rule is WITHDRAWS for found in by),
        references=_references(body, subject, context),
        statements=_merged([*statements, *figures]),
        in_conflict=tuple(in_doubt),
        **about,
    )
    return follow_up, sorted(clauses, key=lambda clause: clause.start)
