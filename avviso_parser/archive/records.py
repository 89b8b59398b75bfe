"""What a worker hands to the archive's one writer: results already in the form in which they are stored."""

import hashlib
from dataclasses import dataclass

from avviso_parser.errors import ReadError
from avviso_parser.extract.vocabulary import Vocabulary
from avviso_parser.isolation import isolated
from avviso_parser.models.notice import OtherNotice
from avviso_parser.models.paths import fingerprint
from avviso_parser.models.result import ParseResult, errors_in
from avviso_parser.names import name_key, name_words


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
    result: str


def unread_quotes(result: ParseResult) -> list[str]:
    return [" ".join(clause.quote.split()) for clause in result.clauses if clause.matters]


def _fingerprint(result: ParseResult) -> str:
    """A file that differs from another only in an unread clause is no copy of it."""
    values, unread = fingerprint(result.notice), sorted(map(name_key, unread_quotes(result)))
    return hashlib.sha256(repr([values, *unread]).encode()).hexdigest() if unread else values


def record_of(result: ParseResult) -> Record:
    notice = result.notice
    links = () if isinstance(notice, OtherNotice) else tuple((notice.id_of(r), r.role) for r in notice.references or ())
    return Record(
        id=notice.id,
        kind=notice.kind,
        date=notice.date.isoformat(),
        number=notice.number,
        company=notice.company,
        subject=notice.subject,
        company_key=name_key(notice.company or ""),
        words=" ".join(name_words(f"{notice.id} {notice.company or ''} {notice.subject or ''} {result.source.name}")),
        links=links,
        fingerprint=_fingerprint(result),
        has_errors=bool(errors_in(result.findings)),
        result=result.model_dump_json(),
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
