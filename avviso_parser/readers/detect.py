"""Telling a file's format from its content."""

import binascii
import re
from collections.abc import Iterator
from typing import Literal

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.models.document import Document
from avviso_parser.models.result import Format
from avviso_parser.readers import pdf_marks
from avviso_parser.system.encoding import detect_encoding

Kind = Literal[
    "text", "html", "pdf", "picture", "eml", "mbox", "msg", "zip", "p7m", "base64",
    "other picture", "old office", "spreadsheet", "winmail", "rtf", "other archive", "binary",
]  # fmt: skip

_SIGNATURES: dict[Kind, re.Pattern[bytes]] = {
    "pdf": pdf_marks.START,
    "zip": re.compile(rb"PK(?:\x03\x04|\x05\x06|\x07\x08)"),
    "old office": re.compile(rb"\xd0\xcf\x11\xe0"),
    "picture": re.compile(rb"\x89PNG|\xff\xd8\xff|II\*\x00|MM\x00\*"),
    "other picture": re.compile(
        rb"GIF8[79]a|RIFF....WEBP|BM....\0{4}|\0\0\0.ftyp(?:hei|avif)|\x01\0\0\0.{36} EMF", re.S
    ),
    # A sequence that starts with an object identifier of PKCS #7 or of S/MIME.
    "p7m": re.compile(rb"\x30.{1,5}\x06[\x09\x0b]\x2a\x86\x48\x86\xf7\x0d\x01[\x07\x09]", re.S),
    "winmail": re.compile(rb"\x78\x9f\x3e\x22"),
    "rtf": re.compile(rb"\{\\rtf"),
    "other archive": re.compile(rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY|.{257}ustar[\0 ]", re.S),
}
_BASE64 = re.compile(rb"\s*(?:-----BEGIN [A-Z0-9 #]+-----\s+)?([A-Za-z0-9+/]{32}[A-Za-z0-9+/=\s]*)")
_HTML = re.compile(r"<(?:!doctype html|html|head|body)[\s>]|<img\s[^>]*;base64,", re.IGNORECASE)
_MAIL_START = re.compile(r"From |[A-Za-z][\w-]*:")
_MAIL_HEADER = re.compile(r"^(mime-version|content-type|received|message-id|from|to|subject|date):", re.I | re.M)
_NEXT_MESSAGE = re.compile(rb"\nFrom [^\n]{0,200}\n(?=[A-Za-z][\w-]{0,80}:)")
_BLANK_LINE = re.compile(r"\r?\n\r?\n")
_CONTROL = re.compile(r"[\x00\x01\x03-\x08\x0e-\x19]")
_HEAD = 100_000


def text_document(text: str, format: Format = "text") -> Document:
    if len(text) > limits.TEXT_CHARACTERS:
        raise ReadError(f"the text has more than {limits.TEXT_CHARACTERS:,} characters, the limit for a notice")
    return Document(text, format, page_starts=(0, *(feed.end() for feed in re.finditer("\f", text))))


def _is_mail(text: str) -> bool:
    header = _BLANK_LINE.split(text, maxsplit=1)[0]
    names = {name.lower() for name in _MAIL_HEADER.findall(header)} if _MAIL_START.match(text) else set()
    # Text pasted from a mail program starts with From, To and Subject too, but goes on without a blank line.
    return "content-type" in names or (len(names) >= 3 and "mittente" not in header.lower())


def message_starts(data: bytes) -> Iterator[int]:
    """Where the messages of a mailbox file start, from the second on. Not every writer quotes a "From " in a body."""
    for found in _NEXT_MESSAGE.finditer(data):
        if re.search(rb"\d:\d\d:\d\d|\d:\d\d \d{4}|^\nFrom \S*\s*$", found[0]):
            yield found.start() + 1


def from_base64(data: bytes) -> bytes:
    """Empty where the data is not in base64."""
    found = _BASE64.match(data)
    try:
        return binascii.a2b_base64(found[1] + b"==") if found else b""
    except binascii.Error:
        return b""


def _signed_as(data: bytes) -> Kind | None:
    kind = next((kind for kind, signature in _SIGNATURES.items() if signature.match(data)), None)
    if kind == "old office" and "__substg1.0_".encode("utf-16-le") in data:
        return "msg"
    if kind == "old office" and "Workbook\0".encode("utf-16-le") in data and b"W\0o\0r\0d\0D\0o\0c\0" not in data:
        return "spreadsheet"
    return kind


def kind_of(data: bytes) -> Kind:
    if kind := _signed_as(data):
        return kind
    codec, mark = detect_encoding([data[:_HEAD]])
    if (found := _BASE64.match(data, len(mark), 200)) and _signed_as(from_base64(b"".join(found[1].split())[:32])):
        return "base64"
    head = data[len(mark) : _HEAD].decode(codec, "replace")
    if head.startswith("From ") and any(message_starts(data)):
        return "mbox"
    if _is_mail(head):
        return "eml"
    if pdf_marks.is_pdf(data):
        return "pdf"
    if len(_CONTROL.findall(head)) > len(head) / 50:
        return "binary"
    return "html" if _HTML.search(head, 0, 4096) else "text"
