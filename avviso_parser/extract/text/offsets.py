"""Text that remembers where each of its characters stood in the document."""

import unicodedata
from array import array
from bisect import bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from string import ascii_lowercase, ascii_uppercase

from avviso_parser.extract.text.patterns import Match, Pattern

# After normalising, white space is always one character: a space, or one of these.
CELL, LINE, PARAGRAPH, PAGE = "\t", "\n", "\v", "\f"
LINE_BREAKS = LINE + PARAGRAPH + PAGE
BREAKS = CELL + LINE_BREAKS
# Stands for a glyph that the converter could not name.
UNKNOWN = "\ufffd"

_ASCII = bytes(range(128))
_ASCII_FOLDED = bytes.maketrans((ascii_uppercase + BREAKS).encode(), (ascii_lowercase + " " * len(BREAKS)).encode())
_WITHOUT_ACCENT = {chr(code): unicodedata.normalize("NFD", chr(code))[0] for code in range(0xC0, 0x250)}

Place = tuple[int, int]


def _as_bytes(text: str, table: bytes | None, drop: bytes = b"") -> str:
    """Translates ASCII characters only, which `bytes` does many times faster than `str`."""
    return text.encode("utf-8", "surrogatepass").translate(table, drop).decode("utf-8", "surrogatepass")


def other_than(text: str, ascii_characters: bytes) -> str:
    """The rest of the text's characters, in order."""
    return _as_bytes(text, None, ascii_characters)


def fold(text: str) -> str:
    """Lower case, no accents, every break a space; as long as `text`."""
    if text.isascii():
        return text.encode().translate(_ASCII_FOLDED).decode()
    other_capitals = False
    for char in set(other_than(text, _ASCII)):
        bare = _WITHOUT_ACCENT.get(char, char)
        if bare != char:
            text = text.replace(char, bare)
        other_capitals |= not bare.isascii() and bare != bare.lower()
    return _as_bytes(text.lower() if other_capitals else text, _ASCII_FOLDED)


@lru_cache(maxsize=4)
def _counting(bits: int) -> "array[int]":
    return array("I", range(1 << bits))


@dataclass(frozen=True)
class Text:
    """`in_order` is false once pieces have changed places, so that the offsets no longer rise."""

    plain: str
    offsets: "array[int]"
    in_order: bool = True

    @classmethod
    def of(cls, source: str) -> "Text":
        return cls(source, _counting(len(source).bit_length())[: len(source)])

    @cached_property
    def folded(self) -> str:
        return fold(self.plain)

    @cached_property
    def lines(self) -> list[Place]:
        lines, start = [], 0
        for line in self.plain.replace(PARAGRAPH, LINE).replace(PAGE, LINE).split(LINE):
            end = start + len(line)
            if line:
                lines.append((start, end))
            start = end + 1
        return lines

    def line_at(self, position: int) -> Place:
        return self.lines[bisect_right(self.lines, (position, len(self))) - 1]

    def __len__(self) -> int:
        return len(self.plain)

    def cut(self, start: int, end: int | None = None) -> "Text":
        return Text(self.plain[start:end], self.offsets[start:end], self.in_order)

    def source(self, place: Place) -> Place:
        """Where a stretch of this text stands in the document."""
        start, end = place
        offsets = self.offsets[start:end] if self.in_order else sorted(self.offsets[start:end])
        return offsets[0], offsets[-1] + 1

    def edit(self, edits: Iterable[tuple[int, int, str]]) -> "Text":
        """Replace stretches, which are not empty, come in order and do not overlap."""
        plain, old = self.plain, self.offsets
        pieces: list[str] = []
        offsets = array("I")
        done = 0
        for start, end, new in edits:
            pieces += (plain[done:start], new)
            offsets += old[done:start]
            if len(new) > 1:
                offsets += old[start : start + 1] * (len(new) - 1)
            if new:
                offsets.append(old[end - 1])
            done = end
        if not pieces:
            return self
        return Text("".join(pieces) + plain[done:], offsets + old[done:], self.in_order)

    def sub(self, pattern: Pattern, new: str | Callable[[Match], str]) -> "Text":
        return self.edit(
            (*found.span(), replacement)
            for found in pattern.finditer(self.plain)
            if (replacement := new if isinstance(new, str) else new(found)) != found[0]
        )


def join(texts: Iterable[Text], separator: str) -> Text:
    texts = [text for text in texts if text.plain]
    offsets = array("I")
    for text in texts:
        offsets += text.offsets
        offsets += text.offsets[-1:] * len(separator)
    in_order = all(text.in_order for text in texts) and all(a.offsets[-1] <= b.offsets[0] for a, b in pairwise(texts))
    return Text("".join(text.plain + separator for text in texts), offsets, in_order)
