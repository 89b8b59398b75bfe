"""Telling from its marks alone whether some bytes are a PDF, and a whole one."""

import re

START = re.compile(rb"%PDF-")
# Viewers allow other bytes before the start mark, within this many.
_HEAD_BYTES = 1024
_OBJECT = re.compile(rb"\d\s+\d+\s+obj\b")


def is_pdf(head: bytes) -> bool:
    return START.search(head, 0, _HEAD_BYTES) is not None


def is_cut_short(tail: bytes) -> bool:
    """A PDF that is linearized or was revised has an end mark in the middle too, with objects after it."""
    _, mark, rest = tail.rpartition(b"%%EOF")
    return not mark or _OBJECT.search(rest) is not None
