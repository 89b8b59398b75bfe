"""From a file to checked results: the readers, the extractor and the checks, in that order."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from avviso_parser.errors import ReadError
from avviso_parser.extract.account.report import Entry
from avviso_parser.extract.assemble import extract, settled_by_cover
from avviso_parser.extract.outside import what_bears_on
from avviso_parser.extract.vocabulary import BUILT_IN, Vocabulary, load_vocabulary
from avviso_parser.models.document import Document
from avviso_parser.models.paths import fingerprint
from avviso_parser.models.result import ParseResult, Source, errors_first
from avviso_parser.readers.containers.members import Unread
from avviso_parser.readers.containers.unwrap import Part, Pdf, name_of, part_again, unwrap
from avviso_parser.readers.detect import text_document
from avviso_parser.readers.unread_parts import NO_COVER, findings_for, why_none
from avviso_parser.system.folders import printable_name, read_bytes
from avviso_parser.validate import check

if TYPE_CHECKING:
    from avviso_parser.readers.pdf import OpenPdf

FileOrBytes = str | os.PathLike[str] | bytes

# Findings that drawing order can cause, and that a reading by position may therefore clear.
_LAYOUT_FINDINGS = {"missing_field", "unsupported", "language_conflict", "inconsistent", "unreadable"}
# Past this, a second reading would take seconds, and no adjustment notice is so long.
_GEOMETRY_PAGES = 20
_NEVER_TEXT = (".pdf", ".p7m", ".zip", ".docx", ".msg", ".tif", ".tiff")


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except ReadError as problem:
        raise ReadError(f"{name}: {problem}") from None


def results_of(document: Document, source: Source, vocabulary: Vocabulary = BUILT_IN) -> list[ParseResult]:
    source = source.model_copy(update={"reader": document.reader})
    results = []
    for found in extract(document, vocabulary):
        statuses = {path: evidence.status for path, evidence in found.evidence.items()}
        results.append(
            ParseResult(
                source=source,
                notice=found.notice,
                evidence=found.evidence,
                findings=errors_first([*found.findings, *check(found.notice, statuses)]),
                unknown_sections=tuple(found.unknown_sections),
                clauses=(*(entry.clause for entry in found.clauses), *found.clauses_of_follow_up),
                follow_up=found.follow_up,
            )
        )
    return results


def _faults(results: list[ParseResult]) -> int:
    return sum(f.severity == "error" or f.code in _LAYOUT_FINDINGS for result in results for f in result.findings)


def _is_better(second: list[ParseResult], first: list[ParseResult]) -> bool:
    """Fewer errors, but not by losing sight of one half of a conflict."""
    if len(second) != len(first):
        return not first
    for new, old in zip(second, first, strict=True):
        for path, evidence in old.evidence.items():
            seen = {span.language for span in new.evidence[path].spans} if path in new.evidence else set()
            if not {span.language for span in evidence.spans} <= seen and evidence.status == "conflict":
                return False
        if new.notice.kind != old.notice.kind:
            return False
    return _faults(second) < _faults(first)


def _from_pdf(data: bytes, pdf: "OpenPdf", source: Source, vocabulary: Vocabulary) -> list[ParseResult]:
    if pdf.page_count and not pdf.is_scan(0):
        cover = pdf.document([0])
        if settled_by_cover(cover, long=pdf.page_count > _GEOMETRY_PAGES):
            return results_of(cover, source)
    if any(map(pdf.is_scan, range(pdf.page_count))):
        from avviso_parser.readers.ocr import ocr_document

        if pdf.page_count > _GEOMETRY_PAGES and pdf.is_scan(0):
            cover = ocr_document(pdf, 1)
            if settled_by_cover(cover, long=True):
                return results_of(cover, source)
        document = ocr_document(pdf)
        results = results_of(document, source, vocabulary)
        unread = [finding.message for _, finding in document.findings if finding.code == "unread_page"]
        if not results and unread and pdf.page_count > 1:
            raise ReadError("; ".join(unread))
        return results
    refusal = None
    try:
        results = results_of(pdf.document(), source, vocabulary)
    except ReadError as problem:
        results, refusal = [], problem
    doubtful = not results or any(f.code in _LAYOUT_FINDINGS for r in results for f in r.findings)
    if doubtful and pdf.page_count <= _GEOMETRY_PAGES:
        from avviso_parser.readers.pdf_geometry import geometric_document

        try:
            second = results_of(geometric_document(data, pdf), source, vocabulary)
        except ReadError:
            second = []
        if second and _is_better(second, results):
            return second
    if refusal:
        raise refusal
    return results


def _from_part(part: Part, source: Source, vocabulary: Vocabulary) -> list[ParseResult] | Unread | str:
    """The part's text where that was read, and holds no notice."""
    try:
        content = part.opened()
        if not isinstance(content, Pdf):
            results = results_of(content, source, vocabulary)
            if not results and content.format != "docx" and name_of(part.path).lower().endswith(_NEVER_TEXT):
                return Unread(part.path, "the file holds only a text, perhaps a virus scanner's; ask for it again")
            return results or content.text
        from avviso_parser.readers.pdf import open_pdf

        with open_pdf(content.data) as pdf:
            if results := _from_pdf(content.data, pdf, source, vocabulary):
                return results
            pages = range(pdf.page_count)
            if any(map(pdf.is_scan, pages)):
                reason = f"OCR found {NO_COVER}; if this is a notice, scan it again or get the original"
                return Unread(part.path, reason, could_be_notice=not part.is_inline)
            if not any(letter.isalpha() for page in pages for letter in pdf.text(page)):
                return Unread(part.path, "the PDF has no text that can be read; get the original, or scan it")
            return "\n".join(map(pdf.text, pages))
    except ReadError as problem:
        return Unread(part.path, str(problem))


