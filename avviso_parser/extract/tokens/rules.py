"""Rules over tokens, and the small language of their patterns. docs/architecture.md describes it."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from typing import Any

import regex

from avviso_parser.extract.text.patterns import LET_THREADS_RUN, Match, Pattern
from avviso_parser.extract.tokens.lexicon import Lexicon, Memo

# Every repetition is bounded, which keeps the time linear in the length of the text.
_GAP = 12
_REPEATS = {"": "", "?": "?", "*": "{0,10}", "+": "{1,10}"}
# In the string of tokens, this stands before each clause and after the last.
EDGE = "\n"
GAP = "_"
# Choices of concepts such as "A|B". A clause must have a token of each.
Needs = tuple[str, ...]
_MOST_WAYS = 12
# The patterns of all rules.
WRITTEN: list[str] = []

# A part of a pattern, by the groups of `_ELEMENT`.
Element = dict[str, Any]
_NAMES = r"[A-Z_]+(?:\|[A-Z_]+)*"
_REPEAT = r"(?P<repeat>[?*+]|\{\d+,\d+\}|)"
_ELEMENT = Pattern(
    rf"(?:(?P<label>[a-z_]+):)?(?:(?P<open>\((?P<look><?[=!])?)|(?P<but>-)?(?P<names>{_NAMES}){_REPEAT})$"
    rf"|\.\.\.(?P<gap>\d*)(?:-(?P<names>{_NAMES}))?$|(?P<close>\)){_REPEAT}$|(?P<mark>[|^$])$"
)


@dataclass(frozen=True, eq=False)
class Rule:
    """A named pattern with an example in each language, which the tests run.

    `means` and `rank` are for the field's reader: what a match says, and how weak a sign it is. A clause is passed over
    if `unless` matches anywhere in it, or if it is not in one of `rows`. `gives` is all that the reader makes of either
    example, in a notice on the `event` and of the `kind` given.
    """

    name: str
    pattern: str
    it: str = field(kw_only=True)
    en: str = field(kw_only=True)
    gives: object = field(default=None, kw_only=True)
    means: Any = field(default=None, kw_only=True)
    rank: int = field(default=0, kw_only=True)
    unless: str | None = field(default=None, kw_only=True)
    rows: tuple[str, ...] = field(default=(), kw_only=True)
    event: str | None = field(default=None, kw_only=True)
    kind: str = field(default="adjustment", kw_only=True)
    # Where the rule is written, two calls up from here.
    file: str = field(default_factory=lambda: sys._getframe(2).f_code.co_filename, init=False)

    def __post_init__(self) -> None:
        WRITTEN.extend(filter(None, (self.pattern, self.unless)))


def _class(characters: frozenset[str], negated: bool) -> str:
    """With runs of characters as ranges, which compile and match faster."""
    runs: list[list[str]] = []
    for character in sorted(characters):
        if runs and ord(character) == ord(runs[-1][1]) + 1:
            runs[-1][1] = character
        else:
            runs.append([character, character])
    listed = "".join(first if first == last else f"{first}-{last}" for first, last in runs)
    return f"[^{EDGE}{listed}]" if negated else listed if len(listed) == 1 else f"[{listed}]"


@cache
def _element(written: str) -> Element | None:
    element = _ELEMENT.match(written)
    return element.groupdict() if element else None


def _needs(elements: Iterator[Element]) -> list[Needs]:
    """One entry for each way of matching the elements up to the end of their group."""
    done: list[Needs] = []
    ways: list[Needs] = [()]
    for element in elements:
        is_optional = (element["repeat"] or "").startswith(("?", "*", "{0"))
        if element["close"]:
            return [()] if is_optional else done + ways
        if element["mark"] == "|":
            done, ways = done + ways, [()]
        elif element["open"]:
            inner = _needs(elements)
            if "!" not in (element["look"] or "") and all(inner) and len(ways) * len(inner) <= _MOST_WAYS:
                ways = [way + more for way in ways for more in inner]
        elif element["names"] not in (None, "ANY") and element["gap"] is None and not (element["but"] or is_optional):
            ways = [(*way, element["names"]) for way in ways]
    return done + ways


class Compiled:
    """A pattern for one lexicon. Most clauses lack what it needs, so most rules need not even be compiled."""

    def __init__(self, pattern: str, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._elements = []
        for written in pattern.split():
            if not (element := _element(written)):
                raise ValueError(f'"{written}" in the rule "{pattern}" is not part of the language of rules')
            self._elements.append(element)
        self.ways = [tuple(sorted(set(way))) for way in _needs(iter(self._elements))]

    def _source(self, element: Element) -> str:
        names, repeat = element["names"], _REPEATS.get(element["repeat"] or "", element["repeat"])
        if element["mark"]:
            return {"|": "|", "^": f"(?<={EDGE})", "$": f"(?={EDGE})"}[element["mark"]]
        if element["open"]:
            return f"(?P<{element['label']}>" if element["label"] else f"(?{element['look'] or ':'}"
        if element["close"]:
            return f"){repeat}"
        characters = self._lexicon.characters[names] if names and names != "ANY" else frozenset()
        if element["gap"] is not None:
            return f"(?P<{GAP}>{_class(characters, True)}{{0,{element['gap'] or _GAP}}}?)"
        source = _class(characters, bool(element["but"]) or names == "ANY")
        return f"(?P<{element['label']}>{source}){repeat}" if element["label"] else f"{source}{repeat}"

    @cached_property
    def regex(self) -> "regex.Pattern[str]":
        return regex.compile("".join(map(self._source, self._elements)))

    def finditer(self, codes: str, start: int = 0, end: int | None = None) -> Iterator[Match]:
        return self.regex.finditer(codes, start, end, False, LET_THREADS_RUN)


@lru_cache(maxsize=8)
def _patterns(lexicon: Lexicon) -> Memo[Compiled]:
    return Memo(lambda pattern: Compiled(pattern, lexicon))


def compiled(pattern: str, lexicon: Lexicon) -> Compiled:
    return _patterns(lexicon)[pattern]
