"""Telling of the parts of a file that gave no notice."""

import re
from collections.abc import Container, Sequence

from avviso_parser.models.result import UNREAD_PART, Finding, error, warning
from avviso_parser.readers.containers.members import BODY, Unread
from avviso_parser.readers.containers.unwrap import name_of

NO_COVER = 'no cover with "AVVISO n." and a date'
_BROKEN_COVER = re.compile(r"avviso n\. (\d+) (?:ends within its cover|has no readable date)")
# Each result of the file carries the findings, so past this number they share one.
_SEPARATE_FINDINGS = 20
_NAMED_WITHOUT_NOTICE = 10


def _told(part: Unread) -> str:
    return f'"{name_of(part.path)}" was not read: {part.reason}' if part.path else part.reason


def _only_quotes(part: Unread, numbers: Container[int]) -> bool:
    """An e-mail's body may quote a piece of the cover of the notice that is attached."""
    found = _BROKEN_COVER.search(part.reason)
    return found is not None and part.path[-1:] == (BODY,) and int(found[1]) in numbers


def findings_for(unread: Sequence[Unread], numbers: Container[int]) -> list[Finding]:
    """`numbers` are those of the notices that the file gave."""
    unread = [part for part in unread if not _only_quotes(part, numbers)]
    findings = []
    for make, is_error in ((error, True), (warning, False)):
        messages = [_told(part) for part in unread if part.could_be_notice == is_error]
        separate, rest = messages[:_SEPARATE_FINDINGS], ". ".join(messages[_SEPARATE_FINDINGS:])
        findings += [make(UNREAD_PART, None, message) for message in (*separate, rest) if message]
    return findings


def why_none(read: Sequence[tuple[str, ...]], unread: Sequence[Unread]) -> str:
    """Why a file gave no notice. `read` are the paths of the parts whose text was read and held none."""
    names = list(dict.fromkeys(f'"{name_of(path)}"' if path else "the file's own text" for path in read))
    more = len(names) - _NAMED_WITHOUT_NOTICE
    where = ", ".join(names[:_NAMED_WITHOUT_NOTICE]) + (f" and {more:,} more" if more > 0 else "")
    if read and not unread:
        return f"this is not an avviso: {NO_COVER} was found{f' in {where}' if any(read) else ''}"
    if not unread:
        return "the file holds no document, at most small pictures and signatures"
    return ". ".join([*map(_told, unread), *([f"There is {NO_COVER} in {where}"] if read else [])])
