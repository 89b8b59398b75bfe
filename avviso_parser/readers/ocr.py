"""Reading scanned pages: each is turned upright, cleaned and given to Tesseract, as many at once as there are cores."""

import os
import re
from bisect import bisect_right
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import groupby
from typing import NamedTuple

from PIL.Image import Image

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.models.document import Box, Document
from avviso_parser.models.result import Finding, error, warning
from avviso_parser.readers import tesseract
from avviso_parser.readers.pdf import OpenPdf, PageText, from_pages
from avviso_parser.readers.scan_angle import likely_angles, turned
from avviso_parser.readers.scan_cells import Piece, stacked
from avviso_parser.readers.scan_cleaning import Cleaned, cleaned, on_white
from avviso_parser.readers.scan_fractions import with_slashes
from avviso_parser.readers.tesseract import Sighting

# Tesseract's confidence is about 90 in print that is upright, and under 50 in print that is not.
_UPRIGHT = 70
_LEGIBLE = 55
# The share of a page that some lines of print make dark.
_PRINTED = 0.003
_CRUMBS = "|_¦"
# The raised "th" of an English date comes out as a mark.
_ORDINAL = re.compile(r"""(\d{1,2})["”“°™®'’*]+(,?)""")
_MONTH = "(?:(?:Jan|Febr)uary|March|April|May|June|July|August|(?:Septem|Octo|Novem|Decem)ber)"
_AFTER_MONTH = re.compile(rf"{_MONTH}\Z")
_AFTER_DAY = re.compile(rf"{_MONTH}\s\d\d?\Z")
_CUM = re.compile(r"\b([AEP])[.,]*(?:[ceo]um|om)\b")
# Tesseract writes a letter in both cases where it cannot choose. Two letters in quotes are wider than this, in heights.
_BOTH_CASES = re.compile(r"""(["“'‘]+)([CSVWXZ])(?!(?-i:\2))\2(["”'’]+)""", re.IGNORECASE)
_ONE_LETTER = 2.1
_TIMES = re.compile(r"(?<=[a-z])x(?=1/K)")
_FIGURE = re.compile(r"\d+(?:[.,]\d+)*")


class _Reading(NamedTuple):
    angle: float
    page: Cleaned
    pieces: list[Piece]
    words: list[Sighting]

    @property
    def confidence(self) -> float:
        letters = sum(len(word.text) for word in self.words)
        return sum(word.confidence * len(word.text) for word in self.words) / max(1, letters)


class _Scan:
    """A page that is being read, at one angle after another until it reads well."""

    def __init__(self, index: int, image: Image, cleanup: ExitStack) -> None:
        self.index, self._cleanup = index, cleanup
        self._image = on_white(image)
        self._angles = likely_angles(self._image)
        self.best: _Reading | None = None
        self._start()

    def _start(self) -> None:
        self._angle = self._angles.pop(0)
        self._page = cleaned(turned(self._image, self._angle))
        stack, self._pieces = stacked(self._page)
        self._run = tesseract.start(self._cleanup, with_slashes(stack)) if self._pieces else None

    def finished(self) -> _Reading | None:
        """Waits for the present attempt. None where another has been started."""
        reading = _Reading(self._angle, self._page, self._pieces, tesseract.sightings(self._run) if self._run else [])
        if self.best is None or reading.confidence > self.best.confidence:
            self.best = reading
        if self.best.confidence >= _UPRIGHT or not self._angles or not self._run:
            return self.best
        self._start()
        return None


def _readings(pdf: OpenPdf, indexes: Sequence[int], cleanup: ExitStack) -> Iterator[tuple[int, _Reading]]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    waiting, running = deque(indexes), deque[_Scan]()
    while waiting or running:
        if waiting and len(running) < cores:
            index = waiting.popleft()
            running.append(_Scan(index, pdf.scan(index), cleanup))
        elif reading := running[0].finished():
            yield running.popleft().index, reading
        else:
            running.rotate(-1)


