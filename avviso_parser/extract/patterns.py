"""Patterns that compile on first use and always match under a timeout."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import regex

from avviso_parser import limits
from avviso_parser.models.base import Language

Match = regex.Match[str]


class Pattern:
    """Compiling every rule would take longer than reading a notice, and most notices need only some."""

    def __init__(self, source: str) -> None:
        self.source = source

    @cached_property
    def _compiled(self) -> regex.Pattern[str]:
        return regex.compile(self.source)

    def search(self, text: str, start: int | None = None, end: int | None = None) -> Match | None:
        return self._compiled.search(text, start, end, timeout=limits.MATCH_SECONDS)

    def match(self, text: str, start: int | None = None, end: int | None = None) -> Match | None:
        return self._compiled.match(text, start, end, timeout=limits.MATCH_SECONDS)

    def finditer(self, text: str, start: int | None = None, end: int | None = None) -> Iterator[Match]:
        return self._compiled.finditer(text, start, end, timeout=limits.MATCH_SECONDS)

    def last(self, text: str, start: int | None = None, end: int | None = None) -> Match | None:
        found = list(self.finditer(text, start, end))
        return found[-1] if found else None

    def sub(self, replacement: str | Callable[[Match], str], text: str) -> str:
        return self._compiled.sub(replacement, text, timeout=limits.MATCH_SECONDS)


Bilingual = dict[Language, Pattern]


def bilingual(*, it: str, en: str) -> Bilingual:
    return {"it": Pattern(it), "en": Pattern(en)}


def ending(*, it: str, en: str) -> Bilingual:
    """Patterns for `match` that hold at the end of a text. They run backwards, so they try one place only."""
    return bilingual(it=f"(?r)(?:{it})", en=f"(?r)(?:{en})")


def any_of(words: Iterable[str]) -> str:
    return "(?:" + "|".join(sorted(words, key=lambda word: (-len(word), word))) + ")"
