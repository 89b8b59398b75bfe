"""The streams of a compound file ([MS-CFB]), which is what an XLS workbook is packed in."""

from collections.abc import Sequence
from struct import unpack, unpack_from

_NO_SECTOR = 0xFFFFFFFA
_SMALL_STREAM = 4096
_SMALL_SECTOR = 64


def _numbers(data: bytes) -> tuple[int, ...]:
    return unpack(f"<{len(data) // 4}I", data)


def _chain(data: bytes, size: int, following: Sequence[int], sector: int) -> bytes:
    parts: list[bytes] = []
    while sector < _NO_SECTOR:
        if sector * size >= len(data) or len(parts) * size > len(data):
            raise ValueError("it is cut short or damaged")
        parts.append(data[sector * size : (sector + 1) * size])
        sector = following[sector]
    return b"".join(parts)


def read_stream(content: bytes, *names: str) -> bytes | None:
    """The first of the named streams that the file has."""
    if len(content) < 512 or content[30] not in (9, 12):
        raise ValueError("it is cut short or damaged")
    size = 1 << content[30]
    body = content[size:]
    directory_start, _, _, small_table, _, more, _ = unpack_from("<7I", content, 48)
    table_sectors = list(_numbers(content[76:512]))
    while more < _NO_SECTOR and len(table_sectors) * size < len(body):
        *listed, more = _numbers(body[more * size : (more + 1) * size])
        table_sectors += listed
    table = _numbers(b"".join(body[at * size : (at + 1) * size] for at in table_sectors if at < _NO_SECTOR))
    directory = _chain(body, size, table, directory_start)
    entries: dict[str, tuple[int, int]] = {}
    for at in range(0, len(directory), 128):
        title = directory[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]
        entries.setdefault(title.lower(), unpack_from("<II", directory, at + 116))
    if not (found := next((entries[name.lower()] for name in names if name.lower() in entries), None)):
        return None
    start, length = found
    if length >= _SMALL_STREAM:
        return _chain(body, size, table, start)[:length]
    small = _chain(body, size, table, unpack_from("<I", directory, 116)[0])
    return _chain(small, _SMALL_SECTOR, _numbers(_chain(body, size, table, small_table)), start)[:length]
