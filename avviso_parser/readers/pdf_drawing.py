"""What a PDF's page draws besides plain text: pictures, hidden text, stamps, comments, and lines through words.

Every page passes through here, so pdfium is called directly, and text is looked at only where there is cause.
"""

import ctypes
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import repeat
from typing import Any, NamedTuple

import pypdfium2.raw as raw
from pypdfium2 import PdfMatrix

# Left, bottom, right and top, in the page's own points.
Rect = tuple[float, float, float, float]

# Shares of the page: what pictures must cover to be a scan, and the margin in which real text is a stamp.
_COVERAGE = 0.1
_MARGIN = 0.1
# A page without text that has so many shapes has its letters drawn as outlines.
_OUTLINES = 50
# In points: the shortest line that can strike out a digit, and the thickest.
_SHORTEST = 3
_THICKEST = 4
# In heights of a letter's line, from its foot: an underline runs below this band, and an overline above.
_STRUCK_BAND = (0.3, 0.7)
_REACH_AN_UNDERLINE = frozenset("gjpqyçJQ,;()[]{}/|_@ \r\n\0")
_MIRROR = PdfMatrix(0, 1, 1, 0, 0, 0)
_NO_TEXT = -1
_INVISIBLE = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)


def _bare(function: Any, result: Any, *arguments: Any) -> Any:
    """The function on plain addresses, which is three times as fast as on typed pointers."""
    return ctypes.PYFUNCTYPE(result, *arguments)(ctypes.cast(function, ctypes.c_void_p).value or 0)


_object_at = _bare(raw.FPDFPage_GetObject, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int)
_render_mode = _bare(raw.FPDFTextObj_GetTextRenderMode, ctypes.c_int, ctypes.c_void_p)
_type_of = _bare(raw.FPDFPageObj_GetType, ctypes.c_int, ctypes.c_void_p)
_segment_count = _bare(raw.FPDFPath_CountSegments, ctypes.c_int, ctypes.c_void_p)
_get_bounds = _bare(raw.FPDFPageObj_GetBounds, ctypes.c_int, *[ctypes.c_void_p] * 5)


class Placed(NamedTuple):
    text: str
    bounds: Rect


@dataclass
class Drawing:
    """`picture` is the area of the pictures if they may be a scan, and `shown` is the real text that one can see."""

    picture: Rect | None = None
    outlined: bool = False
    hidden: str = ""
    shown: list[Placed] = field(default_factory=list)
    stamps: list[Placed] = field(default_factory=list)
    struck: dict[int, Rect] = field(default_factory=dict)
    comments: list[str] = field(default_factory=list)


class _Object(NamedTuple):
    address: int
    kind: int
    matrix: PdfMatrix | None

    @property
    def handle(self) -> Any:
        return ctypes.cast(self.address, raw.FPDF_PAGEOBJECT)

    def bounds(self) -> Rect:
        edges = (ctypes.c_float * 4)()
        at = ctypes.addressof(edges)
        _get_bounds(self.address, at, at + 4, at + 8, at + 12)
        left, bottom, right, top = self.matrix.on_rect(*edges) if self.matrix else edges[:]
        return left, bottom, right, top

    def inner_matrix(self) -> PdfMatrix:
        own = raw.FS_MATRIX()
        raw.FPDFPageObj_GetMatrix(self.handle, own)
        return PdfMatrix.from_raw(own).multiply(self.matrix or PdfMatrix())


def _objects(addresses: Sequence[int], matrix: PdfMatrix | None = None) -> Iterator[_Object]:
    """In drawing order, with forms opened."""
    for address in addresses:
        each = _Object(address, _type_of(address), matrix)
        if each.kind == raw.FPDF_PAGEOBJ_FORM:
            count = raw.FPDFFormObj_CountObjects(each.handle)
            inner = (ctypes.cast(raw.FPDFFormObj_GetObject(each.handle, n), ctypes.c_void_p) for n in range(count))
            yield from _objects([pointer.value for pointer in inner if pointer.value], each.inner_matrix())
        else:
            yield each