def _says_more(result: ParseResult, other: ParseResult) -> bool:
    """Than another reading under the same number. Two forms of one message may be cut into clauses differently."""
    if fingerprint(result.notice) != fingerprint(other.notice):
        return True
    first, second = ((each.source.part_name or "").partition(" > ")[0] for each in (result, other))
    own, others = ({"".join(c.quote.split()) for c in each.clauses if c.matters} for each in (result, other))
    return result.source.format in ("mbox", "zip") and first != second and own != others


def _one_of_each(results: list[ParseResult]) -> list[ParseResult]:
    """An e-mail may carry a notice as plain text, as HTML and attached, or quote only its cover in the body."""
    kept: list[ParseResult] = []
    for result in sorted(results, key=lambda result: -sum(len(e.spans) for e in result.evidence.values())):
        same = [other for other in kept if other.notice.id == result.notice.id]
        has_body = any(span.language for evidence in result.evidence.values() for span in evidence.spans)
        if not same or (has_body and all(_says_more(result, other) for other in same)):
            kept.append(result)
    return [result for result in results if any(result is other for other in kept)]


def _checked(results: list[ParseResult]) -> list[ParseResult]:
    if not results:
        raise ReadError(why_none([()], []))
    return _one_of_each(results) if len(results) > 1 else results


def parse_bytes(data: bytes, name: str, vocabulary: Vocabulary = BUILT_IN) -> list[ParseResult]:
    with _naming(name):
        contents, sha256 = unwrap(data), hashlib.sha256(data).hexdigest()
        results, unread, without_notice = list[ParseResult](), list(contents.unread), []
        for index, part in enumerate(contents.parts):
            source = Source(
                name=name, sha256=sha256, format=contents.format, part=index, part_name=name_of(part.path) or None
            )
            found = _from_part(part, source, vocabulary)
            if isinstance(found, Unread):
                unread.append(found)
            elif isinstance(found, str):
                without_notice.append((part.path, found))
            else:
                results += found
        if not results:
            raise ReadError(why_none([path for path, _ in without_notice], unread))
        for path, text in without_notice:
            if quote := what_bears_on(results, text):
                unread.append(Unread(path, f'it has {NO_COVER}, yet it says "{quote}"; check the job against it'))
        if not (findings := findings_for(unread, {result.notice.number for result in results})):
            return _checked(results)
        return [r.model_copy(update={"findings": errors_first([*r.findings, *findings])}) for r in _checked(results)]


def entries_of(result: ParseResult, data: bytes, vocabulary: Vocabulary) -> list[Entry]:
    """The tokens behind a result's clauses. `data` is the file that it was read from."""
    document = part_again(data, result.source)
    if isinstance(document, Pdf):
        from avviso_parser.readers.pdf import open_pdf
        from avviso_parser.readers.pdf_again import read_again

        with open_pdf(document.data) as pdf:
            document = read_again(document.data, pdf, result.source.reader, pdf.page_count)
    return next((each.clauses for each in extract(document, vocabulary) if each.notice == result.notice), [])


def _only(results: list[ParseResult]) -> ParseResult:
    if len(results) > 1:
        ids = ", ".join(result.notice.id for result in results)
        raise ReadError(f"{results[0].source.name}: holds {len(results)} notices ({ids}); split it, or use parse_all")
    return results[0]


def parse_all(
    source: FileOrBytes, *, name: str | None = None, vocabulary: str | Path | None = None
) -> list[ParseResult]:
    """Every notice in a file: an e-mail or a pasted text may hold several."""
    loaded = load_vocabulary(vocabulary)
    if isinstance(source, bytes | bytearray | memoryview):
        return parse_bytes(bytes(source), name or "<bytes>", loaded)
    if not isinstance(source, str | os.PathLike) or "\n" in str(source):
        raise ReadError("parse takes a path or bytes; for the text of a notice, use parse_text")
    return parse_bytes(read_bytes(source), printable_name(name or Path(source).name), loaded)


def parse(source: FileOrBytes, *, name: str | None = None, vocabulary: str | Path | None = None) -> ParseResult:
    """Read the one notice in a file of any format that is read, given by its path or as bytes."""
    return _only(parse_all(source, name=name, vocabulary=vocabulary))


def parse_text(text: str, *, name: str = "<text>", vocabulary: str | Path | None = None) -> ParseResult:
    """Read the one notice in a text. Evidence offsets count in `text`."""
    data = text.encode(errors="replace")
    with _naming(name):
        if not text.strip():
            raise ReadError("the text is empty")
        source = Source(name=name, sha256=hashlib.sha256(data).hexdigest(), format="text")
        results = _checked(results_of(text_document(data.decode()), source, load_vocabulary(vocabulary)))
    return _only(results)
