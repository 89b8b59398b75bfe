"""A ruled table's cells, one below another. OCR reads across a page, and would mix the lines of neighbouring cells."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from PIL import Image

from avviso_parser.readers.scan_cleaning import Area, Cleaned, ink_of

# In pixels at 300 dpi: the paper left between pieces, the smallest letter, and an empty line.
_GAP = 40
_LETTER = 12
_EMPTY_LINE = 55


class Piece(NamedTuple):
    """A cell, or a stretch of the page between tables. `top` is where it stands in the stack."""

    area: Area
    top: int
    is_label: bool


def _is_one_label(ink: Image.Image, cell: Area) -> bool:
    """Not so in a table that has no rules between its rows."""
    rows = bytes(ink.crop(cell).getprojection()[1])
    lines = [found.span() for found in re.finditer(b"\x01{%d,}" % _LETTER, rows)]
    return all(below[0] - above[1] < _EMPTY_LINE for above, below in pairwise(lines))


def _inked(ink: Image.Image, areas: Sequence[Area]) -> list[Area]:
    found = ((area, ink.crop(area).getbbox()) for area in areas)
    return [
        Area(area.left + box[0], area.top + box[1], area.left + box[2], area.top + box[3])
        for area, box in found
        if box and box[3] - box[1] >= _LETTER
    ]


def _rows(page: Cleaned) -> Iterator[list[Area]]:
    ink = ink_of(page.image)
    edges = {0, ink.height, *(rule.top for rule in page.across)}
    # A table that runs over from another page may have no rule at that end.
    for y in (y for rule in page.down for y in (rule.top, rule.bottom)):
        if all(abs(y - edge) > _GAP for edge in edges) and not ink.crop((0, y, ink.width, y + 1)).getbbox():
            edges.add(y)
    for top, bottom in pairwise(sorted(edges)):
        quarter = (bottom - top) / 4
        walls = sorted(rule.left for rule in page.down if rule.top < top + quarter and bottom - quarter < rule.bottom)
        cells = _inked(ink, [Area(left, top, right, bottom) for left, right in pairwise([0, *walls, ink.width])])
        yield cells if cells and _is_one_label(ink, cells[0]) else _inked(ink, [Area(0, top, ink.width, bottom)])


def stacked(page: Cleaned) -> tuple[Image.Image, list[Piece]]:
    """The pieces in reading order, each as far from the left as it is on the page."""
    pieces, top = [], _GAP
    for row in _rows(page):
        for index, area in enumerate(row, 1):
            pieces.append(Piece(area, top, index < len(row)))
            top += area.bottom - area.top + _GAP
    stack = Image.new("L", (page.image.width, top), 255)
    for (left, above, right, below), top, _ in pieces:
        stack.paste(page.image.crop((left, above, right, below)), (left, top))
    return stack, pieces
