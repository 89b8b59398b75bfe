"""Accounting for each clause of a half, from the tokens that no rule took."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from avviso_parser.extract.account.harmless import HARMLESS
from avviso_parser.extract.account.routine import ROUTINE
from avviso_parser.extract.account.taken import Known
from avviso_parser.extract.readings import ASIDE, Reading
from avviso_parser.extract.tokens.rules import Rule, compiled
from avviso_parser.extract.tokens.stream import Clause, Found, Tokens

_TAKEN = " "
# A grave sign leaves a clause unread by itself; slight signs and unknown words do so in company.
_GRAVE, _SLIGHT = 3, 1
_UNREAD_FROM = 3
# These rows are about what is booked, whatever their words.
_BOOKING_ROWS = ("contracts", "intervention", "method", "prices", "lot", "series", "isin", "adjustment_date")

_PAYS_OUT = Rule(
    "a sum that holders receive",
    "DIVIDEND|CASH|DISTRIBUTION|GIVEN|HOLDER|FURTHER|PAID",
    unless="NOT_PER_SHARE",
    it="Si stacca anche un dividendo di 0,20 euro",
    en="Holders also receive 0.20 euro",
)


class Account(NamedTuple):
    """`left` are the signs that no rule took; `by` are the matches that took the rest."""

    clause: Clause
    status: Literal["read", "routine", "unread"]
    reason: str | None = None
    matters: bool = False
    left: tuple[int, ...] = ()
    by: tuple[Found, ...] = ()


def _untaken(tokens: Tokens, matches: Iterable[Found]) -> str:
    """The string of tokens without those that were taken, or are in a known label."""
    codes = list(tokens.codes)
    for clause in tokens.clauses:
        if clause.row != "unknown":
            codes[clause.start : clause.body] = _TAKEN * (clause.body - clause.start)
    for found in matches:
        for start, end in found.taken():
            codes[start:end] = _TAKEN * (end - start)
    return "".join(codes)


def _is_unread(tokens: Tokens, left: Iterable[int]) -> bool:
    return sum(_GRAVE if tokens.is_a(index, "GRAVE_SIGN") else _SLIGHT for index in left) >= _UNREAD_FROM


def _for_this_notice(rules: Iterable[Rule], known: Known) -> list[Rule]:
    return [rule for rule in rules if rule.event in (None, known.event) and rule.kind in ("adjustment", known.kind)]


def _bears_on_booking(tokens: Tokens, clause: Clause, left: list[int]) -> bool:
    if (clause.row in _BOOKING_ROWS and clause.opens_row) or tokens.says(clause, "BOOKED"):
        return True
    if any(tokens.is_a(index, "MATTERS_ANYWHERE") for index in left):
        return True
    return any(tokens.is_a(index, "SUM") for index in left) and bool(tokens.within(_PAYS_OUT, clause))


def account(tokens: Tokens, readings: list[Reading], known: Known) -> Iterator[Account]:
    """`readings` are those that stand."""
    tokens = known.seen_in(tokens)
    by_clause: dict[int, list[Found]] = defaultdict(list)
    for found in dict.fromkeys(found for reading in readings for found in reading.by):
        by_clause[found.clause.number].append(found)
    read = {found.clause.number for reading in readings if reading.field != ASIDE for found in reading.by}
    codes = _untaken(tokens, (found for matches in by_clause.values() for found in matches))
    signs = compiled("GRAVE_SIGN|SLIGHT_SIGN", tokens.lexicon).regex
    routine = _for_this_notice(ROUTINE, known)
    for clause in tokens.clauses:
        is_read, by = clause.number in read, by_clause[clause.number]
        # An unfamiliar label on a row that was read is no sign of anything.
        start = clause.body if is_read else clause.start
        left = [m.start() for m in signs.finditer(codes, start, clause.end) if not known.repeats(tokens, m.start())]
        if _is_unread(tokens, left):
            by += (harmless := tokens.within(_for_this_notice(HARMLESS, known), clause))
            left = [i for i in left if not any(a <= i < b for found in harmless for a, b in found.taken())]
        reason = None
        if _is_unread(tokens, left):
            kinds = list(dict.fromkeys(found.rule for found in tokens.within(routine, clause)))
            if kinds:
                reason, allowed = kinds[0].name, "|".join(["DATE", *(kind.means for kind in kinds if kind.means)])
                left = [i for i in left if tokens.is_a(i, "GRAVE_SIGN") and not tokens.is_a(i, allowed)]
        elif not is_read:
            reason = next((rule.name for rule in routine if tokens.within(rule, clause)), "nothing new")
        if _is_unread(tokens, left):
            reason = f"no rule took: {', '.join(dict.fromkeys(map(tokens.written, left)))}"
            yield Account(clause, "unread", reason, _bears_on_booking(tokens, clause, left), tuple(left), tuple(by))
        else:
            yield Account(clause, "read" if is_read else "routine", None if is_read else reason, by=tuple(by))
