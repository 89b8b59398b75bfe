"""Reading scanned pages with Tesseract."""

import io
import os
import shutil
import subprocess

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.models.document import Box, Document
from avviso_parser.readers.pdf import OpenPdf, from_pages

_DPI = 300
_LANGUAGES = ("ita", "eng")
_WORD_LEVEL = "5"
_INSTALL = (
    "the PDF is a scan, and reading it needs Tesseract with Italian and English: "
    "apt install tesseract-ocr tesseract-ocr-ita, or brew install tesseract tesseract-lang"
)


def _tesseract(*arguments: str, image: bytes = b"") -> str:
    program = shutil.which("tesseract")
    if program is None:
        raise ReadError(_INSTALL)
    # Tesseract's own threads make it many times slower where cores are few.
    environment = {**os.environ, "OMP_THREAD_LIMIT": "1"}
    try:
        done = subprocess.run(
            [program, *arguments], input=image, capture_output=True, env=environment, timeout=limits.FILE_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired) as problem:
        raise ReadError(f"Tesseract did not finish: {problem}") from None
    if done.returncode:
        raise ReadError(f"Tesseract failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout.decode(errors="replace")


def _page(pdf: OpenPdf, index: int) -> tuple[str, list[Box]]:
    image = pdf.image(index, _DPI).convert("L")
    bitmap = io.BytesIO()
    image.save(bitmap, "PPM")
    table = _tesseract("-", "-", "-l", "+".join(_LANGUAGES), "--psm", "6", "tsv", image=bitmap.getvalue())
    text, boxes, current = "", [], None
    for row in table.splitlines():
        level, _, *line, _, left, top, width, height, _, word = row.split("\t")
        if level != _WORD_LEVEL or not word.strip():
            continue
        text += " " if line == current else "\n"
        current = line
        x, y = int(left) / image.width, int(top) / image.height
        right, bottom = x + int(width) / image.width, y + int(height) / image.height
        boxes.append(Box(len(text), len(text) + len(word), index + 1, x, y, right, bottom))
        text += word
    return text, boxes


def ocr_document(pdf: OpenPdf, page_count: int | None = None) -> Document:
    """Scanned pages through OCR, and the others as they are."""
    pages = range(page_count or pdf.page_count)
    if (scans := sum(map(pdf.is_scan, pages))) > limits.OCR_PAGES:
        raise ReadError(f"the PDF has {scans} scanned pages; the limit is {limits.OCR_PAGES}")
    if not set(_LANGUAGES) <= set(_tesseract("--list-langs").split()):
        raise ReadError(_INSTALL)
    return from_pages([_page(pdf, i) if pdf.is_scan(i) else (pdf.text(i), pdf.boxes(i)) for i in pages], "ocr")
