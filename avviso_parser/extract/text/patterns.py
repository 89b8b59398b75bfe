"""Character patterns that compile on first use, and match long texts under a timeout."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from sys import maxsize

import regex

from avviso_parser import limits

Match = regex.Match[str]

# The timeout, and letting other threads run, cost more than most matches do. A real notice is too short to need them.
_SHORT_TEXT = 20_000
LET_THREADS_RUN = False


class Pattern:
    """Compiling every pattern would take longer than reading a notice, and most notices need only some."""

    def __init__(self, source: str) -> None:
        self.source = source

    @cached_property
    def _compiled(self) -> regex.Pattern[str]:
        return regex.compile(self.source)

    def match(self, text: str, start: int = 0, end: int = maxsize) -> Match | None:
        if len(text) > _SHORT_TEXT:
            return self._compiled.match(text, start, end, timeout=limits.MATCH_SECONDS)
        return self._compiled.match(text, start, end, LET_THREADS_RUN)

    def search(self, text: str, start: int = 0, end: int = maxsize) -> Match | None:
        if len(text) > _SHORT_TEXT:
            return self._compiled.search(text, start, end, timeout=limits.MATCH_SECONDS)
        return self._compiled.search(text, start, end, LET_THREADS_RUN)

    def finditer(self, text: str, start: int = 0, end: int = maxsize) -> Iterator[Match]:
        if len(text) > _SHORT_TEXT:
            return self._compiled.finditer(text, start, end, timeout=limits.MATCH_SECONDS)
        return self._compiled.finditer(text, start, end, False, LET_THREADS_RUN)

    def last(self, text: str, start: int = 0, end: int = maxsize) -> Match | None:
        found = list(self.finditer(text, start, end))
        return found[-1] if found else None

    def split(self, text: str) -> list[str]:
        if len(text) > _SHORT_TEXT:
            return self._compiled.split(text, timeout=limits.MATCH_SECONDS)
        return self._compiled.split(text, 0, LET_THREADS_RUN)

    def sub(self, replacement: str | Callable[[Match], str], text: str) -> str:
        return self._compiled.sub(replacement, text, timeout=limits.MATCH_SECONDS if len(text) > _SHORT_TEXT else None)


def positions(text: str, *words: str) -> list[int]:
    """Where any of the words stands, in order. A pattern with a choice of openings takes ten times as long."""
    found = []
    for word in words:
        position = text.find(word)
        while position >= 0:
            found.append(position)
            position = text.find(word, position + 1)
    return sorted(found)


def any_of(words: Iterable[str]) -> str:
    return "(?:" + "|".join(sorted(words, key=lambda word: (-len(word), word))) + ")"
