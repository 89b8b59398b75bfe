"""Putting positioned words in reading order: line by line, and in a two-column table each label before its value."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from avviso_parser.models.document import Box

# In heights of a line: the widest space between words, the gap between columns, and that between two labels.
_WORD_SPACE = 0.5
_COLUMN_GAP = 0.8
_LABEL_GAP = 0.55
# A sub- or superscript shares at least this much of its height with its line.
_SAME_LINE = 0.3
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


def _table(words: Line, gutter: float, rules: Sequence[float], height: float) -> Iterator[tuple[Line, str]]:
    labels = _lines([word for word in words if word.left < gutter])
    values = _lines([word for word in words if word.left >= gutter])
    top, bottom = _top(words), _bottom(words)
    edges = _row_edges(labels, values, [y for y in rules if top < y < bottom], height)

    def row(line: Line) -> int:
        return sum(edge < (_top(line) + _bottom(line)) / 2 for edge in edges)

    for _, group in groupby(sorted([*labels, *values], key=row), row):
        in_row = list(group)
        for line, following in zip(in_row, [*in_row[1:], None], strict=True):
            is_label = line[0].left < gutter <= in_row[-1][0].left
            yield line, "\n" if not (following and is_label) else " " if following[0].left < gutter else "\t"


def _reading_order(words: Sequence[Word], rules: Sequence[float], width: float) -> Iterator[tuple[Line, str]]:
    """Each line with what parts it from the next: a label's lines are joined, and a tab leads to its value."""
    lines = _lines(words)
    height = median(word.bottom - word.top for word in words)
    gutter = _gutter(lines, height, width)

    def is_running_text(line: Line) -> bool:
        return (
            gutter is None
            or any(word.left < gutter < word.right for word in line)
            or any(a.left < gutter <= b.left < a.right + _WORD_SPACE * height for a, b in pairwise(line))
        )

    for running_text, group in groupby(lines, is_running_text):
        block = list(group)
        # The short last line of a paragraph is no label: labels have something beside them.
        while gutter and not running_text and len(block) > 1 and _stands_alone(block, gutter, height):
            yield block.pop(0), "\n"
        if gutter and not running_text and any(line[-1].left >= gutter for line in block):
            yield from _table([word for line in block for word in line], gutter, rules, height)
        else:
            yield from ((line, "\n") for line in block)


def _stands_alone(block: Sequence[Line], gutter: float, height: float) -> bool:
    return block[0][-1].left < gutter and _top(block[1]) - _bottom(block[0]) > _LABEL_GAP * height


def lay_out(
    words: Sequence[Word], rules: Sequence[float], page: int, size: tuple[float, float]
) -> tuple[str, list[Box]]:
    """A page's text and the box of each word. `rules` are the heights of the table's horizontal lines."""
    width, height = size
    text, boxes = "", []
    for line, ending in _reading_order(words, rules, width) if words else ():
        for before, word in zip([None, *line], line, strict=False):
            if before and word.left - before.right > 0.5:
                text += " "
            place = word.left / width, word.top / height, word.right / width, word.bottom / height
            boxes.append(Box(len(text), len(text) + len(word.text), page, *place))
            text += word.text
        text += ending
    return text, boxes
