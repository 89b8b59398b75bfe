"""Accounting for each clause of a half, from the tokens that no rule took."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, compress, count
from typing import Literal, NamedTuple

from avviso_parser.extract.account.harmless import HARMLESS
from avviso_parser.extract.account.named import Wording, is_named
from avviso_parser.extract.account.operative import OPERATIVE
from avviso_parser.extract.account.routine import ROUTINE
from avviso_parser.extract.account.signs import are_decisive, are_too_many, bears_on_booking, beyond_routine
from avviso_parser.extract.account.taken import TAKEN, Known, Sorted
from avviso_parser.extract.account.traits import ALSO, DECISIVE, FLAGGED, TOPICS, Traits, traits_of_words
from avviso_parser.extract.account.weighing import fitted_weights
from avviso_parser.extract.readings import ASIDE
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Clause, Found, Tokens
from avviso_parser.models.paths import as_text

# So many words are weighed even if none is a sign.
_WORTH_WEIGHING = 6
# In letters: a shorter word is not worth naming as the reason.
_SHORT_WORD = 3
# The bound keeps the time linear.
_MOST_PLACES = 100


class Account(NamedTuple):
    """`left` are the signs that no rule took, `by` the matches that took the rest, and `traits` what was weighed."""

    clause: Clause
    status: Literal["read", "routine", "unread"]
    reason: str | None = None
    matters: bool = False
    left: tuple[int, ...] = ()
    by: tuple[Found, ...] = ()
    traits: Traits = frozenset()


def _untaken(tokens: Tokens, matches: Iterable[Found]) -> str:
    """The string of tokens without those that were taken, or are in a known label."""
    codes = list(tokens.codes)
    for clause in tokens.clauses:
        if clause.row != "unknown":
            codes[clause.start : clause.body] = TAKEN * (clause.body - clause.start)
    for found in matches:
        for start, end in found.taken():
            codes[start:end] = TAKEN * (end - start)
    return "".join(codes)


def _is_taken(found: Found, codes: str, known: Known) -> bool:
    """In a close-out, every row is left to a person anyway."""
    return known.event == "close_out" or TAKEN in (codes[found.start], codes[found.end - 1])


@cache
def _for_a_notice(rules: tuple[Rule, ...], event: str | None, kind: str) -> list[Rule]:
    return [rule for rule in rules if rule.event in (None, event) and rule.kind in ("adjustment", kind)]


class _Ledger:
    """What the rules have taken from a half, and what they object to."""

    def __init__(self, tokens: Tokens, readings: Sorted, known: Known) -> None:
        self._known, self._unreadable = known, readings.unreadable[:_MOST_PLACES]
        self._tokens = tokens = known.seen_in(tokens)
        self._by: dict[int, dict[Found, None]] = defaultdict(dict)
        self._fields: dict[int, set[str]] = defaultdict(set)
        for reading in readings.standing:
            for found in reading.by:
                self._by[found.clause.number][found] = None
                if reading.field != ASIDE:
                    self._fields[found.clause.number].add(reading.field)
        self._codes = _untaken(tokens, chain.from_iterable(self._by.values()))
        self._operative = {
            found.clause.number: found for found in tokens.find(OPERATIVE) if not _is_taken(found, self._codes, known)
        }
        self._overruled = {reading.by[0].clause.number: reading for reading in readings.overruled}
        self._signs = tokens.lexicon.characters["GRAVE_SIGN|SLIGHT_SIGN"]
        self._routine, self._harmless = (_for_a_notice(each, known.event, known.kind) for each in (ROUTINE, HARMLESS))

    def _all_taken(self, clause: Clause, by: tuple[Found, ...], kinds: list[Rule]) -> Account:
        if clause.number in self._fields:
            return Account(clause, "read", by=by)
        return Account(clause, "routine", kinds[0].name if kinds else "nothing new", by=by)

    def _unread(self, clause: Clause, by: tuple[Found, ...], left: list[int], matters: bool) -> Account:
        words = ", ".join(dict.fromkeys(map(self._tokens.written, left)))
        return Account(clause, "unread", f"no rule took: {words}", matters, tuple(left), by)

    def _by_the_signs(self, clause: Clause, by: tuple[Found, ...], left: list[int], kinds: list[Rule]) -> Account:
        tokens = self._tokens
        if found := self._operative.get(clause.number):
            reason = f"no rule took: {tokens.written(found.start, found.end)}"
            return Account(clause, "unread", reason, True, tuple(left), by)
        gave_a_value = clause.number in self._fields
        if kinds and are_too_many(tokens, left, gave_a_value=gave_a_value):
            left = beyond_routine(tokens, clause, left, kinds)
        if not are_too_many(tokens, left, gave_a_value=gave_a_value):
            return self._all_taken(clause, by, kinds)
        return self._unread(clause, by, left, bears_on_booking(tokens, clause, left))

    def _words_left(self, start: int, untaken: str) -> list[int]:
        left = (index for index, code in enumerate(untaken, start) if code != TAKEN)
        return [index for index in left if len(self._tokens.written(index)) > _SHORT_WORD]

    def _is_beyond_doubt(self, first: Account) -> bool:
        has_lost_a_value = any(start in range(*first.clause.place) for start, _ in self._unreadable)
        has_a_decisive_sign = are_decisive(self._tokens, first.clause, first.left)
        return has_lost_a_value or has_a_decisive_sign or first.clause.number in self._operative

    def _circumstances(self, first: Account, rules: Iterable[Rule]) -> list[str]:
        tokens, clause, fields = self._tokens, first.clause, self._fields.get(first.clause.number, ())
        return [
            f"notice: {self._known.kind}{ALSO}event: {self._known.event}",
            f"row: {clause.row}{', its start' * clause.opens_row}{ALSO}place: {min(clause.number, 3)}",
            f"by the signs: {first.status}{', with a value' * bool(fields)}",
            *[FLAGGED] * first.matters,
            *[DECISIVE] * (first.matters and self._is_beyond_doubt(first)),
            *[trait for group, trait in TOPICS.items() if tokens.says(clause, group)],
            *[f"gives: {field}" for field in fields],
            *[f"rule: {rule.name}" for rule in rules],
            *[f"left: {name}" for index in first.left for name in tokens.lexicon.concepts[tokens.codes[index]]],
        ]

    def account(self, clause: Clause) -> Account:
        tokens, by = self._tokens, tuple(self._by.get(clause.number, ()))
        # An unfamiliar label on a row that was read is no sign of anything.
        start = clause.body if clause.number in self._fields else clause.start
        untaken = self._codes[start : clause.end]
        signs = list(compress(count(start), map(self._signs.__contains__, untaken)))
        left = [index for index in signs if not self._known.repeats(tokens, index)]
        if reading := self._overruled.get(clause.number):
            against = f"it gives {as_text(reading.value)} for {reading.field}, against the rest of the notice"
            return Account(clause, "unread", against, True, tuple(left), by)
        operative = self._operative.get(clause.number)
        routine = tokens.within(self._routine, clause) if left or clause.number not in self._fields else []
        kinds = list(dict.fromkeys(found.rule for found in routine))
        if not left and not operative and len(untaken) - untaken.count(TAKEN) < _WORTH_WEIGHING:
            return self._all_taken(clause, by, kinds)
        phrases = tokens.within(self._harmless, clause) if left else []
        excused = {index for found in phrases for stretch in found.taken() for index in range(*stretch)}
        first = self._by_the_signs(clause, (*by, *phrases), [index for index in left if index not in excused], kinds)
        rules = [*kinds, *(found.rule for found in (*phrases, operative) if found)]
        words = traits_of_words(tokens, start, untaken, set(signs).difference(left))
        traits = frozenset([*words, *self._circumstances(first, rules)])
        matters = fitted_weights().stops(traits)
        if matters and first.status != "unread":
            first = self._unread(clause, by, left or self._words_left(start, untaken), matters)
        return first._replace(matters=matters, traits=traits)


def account(tokens: Tokens, readings: Sorted, known: Known, named: frozenset[Wording]) -> Iterator[Account]:
    for each in map(_Ledger(tokens, readings, known).account, tokens.clauses):
        is_excused = each.status == "unread" and is_named(tokens, each.clause, named)
        yield Account(each.clause, "routine", "named in the vocabulary file", by=each.by) if is_excused else each
