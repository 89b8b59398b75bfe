"""Ready jobs as files, for downstream systems."""

from pathlib import Path

from avviso_parser.archive.database import Database
from avviso_parser.atomic import replacing
from avviso_parser.errors import ArchiveError
from avviso_parser.jobs.files import job_json
from avviso_parser.models.job import Job

_OUTDATED = (
    "SELECT id, e.revision FROM exports e JOIN jobs j USING (id) WHERE folder = ? AND e.revision < j.revision AND NOT "
    "withdrawn"
)
_DUE = """SELECT id, revision, job FROM jobs j WHERE status = 'ready'
    AND NOT EXISTS (SELECT 1 FROM exports e WHERE folder = ? AND e.id = j.id AND e.revision = j.revision) ORDER BY id"""


def _write(folder: Path, id: str, revision: int, ending: str, text: str) -> Path:
    path = folder / f"{id.replace('/', '-')}.r{revision}.{ending}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if not (path.is_file() and path.read_bytes() == text.encode()):
            with replacing(path) as stream:
                stream.write(text.encode())
    except OSError as problem:
        raise ArchiveError(
            f"{path}: cannot be written: {problem.strerror}. The job is in the archive, and the next run writes it"
        ) from None
    return path


def export(db: Database, folder: Path) -> list[Path]:
    """Each file is written before it is noted, so a crash between the two repeats a job rather than losing it."""
    key, written = str(folder.resolve()), []
    while db.one(f"{_OUTDATED} LIMIT 1", key) or db.one(f"{_DUE} LIMIT 1", key):
        with db.writing():
            if old := db.one(f"{_OUTDATED} LIMIT 1", key):
                written.append(
                    _write(
                        folder,
                        old["id"],
                        old["revision"],
                        "withdrawn",
                        f"Job {old['id']} has changed since revision {old['revision']}.\n",
                    )
                )
                db.all("UPDATE exports SET withdrawn = 1 WHERE folder = ? AND id = ? AND revision = ?", key, *old)
            elif due := db.one(f"{_DUE} LIMIT 1", key):
                written.append(
                    _write(folder, due["id"], due["revision"], "json", job_json(Job.model_validate_json(due["job"])))
                )
                db.all("INSERT INTO exports (folder, id, revision) VALUES (?, ?, ?)", key, due["id"], due["revision"])
    return written
