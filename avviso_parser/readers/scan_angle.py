"""How far a scanned page must be turned, judged from its ink alone."""

from itertools import groupby, pairwise

from PIL import Image, ImageOps, ImageStat

# In degrees: the widest skew that is looked for, and the steps of a search that narrows.
_SKEW = 8
_STEPS = (1.0, 0.25, 0.05)
# In pixels.
_SMALL = 900
_STRIP = 150


def turned(image: Image.Image, degrees: float) -> Image.Image:
    """Anticlockwise, with nothing cut off."""
    return image.rotate(degrees, Image.Resampling.BILINEAR, expand=True, fillcolor="white")


def _rows(ink: Image.Image) -> list[float]:
    column = ink.convert("F").resize((1, ink.height), Image.Resampling.BOX)
    return list(memoryview(column.tobytes()).cast("f"))


def _sharpness(ink: Image.Image, degrees: float) -> float:
    """Greatest where the lines are level, since rows of ink and of paper then alternate."""
    return sum((a - b) ** 2 for a, b in pairwise(_rows(ink.rotate(degrees, Image.Resampling.BILINEAR))))


def _skew(ink: Image.Image) -> float:
    best, reach = 0.0, float(_SKEW)
    for step in _STEPS:
        seen = ink.reduce(2) if step == _STEPS[0] else ink
        count = round(reach / step)
        angles = [best + step * n for n in sorted(range(-count, count + 1), key=abs)]
        best, reach = max(angles, key=lambda angle: _sharpness(seen, angle)), step * 0.7
    return best


def _contrast(ink: Image.Image, cell: tuple[int, int]) -> float:
    """Highest where the cells lie along the lines, since each is then all print or all paper."""
    return ImageStat.Stat(ink.reduce(cell)).rms[0]


def _is_upside_down(ink: Image.Image) -> bool:
    """More letters rise above a line than hang below it. Narrow strips keep a table's columns apart."""
    votes = 0
    for left in range(0, ink.width, _STRIP):
        rows = _rows(ink.crop((left, 0, left + _STRIP, ink.height)))
        floor = min(rows) + 3
        for inked, group in groupby(rows, floor.__lt__):
            if inked and len(line := list(group)) > 8:
                core = [index for index, row in enumerate(line) if row > max(line) / 2]
                above, below = sum(line[: core[0]]), sum(line[core[-1] + 1 :])
                votes += (below > 1.5 * above) - (above > 1.5 * below)
    return votes > 0


def likely_angles(page: Image.Image) -> list[float]:
    """The four turns that make the lines level, the likeliest first. Only OCR can tell which is right."""
    ink = ImageOps.invert(page)
    ink = ink.crop(ink.point(lambda value: 255 * (value > 127)).getbbox())
    small = ink.reduce(max(1, round(max(ink.size) / _SMALL)))
    sideways = _contrast(ink, (12, 100)) > _contrast(ink, (100, 12))
    quarter = 90 if sideways else 0
    small = ImageOps.expand(small.rotate(quarter, expand=True), 20)
    angle = quarter + _skew(small)
    angle += 180 * _is_upside_down(ink.reduce(2).rotate(angle, Image.Resampling.BILINEAR, expand=True))
    return [round((angle + more) % 360, 2) for more in (0, 180, 90, 270)]
