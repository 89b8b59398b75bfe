"""The other notices that this one points to, and what each is for."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from avviso_parser.extract.readings import Context, Reading, read, unreadable
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Found, Tokens
from avviso_parser.models.notice import Reference, Role

_REMARK = "( BRACKET -DIGITS|DATE|UNBRACKET{1,8} UNBRACKET )?"
_DATED = f"( OVER year:DIGITS )? ( {_REMARK} COMMA|BRACKET? ...3-DIGITS|NOTICE|COMMA|UNBRACKET|AND|BRACKET day:DATE )?"

CITED = Rule(
    "a notice by its number",
    "NOTICE ( ( ...8-NOTICE|DIGITS|DATE day:DATE )? ...8-NOTICE|DIGITS|DATE|COUPON number:MARKED"
    f" | ( OF? EXCHANGE | OF REFERENCE )? COLON? number:DIGITS ) {_DATED}",
    it="Si veda l'Avviso n. 443 del 13 gennaio 2021", en="See Notice no. 443 dated January 13th, 2021",
    gives="443 2021-01-13 other",
)  # fmt: skip
_AND_ANOTHER = Rule(
    "and another",
    f"UNBRACKET? {_REMARK} COMMA|AND{{1,2}} ( number:MARKED | number:DIGITS (= OF|DATED DATE )"
    f" | (<= NOTICES MARKED|DIGITS|COMMA|AND{{1,8}} ) number:FIGURE ) {_DATED}",
    it="Avvisi n. 11 e 12 del 3 marzo 2021", en="Notices no. 11 and 12 of 3 March 2021",
    gives="11 2021-03-03 other, 12 2021-03-03 other",
)  # fmt: skip
_DAMAGED = Rule(
    "a damaged number", "NOTICE ...5-DIGITS|DATE DAMAGED",
    it="Avviso n. 4\ufffd3", en="Notice no. 4\ufffd3", gives="unreadable",
)  # fmt: skip
_ROLES = (
    Rule("it is amended", "AMENDS | ADJUSTMENT|CHANGE|REPLACED ( AND ANY )? ( OF|TO? NOTICE | OF? WHAT ...3 NOTICE )",
         means="amends",
         it="Annulla e sostituisce l'Avviso n. 12", en="This replaces Notice no. 12", gives="12 amends"),
    Rule("it gives K", "K|K_EQUATION|FORMULA|CALCULATED", means="coefficient",
         it="Per il coefficiente si veda l'Avviso n. 12", en="For the formula see Notice no. 12",
         gives="12 coefficient"),
    Rule("it gives the terms", "TERMS|DESCRIBED|TRANSACTION|TIMETABLE|EVENT|DIVIDEND|MONEY|EACH", means="terms",
         it="Come descritto nell'Avviso n. 12", en="As described in Notice no. 12", gives="12 terms"),
    Rule("it gives the rules", "RULE_BOOK | EARLIER ADJUSTMENT", means="other",
         it="Termini dell'operazione: per il Manuale vale l'Avviso n. 12",
         en="Details: for the Policy see Notice no. 12"),
)  # fmt: skip
_SISTER_NOTICE = Rule(
    "it adjusts the other contracts", "ADJUSTMENT OF|ON|TO ( OTHER CONTRACT | DERIVATIVE ) | (<= ^ FOR? ) DERIVATIVE",
    it="Per la rettifica degli altri contratti si veda l'Avviso n. 12",
    en="For the adjustment of the other contracts see Notice no. 12", gives="12 adjustment",
)  # fmt: skip
_ADJUSTS = "ADJUSTMENT|ADJUSTMENT_NOTICE|ADJUSTED|METHOD"
_MOST = 40
# In tokens: how near a reference is to the one whose "same date" it shares.
_NEAR = 28
_ROW_ROLES: dict[str | None, Role] = {"terms": "terms", "references": "terms", "method": "coefficient"}


class _Cited(NamedTuple):
    number: int
    day: date | None
    found: Found


def citations(tokens: Tokens) -> Iterator[list[Found]]:
    for first in tokens.find(CITED):
        chain = [first]
        while another := tokens.at(_AND_ANOTHER, chain[-1].end):
            chain.append(another)
        yield chain


def dates_of_notices(tokens: Tokens) -> set[int]:
    return {found.at("day") for chain in citations(tokens) for found in chain if found.has("day")}


def _roles(tokens: Tokens, start: int, end: int) -> set[Role]:
    return {found.rule.means for found in tokens.find(_ROLES, start, end)}


def _role(found: Found, since: int, until: int, several: bool, context: Context) -> Role:
    """From the words since the previous reference, else those up to the next, else the row."""
    tokens = found.tokens
    left, right = _roles(tokens, since, found.start + 1), _roles(tokens, found.end, until)
    if tokens.is_a(found.end, "BRACKET") or tokens.has(
        "FOR", found.end, found.end + 1 + tokens.is_a(found.end, "COMMA")
    ):
        left, right = right or left, left
    completes = context.kind == "coefficient" and tokens.has("SUPPLEMENTS", since, found.start)
    if not completes and "amends" in (left or right):
        return "amends"
    if context.kind == "coefficient":
        in_list = found.rule is _AND_ANOTHER and found.clause.start
        is_terms = several and "terms" in left | right and not tokens.has(_ADJUSTS, in_list or since, until)
        return "terms" if is_terms else "adjustment"
    if (
        tokens.find(_SISTER_NOTICE, since, until)
        and ("terms" not in left | right or tokens.has("OTHER", since, until))
        and "coefficient" not in left | right
    ):
        return "adjustment"
    in_order: tuple[Role, ...] = ("coefficient", "terms", "other")
    if said := [role for roles in (left, right) for role in in_order if role in roles]:
        return said[0]
    if found.clause.row in _ROW_ROLES:
        return _ROW_ROLES[found.clause.row]
    previous = tokens.previous(found.clause)
    earlier = _roles(tokens, previous.start, previous.end) if previous else set()
    return next((role for role in in_order if role in earlier), "other")


def _day(found: Found, issued: date, last: _Cited | None) -> date | None:
    tokens = found.tokens
    if found.has("day"):
        mention, year = tokens.value(found.at("day")), found.has("year") and tokens.number(found.at("year"))
        day: date | None = replace(mention, year=mention.year or int(year or 0) or None).resolve(issued, past=True)
        return day
    around = max(found.clause.start, found.start - 2), min(found.clause.end, found.end + 4)
    if tokens.has("SAME_DATE", *around) and last and found.start - last.found.end < _NEAR and last.day:
        return last.day
    return issued if tokens.has("TODAY|SAME_DATE", *around) else None


def _cited(tokens: Tokens, issued: date) -> list[_Cited]:
    cited: list[_Cited] = []
    for chain in citations(tokens):
        for found in chain:
            number = tokens.number(found.at("number"), whole=True)
            cited.append(_Cited(int(number or 0), _day(found, issued, cited[-1] if cited else None), found))
        # In "notices 11 and 12 of 3 May" the date serves both.
        if tokens.is_a(chain[0].start, "NOTICES") and not any(each.day for each in cited[-len(chain) : -1]):
            cited[-len(chain) :] = [each._replace(day=cited[-1].day) for each in cited[-len(chain) :]]
    return cited


def references(tokens: Tokens, context: Context) -> Iterator[Reading]:
    yield from (
        unreadable("references", "a notice's number is damaged", found.place()) for found in tokens.find(_DAMAGED)
    )
    cited = _cited(tokens, context.cover.date)
    if len(cited) > _MOST:
        yield unreadable("references", f"more than {_MOST} notices are cited", cited[0].found.place(), -1)
        return
    listed: dict[int, Reference] = {}
    places = []
    for index, (number, day, found) in enumerate(cited):
        since = max(found.clause.start, cited[index - 1].found.end if index else 0)
        until = min(found.clause.end, cited[index + 1].found.start if index + 1 < len(cited) else len(tokens.codes))
        role, known = _role(found, since, until, len(cited) > 1, context), listed.get(number)
        if known and known.date and day and known.date != day:
            yield unreadable("references", f"notice {number} is given two dates", found.place(), -1)
        if number and number != context.cover.number:
            kept = known.role if known and known.role != "other" and role != "amends" else role
            listed[number] = Reference(number=number, date=(known and known.date) or day, role=kept)
            places.append(found.place())
    if listed:
        yield read("references", tuple(listed.values()), *(each.found for each in cited), at=places)
