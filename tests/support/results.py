"""Results made by hand from a fixture's, so that what follows the reader is tested apart from any wording."""

import hashlib

from avviso_parser import parse
from avviso_parser.archive.records import record_of
from avviso_parser.archive.storing import Incoming, store
from avviso_parser.models.evidence import Clause, Evidence
from avviso_parser.models.paths import flatten, nest
from avviso_parser.models.result import error, errors_first
from avviso_parser.validate import check
from tests.support.corpus import fixture


def read_as(number, values=(), statuses=(), findings=()):
    """A fixture as if these values had been read. A value of None is not stated, unless `statuses` says why.

    The reader's own findings are left out.
    """
    result, values = parse(fixture(number)), dict(values)
    notice = type(result.notice)(**nest(flatten(result.notice) | values))
    changed = {path: "not_stated" if value is None else "stated" for path, value in values.items()} | dict(statuses)
    evidence = result.evidence | {path: Evidence(status=status) for path, status in changed.items()}
    checked = check(notice, {path: each.status for path, each in evidence.items()})
    update = {"notice": notice, "evidence": evidence, "findings": errors_first([*findings, *checked])}
    return result.model_copy(update=update)


def clause(quote, status="unread", *, matters=False, language="it", page=1, start=0, reason=None):
    place = {"page": page, "start": start, "end": start + len(quote)}
    return Clause(status=status, language=language, quote=quote, matters=matters, reason=reason, **place)


def with_clauses(result, *clauses):
    """A text stands for an unread clause that matters."""
    clauses = tuple(clause(each, matters=True) if isinstance(each, str) else each for each in clauses)
    names = {"it": "Italian", "en": "English"}
    stops = [
        error("unread_clause", None, f'the {names[each.language]} has a clause that was not read: "{each.quote}"')
        for each in clauses
        if each.matters
    ]
    return result.model_copy(update={"clauses": clauses, "findings": errors_first([*stops, *result.findings])})


def put_into(archive, result, content=None):
    """Store it as if a file had been read so."""
    content = content or result.model_dump_json().encode()
    sha256 = hashlib.sha256(content).hexdigest()
    result = result.model_copy(update={"source": result.source.model_copy(update={"sha256": sha256})})
    with archive._db.writing():
        return store(archive._db, Incoming(sha256, result.source.name, None, content), [record_of(result)])


def reading(monkeypatch, result):
    """Whatever file a command is given, it reads this."""
    monkeypatch.setattr("avviso_parser.parsing.parse_bytes", lambda *_: [result])
