"""Ready jobs as files, for downstream systems."""

import sqlite3
from collections.abc import Iterator
from pathlib import Path

from avviso_parser.archive.database import Database
from avviso_parser.errors import ArchiveError
from avviso_parser.jobs.files import job_json
from avviso_parser.models.job import Job
from avviso_parser.system.atomic import replacing

_OUTDATED = """SELECT folder, id, e.revision FROM exports e JOIN jobs j USING (id)
    WHERE {} AND e.revision < j.revision ORDER BY id, e.revision"""
# In the column `withdrawn`: the marker is written; and, unless it is this, `export` has named it.
_NOT_YET_NAMED = 2
_DUE = """SELECT id, revision, job FROM jobs j WHERE status = 'ready'
    AND (approved_by IS NOT NULL OR NOT EXISTS (SELECT 1 FROM settings WHERE name = 'four_eyes'))
    AND NOT EXISTS (SELECT 1 FROM exports e WHERE folder = ? AND e.id = j.id AND e.revision = j.revision) ORDER BY id"""


def _write(folder: Path, id: str, revision: int, ending: str, text: str, *, create: bool = True) -> Path:
    path = folder / f"{id.replace('/', '-')}.r{revision}.{ending}"
    try:
        if create:
            folder.mkdir(parents=True, exist_ok=True)
        if not (path.is_file() and path.read_bytes() == text.encode()):
            with replacing(path) as stream:
                stream.write(text.encode())
    except OSError as problem:
        raise ArchiveError(
            f"{path}: cannot be written: {problem.strerror}. The job is in the archive, and the next run writes it"
        ) from None
    return path


def _mark(folder: Path, row: sqlite3.Row, *, create: bool) -> Path:
    text = f"Job {row['id']} has changed since revision {row['revision']}.\n"
    return _write(folder, row["id"], row["revision"], "withdrawn", text, create=create)


def _note(db: Database, row: sqlite3.Row, state: int) -> None:
    db.all("UPDATE exports SET withdrawn = ? WHERE folder = ? AND id = ? AND revision = ?", state, *row)


def withdraw(db: Database) -> Iterator[tuple[str, Path | ArchiveError]]:
    """Mark each exported file whose job has changed, in whatever folder. One that fails is tried again next time."""
    for row in db.all(_OUTDATED.format("NOT withdrawn")):
        try:
            marker = _mark(Path(row["folder"]), row, create=False)
        except ArchiveError as problem:
            yield row["id"], problem
        else:
            _note(db, row, _NOT_YET_NAMED)
            yield row["id"], marker


def export(db: Database, folder: Path) -> list[Path]:
    """Each file is written before it is noted, so a crash between the two repeats a job rather than losing it."""
    key, written = str(folder.resolve()), []
    for row in db.all(_OUTDATED.format("withdrawn != 1 AND folder = ?"), key):
        written.append(_mark(folder, row, create=True))
        _note(db, row, 1)
    while db.one(f"{_DUE} LIMIT 1", key):
        with db.writing():
            if due := db.one(f"{_DUE} LIMIT 1", key):
                text = job_json(Job.model_validate_json(due["job"]))
                written.append(_write(folder, due["id"], due["revision"], "json", text))
                db.all("INSERT INTO exports (folder, id, revision) VALUES (?, ?, ?)", key, due["id"], due["revision"])
    return written
