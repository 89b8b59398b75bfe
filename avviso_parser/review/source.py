"""The notice as the reviewer sees it: its real pages or its text, with the evidence marked."""

import base64
import io
from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING

from avviso_parser.models.document import Box, Document
from avviso_parser.models.result import ParseResult, Span
from avviso_parser.readers.detect import Pdf, read_parts

if TYPE_CHECKING:
    from avviso_parser.readers.pdf import OpenPdf

_DPI = 130
_PAGES = 20
_CHARACTERS = 100_000

_Located = list[tuple[str, Span, int, int]]


@dataclass(frozen=True)
class Mark:
    """A piece of text, or a box in the pixels of its page, and the fields that it is evidence for."""

    fields: tuple[str, ...]
    language: str
    text: str = ""
    box: tuple[int, int, int, int] = (0, 0, 0, 0)


@dataclass(frozen=True)
class Page:
    number: int
    image: str
    size: tuple[int, int]
    marks: list[Mark]


@dataclass(frozen=True)
class SourceView:
    pages: list[Page] = field(default_factory=list)
    pieces: list[Mark] = field(default_factory=list)
    shortened: bool = False


def _located(result: ParseResult, text: str) -> _Located:
    """A result stored by another release may count in a slightly different text; the quote then finds its place."""
    located = []
    for path, evidence in result.evidence.items():
        for span in evidence.spans:
            start = (
                span.start
                if text.startswith(span.quote, span.start)
                else text.find(span.quote, max(0, span.start - 200))
            )
            if start >= 0:
                located.append((path, span, start, start + len(span.quote)))
    return located


def _text_view(result: ParseResult, text: str) -> SourceView:
    located = _located(result, text)
    first = max(0, min((start for _, _, start, _ in located), default=0) - 2000)
    last = min(len(text), first + _CHARACTERS)
    edges = sorted({first, last, *(edge for _, _, start, end in located for edge in (start, end) if edge < last)})
    pieces = []
    for start, end in pairwise(edges):
        over = [(path, span) for path, span, a, b in located if a <= start and end <= b]
        language = over[0][1].language or "cover" if over else ""
        pieces.append(
            Mark(
                tuple(dict.fromkeys(path for path, _ in over)),
                language,
                text[start:end].replace("\f", "\n").replace("\t", "  \t"),
            )
        )
    return SourceView(pieces=pieces, shortened=last - first < len(text))


def _lines(boxes: tuple[Box, ...], start: int, end: int) -> list[Box]:
    """One box for each line of a stretch. Of a word that is only partly in it, the share that is."""
    lines: list[Box] = []
    for box in boxes[bisect_right(boxes, start, key=lambda box: box.end) :]:
        if box.start >= end:
            break
        per_character = (box.right - box.left) / (box.end - box.start)
        box = box._replace(
            left=box.left + per_character * max(0, start - box.start),
            right=box.right - per_character * max(0, box.end - end),
        )
        if (
            lines
            and (line := lines[-1]).page == box.page
            and box.top < (line.top + line.bottom) / 2 + 0.004
            and box.bottom > line.top
            and 0 <= box.left - line.left < line.right - line.left + 0.05
        ):
            lines[-1] = line._replace(
                top=min(line.top, box.top), right=max(line.right, box.right), bottom=max(line.bottom, box.bottom)
            )
        else:
            lines.append(box)
    return lines


def _document(data: bytes, pdf: "OpenPdf", result: ParseResult, page_count: int) -> Document:
    if result.source.reader == "ocr":
        from avviso_parser.readers.ocr import ocr_document

        return ocr_document(pdf, page_count)
    if result.source.reader == "geometric":
        from avviso_parser.readers.pdf_geometry import geometric_document

        return geometric_document(data, pdf)
    return pdf.document(range(page_count), boxes=True)


def _pdf_view(result: ParseResult, data: bytes) -> SourceView:
    from avviso_parser.readers.pdf import open_pdf

    with open_pdf(data) as pdf:
        cited = [span.page for evidence in result.evidence.values() for span in evidence.spans]
        numbers = range(min(cited), min(pdf.page_count, min(cited) + _PAGES - 1) + 1)
        document = _document(data, pdf, result, min(max(cited), pdf.page_count))
        boxes = [
            (path, span, box)
            for path, span, start, end in _located(result, document.text)
            for box in _lines(document.boxes, start, end)
        ]
        pages = []
        for number in numbers:
            image, png = pdf.image(number - 1, _DPI), io.BytesIO()
            image.convert("RGB").quantize(32, method=2).save(png, "PNG")
            width, height = image.size
            marks = [
                Mark(
                    (path,),
                    span.language or "cover",
                    box=(
                        round(b.left * width) - 3,
                        round(b.top * height) - 2,
                        round((b.right - b.left) * width) + 6,
                        round((b.bottom - b.top) * height) + 4,
                    ),
                )
                for path, span, b in boxes
                if b.page == number
            ]
            pages.append(Page(number, base64.b64encode(png.getvalue()).decode(), image.size, marks))
        return SourceView(pages=pages, shortened=len(pages) < pdf.page_count)


def source_view(result: ParseResult, data: bytes) -> SourceView:
    """`data` is the file that `result` was read from."""
    part = read_parts(data)[1][result.source.part]
    return _pdf_view(result, part.data) if isinstance(part, Pdf) else _text_view(result, part.text)
