"""The files embedded in a PDF: a portfolio's, and those attached to the document or to a page.

They are taken with pdfminer, since pdfium unpacks a file whole before it tells its size.
"""

import io
import logging
import zlib
from collections.abc import Iterator
from typing import Any

from pdfminer.pdfdocument import PDFDocument, PDFPasswordIncorrect
from pdfminer.pdfparser import PDFParser
from pdfminer.pdftypes import PDFObjRef, PDFStream, resolve1
from pdfminer.utils import decode_text

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.readers.containers.members import Member, Members, Unread, damage_named

logging.getLogger("pdfminer").addHandler(logging.NullHandler())

# Large branches of a PDF in which no file is kept.
_BARREN = {"Resources", "Contents", "StructTreeRoot", "Outlines", "Dests"}
_PRINTABLE_FILTERS = {"ASCII85Decode", "A85", "ASCIIHexDecode", "AHx"}


def _specifications(catalog: dict[str, Any]) -> Iterator[dict[str, Any]]:
    pending: list[Any] = [catalog]
    seen = set()
    while pending:
        node = pending.pop()
        if isinstance(node, PDFObjRef) and node.objid not in seen:
            seen.add(node.objid)
            pending.append(node.resolve())
        elif isinstance(node, list):
            pending += reversed(node)
        elif isinstance(node, dict) and "EF" in node:
            yield node
        elif isinstance(node, dict):
            pending += (value for key, value in node.items() if key not in _BARREN)


def _content(stream: PDFStream) -> bytes:
    data = stream.get_rawdata() or b""
    if stream.decipher:
        data = stream.decipher(stream.objid or 0, stream.genno or 0, data, stream.attrs)
    for method, parameters in stream.get_filters():
        if method.name in _PRINTABLE_FILTERS:
            data = PDFStream({"Filter": method}, data).get_data()
        elif method.name in ("FlateDecode", "Fl") and "Predictor" not in (parameters or ()):
            unpacker = zlib.decompressobj()
            data = unpacker.decompress(data, limits.NOTICE_BYTES + 1)
            if len(data) > limits.NOTICE_BYTES:
                return data
            if not unpacker.eof:
                raise ReadError("the embedded file is cut short; ask for it again")
        else:
            raise ReadError("the file is packed by a method other than Deflate; save it from a PDF viewer")
    return data


def embedded_members(data: bytes) -> Members:
    with damage_named("PDF's list of embedded files"):
        try:
            document = PDFDocument(PDFParser(io.BytesIO(data)))
        except PDFPasswordIncorrect:
            return  # Reading the PDF's own pages says so.
        for specification in _specifications(document.catalog):
            name = resolve1(specification.get("UF") or specification.get("F"))
            path = (decode_text(name) if isinstance(name, bytes) else "an embedded file",)
            try:
                with damage_named("embedded file"):
                    streams = resolve1(specification["EF"])
                    yield Member(path, _content(resolve1(streams.get("F") or streams["UF"])))
            except ReadError as problem:
                yield Unread(path, str(problem))