def _strokes(path: _Object) -> Iterator[Rect]:
    """The level lines of a path, which may be one line, a thin box, or many lines drawn at once."""
    left, bottom, right, top = bounds = path.bounds()
    if right - left < _SHORTEST:
        return
    count, height = _segment_count(path.address), top - bottom
    if count in (2, 5):
        # A single line may slant across a word.
        if height <= _THICKEST or (count == 2 and height < min(4 * _THICKEST, right - left)):
            yield bounds
        return
    matrix, x, y, last = path.inner_matrix(), ctypes.c_float(), ctypes.c_float(), (0.0, 0.0)
    for index in range(count):
        segment = raw.FPDFPath_GetPathSegment(path.handle, index)
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        point = matrix.on_point(x.value, y.value)
        is_line = raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_LINETO
        if is_line and abs(point[1] - last[1]) < 1 and abs(point[0] - last[0]) >= _SHORTEST:
            yield min(point[0], last[0]), last[1], max(point[0], last[0]), point[1]
        last = point


def _string(function: Any, *arguments: Any) -> str:
    """From a function that gives the string's size when it has no buffer, and fills one with UTF-16."""
    buffer = (ctypes.c_ushort * (function(*arguments, None, 0) // 2))()
    function(*arguments, buffer, ctypes.sizeof(buffer))
    return bytes(buffer).decode("utf-16-le", "replace")


def _annotations(page: Any) -> Iterator[tuple[Any, int]]:
    """Each with its kind. It is closed when the next is asked for."""
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        note = raw.FPDFPage_GetAnnot(page, index)
        yield note, raw.FPDFAnnot_GetSubtype(note)
        raw.FPDFPage_CloseAnnot(note)


def _annotated_strokes(page: Any) -> Iterator[Rect]:
    for note, kind in _annotations(page):
        found = []
        if kind in (raw.FPDF_ANNOT_STRIKEOUT, raw.FPDF_ANNOT_LINE, raw.FPDF_ANNOT_INK):
            quad, rect = raw.FS_QUADPOINTSF(), raw.FS_RECTF()
            for number in range(raw.FPDFAnnot_CountAttachmentPoints(note)):
                raw.FPDFAnnot_GetAttachmentPoints(note, number, quad)
                xs, ys = (quad.x1, quad.x2, quad.x3, quad.x4), (quad.y1, quad.y2, quad.y3, quad.y4)
                found.append((min(xs), min(ys), max(xs), max(ys)))
            if not found and raw.FPDFAnnot_GetRect(note, rect) and abs(rect.top - rect.bottom) < 6 * _THICKEST:
                found.append((rect.left, rect.bottom, rect.right, rect.top))
        yield from found


def _comments(page: Any) -> Iterator[str]:
    """The words of sticky notes, text boxes and other marks. A pop-up only repeats its note's."""
    for note, kind in _annotations(page):
        words = _string(raw.FPDFAnnot_GetStringValue, note, b"Contents").replace("\0", "").split()
        if words and kind not in (raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_POPUP, raw.FPDF_ANNOT_FILEATTACHMENT):
            yield " ".join(words)


def _meets_letters(text: Any, area: Rect) -> bool:
    left, bottom, right, top = area
    if (count := raw.FPDFText_GetBoundedText(text, left, top, right, bottom, None, 0)) <= 0:
        return False
    buffer = (ctypes.c_ushort * count)()
    raw.FPDFText_GetBoundedText(text, left, top, right, bottom, buffer, count)
    return not _REACH_AN_UNDERLINE.issuperset(map(chr, buffer))


def _struck(page: Any, text: Any, paths: Sequence[_Object], sideways: bool) -> dict[int, Rect]:
    """The box of each character that a line runs through, by its index. Sideways, x and y change places."""

    def level(area: Rect) -> Rect:
        return (area[1], area[0], area[3], area[2]) if sideways else area

    if sideways:
        paths = [path._replace(matrix=(path.matrix or PdfMatrix()).multiply(_MIRROR)) for path in paths]
    strokes = [*(line for path in paths for line in _strokes(path)), *map(level, _annotated_strokes(page))]
    middles = {(left, (bottom + top) / 2, right) for left, bottom, right, top in strokes}
    if not (lines := [(a, y, b) for a, y, b in middles if _meets_letters(text, level((a, y - 0.1, b, y + 0.1)))]):
        return {}
    struck, box, (low, high) = {}, raw.FS_RECTF(), _STRUCK_BAND
    for index in range(raw.FPDFText_CountChars(text)):
        raw.FPDFText_GetLooseCharBox(text, index, box)
        start, foot, end, head = level(area := (box.left, box.bottom, box.right, box.top))
        middle, height = (start + end) / 2, head - foot
        crossed = any(left < middle < right and low * height < y - foot < high * height for left, y, right in lines)
        if crossed and (abs(math.sin(raw.FPDFText_GetCharAngle(text, index))) > 0.7) == sideways:
            struck[index] = area
    return struck


def _text_of(each: _Object, text: Any) -> str:
    return _string(raw.FPDFTextObj_GetText, each.handle, text).strip("\0 \r\n\t\xa0")


def _is_invisible(each: _Object) -> bool:
    red, green, blue, alpha = (ctypes.c_uint(255) for _ in range(4))
    raw.FPDFPageObj_GetFillColor(each.handle, red, green, blue, alpha)
    return _render_mode(each.address) in _INVISIBLE or not alpha.value


def _within(inner: Rect, outer: Rect) -> bool:
    return outer[0] <= (inner[0] + inner[2]) / 2 <= outer[2] and outer[1] <= (inner[1] + inner[3]) / 2 <= outer[3]


def _sort_text(drawing: Drawing, objects: Sequence[_Object], text: Any, sheet: raw.FS_RECTF) -> None:
    """Text is hidden by the way it is drawn, or by a scan that is drawn over it."""
    across, down = _MARGIN * (sheet.right - sheet.left), _MARGIN * (sheet.top - sheet.bottom)
    inside = sheet.left + across, sheet.bottom + down, sheet.right - across, sheet.top - down
    above: list[Rect] = []
    for each in reversed(objects):
        if each.kind == raw.FPDF_PAGEOBJ_IMAGE and drawing.picture:
            above.append(each.bounds())
        elif each.kind == raw.FPDF_PAGEOBJ_TEXT and (words := _text_of(each, text)):
            placed = Placed(words, bounds := each.bounds())
            if _is_invisible(each) or any(_within(bounds, picture) for picture in above):
                drawing.hidden = f"{words} {drawing.hidden}"
            else:
                drawing.shown.insert(0, placed)
    if drawing.picture and sum(len(each.text) for each in drawing.shown if _within(each.bounds, inside)) < 40:
        drawing.stamps = [each for each in drawing.shown if not _within(each.bounds, inside)]


def drawing_of(page: Any, text: Any, *, sideways: bool = False) -> Drawing:
    """`page` and `text` are pdfium's own handles."""
    count = raw.FPDFPage_CountObjects(page)
    addresses = list(map(_object_at, repeat(ctypes.addressof(page.contents)), range(count)))
    modes = list(map(_render_mode, addresses))
    others = list(_objects([address for address, mode in zip(addresses, modes, strict=True) if mode == _NO_TEXT]))
    paths = [each for each in others if each.kind == raw.FPDF_PAGEOBJ_PATH]
    drawing, sheet = Drawing(comments=list(_comments(page))), raw.FS_RECTF()
    if len(paths) < len(others) or not set(modes).isdisjoint(_INVISIBLE):
        raw.FPDF_GetPageBoundingBox(page, sheet)
        pictures = [each.bounds() for each in others if each.kind == raw.FPDF_PAGEOBJ_IMAGE]
        covered = sum((right - left) * (top - bottom) for left, bottom, right, top in pictures)
        if covered > _COVERAGE * (sheet.right - sheet.left) * (sheet.top - sheet.bottom):
            lefts, bottoms, rights, tops = zip(*pictures, strict=True)
            drawing.picture = min(lefts), min(bottoms), max(rights), max(tops)
        modes += [_render_mode(each.address) for each in others]
        if drawing.picture or not set(modes).isdisjoint(_INVISIBLE):
            _sort_text(drawing, list(_objects(addresses)), text, sheet)
    if raw.FPDFText_CountChars(text) > 0:
        drawing.struck = _struck(page, text, paths, sideways)
    else:
        drawing.outlined = len(paths) >= _OUTLINES
    return drawing
