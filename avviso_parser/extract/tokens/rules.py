"""Rules over tokens, and the small language of their patterns. docs/architecture.md describes it."""

import sys
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import regex

from avviso_parser.extract.text.patterns import Pattern
from avviso_parser.extract.tokens.lexicon import Lexicon

# Every repetition is bounded, which keeps the time linear in the length of the text.
_GAP = 12
_REPEATS = {"": "", "?": "?", "*": "{0,10}", "+": "{1,10}"}
# In the string of tokens, this stands before each clause and after the last.
EDGE = "\n"
GAP = "_"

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


class Compiled:
    """`needs` are sets of tokens of which a text must have one each; most rules need not even be compiled."""

    def __init__(self, pattern: str, lexicon: Lexicon) -> None:
        self.needs: list[frozenset[str]] = []
        self._lexicon = lexicon
        self._elements = []
        depth, has_choice = 0, False
        for written in pattern.split():
            if not (element := _ELEMENT.match(written)):
                raise ValueError(f'"{written}" in the rule "{pattern}" is not part of the language of rules')
            self._elements.append(element)
            depth += bool(element["open"]) - bool(element["close"])
            has_choice |= written == "|" and not depth
            certain = element["repeat"] in ("", "+") and not element["but"] and element["names"] != "ANY"
            if certain and not depth and element["names"]:
                self.needs.append(lexicon.characters[element["names"]])
        if has_choice:
            self.needs.clear()
        self.needs.sort(key=len)
        self.has_gap = "..." in pattern
        self._regex: regex.Pattern[str] | None = None

    def _source(self, element: regex.Match[str]) -> str:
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

    @property
    def regex(self) -> "regex.Pattern[str]":
        if self._regex is None:
            self._regex = regex.compile("".join(map(self._source, self._elements)))
        return self._regex


@cache
def compiled(pattern: str, lexicon: Lexicon) -> Compiled:
    return Compiled(pattern, lexicon)
