"""Patterns that compile on first use and match long texts under a timeout."""

import contextlib
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from sys import maxsize
from typing import cast

import regex

from avviso_parser import limits
from avviso_parser.extract.leads import leads_of
from avviso_parser.models.base import Language

Match = regex.Match[str]


# The timeout costs more than most matches do. A text of a real notice's length is too short to need it.
_SHORT_TEXT = 10_000
_BEYOND_RE = ("(?r)", r"\p{", "(?>", "*+", "++")


class _Timed:
    """A compiled pattern whose every call has the timeout."""

    def __init__(self, compiled: regex.Pattern[str]) -> None:
        self._compiled = compiled

    def __getattr__(self, method: str) -> Callable[..., object]:
        return partial(getattr(self._compiled, method), timeout=limits.MATCH_SECONDS)


class Pattern:
    """Compiling every rule would take longer than reading a notice, and most notices need only some."""

    def __init__(self, source: str) -> None:
        self.source = source

    @cached_property
    def timed(self) -> regex.Pattern[str]:
        return cast(regex.Pattern[str], _Timed(regex.compile(self.source)))

    @cached_property
    def _quick(self) -> regex.Pattern[str]:
        """The standard library compiles three times as fast, where it knows the syntax."""
        if not any(syntax in self.source for syntax in _BEYOND_RE):
            with contextlib.suppress(re.error):
                return cast(regex.Pattern[str], re.compile(self.source))
        return regex.compile(self.source)

    @cached_property
    def _leads(self) -> tuple[str, ...] | None:
        return leads_of(self.source)

    def match(self, text: str, start: int = 0, end: int = maxsize) -> Match | None:
        return (self._quick if len(text) <= _SHORT_TEXT else self.timed).match(text, start, end)

    def finditer(self, text: str, start: int = 0, end: int = maxsize) -> Iterator[Match]:
        if len(text) > _SHORT_TEXT:
            return self.timed.finditer(text, start, end)
        if self._leads is None:
            return self._quick.finditer(text, start, end)
        stretch = text[start:end]
        candidates = []
        for lead in filter(stretch.__contains__, self._leads):
            position = -1
            while (position := stretch.find(lead, position + 1)) >= 0:
                candidates.append(start + position)
        return self._at(text, sorted(candidates), end) if candidates else iter(())

    def _at(self, text: str, candidates: list[int], end: int) -> Iterator[Match]:
        match, done = self._quick.match, 0
        for position in candidates:
            if position >= done and (found := match(text, position, end)):
                done = found.end()
                yield found

    def search(self, text: str, start: int = 0, end: int = maxsize) -> Match | None:
        return next(self.finditer(text, start, end), None)

    def last(self, text: str, start: int = 0, end: int = maxsize) -> Match | None:
        found = list(self.finditer(text, start, end))
        return found[-1] if found else None

    def sub(self, replacement: str | Callable[[Match], str], text: str) -> str:
        return (self._quick if len(text) <= _SHORT_TEXT else self.timed).sub(replacement, text)


Bilingual = dict[Language, Pattern]


def bilingual(*, it: str, en: str) -> Bilingual:
    return {"it": Pattern(it), "en": Pattern(en)}


def ending(*, it: str, en: str) -> Bilingual:
    """Patterns for `match` that hold at the end of a text. They run backwards, so they try one place only."""
    return bilingual(it=f"(?r)(?:{it})", en=f"(?r)(?:{en})")


def any_of(words: Iterable[str]) -> str:
    return "(?:" + "|".join(sorted(words, key=lambda word: (-len(word), word))) + ")"
