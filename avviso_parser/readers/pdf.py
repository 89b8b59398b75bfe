"""The fast PDF reader: text in drawing order, from pdfium."""

import ctypes
import math
import re
import threading
from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate, groupby
from typing import TYPE_CHECKING, NamedTuple

import pypdfium2 as pdfium

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.models.document import Box, Document
from avviso_parser.models.result import Finding, Reader, warning
from avviso_parser.readers.pdf_drawing import Drawing, Rect, drawing_of

if TYPE_CHECKING:
    from PIL.Image import Image

# pdfium is not thread-safe.
PDFIUM = threading.RLock()
# Real text on a picture: less is a stamp or a page number, and more is the page's own text.
_SCAN_CHARACTERS = 40
_TEXT_CHARACTERS = 1000
# At 72 dpi, a row of pixels through print crosses many strokes, and a line of print has several such rows.
_STROKES = 15
_PRINTED_ROWS = 4
# A scan is rendered so that its long side is that of A4 at 300 dpi, but no finer than this.
_SCAN_PIXELS = 3508
_FINEST_DPI = 500
_WORD = re.compile(r"[^\s\ufffe\x02]+")


class PageText(NamedTuple):
    """The boxes count from the start of the page's own text."""

    text: str
    boxes: Sequence[Box] = ()
    findings: tuple[Finding, ...] = ()


def _findings(pages: Sequence[PageText]) -> Iterator[tuple[int, Finding]]:
    for number, page in enumerate(pages, 1):
        yield from ((number, finding) for finding in page.findings)
        if (not page.text or page.text.isspace()) and all(each.code != "unread_page" for each in page.findings):
            yield number, warning("empty_page", None, f"page {number} gave no text")


def from_pages(pages: Sequence[PageText], reader: Reader) -> Document:
    texts = [f"{page.text}\n\f" for page in pages]
    *starts, length = accumulate(map(len, texts), initial=0)
    if length > limits.TEXT_CHARACTERS:
        raise ReadError(f"the PDF has more than {limits.TEXT_CHARACTERS:,} characters, the limit for a notice")
    boxes = tuple(
        box._replace(start=box.start + start, end=box.end + start)
        for start, page in zip(starts, pages, strict=True)
        for box in page.boxes
    )
    return Document("".join(texts), "pdf", reader, tuple(starts), boxes, tuple(_findings(pages)))


