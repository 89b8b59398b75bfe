"""A PDF's text once more, by the reader that a result was made with."""

from avviso_parser.models.document import Document
from avviso_parser.models.result import Reader
from avviso_parser.readers.pdf import OpenPdf


def read_again(data: bytes, pdf: OpenPdf, reader: Reader, page_count: int) -> Document:
    """With the box of each word."""
    if reader == "ocr":
        from avviso_parser.readers.ocr import ocr_document

        return ocr_document(pdf, page_count)
    if reader == "geometric":
        from avviso_parser.readers.pdf_geometry import geometric_document

        return geometric_document(data, pdf)
    return pdf.document(range(page_count), boxes=True)
