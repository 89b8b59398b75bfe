"""Redrawing a stacked fraction with a slash. OCR reads line by line, and would lose its terms to other lines."""

import re

from PIL import Image, ImageDraw

from avviso_parser.readers.scan_cleaning import Area, ink_of, lines_of

# In pixels at 300 dpi: the shortest and the thickest bar, the paper between it and its terms, and their heights.
_BAR = 22
_THICKEST = 7
_CLEARANCE = 22
_TERM = range(20, 75)
_OVERHANG = 6
_SLASH = 36


def _term(ink: Image.Image, bar: Area, *, above: bool) -> Area | None:
    """What stands clear of the bar on one side, and is no wider than it."""
    reach = _CLEARANCE + _TERM.stop
    left, right, top = bar.left - _OVERHANG, bar.right + _OVERHANG, bar.top - 2 - reach if above else bar.bottom + 2
    rows = bytes(ink.crop((left, top, right, top + reach)).getprojection()[1])
    found = re.match(b"\x00+(\x01+)", rows[::-1] if above else rows)
    if not found or found.start(1) > _CLEARANCE or len(found[1]) not in _TERM:
        return None
    start, end = (reach - found.end(1), reach - found.start(1)) if above else found.span(1)
    box = ink.crop((left, top + start, right, top + end)).getbbox()
    if not box or not box[0] or box[2] == right - left:
        return None
    return Area(left + box[0], top + start, left + box[2], top + end)


def _follows_a_sign(ink: Image.Image, bar: Area) -> bool:
    """A bar is level with the middle of the sign before it, as an underline is not."""
    return all(ink.crop((bar.left - 60, y, bar.left - 3, y + 12)).getbbox() for y in (bar.top - 12, bar.bottom))


def _redraw(image: Image.Image, bar: Area, over: Area, under: Area) -> None:
    numerator, denominator = image.crop(over), image.crop(under)
    rest = image.crop((bar.right + _OVERHANG, bar.top - 34, image.width, bar.top + 34))
    image.paste(255, (bar.left - 2, bar.top - 34, image.width, bar.top + 34))
    image.paste(255, (min(over.left, under.left) - 2, over.top - 2, bar.right + _OVERHANG, under.bottom + 2))
    left, top = bar.left + 8, bar.top - 20
    slash = left + numerator.width
    image.paste(numerator, (left, top))
    ImageDraw.Draw(image).line((slash + 10, top + 36, slash + _SLASH - 10, top - 2), 0, 3)
    image.paste(denominator, (slash + _SLASH, top))
    image.paste(rest, (slash + _SLASH + denominator.width + 10, bar.top - 34))


def with_slashes(page: Image.Image) -> Image.Image:
    """What follows a fraction on its line moves to the right, so the image gets a wider margin there."""
    ink, image = ink_of(page), Image.new("L", (page.width + 8 * _SLASH, page.height), 255)
    image.paste(page)
    bars = (line for line in lines_of(ink, _BAR) if line.bottom - line.top <= _THICKEST)
    for bar in sorted(bars, reverse=True):
        over, under = _term(ink, bar, above=True), _term(ink, bar, above=False)
        if over and under and _follows_a_sign(ink, bar):
            _redraw(image, bar, over, under)
    return image
