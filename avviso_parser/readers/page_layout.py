"""Putting positioned words in reading order: line by line, and in a two-column table each label before its value."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from avviso_parser.models.document import Box

# In heights of a line: a gap this wide is no word space, and labels this far apart are two labels.
_COLUMN_GAP = 0.8
_LABEL_GAP = 0.55
# A sub- or superscript shares at least this much of its height with its line.
_SAME_LINE = 0.45
_EDGE = 3.0


class Word(NamedTuple):
    """In points from the top left corner."""

    text: str
    left: float
    top: float
    right: float
    bottom: float


Line = list[Word]


def _top(line: Line) -> float:
    return min(word.top for word in line)


def _bottom(line: Line) -> float:
    return max(word.bottom for word in line)


def _lines(words: Sequence[Word]) -> list[Line]:
    lines: list[Line] = []
    for word in sorted(words, key=lambda word: word.top + word.bottom):
        if lines:
            tallest = max(lines[-1], key=lambda other: other.bottom - other.top)
            shared = min(word.bottom, tallest.bottom) - max(word.top, tallest.top)
            if shared > _SAME_LINE * min(word.bottom - word.top, tallest.bottom - tallest.top):
                lines[-1].append(word)
                continue
        lines.append([word])
    return [sorted(line, key=lambda word: word.left) for line in lines]


def _gutter(lines: Sequence[Line], height: float, width: float) -> float | None:
    """The left edge of the value column: where most lines resume after a gap, or start indented."""
    edges: Counter[int] = Counter()
    for line in lines:
        starts = [line[0], *(b for a, b in pairwise(line) if b.left - a.right > _COLUMN_GAP * height)]
        edges.update(round(word.left) for word in starts if 0.2 * width < word.left < 0.6 * width)
    edge, count = next(iter(edges.most_common(1)), (0, 0))
    return edge - _EDGE if count >= 2 else None


def _row_edges(labels: Sequence[Line], values: Sequence[Line], rules: Sequence[float], height: float) -> list[float]:
    """Ruled lines where the table has them; else, between two labels, the widest gap among the values."""
    if rules:
        return sorted(rules)
    gaps = [(_top(below) - _bottom(above), (_top(below) + _bottom(above)) / 2) for above, below in pairwise(values)]
    edges = []
    for above, below in pairwise(labels):
        if _top(below) - _bottom(above) > _LABEL_GAP * height:
            between = [gap for gap in gaps if _bottom(above) - height < gap[1] < _top(below) + height / 2]
            level = any(abs(_top(value) - _top(below)) < 1 for value in values) and all(
                gap[0] < _LABEL_GAP * height for gap in between
            )
            edges.append(_top(below) - 1 if level or not between else max(between)[1])
    return edges


def _table(words: Sequence[Word], gutter: float, rules: Sequence[float], height: float) -> Iterator[Line]:
    labels = _lines([word for word in words if word.left < gutter])
    values = _lines([word for word in words if word.left >= gutter])
    inside = [y for y in rules if _top(list(words)) < y < _bottom(list(words))]
    edges = _row_edges(labels, values, inside, height)

    def row(line: Line) -> int:
        return sum(edge < (_top(line) + _bottom(line)) / 2 for edge in edges)

    return iter(sorted([*labels, *values], key=row))


def _reading_order(words: Sequence[Word], rules: Sequence[float], width: float) -> Iterator[Line]:
    lines = _lines(words)
    height = median(word.bottom - word.top for word in words)
    if (gutter := _gutter(lines, height, width)) is None:
        yield from lines
        return

    def crosses(line: Line) -> bool:
        return any(word.left < gutter < word.right for word in line) or any(
            a.left < gutter <= b.left and b.left > gutter + 2 * _EDGE and b.left - a.right < _COLUMN_GAP * height
            for a, b in pairwise(line)
        )

    for running_text, block in groupby(lines, crosses):
        yield from block if running_text else _table([word for line in block for word in line], gutter, rules, height)


def lay_out(
    words: Sequence[Word], rules: Sequence[float], page: int, size: tuple[float, float]
) -> tuple[str, list[Box]]:
    """A page's text and the box of each word. `rules` are the heights of the table's horizontal lines."""
    width, height = size
    text, boxes = "", []
    for line in _reading_order(words, rules, width) if words else ():
        for before, word in zip([None, *line], line, strict=False):
            if before and word.left - before.right > 0.5:
                text += " "
            place = word.left / width, word.top / height, word.right / width, word.bottom / height
            boxes.append(Box(len(text), len(text) + len(word.text), page, *place))
            text += word.text
        text += "\n"
    return text, boxes
