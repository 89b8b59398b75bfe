"""A half as a string of tokens, and what a rule finds in it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import reduce
from itertools import compress
from operator import or_
from typing import Any, NamedTuple

import regex

from avviso_parser.extract.layout.halves import Half
from avviso_parser.extract.text.numbers import ORDINALS, PLACES, to_number
from avviso_parser.extract.text.offsets import Place
from avviso_parser.extract.text.patterns import LET_THREADS_RUN
from avviso_parser.extract.tokens.lexicon import Lexicon, Memo
from avviso_parser.extract.tokens.pieces import digits_of
from avviso_parser.extract.tokens.rules import GAP, Compiled, Rule
from avviso_parser.extract.tokens.sieve import sieve_for
from avviso_parser.models.base import Language

# From one token up to, and without, another.
Stretch = tuple[int, int]


class Clause(NamedTuple):
    """A sentence. `start` and `end` count tokens; `body` is the first one after the row's label."""

    number: int
    start: int
    body: int
    end: int
    row: str | None
    opens_row: bool
    place: Place


@dataclass(eq=False, slots=True)
class Tokens:
    """`codes` has a character for each token, and an edge before each clause and after the last."""

    half: Half
    language: Language
    lexicon: Lexicon
    codes: str
    starts: list[int]
    ends: list[int]
    # By where the token starts in the text.
    values: dict[int, Any]
    clauses: list[Clause]
    # The sieve's number for each clause.
    _in_clause: list[int] = field(default_factory=list)
    _in_half: int = field(init=False)
    _gated: Memo[tuple[int, Compiled]] = field(init=False)
    _clause_starts: list[int] = field(init=False)

    def __post_init__(self) -> None:
        sieve = sieve_for(self.lexicon)
        self._in_clause = self._in_clause or [sieve.number(self.codes[each.start : each.end]) for each in self.clauses]
        self._in_half, self._gated = reduce(or_, self._in_clause, 0), sieve.gated
        self._clause_starts = [clause.start for clause in self.clauses]

    def recoded(self, changes: Mapping[int, str]) -> "Tokens":
        """With other codes for some tokens."""
        each, numbers, sieve = list(self.codes), list(self._in_clause), sieve_for(self.lexicon)
        for index, code in changes.items():
            each[index] = code
        codes = "".join(each)
        for clause in set(map(self.clause_at, changes)):
            numbers[clause.number] = sieve.number(codes[clause.start : clause.end])
        return replace(self, codes=codes, _in_clause=numbers)

    def clause_at(self, index: int) -> Clause:
        return self.clauses[bisect_right(self._clause_starts, index, 1) - 1]

    def previous(self, clause: Clause) -> Clause | None:
        """The clause before, if it is of the same row."""
        return None if clause.opens_row else self.clauses[clause.number - 1]

    def place(self, start: int, end: int | None = None) -> Place:
        return self.starts[start], self.ends[start if end is None else end - 1]

    def written(self, start: int, end: int | None = None) -> str:
        return " ".join(self.half.text.plain[slice(*self.place(start, end))].split())

    def value(self, index: int) -> Any:
        """Of a date, sum, name or equation."""
        return self.values[self.starts[index]]

    def number(self, index: int, *, whole: bool = False) -> Decimal | None:
        """Of a number, an ordinal or a decimal place. With `whole`, "1.250" is never a fraction."""
        word = self.half.text.folded[self.starts[index] : self.ends[index]]
        if count := ORDINALS[self.language].get(word) or PLACES.get(word):
            return Decimal(count)
        return to_number(digits_of(word) or word, self.language, whole=whole)

    def is_a(self, index: int, names: str) -> bool:
        return self.codes[index] in self.lexicon.characters[names]

    def has(self, names: str, start: int = 0, end: int | None = None) -> bool:
        """Whether one of the concepts "A|B" stands in the stretch."""
        if end is None and not start:
            return bool(self.lexicon.bits[names] & self._in_half)
        return not self.lexicon.characters[names].isdisjoint(self.codes[start:end])

    def says(self, clause: Clause, names: str) -> bool:
        return bool(self.lexicon.bits[names] & self._in_clause[clause.number])

    def where(self, names: str, start: int = 0, end: int | None = None) -> list[int]:
        if not self.lexicon.bits[names] & self._in_half:
            return []
        return [found.start() for found in self._gated[names][1].finditer(self.codes, start, end)]

    def _allows(self, rule: Rule, clause: Clause) -> bool:
        if rule.rows and clause.row not in rule.rows:
            return False
        if not rule.unless:
            return True
        gate, veto = self._gated[rule.unless]
        may_match = gate & self._in_clause[clause.number]
        return not (may_match and veto.regex.search(self.codes, clause.start, clause.end + 1, LET_THREADS_RUN))

    def find(self, rules: Rule | Iterable[Rule], start: int = 0, end: int | None = None) -> list["Found"]:
        """The matches within a stretch, rule after rule. A rule may look behind the stretch, within its clause."""
        clauses, numbers, present, gated = self.clauses, self._in_clause, self._in_half, self._gated
        if start or end is not None:
            first = bisect_right(self._clause_starts, start, 1) - 1
            last = None if end is None else bisect_left(self._clause_starts, end, first)
            clauses, numbers = clauses[first:last], numbers[first:last]
            present = reduce(or_, numbers) if numbers else 0
        end = len(self.codes) if end is None else end
        matches = []
        for rule in (rules,) if isinstance(rules, Rule) else rules:
            gate, pattern = gated[rule.pattern]
            if gate & present:
                for clause in compress(clauses, map(gate.__and__, numbers)):
                    if not (rule.rows or rule.unless) or self._allows(rule, clause):
                        since, until = clause.start, clause.end + 1
                        stretch = (start if start > since else since), (end if end < until else until)
                        for match in pattern.regex.finditer(self.codes, *stretch, False, LET_THREADS_RUN):
                            matches.append(Found(rule, self, clause, match))
        return matches

    def within(self, rules: Rule | Iterable[Rule], clause: Clause) -> list["Found"]:
        return self.find(rules, clause.start, clause.end + 1)

    def at(self, rule: Rule, index: int) -> "Found | None":
        """The match that starts at this token."""
        clause, (gate, pattern) = self.clause_at(index), self._gated[rule.pattern]
        if not gate & self._in_clause[clause.number]:
            return None
        match = pattern.regex.match(self.codes, index, None, LET_THREADS_RUN)
        return Found(rule, self, clause, match) if match and self._allows(rule, clause) else None

    def claims(self, rules: Iterable[Rule], label: str) -> dict[int, "Found"]:
        """For each token that a rule captures as `label`, the match of the first rule that does."""
        claimed: dict[int, Found] = {}
        for found in self.find(rules):
            claimed.setdefault(found.at(label), found)
        return dict(sorted(claimed.items()))


class Found(NamedTuple):
    """A match of a rule. Tokens are named by their index."""

    rule: Rule
    tokens: Tokens
    clause: Clause
    match: regex.Match[str]

    @property
    def start(self) -> int:
        return self.match.start()

    @property
    def end(self) -> int:
        return self.match.end()

    def at(self, label: str) -> int:
        return self.match.start(label)

    def has(self, label: str) -> bool:
        return label in self.match.re.groupindex and bool(self.match[label])

    def place(self, label: str | int = 0) -> Place:
        return self.tokens.place(*self.match.span(label))

    def taken(self) -> Iterator[Stretch]:
        """The tokens that the pattern names. Those in its gaps are only stepped over."""
        start, end = self.match.span()
        for gap_start, gap_end in self.match.spans(GAP) if GAP in self.match.re.groupindex else ():
            if start <= gap_start < gap_end <= end:
                yield start, gap_start
                start = gap_end
        yield start, end
