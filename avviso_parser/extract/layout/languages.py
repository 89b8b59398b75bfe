"""Parting the Italian of a notice from its English, in whatever order they come."""

from collections.abc import Iterator
from itertools import repeat
from string import ascii_lowercase
from typing import NamedTuple

from avviso_parser.extract.lexicon import table
from avviso_parser.extract.text.offsets import LINE_BREAKS, PARAGRAPH, Text, join
from avviso_parser.models.base import LANGUAGES, Language

_TELLTALES = {word.encode(): side for side, name in enumerate(LANGUAGES) for word in table("languages")[name].split()}
_NEITHER = 2
_LETTERS_ONLY = bytes(byte if chr(byte) in ascii_lowercase else ord(" ") for byte in range(256))
# What a change of language costs, in words of the wrong language. "Banca dei Colli di Parma" must not make one.
_SWITCH = 4


class _Run(NamedTuple):
    """Telltale words of one language with none of the other between them."""

    side: int
    words: int
    start: int
    end: int


def _runs(folded: str) -> Iterator[_Run]:
    words = folded.encode("ascii", "replace").translate(_LETTERS_ONLY).split(b" ")
    # A byte for each word: its side, if it is a telltale.
    sides = bytes(map(_TELLTALES.get, words, repeat(_NEITHER)))
    first = len(sides) - len(sides.lstrip(bytes([_NEITHER])))
    done = position = 0
    while first < len(sides):
        side = sides[first]
        following = found if (found := sides.find(1 - side, first)) >= 0 else len(sides)
        last = sides.rindex(side, first, following)
        start = position + len(b" ".join(words[done : first + 1])) - len(words[first])
        end = start + len(b" ".join(words[first : last + 1]))
        done, position = last + 1, end + 1
        yield _Run(side, sides.count(side, first, following), start, end)
        first = following


def _sides(runs: list[_Run]) -> list[int]:
    """The language of each run that explains the telltale words at the lowest cost."""
    italian = english = 0
    switched: list[tuple[bool, bool]] = []
    for run in runs:
        switched.append((english + _SWITCH < italian, italian + _SWITCH < english))
        italian, english = min(italian, english + _SWITCH), min(english, italian + _SWITCH)
        italian, english = (italian + run.words, english) if run.side else (italian, english + run.words)
    side = int(english < italian)
    sides = []
    for came_over in reversed(switched):
        sides.append(side)
        side ^= came_over[side]
    return sides[::-1]


def _boundary(plain: str, after: int, before: int) -> int:
    """Between the last word of one language and the first of the other: at the strongest break, as late as may be."""
    for marks in (PARAGRAPH + "\f", LINE_BREAKS, ".;"):
        if (found := max(plain.rfind(mark, after, before) for mark in marks)) >= 0:
            return found + 1
    return before


def split_languages(body: Text) -> dict[Language, Text]:
    runs = list(_runs(body.folded))
    if not runs and any(map(str.isalpha, body.folded)):
        # So short a text may have no telltale word. The Italian lexicon knows the English words too.
        return {"it": body}
    sides = _sides(runs)
    parts: dict[Language, list[Text]] = {}
    start = 0
    for index, side in enumerate(sides):
        if index + 1 == len(sides):
            end = len(body)
        elif sides[index + 1] != side:
            end = _boundary(body.plain, runs[index].end, runs[index + 1].start)
        else:
            continue
        parts.setdefault(LANGUAGES[side], []).append(body.cut(start, end))
        start = end
    return {language: join(parts[language], PARAGRAPH) for language in LANGUAGES if language in parts}
