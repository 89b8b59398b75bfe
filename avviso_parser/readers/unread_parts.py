"""Telling of the parts of a file that gave no notice."""

from collections.abc import Sequence

from avviso_parser.models.result import UNREAD_PART, Finding, error, warning
from avviso_parser.readers.containers.members import Unread
from avviso_parser.readers.containers.unwrap import name_of

NO_COVER = 'no cover with "AVVISO n." and a date'
# Each result of the file carries the findings, so past this number they share one.
_SEPARATE_FINDINGS = 20
_NAMED_WITHOUT_NOTICE = 10


def _told(part: Unread) -> str:
    return f'"{name_of(part.path)}" was not read: {part.reason}' if part.path else part.reason


def findings_for(unread: Sequence[Unread]) -> list[Finding]:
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
