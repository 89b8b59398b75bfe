"""Text that remembers where each of its characters stood in the document."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise

from avviso_parser.extract.text.patterns import Match, Pattern

# After normalising, white space is always one character: a space, or one of these.
CELL, LINE, PARAGRAPH, PAGE = "\t", "\n", "\v", "\f"
LINE_BREAKS = LINE + PARAGRAPH + PAGE
BREAKS = CELL + LINE_BREAKS
# Stands for a glyph that the converter could not name.
UNKNOWN = "\ufffd"

_ACCENTED = re.compile(r"[\u00c0-\u024f]")

Place = tuple[int, int]


@lru_cache(maxsize=1024)
def _without_accent(letter: str) -> str:
    return unicodedata.normalize("NFD", letter)[0]


def fold(text: str) -> str:
    """Lower case, no accents, every break a space; as long as `text`."""
    folded = (text if text.isascii() else _ACCENTED.sub(lambda found: _without_accent(found[0]), text)).lower()
    for mark in BREAKS:
        folded = folded.replace(mark, " ")
    return folded


@dataclass(frozen=True)
class Text:
    plain: str
    offsets: list[int]

    @cached_property
    def folded(self) -> str:
        return fold(self.plain)

    @cached_property
    def lines(self) -> list[Place]:
        lengths = map(len, self.plain.replace(PARAGRAPH, LINE).replace(PAGE, LINE).split(LINE))
        starts = accumulate((length + 1 for length in lengths), initial=0)
        return [(start, following - 1) for start, following in pairwise(starts) if following - start > 1]

    def line_at(self, position: int) -> Place:
        return self.lines[bisect_right(self.lines, (position, len(self))) - 1]

    def __len__(self) -> int:
        return len(self.plain)

    def cut(self, start: int, end: int | None = None) -> "Text":
        return Text(self.plain[start:end], self.offsets[start:end])

    def source(self, place: Place) -> Place:
        """Where a stretch of this text stands in the document."""
        offsets = self.offsets[place[0] : place[1]]
        return min(offsets), max(offsets) + 1

    def edit(self, edits: Iterable[tuple[int, int, str]]) -> "Text":
        """Replace stretches, which are not empty, come in order and do not overlap."""
        pieces: list[str] = []
        offsets: list[int] = []
        done = 0
        for start, end, new in edits:
            pieces += (self.plain[done:start], new)
            offsets += self.offsets[done:start]
            if new:
                offsets += [self.offsets[start]] * (len(new) - 1)
                offsets.append(self.offsets[end - 1])
            done = end
        if not pieces:
            return self
        return Text("".join(pieces) + self.plain[done:], offsets + self.offsets[done:])

    def sub(self, pattern: Pattern, new: str | Callable[[Match], str]) -> "Text":
        return self.edit(
            (*found.span(), replacement)
            for found in pattern.finditer(self.plain)
            if (replacement := new if isinstance(new, str) else new(found)) != found[0]
        )


def join(texts: Iterable[Text], separator: str) -> Text:
    texts = [text for text in texts if text.plain]
    offsets: list[int] = []
    for text in texts:
        offsets += text.offsets
        offsets += text.offsets[-1:] * len(separator)
    return Text("".join(text.plain + separator for text in texts), offsets)
