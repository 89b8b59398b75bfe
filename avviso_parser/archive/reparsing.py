"""Reading the stored files again, with this release's rules."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass

from avviso_parser.archive.batches import read_all
from avviso_parser.archive.database import Database
from avviso_parser.archive.records import Record, unread_quotes
from avviso_parser.archive.refreshing import jobs_near, refresh_job
from avviso_parser.archive.storing import Incoming, note_words, put_in_force, store_record
from avviso_parser.extract.vocabulary import Vocabulary
from avviso_parser.models.dossier import JobChange
from avviso_parser.models.paths import as_text, flatten
from avviso_parser.models.result import ParseResult
from avviso_parser.version import __version__

_WHO = f"avviso {__version__}"


@dataclass(frozen=True)
class Change:
    """Of a notice's field; or of its job, where `field` starts with "job"."""

    id: str
    field: str
    old: str
    new: str


def stored_file(db: Database, sha256: str) -> Incoming:
    (row,) = db.all("SELECT sha256, name, path, content FROM files WHERE sha256 = ?", sha256)
    return Incoming(*row)


def differences(old: ParseResult, new: ParseResult) -> list[Change]:
    before, after = (
        {path: as_text(value) for path, value in flatten(result.notice).items()}
        | {"findings": " ".join(sorted({finding.code for finding in result.findings}))}
        | {"effect": result.follow_up.effect if result.follow_up else ""}
        | {"clauses": " ".join(f'"{quote}"' for quote in unread_quotes(result))}
        for result in (old, new)
    )
    pairs = ((path, before.get(path, ""), after.get(path, "")) for path in dict.fromkeys([*before, *after]))
    return [Change(old.notice.id, *pair) for pair in pairs if pair[1] != pair[2]]


def _replace(db: Database, record: Record, revision: int, changes: list[Change]) -> None:
    db.all(
        "UPDATE revisions SET result = ?, fingerprint = ?, parser_version = ? WHERE id = ? AND revision = ?",
        *(record.result, record.fingerprint, __version__, record.id, revision),
    )
    for change in changes:
        db.record(record.id, _WHO, "reparsed", change.field, change.old, change.new)
    if db.one("SELECT 1 FROM notices WHERE id = ? AND revision = ?", record.id, revision):
        put_in_force(db, record, revision)
    note_words(db, record, revision)
    for job in sorted({record.id, *jobs_near(db, record.id)}):
        refresh_job(db, job, _WHO, anew=job == record.id)


def _compare(db: Database, file: Incoming, read: list[Record] | str) -> Iterator[Change]:
    records = [] if isinstance(read, str) else list(read)
    for row in db.all(
        "SELECT id, revision, r.sha256, fingerprint, result FROM copies c JOIN revisions r USING (id, revision)"
        " WHERE c.sha256 = ? ORDER BY id, revision",
        file.sha256,
    ):
        same = [record for record in records if record.id == row["id"]]
        record = next((each for each in same if each.fingerprint == row["fingerprint"]), next(iter(same), None))
        if record is None:
            yield Change(
                row["id"],
                "file",
                file.name,
                f"no longer read, and kept as it was: {read if isinstance(read, str) else 'the number differs'}",
            )
        elif row["sha256"] == file.sha256:
            records.remove(record)
            if record.result != row["result"]:
                changes = differences(
                    ParseResult.model_validate_json(row["result"]), ParseResult.model_validate_json(record.result)
                )
                yield from changes
                _replace(db, record, row["revision"], changes)
    # What is left is another copy of a notice, or a notice that the file was not known to hold.
    for record in records:
        if not db.one("SELECT 1 FROM revisions WHERE id = ? AND fingerprint = ?", record.id, record.fingerprint):
            yield Change(record.id, "file", "", f"{file.name} reads differently from what is stored")
            store_record(db, file, record)


def _of_job(change: JobChange) -> Iterator[Change]:
    if change.approval_of:
        yield Change(change.id, "job approval", f"by {change.approval_of}", "withdrawn")
    for path, pair in change.differences.items():
        yield Change(change.id, f"job {path}", *pair)
    if not change.differences:
        yield Change(change.id, "job", "", "the same values, with other wording or evidence")


def _reparse(db: Database, executor: Executor | None, vocabulary: Vocabulary) -> Iterator[Change]:
    hashes = db.column("SELECT sha256 FROM files WHERE failure IS NULL ORDER BY rowid")
    of_jobs: list[JobChange] = []
    for file, read in read_all(((stored_file(db, sha256), None) for sha256 in hashes), executor, vocabulary):
        with db.writing():
            changes = list(_compare(db, file, read))
            of_jobs += db.changes
        yield from changes
    for id in db.column("SELECT id FROM jobs ORDER BY id"):
        with db.writing():
            refresh_job(db, id, _WHO, anew=True)
            of_jobs += db.changes
    yield from (change for each in sorted(of_jobs, key=lambda each: each.id) for change in _of_job(each))


def reparse(db: Database, executor: Executor | None, vocabulary: Vocabulary, *, apply: bool) -> list[Change]:
    """People's inputs and corrections are kept apart from results, so they stay. A dry run does it all, on a copy."""
    with nullcontext(db) if apply else db.scratch_copy() as target:
        return list(dict.fromkeys(_reparse(target, executor, vocabulary)))
