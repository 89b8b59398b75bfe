"""From a file to the documents in it, through containers of every kind and within the limits."""

import contextlib
import re
from dataclasses import dataclass, field, replace

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.models.document import Document
from avviso_parser.models.result import Format, Source
from avviso_parser.readers.containers.members import Member, Members, Unread
from avviso_parser.readers.detect import Kind, from_base64, kind_of, text_document
from avviso_parser.system.encoding import detect_encoding

_SAVE = "save the notice as PDF, HTML or text"
_REFUSALS: dict[Kind, str] = {
    "other picture": "the file is a picture, but no TIFF, PNG or JPEG; save it as one of these",
    "old office": f"the file is an old Office file, or one that needs a password; {_SAVE}",
    "winmail": "the file is Outlook's own wrapping (TNEF), which may hold attachments; save them from Outlook",
    "rtf": f"the file is an RTF file; {_SAVE}",
    "other archive": "the file is a gzip, tar, 7z, RAR or similar archive; unpack it first",
    "binary": "the file is binary, not text, HTML, e-mail or PDF",
}
_EMBEDS = re.compile(rb"/E(?:mbeddedFile|F\s*(?:<<|\d+ \d+ R))")
_BODY_TYPES = ("text/plain", "text/html", "text/markdown")
_LONGEST_NAME = 120


@dataclass(frozen=True)
class Pdf:
    """A PDF is handed on unread: its cover may be all that is needed, and it can be read in several ways."""

    data: bytes


@dataclass(frozen=True)
class Picture:
    data: bytes


@dataclass(frozen=True)
class Part:
    """`is_plain` is true of the file itself, and of a text or PDF that has only e-mails around it."""

    path: tuple[str, ...]
    content: Document | Pdf | Picture
    is_plain: bool
    is_inline: bool

    def opened(self) -> Document | Pdf:
        if not isinstance(self.content, Picture):
            return self.content
        from avviso_parser.readers.images import as_pdf

        return Pdf(as_pdf(self.content.data))


class _OverLimitError(Exception):
    """Ends the unwrapping of the whole file, where a ReadError costs one part."""


@dataclass
class Contents:
    format: Format = "text"
    parts: list[Part] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    members: int = 0
    unpacked: int = 0
    characters: int = 0

    def count(self, *, members: int = 0, unpacked: int = 0, characters: int = 0) -> None:
        self.members += members
        self.unpacked += unpacked
        self.characters += characters
        if self.members > limits.PARTS:
            raise _OverLimitError(f"the file holds more than {limits.PARTS:,} parts")
        if self.unpacked > limits.UNPACKED_BYTES:
            raise _OverLimitError(f"the file unpacks to more than {limits.UNPACKED_BYTES // limits.MB} MB")
        if self.characters > limits.CHARACTERS_IN_A_FILE:
            raise _OverLimitError(f"the file's texts have more than {limits.CHARACTERS_IN_A_FILE:,} characters")

    def add(self, member: Member, content: Document | Pdf | Picture, *, is_plain: bool = False) -> None:
        self.count(characters=len(content.text) if isinstance(content, Document) else 0)
        self.parts.append(Part(member.path, content, is_plain, member.inline))


def name_of(path: tuple[str, ...]) -> str:
    """Whoever sent the file chose the names, so they are kept short and printable."""
    return " > ".join("".join(c if c.isprintable() else "?" for c in name[-_LONGEST_NAME:]) for name in path)


def _kind(member: Member) -> Kind:
    kind = kind_of(member.data)
    if kind not in ("text", "html", "binary"):
        return kind
    if member.media_type.endswith("ms-tnef") or name_of(member.path).lower().endswith("winmail.dat"):
        return "winmail"
    if member.media_type == "message/rfc822":
        return "eml"
    return "html" if member.media_type == "text/html" and kind == "text" else kind


def _document(member: Member, kind: Kind) -> Document:
    codec, mark = detect_encoding([member.data])
    text = member.data[len(mark) :].decode(codec, "replace")
    if member.charset and not mark:
        with contextlib.suppress(LookupError, ValueError):  # Where the declared charset is wrong, the content decides.
            text = member.data.decode(member.charset).encode().decode()
    if kind == "text":
        return text_document(text)
    from avviso_parser.readers.html import html_text

    return text_document(html_text(f"<html>{text}" if member.media_type == "text/html" else text), "html")


def _embeds_files(data: bytes) -> bool:
    if _EMBEDS.search(data):
        return True
    if b"/ObjStm" not in data:
        return False
    from avviso_parser.readers.pdf import open_pdf

    # The list of files may itself be compressed.
    with contextlib.suppress(ReadError), open_pdf(data) as pdf:
        return bool(pdf._pdf.count_attachments())
    return False


def _spreadsheet(member: Member, contents: Contents) -> None:
    contents.unread.append(Unread(member.path, "the file is a spreadsheet", could_be_notice=False))


