"""Telling which encoding a text file is in."""

import codecs
from collections.abc import Iterable
from itertools import chain

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def detect_encoding(chunks: Iterable[bytes]) -> tuple[str, bytes]:
    """The codec, and the byte-order mark that the content starts with (empty where it has none)."""
    chunks = iter(chunks)
    first = next(chunks, b"")
    for mark, codec in _MARKS:
        if first.startswith(mark):
            return codec, mark
    # Latin text in UTF-16 has a zero in every other byte.
    head = first[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 20:
        return ("utf-16-le" if odd > even else "utf-16-be"), b""
    # UTF-8 with a stray byte, or cut in the middle of a letter, is still UTF-8: its other accents decode.
    good = bad = 0
    for text in codecs.iterdecode(chain([first], chunks), "utf-8", "replace"):
        if not text.isascii():
            bad += (undecoded := text.count("\ufffd"))
            good += len(text) - len(text.encode("ascii", "ignore")) - undecoded
    return ("cp1252" if bad > good else "utf-8"), b""
