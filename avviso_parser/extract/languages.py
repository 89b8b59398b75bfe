"""Parting the Italian of a notice from its English, in whatever order they come."""

from avviso_parser.extract.patterns import Pattern
from avviso_parser.extract.text import LINE_BREAKS, PARAGRAPH, Text, join
from avviso_parser.extract.vocabulary import VOCABULARY
from avviso_parser.models.base import LANGUAGES, Language

_TELLTALES = {word: side for side, name in enumerate(LANGUAGES) for word in VOCABULARY["telltales"][name].split()}
_WORD = Pattern(r"[a-z]{2,}")
# What a change of language costs, in words of the wrong language. "Banca dei Colli di Parma" must not make one.
_SWITCH = 4


def _sides(marks: list[int]) -> list[int]:
    """The run of languages that explains the telltale words at the lowest cost."""
    italian = english = 0
    switched: list[tuple[bool, bool]] = []
    for mark in marks:
        switched.append((english + _SWITCH < italian, italian + _SWITCH < english))
        italian, english = min(italian, english + _SWITCH) + mark, min(english, italian + _SWITCH) + 1 - mark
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
    words = [
        (found.span(), side) for found in _WORD.finditer(body.folded) if (side := _TELLTALES.get(found[0])) is not None
    ]
    if not words:
        return {}
    sides = _sides([side for _, side in words])
    runs: dict[Language, list[Text]] = {}
    start = 0
    for index, side in enumerate(sides):
        if index + 1 == len(sides):
            end = len(body)
        elif sides[index + 1] != side:
            end = _boundary(body.plain, words[index][0][1], words[index + 1][0][0])
        else:
            continue
        runs.setdefault(LANGUAGES[side], []).append(body.cut(start, end))
        start = end
    return {language: join(runs[language], PARAGRAPH) for language in LANGUAGES if language in runs}