def _take_zip(member: Member, contents: Contents) -> Format:
    from avviso_parser.readers.containers.zipped import open_zip, zip_members

    with open_zip(member.data) as archive:
        names = set(archive.namelist())
        is_word = bool(names & {"word/document.xml", "word/document2.xml"})
        if names & {"xl/workbook.xml", "xl/workbook.bin"} or b"opendocument.spreadsheet" in member.data[:100]:
            _spreadsheet(member, contents)
            return "zip"
        if not is_word and ("[Content_Types].xml" in names or {"mimetype", "content.xml"} <= names):
            raise ReadError(f"the file is an office document, but no .docx; {_SAVE}")
        contents.count(unpacked=sum(entry.file_size for entry in archive.infolist()))
        if not is_word:
            _take_all(member, zip_members(archive), contents)
            return "zip"
        from avviso_parser.readers.containers.word import word_members, word_text

        if (text := word_text(archive)).strip():
            contents.add(member, text_document(text, "docx"))
        _take_all(member, word_members(archive), contents)
        return "docx"


def _take_outlook(member: Member, contents: Contents) -> None:
    try:
        from avviso_parser.readers.containers.outlook import outlook_members
    except ImportError:
        raise ReadError(
            'an Outlook message needs an extra: in the project\'s folder, run pip install ".[outlook]"'
        ) from None
    _take_all(member, outlook_members(member.data), contents)


def _take(member: Member, contents: Contents, is_plain: bool) -> Format:
    if len(member.path) > limits.CONTAINER_DEPTH + 1:
        raise ReadError(limits.TOO_DEEP)
    if len(member.data) > limits.NOTICE_BYTES:
        raise ReadError(limits.TOO_LARGE)
    if not member.data or member.data.isspace():
        raise ReadError("the file is empty")
    kind = _kind(member)
    if member.path:
        from avviso_parser.readers.containers.decoration import is_decoration

        if is_decoration(member, kind):
            return "text"
    match kind:
        case "text" | "html":
            is_text = not member.path or member.media_type in _BODY_TYPES or member.path[-1].lower().endswith(".txt")
            contents.add(member, _document(member, kind), is_plain=is_plain and is_text)
            return kind
        case "picture":
            contents.add(member, Picture(member.data))
            return "image"
        case "pdf":
            contents.add(member, Pdf(member.data), is_plain=is_plain)
            if _embeds_files(member.data):
                from avviso_parser.readers.containers.embedded import embedded_members

                _take_all(member, embedded_members(member.data), contents, unpacks=True)
            return kind
        case "eml" | "mbox":
            from avviso_parser.readers.containers.mail import mail_members, mailbox_members

            codec, mark = detect_encoding([member.data[:2000]])
            data = member.data[len(mark) :]
            data = data.decode(codec, "replace").encode() if codec.startswith(("utf-16", "utf-32")) else data
            _take_all(member, (mail_members if kind == "eml" else mailbox_members)(data), contents, is_plain=is_plain)
            return kind
        case "p7m":
            from avviso_parser.readers.containers.signed import signed_members

            _take_all(member, signed_members(member.data, alone=not member.path), contents, unpacks=True)
            return kind
        case "base64":
            if not (data := from_base64(member.data.removeprefix(b"\xef\xbb\xbf"))):
                raise ReadError("the file is in base64, and is damaged or incomplete; ask for it again")
            return _take(replace(member, data=data), contents, False)
        case "msg":
            _take_outlook(member, contents)
            return kind
        case "zip":
            return _take_zip(member, contents)
        case "spreadsheet":
            _spreadsheet(member, contents)
            return "text"
    raise ReadError(_REFUSALS[kind])


def _take_all(
    container: Member, members: Members, contents: Contents, *, is_plain: bool = False, unpacks: bool = False
) -> None:
    """A part that cannot be read costs only itself, and a container that breaks off keeps what it gave."""
    try:
        for found in members:
            member = replace(found, path=container.path + found.path)
            contents.count(members=1, unpacked=len(member.data) if unpacks and isinstance(member, Member) else 0)
            if isinstance(member, Unread):
                contents.unread.append(member)
                continue
            try:
                _take(member, contents, is_plain)
            except ReadError as problem:
                contents.unread.append(Unread(member.path, str(problem)))
    except ReadError as problem:
        contents.unread.append(Unread(container.path, str(problem)))


def unwrap(data: bytes) -> Contents:
    """The documents in a file, and the parts that could not be opened."""
    contents = Contents()
    try:
        contents.format = _take(Member((), data), contents, True)
    except _OverLimitError as problem:
        raise ReadError(f"{problem}, the limit for one file; split it") from None
    return contents


def part_again(data: bytes, source: Source) -> Document | Pdf:
    """The part of a file that a result was read from."""
    parts = unwrap(data).parts
    if source.part_name is None:
        # A result stored before parts had names counts only the parts that were read then.
        parts = [part for part in parts if part.is_plain or not part.path][source.part :]
    else:
        parts = [part for part in (*parts[source.part :], *parts) if name_of(part.path) == source.part_name]
    if not parts:
        raise ReadError(f"{source.name}: the part that held the notice can no longer be opened")
    return parts[0].opened()
