"""The body and the attachments of an e-mail, and the messages of a mailbox file."""

import base64
import email
import re
from email.errors import HeaderParseError
from email.header import decode_header, make_header
from email.message import Message
from itertools import islice, pairwise

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.readers.containers.members import BODY, Member, Members, Unread, damage_named
from avviso_parser.readers.detect import message_starts

_TOO_DEEP = f"the e-mail is nested more than {limits.CONTAINER_DEPTH} levels deep"
_BOUNDARY = re.compile(rb"\n--")
_QUOTED_FROM = re.compile(rb"^>(>*From )", re.MULTILINE)
_UUENCODED = re.compile(rb"^begin [0-7]{3,4} ([^\r\n]+)\r?\nM", re.MULTILINE)


def _file_name(message: Message) -> str:
    name = message.get_filename() or ""
    try:
        return str(make_header(decode_header(name)))
    except (LookupError, ValueError, HeaderParseError):
        return name


def _leaf(message: Message, path: tuple[str, ...]) -> Members:
    content, name, kind = message.get_payload(decode=True), _file_name(message), message.get_content_type()
    if not isinstance(content, bytes) or not (name or content.strip()):
        return
    is_attached = message.get_content_disposition() == "attachment"
    is_body = kind in ("text/plain", "text/html") and not is_attached
    own = (*path, name or (BODY if is_body else f"an unnamed {kind}"))
    if kind.startswith("multipart/"):
        yield Unread(own, "the e-mail is damaged: its attachments cannot be told apart")
    elif is_body:
        for found in _UUENCODED.finditer(content):
            yield Unread((*path, found[1].decode("latin-1")), "the file is uuencoded; save it from a mail program")
    charset = message.get_content_charset() if kind.startswith("text/") else None
    yield Member(own, content, kind, charset, inline=not is_attached and "content-id" in message)


def _members(message: Message, path: tuple[str, ...]) -> Members:
    payload = message.get_payload()
    if not isinstance(payload, list):
        yield from _leaf(message, path)
        return
    is_forwarded = message.get_content_maintype() == "message"
    if is_forwarded:
        path = (*path, _file_name(message) or "a forwarded message")
    if len(path) > limits.CONTAINER_DEPTH:
        yield Unread(path, _TOO_DEEP)
        return
    encoding = str(message.get("content-transfer-encoding", "")).strip().lower()
    for part in payload:
        assert isinstance(part, Message)
        # The standard forbids encoding a forwarded message, and mail programs do it all the same.
        if is_forwarded and encoding == "base64" and not part.keys():
            yield Member(path, base64.b64decode(f"{part.get_payload()}=="), "message/rfc822")
        else:
            yield from _members(part, path)


def mail_members(data: bytes) -> Members:
    # Counted beforehand, since the whole message is parsed at once.
    if data.count(b"\n") > limits.MAIL_LINES or any(islice(_BOUNDARY.finditer(data), 4 * limits.PARTS, None)):
        raise ReadError(f"the e-mail has more than {limits.PARTS:,} parts or {limits.MAIL_LINES:,} lines, the limit")
    with damage_named("e-mail"):
        try:
            yield from _members(email.message_from_bytes(data), ())
        except RecursionError:
            raise ReadError(_TOO_DEEP) from None


def mailbox_members(data: bytes) -> Members:
    starts = [0, *islice(message_starts(data), limits.PARTS)]
    for number, (start, end) in enumerate(pairwise([*starts, len(data)]), 1):
        yield Member((f"message {number}",), _QUOTED_FROM.sub(rb"\1", data[start:end]), "message/rfc822")
