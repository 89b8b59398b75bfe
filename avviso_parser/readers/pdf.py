"""The fast PDF reader: text in drawing order, from pdfium."""

import ctypes
import math
import re
import threading
from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate
from typing import TYPE_CHECKING

import pypdfium2 as pdfium

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.models.document import Box, Document
from avviso_parser.models.result import Reader

if TYPE_CHECKING:
    from PIL.Image import Image

# pdfium is not thread-safe.
_PDFIUM = threading.RLock()
# A scanned page may carry a stamp or a page number as real text.
_SCAN_CHARACTERS = 40
_SCAN_COVERAGE = 0.3
_WORD = re.compile(r"[^\s\ufffe\x02]+")


def from_pages(pages: Sequence[tuple[str, Sequence[Box]]], reader: Reader) -> Document:
    """Join pages, whose boxes count from the start of their own text."""
    texts = [f"{text}\n\f" for text, _ in pages]
    *starts, length = accumulate(map(len, texts), initial=0)
    if length > limits.TEXT_CHARACTERS:
        raise ReadError(f"the PDF has more than {limits.TEXT_CHARACTERS:,} characters, the limit for a notice")
    boxes = tuple(
        box._replace(start=box.start + start, end=box.end + start)
        for start, (_, on_page) in zip(starts, pages, strict=True)
        for box in on_page
    )
    return Document("".join(texts), "pdf", reader, tuple(starts), boxes)


def _rotation_for_text(text: object, count: int) -> int:
    """The turn of the page that makes most of its `count` characters run from left to right."""
    angles = [pdfium.raw.FPDFText_GetCharAngle(text, index) for index in range(0, count, count // 5 + 1)]
    turns = [round(angle / math.tau * 4) for angle in angles]
    return int(-max(turns, key=turns.count) % 4 * 90)


def _upright_text(pdf: pdfium.PdfDocument, index: int) -> str | None:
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
        # An array of ctypes' own needs a new type for each size, which takes longer than filling it.
        buffer = array("H", bytes(2 * (last + 2)))
        length = raw.FPDFText_GetText(text, 0, count, ctypes.c_ushort.from_buffer(buffer))
        return buffer.tobytes()[: 2 * max(0, length - 1)].decode("utf-16-le", "replace")
    finally:
        if text:
            raw.FPDFText_ClosePage(text)
        raw.FPDF_ClosePage(page)


class OpenPdf:
    """Pages are read when first asked for, and turned so that their text runs from left to right."""

    def __init__(self, pdf: pdfium.PdfDocument) -> None:
        self._pdf = pdf
        self._pages: dict[int, tuple[pdfium.PdfPage, pdfium.PdfTextPage, str]] = {}
        self._texts: dict[int, str] = {}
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

    def text(self, index: int) -> str:
        if index not in self._texts:
            self._texts[index] = _upright_text(self._pdf, index) or self._load(index)[2]
        return self._texts[index]

    def rotation(self, index: int) -> int:
        return int(self._load(index)[0].get_rotation())

    def is_scan(self, index: int) -> bool:
        if len(self.text(index).strip()) >= _SCAN_CHARACTERS:
            return False
        page = self._load(index)[0]
        bounds = [image.get_bounds() for image in page.get_objects(filter=[pdfium.raw.FPDF_PAGEOBJ_IMAGE])]
        covered = sum((right - left) * (top - bottom) for left, bottom, right, top in bounds)
        return bool(covered > _SCAN_COVERAGE * math.prod(page.get_size()))

    def image(self, index: int, dpi: int) -> "Image":
        page = self._load(index)[0]
        scale = min(dpi / 72, math.sqrt(limits.PAGE_PIXELS / max(1, math.prod(page.get_size()))))
        image: Image = page.render(scale=scale).to_pil()
        return image

    def boxes(self, index: int) -> list[Box]:
        page, text_page, text = self._load(index)
        size = 100_000
        place = pdfium.PdfPosConv(page, (0, 0, size, size, 0))
        boxes = []
        for word in _WORD.finditer(text):
            corners = []
            for offset in (word.start(), word.end() - 1):
                if (char := pdfium.raw.FPDFText_GetCharIndexFromTextIndex(text_page, offset)) >= 0:
                    left, bottom, right, top = text_page.get_charbox(char, loose=True)
                    corners += [place.to_bitmap(left, bottom), place.to_bitmap(right, top)]
            if corners:
                xs, ys = ([corner[axis] / size for corner in corners] for axis in (0, 1))
                boxes.append(Box(word.start(), word.end(), index + 1, min(xs), min(ys), max(xs), max(ys)))
        return boxes

    def document(self, pages: Iterable[int] | None = None, *, boxes: bool = False) -> Document:
        pages = range(self.page_count) if pages is None else pages
        return from_pages([(self.text(i), self.boxes(i) if boxes else ()) for i in pages], "fast")


@contextmanager
def open_pdf(data: bytes) -> Iterator[OpenPdf]:
    with _PDFIUM:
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
