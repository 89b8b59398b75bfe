"""The geometric PDF reader: text by position, from pdfplumber. Slow, but indifferent to drawing order."""

import io
import logging

import pdfplumber
from pdfminer.pdfpage import PDFPage

from avviso_parser.errors import ReadError
from avviso_parser.models.document import Box, Document
from avviso_parser.readers.page_layout import Word, lay_out
from avviso_parser.readers.pdf import OpenPdf, from_pages

# Shorter than this, in points, a horizontal line is a fraction bar or an underline.
_RULE_LENGTH = 80

logging.getLogger("pdfminer").addHandler(logging.NullHandler())


def _page(pdf: pdfplumber.pdf.PDF, source: PDFPage, number: int, rotation: int) -> tuple[str, list[Box]]:
    source.rotate = source.attrs["Rotate"] = rotation
    page = pdfplumber.page.Page(pdf, source, number)
    found = page.dedupe_chars().extract_words(x_tolerance_ratio=0.15)
    words = [Word(word["text"], word["x0"], word["top"], word["x1"], word["bottom"]) for word in found]
    rules = [edge["top"] for edge in page.horizontal_edges if edge["width"] > _RULE_LENGTH]
    return lay_out(words, rules, number, (page.width, page.height))


def geometric_document(data: bytes, pdf: OpenPdf) -> Document:
    try:
        with pdfplumber.open(io.BytesIO(data)) as plumbed:
            sources = enumerate(PDFPage.create_pages(plumbed.doc))
            pages = [_page(plumbed, source, index + 1, pdf.rotation(index)) for index, source in sources]
    except Exception as problem:  # pdfminer has no common base for what a damaged file makes it raise.
        raise ReadError(f"the PDF's layout cannot be read ({problem})") from None
    return from_pages(pages, "geometric")
