"""Taking out of a scanned page what OCR would trip over: shade, table rules and struck-out words."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageOps

# In pixels at 300 dpi. A rule is longer than any stroke of a letter, and than a fraction's bar.
_RULE_ACROSS = 150
_RULE_DOWN = 70
_STRIKE = 65
_THICKEST = 12
_FRINGE = 2
_HALF_LINE = 26
# The share of a strike's length that has letters touching it from above, and from below.
_TOUCHED = 0.14
_INK = 170
_BORDER = 130
# The mean darkness, out of 255, of the surroundings of a speck.
_SPECK = 4


class Area(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int


class Cleaned(NamedTuple):
    """`across` and `down` are the rules that were taken out, and `ink` is the share of the page that is left dark."""

    image: Image.Image
    across: list[Area]
    down: list[Area]
    struck: bool
    ink: float


def _without_specks(ink: Image.Image) -> Image.Image:
    """A speck is small and stands alone, as a full stop or a decimal comma does not."""
    around = ink.reduce(4).filter(ImageFilter.BoxBlur(5)).point(lambda value: 255 * (value > _SPECK))
    return ImageChops.darker(ink, around.resize(ink.size, Image.Resampling.NEAREST))


def _at_row_ends(dark: Image.Image) -> Image.Image:
    pixels, width = dark.tobytes(), dark.width
    rows = (pixels[start : start + width] for start in range(0, len(pixels), width))
    ends = (
        bytes(len(rest.rstrip(b"\xff"))).ljust(len(rest), b"\xff") for rest in (row.lstrip(b"\xff") for row in rows)
    )
    return Image.frombytes("L", dark.size, b"".join(row.rjust(width, b"\xff") for row in ends))


def _border(page: Image.Image) -> Image.Image:
    """The dark that reaches in from the edges, where the scanner saw past the sheet."""
    dark, flip = page.reduce(4).point(lambda value: 255 * (value < _BORDER)), Image.Transpose.TRANSPOSE
    border = ImageChops.lighter(_at_row_ends(dark), _at_row_ends(dark.transpose(flip)).transpose(flip))
    return border.filter(ImageFilter.MaxFilter(5)).resize(page.size, Image.Resampling.NEAREST)


def on_white(page: Image.Image) -> Image.Image:
    """Grey paper, dark borders, shadows and shaded cells become white, and faint print black."""
    paper = page.reduce(16).filter(ImageFilter.MaxFilter(3)).resize(page.size, Image.Resampling.BILINEAR)
    ink = ImageChops.subtract(ImageChops.subtract(paper, page), _border(page))
    darkest = max(value for value, count in enumerate(ink.histogram()) if count or not value)
    return ImageOps.invert(_without_specks(ink.point(lambda value: min(255, value * 255 // max(darkest, 80)))))


def ink_of(page: Image.Image) -> Image.Image:
    return page.point(lambda value: 255 * (value < _INK))


def lines_of(ink: Image.Image, length: int) -> Iterator[Area]:
    """Horizontal runs of ink, those in neighbouring rows joined."""
    pixels, run = ink.tobytes(), re.compile(b"\xff" * length + b"\xff*")
    growing: list[Area] = []
    for y in range(ink.height + 1):
        start = y * ink.width
        for found in run.finditer(pixels, start, start + ink.width):
            left, right = found.start() - start, found.end() - start
            met = [line for line in growing if line.left < right and left < line.right]
            growing = [line for line in growing if line not in met]
            lefts, tops, rights, _ = zip((left, y, right, y), *met, strict=True)
            growing.append(Area(min(lefts), min(tops), max(rights), y + 1))
        yield from (line for line in growing if line.bottom <= y)
        growing = [line for line in growing if line.bottom > y]


def _is_strike(ink: Image.Image, line: Area) -> bool:
    def touches(y: int) -> bool:
        row = ink.crop((line.left, y, line.right, y + 1)).tobytes()
        return row.count(255) > _TOUCHED * len(row) and row.count(b"\0\xff") >= 3

    return line.bottom - line.top <= _THICKEST and all(map(touches, (line.top - 3, line.bottom + 2)))


def _with_its_letters(ink: Image.Image, line: Area) -> tuple[int, int, int, int]:
    def edge(start: int, step: int) -> int:
        rows = range(start, start + step * _HALF_LINE, step)
        return next((y for y in rows if not ink.crop((line.left, y, line.right, y + 1)).getbbox()), rows[-1])

    return line.left - _FRINGE, edge(line.top, -1), line.right + _FRINGE, edge(line.bottom, 1)


def cleaned(page: Image.Image) -> Cleaned:
    """`page` is level and on white."""
    ink = ink_of(page)
    image = page.copy()
    draw = ImageDraw.Draw(image)
    across, down, struck = [], [], False
    for line in lines_of(ink, _STRIKE):
        if _is_strike(ink, line):
            draw.rectangle(_with_its_letters(ink, line), 255)
            struck = True
        elif line.right - line.left >= _RULE_ACROSS and line.bottom - line.top <= 2 * _THICKEST:
            draw.rectangle((line.left - _FRINGE, line.top - _FRINGE, line.right + _FRINGE, line.bottom + 1), 255)
            if line.right - line.left > 2 * _RULE_ACROSS:
                across.append(line)
    for top, left, bottom, right in lines_of(ink.transpose(Image.Transpose.TRANSPOSE), _RULE_DOWN):
        if right - left <= 2 * _THICKEST:
            draw.rectangle((left - _FRINGE, top - _FRINGE, right + 1, bottom + _FRINGE), 255)
            down.append(Area(left, top, right, bottom))
    return Cleaned(image, across, down, struck, sum(image.histogram()[:_INK]) / (image.width * image.height))
