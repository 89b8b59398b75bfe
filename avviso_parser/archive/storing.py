"""Putting a file, and what was read from it, into the archive. Nothing that is there is overwritten."""

import hashlib
import json
from dataclasses import dataclass, replace
from typing import Literal

from avviso_parser.archive.database import Database, now
from avviso_parser.archive.gathering import result_in_force
from avviso_parser.archive.records import Record
from avviso_parser.archive.refreshing import SYSTEM, refresh
from avviso_parser.models.result import errors_in
from avviso_parser.version import __version__

Outcome = Literal["new", "copy", "revision", "unchanged", "failed"]


@dataclass(frozen=True)
class Incoming:
    """`content` is None for a file that could not be had; `sha256` is then that of its path."""

    sha256: str
    name: str
    path: str | None
    content: bytes | None


@dataclass(frozen=True)
class Arrival:
    """What became of a file, or of one of the notices in it."""

    name: str
    outcome: Outcome
    id: str | None = None
    reason: str | None = None
    has_errors: bool = False


def put_in_force(db: Database, record: Record, revision: int) -> None:
    db.all(
        """INSERT INTO notices (id, revision, kind, date, number, company, subject, company_key, words)
        VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9) ON CONFLICT (id) DO UPDATE SET
            revision = ?2, kind = ?3, date = ?4, company = ?6, subject = ?7, company_key = ?8, words = ?9""",
        *(record.id, revision, record.kind, record.date, record.number),
        *(record.company, record.subject, record.company_key, record.words),
    )
    # A job that it amended is remembered as one that it bore on, so that the next refresh finds it.
    db.all(
        "INSERT OR IGNORE INTO members SELECT target, ?1 FROM links WHERE id = ?1 AND target IN (SELECT id FROM jobs)",
        record.id,
    )
    db.all("DELETE FROM links WHERE id = ?", record.id)
    for target, role in record.links:
        db.all("INSERT OR IGNORE INTO links VALUES (?, ?, ?)", record.id, target, role)


def note_words(db: Database, record: Record, revision: int) -> None:
    db.all("DELETE FROM follow_ups WHERE id = ? AND revision = ?", record.id, revision)
    if record.effect:
        row = record.id, revision, record.date, record.effect, record.all_words
        db.all("INSERT INTO follow_ups VALUES (?, ?, ?, ?, ?)", *row)


def _completes(db: Database, file: Incoming, id: str) -> bool:
    """The edition in force is the faulty start of this very file, taken while it was being written."""
    earlier = db.one(
        "SELECT path, content FROM notices JOIN revisions USING (id, revision) JOIN files USING (sha256) WHERE id = ?",
        id,
    )
    assert earlier and file.content
    same_file = file.path is not None and earlier["path"] == file.path and file.content.startswith(earlier["content"])
    return same_file and bool(errors_in(result_in_force(db, id).findings))


def store_record(db: Database, file: Incoming, record: Record) -> Arrival:
    known = dict(map(tuple, db.all("SELECT fingerprint, revision FROM revisions WHERE id = ?", record.id)))
    revision = (
        known.get(record.fingerprint) or db.column("SELECT count(*) + 1 FROM revisions WHERE id = ?", record.id)[0]
    )
    db.all("INSERT OR IGNORE INTO copies VALUES (?, ?, ?)", file.sha256, record.id, revision)
    if record.fingerprint in known:
        return Arrival(file.name, "copy", record.id)
    db.all(
        "INSERT INTO revisions VALUES (?, ?, ?, ?, ?, ?)",
        record.id,
        revision,
        file.sha256,
        record.fingerprint,
        __version__,
        record.result,
    )
    note_words(db, record, revision)
    if known:
        db.record(record.id, SYSTEM, "came again", "edition", None, f"{revision}, from {file.name}")
    if not known or (revision == 2 and _completes(db, file, record.id)):
        put_in_force(db, record, revision)
        if known:
            db.all("UPDATE notices SET accepted = ? WHERE id = ?", json.dumps(["revision 2"]), record.id)
            db.record(record.id, SYSTEM, "file completed", "edition", "1", "2")
    if record.kind != "other" or record.effect or known:
        refresh(db, record.id)
    return Arrival(file.name, "revision" if known else "new", record.id, has_errors=record.has_errors)


def _put_file(db: Database, file: Incoming, failure: str | None) -> None:
    db.all(
        "INSERT INTO files VALUES (?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT (sha256) DO UPDATE SET failure = ?5",
        *(file.sha256, file.name, file.path, now(), failure, file.content),
    )


def _rest_of(file: Incoming) -> Incoming:
    """The failure that stands for the unread parts of a file. It keeps the whole content, to be read again."""
    return replace(file, sha256=hashlib.sha256(f"parts:{file.sha256}".encode()).hexdigest())


def store(db: Database, file: Incoming, read: list[Record] | str) -> list[Arrival]:
    """`read` is the file's records, or the reason why it has none. Call within a transaction."""
    stored = db.one("SELECT failure FROM files WHERE sha256 = ?", file.sha256)
    if stored and stored["failure"] is None:
        return [Arrival(file.name, "unchanged")]
    if isinstance(read, str):
        _put_file(db, file, read)
        return [Arrival(file.name, "failed", reason=read)]
    if stored and file.content is not None:
        # What is read again may be the rest of a file, under a hash of its own.
        file = replace(file, sha256=hashlib.sha256(file.content).hexdigest())
    _put_file(db, file, None)
    rest, unread = _rest_of(file), read[0].unread_parts
    # A failure that was only this file's beginning, or this file out of reach, is no failure any more.
    db.all(
        """DELETE FROM files WHERE failure IS NOT NULL AND path = ?1 AND sha256 != ?3
        AND (content IS NULL OR length(content) = 0 OR content = substr(?2, 1, length(content)))""",
        *(file.path, file.content, rest.sha256),
    )
    arrivals = [store_record(db, file, record) for record in read]
    if unread is None:
        db.all("DELETE FROM files WHERE sha256 = ?", rest.sha256)
        return arrivals
    _put_file(db, rest, unread)
    return [*arrivals, Arrival(file.name, "failed", reason=unread)]
