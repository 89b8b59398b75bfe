"""The notice as the reviewer sees it: its real pages or its text, with the evidence and the clauses marked."""

import base64
import io
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from avviso_parser.models.document import Box
from avviso_parser.models.evidence import Clause, Span
from avviso_parser.models.result import ParseResult
from avviso_parser.readers.containers.unwrap import Pdf, part_again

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
class Stretch:
    """The marks of one clause, with its place among the result's clauses; or of text that belongs to none."""

    marks: list[Mark]
    index: int | None = None
    look: str = ""
    language: str = ""
    reason: str = ""


@dataclass(frozen=True)
class Page:
    number: int
    image: str
    size: tuple[int, int]
    marks: list[Mark]
    clauses: list[Stretch]


@dataclass(frozen=True)
class SourceView:
    pages: list[Page] = field(default_factory=list)
    stretches: list[Stretch] = field(default_factory=list)
    shortened: bool = False
    has_clauses: bool = False


def _place(words: Span | Clause, text: str) -> tuple[int, int] | None:
    """A result stored by another release may count in a slightly different text; the quote then finds its place."""
    if text[words.start : words.end].split() == words.quote.split():
        return words.start, words.end
    start = text.find(words.quote, max(0, words.start - 200))
    return (start, start + len(words.quote)) if start >= 0 else None


def _located(result: ParseResult, text: str) -> _Located:
    spans = ((path, span) for path, evidence in result.evidence.items() for span in evidence.spans)
    return [(path, span, *place) for path, span in spans if (place := _place(span, text))]


def _clause_places(result: ParseResult, text: str) -> dict[int, tuple[int, int]]:
    return {index: place for index, clause in enumerate(result.clauses) if (place := _place(clause, text))}


def _stretch(result: ParseResult, index: int | None, marks: list[Mark]) -> Stretch:
    if index is None:
        return Stretch(marks)
    clause = result.clauses[index]
    return Stretch(marks, index, "matters" if clause.matters else clause.status, clause.language, clause.reason or "")


def _text_view(result: ParseResult, text: str) -> SourceView:
    located, clauses = _located(result, text), _clause_places(result, text)
    places = [*((start, end) for _, _, start, end in located), *clauses.values()]
    first = max(0, min((start for start, _ in places), default=0) - 2000)
    last = min(len(text), first + _CHARACTERS)
    edges = sorted({first, last, *(edge for place in places for edge in place if edge < last)})
    # Where clauses overlap, as they can in a table whose cells are interleaved, an unread one is what shows.
    by_weight = sorted(clauses, key=lambda i: (result.clauses[i].matters, result.clauses[i].status == "unread"))
    owners = {
        edge: index
        for index in by_weight
        for edge in edges[bisect_left(edges, clauses[index][0]) : bisect_left(edges, clauses[index][1])]
    }

    def piece(start: int, end: int) -> Mark:
        over = [(path, span) for path, span, a, b in located if a <= start and end <= b]
        language = over[0][1].language or "cover" if over else ""
        words = text[start:end].replace("\f", "\n").replace("\t", "  \t")
        return Mark(tuple(dict.fromkeys(path for path, _ in over)), language, words)

    stretches = [
        _stretch(result, index, [piece(*each) for each in pieces])
        for index, pieces in groupby(pairwise(edges), key=lambda each: owners.get(each[0]))
    ]
    return SourceView(stretches=stretches, shortened=last - first < len(text), has_clauses=bool(clauses))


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


def _pixels(box: Box, size: tuple[int, int]) -> tuple[int, int, int, int]:
    width, height = size
    return (
        round(box.left * width) - 3,
        round(box.top * height) - 2,
        round((box.right - box.left) * width) + 6,
        round((box.bottom - box.top) * height) + 4,
    )


def _pdf_view(result: ParseResult, data: bytes) -> SourceView:
    from avviso_parser.readers.pdf import open_pdf
    from avviso_parser.readers.pdf_again import read_again

    with open_pdf(data) as pdf:
        cited = [span.page for evidence in result.evidence.values() for span in evidence.spans]
        # A clause may run on to the next page.
        cited += [page for clause in result.clauses for page in (clause.page, clause.page + 1)]
        numbers = range(min(cited), min(pdf.page_count, min(cited) + _PAGES - 1) + 1)
        document = read_again(data, pdf, result.source.reader, min(max(cited), pdf.page_count))
        boxes = [
            (path, span, box)
            for path, span, start, end in _located(result, document.text)
            for box in _lines(document.boxes, start, end)
        ]
        lines = {i: _lines(document.boxes, *place) for i, place in _clause_places(result, document.text).items()}
        pages = []
        for number in numbers:
            image, png = pdf.image(number - 1, _DPI), io.BytesIO()
            image.convert("RGB").quantize(32, method=2).save(png, "PNG")
            marks = [
                Mark((path,), span.language or "cover", box=_pixels(box, image.size))
                for path, span, box in boxes
                if box.page == number
            ]
            clauses = [
                _stretch(result, index, here)
                for index, each in lines.items()
                if (here := [Mark((), "", box=_pixels(box, image.size)) for box in each if box.page == number])
            ]
            pages.append(Page(number, base64.b64encode(png.getvalue()).decode(), image.size, marks, clauses))
        return SourceView(pages=pages, shortened=len(pages) < pdf.page_count, has_clauses=bool(lines))


def source_view(result: ParseResult, data: bytes) -> SourceView:
    """`data` is the file that `result` was read from."""
    part = part_again(data, result.source)
    return _pdf_view(result, part.data) if isinstance(part, Pdf) else _text_view(result, part.text)
