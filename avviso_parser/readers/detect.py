"""Telling a file's format from its content."""

import re
from dataclasses import dataclass

from avviso_parser import limits
from avviso_parser.encoding import detect_encoding
from avviso_parser.errors import ReadError
from avviso_parser.models.document import Document
from avviso_parser.models.result import Format

_FOREIGN = {
    b"PK\x03\x04": "a ZIP or Office file",
    b"\xd0\xcf\x11\xe0": "an old Office or Outlook file",
    b"{\\rtf": "an RTF file",
    b"\x1f\x8b": "a gzip file",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"II*\x00": "an image",
    b"MM\x00*": "an image",
}
_HTML = re.compile(r"<(?:!doctype html|html|head|body)[\s>]", re.IGNORECASE)
_MAIL_START = re.compile(r"From |[A-Za-z][\w-]*:")
_MAIL_HEADER = re.compile(r"^(mime-version|content-type|received|message-id|from|to|subject|date):", re.I | re.M)
_BLANK_LINE = re.compile(r"\r?\n\r?\n")
_CONTROL = re.compile(r"[\x00\x01\x03-\x08\x0e-\x19]")


@dataclass(frozen=True)
class Pdf:
    """A PDF is handed on unread: its cover may be all that is needed, and it can be read in several ways."""

    data: bytes


Part = Document | Pdf


def text_document(text: str, format: Format = "text") -> Document:
    if len(text) > limits.TEXT_CHARACTERS:
        raise ReadError(f"the text has more than {limits.TEXT_CHARACTERS:,} characters, the limit for a notice")
    return Document(text, format, page_starts=(0, *(feed.end() for feed in re.finditer("\f", text))))


def _is_mail(text: str) -> bool:
    header = _BLANK_LINE.split(text[:100_000], maxsplit=1)[0]
    names = {name.lower() for name in _MAIL_HEADER.findall(header)} if _MAIL_START.match(text) else set()
    # Text pasted from a mail program starts with From, To and Subject too, but goes on without a blank line.
    return "content-type" in names or (len(names) >= 3 and "mittente" not in header.lower())


def read_parts(data: bytes, depth: int = 0) -> tuple[Format, list[Part]]:
    """The file's format and the documents in it: one, except in an e-mail."""
    if len(data) > limits.NOTICE_BYTES:
        raise ReadError(limits.TOO_LARGE)
    if not data.strip():
        raise ReadError("the file is empty")
    for signature, kind in _FOREIGN.items():
        if data.startswith(signature):
            raise ReadError(f"the file is {kind}; save the notice as PDF, HTML or text")
    if data.startswith(b"%PDF-"):
        return "pdf", [Pdf(data)]
    codec, mark = detect_encoding([data])
    head = data[len(mark) : 100_000].decode(codec, "replace")
    if _is_mail(head):
        from avviso_parser.readers.mail import mail_contents

        contents = mail_contents(data[len(mark) :], depth)
        return "eml", [part for content in contents for part in _attached(content, depth + 1)]
    if b"%PDF-" in data[:1024]:
        return "pdf", [Pdf(data)]
    if len(_CONTROL.findall(head)) > len(head) / 50:
        raise ReadError("the file is binary, not text, HTML, e-mail or PDF")
    text = data[len(mark) :].decode(codec, "replace")
    if _HTML.search(head, 0, 4096):
        from avviso_parser.readers.html import html_text

        return "html", [text_document(html_text(text), "html")]
    return "text", [text_document(text)]


def _attached(content: bytes, depth: int) -> list[Part]:
    """Logos and spreadsheets travel with a notice, and are passed over."""
    if not content.strip() or content.startswith(tuple(_FOREIGN)):
        return []
    return read_parts(content, depth)[1]
