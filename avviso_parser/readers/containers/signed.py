"""The content of a signed envelope (.p7m, S/MIME). The signature is not verified."""

from asn1crypto.cms import ContentInfo

from avviso_parser.errors import ReadError
from avviso_parser.readers.containers.members import Member, Members, Unread, damage_named


def signed_members(data: bytes, *, alone: bool) -> Members:
    """A signature without content is in order beside what it signs, but not `alone`."""
    with damage_named("signed file"):
        envelope = ContentInfo.load(data)
        kind = envelope["content_type"].native
        if "enveloped" in kind or "encrypted" in kind:
            raise ReadError("the file is encrypted; open it in a mail program and save the notice")
        if kind != "signed_data":
            raise ReadError("the file is an envelope of a kind that is not read; take the notice out of it")
        content = envelope["content"]["encap_content_info"]["content"].native
    if isinstance(content, bytes):
        yield Member(("the signed content",), content)
    elif content is not None:
        yield Unread((), "the file is a time stamp or a receipt, and holds no document", could_be_notice=False)
    elif alone:
        raise ReadError("the file is only a signature, without the document that it signs")
