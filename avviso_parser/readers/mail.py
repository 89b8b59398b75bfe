"""The body and the attachments of an e-mail."""

import contextlib
import email
from collections.abc import Iterator
from email.message import Message

from avviso_parser import limits
from avviso_parser.errors import ReadError

_TOO_DEEP = f"the e-mail is nested more than {limits.EMAIL_DEPTH} levels deep"
_READABLE = ("text/plain", "text/html", "text/markdown", "application/pdf", "application/x-pdf")


def _leaves(message: Message, depth: int) -> Iterator[bytes]:
    if depth > limits.EMAIL_DEPTH:
        raise ReadError(_TOO_DEEP)
    payload = message.get_payload()
    if isinstance(payload, list):
        for part in payload:
            assert isinstance(part, Message)
            yield from _leaves(part, depth + 1)
        return
    content = message.get_payload(decode=True)
    name = (message.get_filename() or "").lower()
    if not isinstance(content, bytes):
        return
    if message.get_content_type() not in _READABLE and b"%PDF-" not in content[:1024] and not name.endswith(".txt"):
        return
    if charset := message.get_content_charset():
        with contextlib.suppress(LookupError, ValueError):  # Where the declared charset is wrong, the content decides.
            content = content.decode(charset).encode()
    yield b"<html>" + content if message.get_content_type() == "text/html" else content


def mail_contents(data: bytes, depth: int) -> list[bytes]:
    try:
        return list(_leaves(email.message_from_bytes(data), depth))
    except RecursionError:
        raise ReadError(_TOO_DEEP) from None
