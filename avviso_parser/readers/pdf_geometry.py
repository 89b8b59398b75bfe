"""The geometric PDF reader: text by position, from pdfplumber. Slow, but indifferent to drawing order."""

import io
import logging
from typing import Any

import pdfplumber
from pdfminer.pdfpage import PDFPage

from avviso_parser.errors import ReadError
from avviso_parser.models.document import Document
from avviso_parser.readers.page_layout import Word, lay_out
from avviso_parser.readers.pdf import OpenPdf, PageText, from_pages

# Shorter than this, in points, a horizontal line is a fraction bar or an underline.
_RULE_LENGTH = 80

logging.getLogger("pdfminer").addHandler(logging.NullHandler())


def _page(plumbed: pdfplumber.pdf.PDF, source: PDFPage, pdf: OpenPdf, index: int) -> PageText:
    source.rotate = source.attrs["Rotate"] = pdf.rotation(index)
    page = pdfplumber.page.Page(plumbed, source, index + 1)
    struck = pdf.places(index, pdf.drawing(index).struck.values())

    def stands(each: dict[str, Any]) -> bool:
        x, y = (each["x0"] + each["x1"]) / 2 / page.width, (each["top"] + each["bottom"]) / 2 / page.height
        return not any(left <= x <= right and top <= y <= bottom for left, top, right, bottom in struck)

    found = (page.filter(stands) if struck else page).dedupe_chars().extract_words(x_tolerance_ratio=0.15)
    words = [Word(word["text"], word["x0"], word["top"], word["x1"], word["bottom"]) for word in found]
    rules = [edge["top"] for edge in page.horizontal_edges if edge["width"] > _RULE_LENGTH]
    return PageText(*lay_out(words, rules, index + 1, (page.width, page.height)), pdf.findings(index))


def geometric_document(data: bytes, pdf: OpenPdf) -> Document:
    try:
        with pdfplumber.open(io.BytesIO(data)) as plumbed:
            sources = enumerate(PDFPage.create_pages(plumbed.doc))
            pages = [_page(plumbed, source, pdf, index) for index, source in sources]
    except Exception as problem:  # pdfminer has no common base for what a damaged file makes it raise.
        raise ReadError(f"the PDF's layout cannot be read ({problem})") from None
    return from_pages(pages, "geometric")