def _mended(word: Sighting, before: str) -> str:
    """Without Tesseract's known slips. No digit is ever changed."""
    letters = word.text.strip(_CRUMBS)
    if letters == "." and _AFTER_DAY.search(before):
        return ","
    if _AFTER_MONTH.search(before) and (day := _ORDINAL.fullmatch(letters)):
        return day[1] + day[2]
    if (quoted := _BOTH_CASES.fullmatch(letters)) and word.right - word.left < _ONE_LETTER * (word.bottom - word.top):
        return quoted[1] + quoted[2].upper() + quoted[3]
    return _CUM.sub(r"\1cum", _TIMES.sub("×", letters))


def _text(reading: _Reading, number: int) -> tuple[str, list[Box]]:
    """As the geometric reader gives it: a label's lines are joined, and a tab leads to its value."""
    tops, (width, height) = [piece.top for piece in reading.pieces], reading.page.image.size

    def piece_of(word: Sighting) -> Piece:
        return reading.pieces[max(0, bisect_right(tops, (word.top + word.bottom) / 2) - 1)]

    text, boxes, before = "", [], None
    for piece, words in groupby((word for word in reading.words if word.text.strip(_CRUMBS)), piece_of):
        shift = piece.area.top - piece.top
        for word in words:
            letters = _mended(word, text[-20:])
            if before and piece_of(before) != piece:
                text += "\t" if piece_of(before).is_label else "\n\n"
            elif before:
                text += " " if piece.is_label or word.line == before.line else "\n"
            place = (
                word.left / width,
                (word.top + shift) / height,
                min(1, word.right / width),
                (word.bottom + shift) / height,
            )
            boxes.append(Box(len(text), len(text) + len(letters), number, *place))
            text, before = text + letters, word
    return text, boxes


def _findings(pdf: OpenPdf, index: int, reading: _Reading, text: str) -> Iterator[Finding]:
    page = f"page {index + 1}"
    if not text and reading.page.ink > _PRINTED:
        yield error("unread_page", None, f"{page} is not blank, and OCR could not read it; scan it again")
    if reading.page.struck:
        yield warning("struck_out", None, f"words that are struck out on {page} were left out")
    yield from pdf.comments(index)
    drawn = pdf.drawing(index)
    if stamp := " ".join(each.text for each in drawn.stamps):
        yield warning("stamp", None, f'the stamp in the margin of {page} was left out: "{stamp:.200}"')
    seen = set(_FIGURE.findall(text))
    if others := [figure for figure in dict.fromkeys(_FIGURE.findall(drawn.hidden)) if figure not in seen]:
        message = f"the hidden text of {page} has figures that OCR does not see there: {'; '.join(others):.200}"
        yield warning("hidden_text", None, f"{message}. What the page shows was taken")


def _page(pdf: OpenPdf, index: int, reading: _Reading) -> PageText:
    text, boxes = _text(reading, index + 1) if reading.confidence >= _LEGIBLE else ("", [])
    pdf.angles[index] = reading.angle if text else 0
    return PageText(text, boxes, tuple(_findings(pdf, index, reading, text)))


def ocr_document(pdf: OpenPdf, page_count: int | None = None) -> Document:
    """Scanned pages through OCR, and the others as they are. From then on, `pdf` shows the scans upright."""
    pages = range(page_count or pdf.page_count)
    scans = list(filter(pdf.is_scan, pages))
    if len(scans) > limits.OCR_PAGES:
        raise ReadError(f"the PDF has {len(scans)} scanned pages; the limit is {limits.OCR_PAGES}")
    tesseract.require_languages()
    with ExitStack() as cleanup:
        read = {index: _page(pdf, index, reading) for index, reading in _readings(pdf, scans, cleanup)}
    return from_pages([read.get(index) or pdf.page_text(index, boxes=True) for index in pages], "ocr")
