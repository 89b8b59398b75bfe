"""The files in a ZIP file, which may turn out to be an Office document."""

import io
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.readers.containers.members import Member, Members, Unread, damage_named

_ENTRY = b"PK\x01\x02"
_ENCRYPTED = 1


def open_zip(data: bytes) -> ZipFile:
    if data.count(_ENTRY) > limits.PARTS:
        raise ReadError(f"the ZIP file holds more than {limits.PARTS:,} files, the limit")
    with damage_named("ZIP or Office file"):
        archive = ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
        raise ReadError(f"the ZIP file unpacks to more than {limits.UNPACKED_BYTES // limits.MB} MB, the limit")
    return archive


def unpacked(archive: ZipFile, entry: ZipInfo) -> bytes:
    if entry.flag_bits & _ENCRYPTED:
        raise ReadError("the file needs a password; unpack it first")
    # zipfile does not bound the memory that the other methods take.
    if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise ReadError("the file is packed by a method other than Deflate; unpack it first")
    if entry.file_size > limits.NOTICE_BYTES:
        raise ReadError(limits.TOO_LARGE)
    with damage_named("packed file"), archive.open(entry) as file:
        return file.read(entry.file_size + 1)


def member_of(archive: ZipFile, entry: ZipInfo, *, inline: bool = False) -> Member | Unread:
    try:
        return Member((entry.filename,), unpacked(archive, entry), inline=inline)
    except ReadError as problem:
        return Unread((entry.filename,), str(problem))


def zip_members(archive: ZipFile) -> Members:
    for entry in archive.infolist():
        if entry.file_size or not entry.filename.endswith(("/", "\\")):
            yield member_of(archive, entry)