def _rotation_for_text(text: object, count: int) -> int:
    """The turn of the page that makes most of its `count` characters run from left to right."""
    angles = [pdfium.raw.FPDFText_GetCharAngle(text, index) for index in range(0, count, count // 5 + 1)]
    turns = [round(angle / math.tau * 4) for angle in angles]
    return int(-max(turns, key=turns.count) % 4 * 90)


def _upright_text(pdf: pdfium.PdfDocument, index: int) -> tuple[str, Drawing] | None:
    """None unless the page is an ordinary one. pypdfium2's page objects would add a tenth to the time."""
    raw = pdfium.raw
    if not (page := raw.FPDF_LoadPage(pdf.raw, index)):
        return None
    text = raw.FPDFText_LoadPage(page)
    try:
        count = raw.FPDFText_CountChars(text) if text else 0
        if count <= 0 or raw.FPDFPage_GetRotation(page) or _rotation_for_text(text, count):
            return None
        # pdfium leaves some characters out of the text, and miscounts where one of them comes first or last.
        first, last = (raw.FPDFText_GetTextIndexFromCharIndex(text, char) for char in (0, count - 1))
        if first or last < 0:
            return None
        if (drawing := drawing_of(page, text)).struck:
            return None
        # An array of ctypes' own needs a new type for each size, which takes longer than filling it.
        buffer = array("H", bytes(2 * (last + 2)))
        length = raw.FPDFText_GetText(text, 0, count, ctypes.c_ushort.from_buffer(buffer))
        return buffer.tobytes()[: 2 * max(0, length - 1)].decode("utf-16-le", "replace"), drawing
    finally:
        if text:
            raw.FPDFText_ClosePage(text)
        raw.FPDF_ClosePage(page)


class OpenPdf:
    """Pages are read when first asked for, and turned so that their text runs from left to right."""

    def __init__(self, pdf: pdfium.PdfDocument) -> None:
        self._pdf = pdf
        self._pages: dict[int, tuple[pdfium.PdfPage, pdfium.PdfTextPage, str]] = {}
        self._read: dict[int, tuple[str, Drawing]] = {}
        self._scans: dict[int, bool] = {}
        # How far OCR turned each scan, in degrees anticlockwise.
        self.angles: dict[int, float] = {}
        self.page_count = len(pdf)

    def _load(self, index: int) -> tuple[pdfium.PdfPage, pdfium.PdfTextPage, str]:
        if index not in self._pages:
            page = self._pdf[index]
            text = page.get_textpage()
            if count := text.count_chars():
                rotation = _rotation_for_text(text, count)
                if rotation != page.get_rotation():
                    page.set_rotation(rotation)
                    text = page.get_textpage()
            self._pages[index] = page, text, text.get_text_range(errors="replace")
        return self._pages[index]

    def _characters(self, index: int) -> list[tuple[str, int]]:
        """Each character of the page's text, with its index in pdfium, which counts a letter such as 𝐾 as two."""
        _, text_page, text = self._load(index)
        units = accumulate((1 + (letter > "\uffff") for letter in text), initial=0)
        find = pdfium.raw.FPDFText_GetCharIndexFromTextIndex
        return [(letter, find(text_page, unit)) for letter, unit in zip(text, units, strict=False)]

    def _standing(self, index: int, drawing: Drawing) -> list[tuple[str, int]]:
        """The characters that are not struck out. Words that go take one of their spaces with them."""
        kept: list[tuple[str, int]] = []
        gap = False
        for letter, char in self._characters(index):
            if char in drawing.struck and not letter.isspace():
                gap = True
            elif not (gap and letter == " " and kept and kept[-1][0].isspace()):
                kept.append((letter, char))
                gap = False
        return kept

    def _text_and_drawing(self, index: int) -> tuple[str, Drawing]:
        if index not in self._read:
            if (read := _upright_text(self._pdf, index)) is None:
                page, text_page, text = self._load(index)
                if (drawing := drawing_of(page.raw, text_page.raw, sideways=page.get_rotation() % 180 > 0)).struck:
                    text = "".join(letter for letter, _ in self._standing(index, drawing))
                read = text, drawing
            self._read[index] = read
        return self._read[index]

    def drawing(self, index: int) -> Drawing:
        return self._text_and_drawing(index)[1]

    def text(self, index: int) -> str:
        return self._text_and_drawing(index)[0]

    def comments(self, index: int) -> tuple[Finding, ...]:
        return tuple(
            warning("comment", None, f"a comment on page {index + 1} was left out. {words:.1000}")
            for words in self.drawing(index).comments
        )

    def findings(self, index: int) -> tuple[Finding, ...]:
        if not (struck := self.drawing(index).struck):
            return self.comments(index)
        runs = groupby(self._characters(index), lambda each: each[1] in struck or each[0].isspace())
        quotes = (" ".join("".join(letter for letter, _ in run).split()) for is_struck, run in runs if is_struck)
        return self.comments(index) + tuple(
            warning("struck_out", None, f'"{quote:.200}" is struck out on page {index + 1}, and was left out')
            for quote in quotes
            if quote
        )

    def rotation(self, index: int) -> int:
        return int(self._load(index)[0].get_rotation())

    def is_scan(self, index: int) -> bool:
        """Whether the page must be read as it looks, because its real text is not what it shows."""
        if index not in self._scans:
            drawing = self.drawing(index)
            shown = sum(len(each.text) for each in drawing.shown)
            self._scans[index] = bool(drawing.outlined or drawing.hidden) or (
                drawing.picture is not None
                and shown < _TEXT_CHARACTERS
                and (shown < _SCAN_CHARACTERS or self._has_print_besides(index, drawing))
            )
        return self._scans[index]

    def _has_print_besides(self, index: int, drawing: Drawing) -> bool:
        image = self._without(index, 72, [each.bounds for each in drawing.shown])
        ink, width = image.point(lambda value: value < 190).tobytes(), image.width
        # A letterhead keeps to the head and the foot of the page.
        middle = range(image.height // 8, image.height * 7 // 8)
        return sum(ink.count(b"\0\1", y * width, (y + 1) * width) >= _STROKES for y in middle) >= _PRINTED_ROWS

    def places(self, index: int, areas: Iterable[Rect]) -> list[tuple[float, float, float, float]]:
        """The left, top, right and bottom of each area, in fractions of the page as it is shown."""
        size = 100_000
        place = pdfium.PdfPosConv(self._load(index)[0], (0, 0, size, size, 0))
        corners = ((place.to_bitmap(*area[:2]), place.to_bitmap(*area[2:])) for area in areas)
        return [(min(x, u) / size, min(y, v) / size, max(x, u) / size, max(y, v) / size) for (x, y), (u, v) in corners]

    def _render(self, index: int, dpi: float) -> "Image":
        page = self._load(index)[0]
        scale = min(dpi / 72, math.sqrt(limits.PAGE_PIXELS / max(1, math.prod(page.get_size()))))
        image: Image = page.render(scale=scale).to_pil()
        return image

    def _without(self, index: int, dpi: float, areas: Iterable[Rect]) -> "Image":
        image = self._render(index, dpi).convert("L")
        width, height = image.size
        for left, top, right, bottom in self.places(index, areas):
            image.paste(
                255, (int(left * width) - 1, int(top * height) - 1, int(right * width) + 2, int(bottom * height) + 2)
            )
        return image

    def scan(self, index: int) -> "Image":
        """The page for OCR: in grey, and without the stamps in its margins."""
        drawing = self.drawing(index)
        left, bottom, right, top = drawing.picture or (0, 0, *self._load(index)[0].get_size())
        long_side = max(right - left, top - bottom, 1)
        dpi = 300 if 700 < long_side < 900 else min(_FINEST_DPI, 72 * _SCAN_PIXELS / long_side)
        return self._without(index, dpi, [each.bounds for each in drawing.stamps])

    def image(self, index: int, dpi: int) -> "Image":
        """The page as its boxes count on it."""
        from avviso_parser.readers.scan_angle import turned

        return turned(self._render(index, dpi), self.angles.get(index, 0))

    def boxes(self, index: int) -> list[Box]:
        text_page, characters = self._load(index)[1], self._standing(index, self.drawing(index))
        spans, areas = [], []
        for word in _WORD.finditer("".join(letter for letter, _ in characters)):
            ends = (characters[offset][1] for offset in (word.start(), word.end() - 1))
            if found := [text_page.get_charbox(char, loose=True) for char in ends if char >= 0]:
                lefts, bottoms, rights, tops = zip(*found, strict=True)
                spans.append(word.span())
                areas.append((min(lefts), min(bottoms), max(rights), max(tops)))
        return [Box(*span, index + 1, *place) for span, place in zip(spans, self.places(index, areas), strict=True)]

    def page_text(self, index: int, *, boxes: bool = False) -> PageText:
        return PageText(self.text(index), self.boxes(index) if boxes else (), self.findings(index))

    def document(self, pages: Iterable[int] | None = None, *, boxes: bool = False) -> Document:
        pages = range(self.page_count) if pages is None else pages
        return from_pages([self.page_text(index, boxes=boxes) for index in pages], "fast")


@contextmanager
def open_pdf(data: bytes) -> Iterator[OpenPdf]:
    with PDFIUM:
        pdf = None
        try:
            pdf = pdfium.PdfDocument(data)
            if len(pdf) > limits.PDF_PAGES:
                raise ReadError(f"the PDF has {len(pdf):,} pages; the limit is {limits.PDF_PAGES:,}")
            yield OpenPdf(pdf)
        except pdfium.PdfiumError as problem:
            if "password" in str(problem).lower():
                raise ReadError("the PDF needs a password; save a copy without one") from None
            raise ReadError("the PDF is damaged or incomplete; download it again") from None
        finally:
            if pdf is not None:
                pdf.close()
