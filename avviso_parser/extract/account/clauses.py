"""Accounting for each clause of a half, from the tokens that no rule took."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import compress, count
from typing import Literal, NamedTuple

from avviso_parser.extract.account.harmless import HARMLESS
from avviso_parser.extract.account.named import Wording, is_named
from avviso_parser.extract.account.operative import OPERATIVE
from avviso_parser.extract.account.routine import ROUTINE
from avviso_parser.extract.account.taken import Known, Sorted
from avviso_parser.extract.readings import ASIDE
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Clause, Found, Tokens
from avviso_parser.models.paths import as_text

_TAKEN = " "
# A grave sign leaves a clause unread by itself. Slight signs and unknown words do so in company, and it takes more
# of them in a clause that gave a value than in one that gave none.
_GRAVE, _SLIGHT, _UNKNOWN = 6, 2, 1
_IN_A_READ_CLAUSE, _IN_ANOTHER = 5, 3
# These rows are about what is booked, whatever their words.
_BOOKING_ROWS = ("intervention", "method", "prices", "lot", "adjustment_date")
# So are these, but a notice's closing paragraphs may follow them with no label between.
_LAST_ROWS = ("contracts", "series", "isin", "early_exercise")

_PAYS_OUT = Rule(
    "a sum that holders receive", "DIVIDEND|CASH|DISTRIBUTION|GIVEN|HOLDER|FURTHER|PAID", unless="NOT_PER_SHARE",
    it="Si stacca anche un dividendo di 0,20 euro", en="Holders also receive 0.20 euro",
)  # fmt: skip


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


def _is_taken(found: Found, codes: str, known: Known) -> bool:
    """In a close-out, every row is left to a person anyway."""
    return known.event == "close_out" or _TAKEN in (codes[found.start], codes[found.end - 1])


def _weight(tokens: Tokens, left: Iterable[int]) -> int:
    return sum(
        _GRAVE if tokens.is_a(i, "GRAVE_SIGN") else _UNKNOWN if tokens.is_a(i, "UNKNOWN") else _SLIGHT for i in left
    )


def _for_this_notice(rules: Iterable[Rule], known: Known) -> list[Rule]:
    return [rule for rule in rules if rule.event in (None, known.event) and rule.kind in ("adjustment", known.kind)]


def _bears_on_booking(tokens: Tokens, clause: Clause, left: list[int]) -> bool:
    if clause.row in _BOOKING_ROWS or (clause.row in _LAST_ROWS and clause.opens_row) or tokens.says(clause, "BOOKED"):
        return True
    if any(tokens.is_a(index, "MATTERS_ANYWHERE") for index in left):
        return True
    if any(tokens.is_a(index, "SUM") for index in left) and tokens.within(_PAYS_OUT, clause):
        return True
    # A sentence that is not about the company either may be about the contracts without naming them.
    opens_with_a_name = tokens.is_a(clause.body, "NAME") and not tokens.is_a(clause.body + 1, "COLON")
    on_the_company = clause.row == "terms" or opens_with_a_name or tokens.says(clause, "OF_THE_COMPANY")
    return not on_the_company and any(tokens.is_a(index, "OPERATION") for index in left)


def _as_routine(tokens: Tokens, clause: Clause, left: list[int], kinds: list[Rule]) -> tuple[str | None, list[int]]:
    """The kind of routine that the clause is, if any, and the signs that do not go with that."""
    found = list(dict.fromkeys(each.rule for each in tokens.within(kinds, clause)))
    if not found:
        return None, left
    allowed = "|".join(["DATE|NEGATION", *(kind.means for kind in found if kind.means)])
    kept = [i for i in left if tokens.is_a(i, "GRAVE_SIGN") and not tokens.is_a(i, allowed)]
    # A routine word does not excuse a restriction in a sentence that says what is adjusted, or how.
    if tokens.says(clause, "TERM_ADJUSTED" if clause.row in _BOOKING_ROWS else "LOT_EQUATION|PRICE_EQUATION"):
        kept = sorted({*kept, *(i for i in left if tokens.is_a(i, "ONLY|LIMITED"))})
    return found[0].name, kept


def account(tokens: Tokens, readings: Sorted, known: Known, named: frozenset[Wording]) -> Iterator[Account]:
    tokens = known.seen_in(tokens)
    by_clause: dict[int, list[Found]] = defaultdict(list)
    for found in dict.fromkeys(found for reading in readings.standing for found in reading.by):
        by_clause[found.clause.number].append(found)
    read = {found.clause.number for reading in readings.standing if reading.field != ASIDE for found in reading.by}
    codes = _untaken(tokens, (found for matches in by_clause.values() for found in matches))
    # Whatever the signs in these, they are unread.
    objections = {
        found.clause.number: f"no rule took: {tokens.written(found.start, found.end)}"
        for found in tokens.find(OPERATIVE)
        if not _is_taken(found, codes, known)
    }
    for reading in readings.overruled:
        against = f"it gives {as_text(reading.value)} for {reading.field}, against the rest of the notice"
        objections[reading.by[0].clause.number] = against
    signs = tokens.lexicon.characters["GRAVE_SIGN|SLIGHT_SIGN"]
    routine, harmless = _for_this_notice(ROUTINE, known), _for_this_notice(HARMLESS, known)
    for clause in tokens.clauses:
        is_read, by = clause.number in read, by_clause[clause.number]
        # An unfamiliar label on a row that was read is no sign of anything.
        start = clause.body if is_read else clause.start
        untaken = compress(count(start), map(signs.__contains__, codes[start : clause.end]))
        left = [index for index in untaken if not known.repeats(tokens, index)]
        limit = _IN_A_READ_CLAUSE if is_read else _IN_ANOTHER
        if too_many := _weight(tokens, left) >= limit:
            by += (phrases := tokens.within(harmless, clause))
            left = [i for i in left if not any(a <= i < b for found in phrases for a, b in found.taken())]
            too_many = _weight(tokens, left) >= limit
        reason = objections.get(clause.number)
        if too_many and not reason:
            reason, left = _as_routine(tokens, clause, left, routine)
            if too_many := _weight(tokens, left) >= limit:
                reason = f"no rule took: {', '.join(dict.fromkeys(map(tokens.written, left)))}"
        is_unread = clause.number in objections or too_many
        if is_unread and is_named(tokens, clause, named):
            yield Account(clause, "routine", "named in the vocabulary file", by=tuple(by))
        elif is_unread:
            matters = clause.number in objections or _bears_on_booking(tokens, clause, left)
            yield Account(clause, "unread", reason, matters, tuple(left), tuple(by))
        elif is_read:
            yield Account(clause, "read", by=tuple(by))
        else:
            reason = reason or next((found.rule.name for found in tokens.within(routine, clause)), "nothing new")
            yield Account(clause, "routine", reason, by=tuple(by))
