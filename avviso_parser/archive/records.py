"""What a worker hands to the archive's one writer: results already in the form in which they are stored."""

import hashlib
from dataclasses import dataclass

from avviso_parser.errors import ReadError
from avviso_parser.extract.vocabulary import Vocabulary
from avviso_parser.models.names import name_key, name_words
from avviso_parser.models.notice import OtherNotice
from avviso_parser.models.paths import fingerprint
from avviso_parser.models.result import UNREAD_PART, ParseResult, errors_in
from avviso_parser.system.isolation import isolated


@dataclass(frozen=True)
class Record:
    id: str
    kind: str
    date: str
    number: int
    company: str | None
    subject: str | None
    company_key: str
    words: str
    links: tuple[tuple[str, str], ...]
    fingerprint: str
    has_errors: bool
    effect: str | None
    all_words: str
    result: str
    unread_parts: str | None = None


def unread_quotes(result: ParseResult) -> list[str]:
    return [" ".join(clause.quote.split()) for clause in result.clauses if clause.matters]


def _fingerprint(result: ParseResult) -> str:
    """A file that differs from another only in an unread clause, or in what it does to an event, is no copy of it."""
    values, unread = fingerprint(result.notice), sorted(map(name_key, unread_quotes(result)))
    if (follow_up := result.follow_up) and (follow_up.effect != "informs" or follow_up.statements):
        unread += [follow_up.effect, *sorted({each.value for each in follow_up.statements})]
    return hashlib.sha256(repr([values, *unread]).encode()).hexdigest() if unread else values


def words_of(result: ParseResult) -> str:
    """Those in which a company's name is looked for."""
    notice = result.notice
    texts = [notice.company, getattr(notice, "underlying", None), notice.subject]
    texts += (clause.quote for clause in result.clauses if result.follow_up)
    return f" {' | '.join(' '.join(name_words(text)) for text in texts if text)} "


def record_of(result: ParseResult) -> Record:
    """Another part of the file that could not be read becomes a failure, and leaves this notice and its job alone."""
    lost = [finding for finding in errors_in(result.findings) if finding.code == UNREAD_PART]
    if lost:
        result = result.model_copy(update={"findings": tuple(each for each in result.findings if each not in lost)})
    notice = result.notice
    follow_up = result.follow_up
    references = (follow_up.references if follow_up else ()) if isinstance(notice, OtherNotice) else notice.references
    return Record(
        id=notice.id,
        kind=notice.kind,
        date=notice.date.isoformat(),
        number=notice.number,
        company=notice.company,
        subject=notice.subject,
        company_key=name_key(notice.company or ""),
        words=" ".join(name_words(f"{notice.id} {notice.company or ''} {notice.subject or ''} {result.source.name}")),
        links=tuple((notice.id_of(reference), reference.role) for reference in references or ()),
        fingerprint=_fingerprint(result),
        has_errors=bool(errors_in(result.findings)),
        effect=follow_up.effect if follow_up else None,
        all_words=words_of(result),
        result=result.model_dump_json(),
        unread_parts=". ".join(finding.message for finding in lost) or None,
    )


def read_records(data: bytes, name: str, vocabulary: Vocabulary) -> list[Record]:
    from avviso_parser.parsing import parse_bytes

    return list(map(record_of, parse_bytes(data, name, vocabulary)))


def read_safely(data: bytes, name: str, vocabulary: Vocabulary) -> list[Record] | str:
    """The task that an executor runs: a file's records, or the reason why it has none."""
    try:
        return isolated(read_records, data, name, vocabulary)
    except ReadError as problem:
        return str(problem).removeprefix(f"{name}: ")
