"""The text of a file, with the way back to its pages."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import NamedTuple

from avviso_parser.models.result import Finding, Format, Reader


class Box(NamedTuple):
    """Where `text[start:end]` stands on a page, in fractions of the page from its top left corner."""

    start: int
    end: int
    page: int
    left: float
    top: float
    right: float
    bottom: float


@dataclass(frozen=True)
class Document:
    text: str
    format: Format = "text"
    reader: Reader = "text"
    page_starts: tuple[int, ...] = (0,)
    boxes: tuple[Box, ...] = ()
    # What the reader has to say of a page, with that page's number.
    findings: tuple[tuple[int, Finding], ...] = ()

    def page_at(self, offset: int) -> int:
        return bisect_right(self.page_starts, offset)
