"""Accounting for each clause of a half, from the tokens that no rule took."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from avviso_parser.extract.account.routine import ROUTINE
from avviso_parser.extract.account.taken import Known
from avviso_parser.extract.readings import ASIDE, Reading
from avviso_parser.extract.tokens.rules import compiled
from avviso_parser.extract.tokens.stream import Clause, Tokens
from avviso_parser.names import name_words

_TAKEN = " "
# A grave sign leaves a clause unread by itself; slight signs and unknown words do so in company.
_GRAVE, _SLIGHT = 3, 1
_UNREAD_FROM = 3
# In these rows, every sentence is about what is booked.
_BOOKING_ROWS = ("contracts", "intervention", "method", "prices", "lot", "series", "isin", "adjustment_date")


class Account(NamedTuple):
    """`left` are the tokens that no rule took, and that may mean something."""

    clause: Clause
    status: Literal["read", "routine", "unread"]
    reason: str | None = None
    matters: bool = False
    left: tuple[int, ...] = ()


def _untaken(tokens: Tokens, readings: Iterable[Reading]) -> tuple[str, set[int]]:
    """The string of tokens without those that were taken, and the numbers of the clauses that gave a value."""
    codes, read = list(tokens.codes), set()
    for clause in tokens.clauses:
        if clause.row != "unknown":
            codes[clause.start : clause.body] = _TAKEN * (clause.body - clause.start)
    for reading in readings:
        for found in reading.by:
            for start, end in found.taken():
                codes[start:end] = _TAKEN * (end - start)
            if reading.field != ASIDE:
                read.add(found.clause.number)
    return "".join(codes), read


def _weight(tokens: Tokens, left: Iterable[int]) -> int:
    return sum(_GRAVE if tokens.is_a(index, "GRAVE_SIGN") else _SLIGHT for index in left)


def _routine(tokens: Tokens, clause: Clause, left: list[int]) -> tuple[str | None, list[int]]:
    """The kind of routine that the clause is, if any, and the signs that do not go with it."""
    kinds = list(dict.fromkeys(found.rule for found in tokens.within(ROUTINE, clause)))
    if not kinds:
        return None, left
    allowed = "|".join(["DATE", *(kind.means for kind in kinds if kind.means)])
    return kinds[0].name, [i for i in left if tokens.is_a(i, "GRAVE_SIGN") and not tokens.is_a(i, allowed)]


def _bears_on_booking(tokens: Tokens, clause: Clause, left: list[int]) -> bool:
    if clause.row in _BOOKING_ROWS and clause.opens_row or tokens.says(clause, "BOOKED"):
        return True
    return any(tokens.is_a(index, "MATTERS_ANYWHERE") for index in left)


def _is_named_routine(tokens: Tokens, clause: Clause, sentences: Iterable[tuple[str, ...]]) -> bool:
    words = name_words(tokens.written(clause.start, clause.end)) if clause.end > clause.start else ()
    return words in sentences


def account(tokens: Tokens, readings: Iterable[Reading], known: Known, routine: Iterable[tuple[str, ...]] = ()) -> Iterator[Account]:
    codes, read = _untaken(tokens, readings)
    signs = compiled("GRAVE_SIGN|SLIGHT_SIGN", tokens.lexicon).regex
    for clause in tokens.clauses:
        is_read = clause.number in read
        start = clause.body if is_read else clause.start
        left = [m.start() for m in signs.finditer(codes, start, clause.end) if not known.repeats(tokens, m.start())]
        kind = None
        if not is_read or _weight(tokens, left) >= _UNREAD_FROM:
            kind, left = _routine(tokens, clause, left)
        if _weight(tokens, left) < _UNREAD_FROM:
            yield Account(clause, "read") if is_read else Account(clause, "routine", kind or "says nothing new")
        else:
            words = ", ".join(dict.fromkeys(map(tokens.written, left)))
            yield Account(clause, "unread", f"no rule took: {words}", _bears_on_booking(tokens, clause, left), tuple(left))
