"""The body and the attachments of an Outlook message (.msg)."""

from dataclasses import replace

from olefile import OleFileIO
from oxmsg import Message
from oxmsg.attachment import Attachment
from oxmsg.storage import Storage

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.readers.containers.members import BODY, Member, Members, Unread, damage_named

_PROPERTIES = "__properties_version1.0"
_ATTACHED_OBJECT = "__substg1.0_3701000D"
_HTML, _RTF, _SHORT_NAME, _DISPLAY_NAME, _CONTENT_ID = 0x1013, 0x1009, 0x3704, 0x3001, 0x3712


def _as_top_level(storage: Storage) -> Storage:
    """oxmsg knows only a message that is a file of its own, whose properties start eight bytes later."""
    streams = (replace(s, bytes_=bytes(8) + s.bytes_) if s.name == _PROPERTIES else s for s in storage.streams)
    return replace(storage, streams=tuple(streams))


def _body(message: Message, path: tuple[str, ...]) -> Members:
    text = (message.body or "").strip("\0")
    html = message.properties.binary_prop_value(_HTML) or (message.html_body or "").encode()
    if text.strip():
        yield Member(path, text.encode(), "text/plain")
    if html:
        yield Member(path, html, "text/html")
    if not text and not html and message.properties.binary_prop_value(_RTF):
        yield Unread(path, "the text is kept only as RTF; save the message as text")


def _attachment(storage: Storage, path: tuple[str, ...]) -> Members:
    attachment = Attachment(storage)
    text_of = attachment.properties.str_prop_value
    name = attachment.file_name or text_of(_SHORT_NAME) or text_of(_DISPLAY_NAME) or "an unnamed attachment"
    path = (*path, name.strip("\0"))
    inner = next((each for each in storage.storages if each.name == _ATTACHED_OBJECT), None)
    if inner and len(path) > limits.CONTAINER_DEPTH:
        yield Unread(path, limits.TOO_DEEP)
    elif inner and any(stream.name == _PROPERTIES for stream in inner.streams):
        yield from _members(_as_top_level(inner), path)
    elif not inner and (data := attachment.file_bytes) is not None:
        yield Member(path, data, inline=bool(text_of(_CONTENT_ID)))
    else:
        yield Unread(path, "the attachment is a link or an embedded object; save it from Outlook")


def _members(storage: Storage, path: tuple[str, ...]) -> Members:
    sources = [(BODY, _body(Message(storage), (*path, BODY)))]
    for number, each in enumerate(storage.iter_attachment_storages(), 1):
        sources.append((f"attachment {number}", _attachment(each, path)))
    for name, members in sources:
        try:
            with damage_named("part"):
                yield from members
        except ReadError as problem:
            yield Unread((*path, name), str(problem))


def outlook_members(data: bytes) -> Members:
    with damage_named("Outlook message"), OleFileIO(data) as file:
        # Streams that share their sectors would be loaded many times over.
        if sum(file.get_size(stream) for stream in file.listdir()) > len(data):
            raise ReadError("the Outlook message is damaged or incomplete; ask for it again")
        storage = Storage.from_ole(file)
    yield from _members(storage, ())
