"""The content of a signed envelope (.p7m, S/MIME). The signature is not verified."""

from asn1crypto.cms import ContentInfo
from asn1crypto.core import Void

from avviso_parser.errors import ReadError
from avviso_parser.readers.containers.members import Member, Members, damage_named

_IN_CHUNKS = 1
_OCTETS = 4


def _joined(contents: bytes, in_chunks: bool) -> bytes:
    """asn1crypto joins chunks in a time that grows with the square of their number."""
    if not in_chunks:
        return contents
    joined, at = bytearray(), 0
    while at < len(contents):
        tag, length = contents[at : at + 2]
        if tag != _OCTETS:
            raise ValueError(tag)
        start = at + 2 + (length & 0x7F if length & 0x80 else 0)
        at = start + (int.from_bytes(contents[at + 2 : start]) if length & 0x80 else length)
        joined += contents[start:at]
    return bytes(joined)


def signed_members(data: bytes, *, alone: bool) -> Members:
    """A signature without content is in order beside what it signs, but not `alone`."""
    with damage_named("signed file"):
        envelope = ContentInfo.load(data)
        kind = envelope["content_type"].native
        if "enveloped" in kind or "encrypted" in kind:
            raise ReadError("the file is encrypted; open it in a mail program and save the notice")
        if kind != "signed_data":
            raise ReadError("the file is an envelope of a kind that is not read; take the notice out of it")
        content = envelope["content"]["encap_content_info"]["content"]
        document = None if isinstance(content, Void) else _joined(content.contents, content.method == _IN_CHUNKS)
    if document is not None:
        yield Member(("the signed content",), document)
    elif alone:
        raise ReadError("the file is only a signature, without the document that it signs")
