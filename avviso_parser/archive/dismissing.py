"""Setting aside a job, a later notice or a failure. Nothing is deleted. Call each within a transaction."""

import json

from avviso_parser.archive.database import Database
from avviso_parser.archive.gathering import is_dismissed, outcome_of
from avviso_parser.archive.queries import ID, known_id
from avviso_parser.archive.refreshing import refresh
from avviso_parser.errors import InputError, NotFoundError

_SHORTEST_HASH = 8


def _failure(db: Database, written: str) -> tuple[str, str]:
    """Its hash and name, given its name, its path, or the start of its hash."""
    rows = db.all(
        """SELECT sha256, name FROM files WHERE failure IS NOT NULL
        AND (?1 IN (name, path) OR length(?1) >= ?2 AND instr(sha256, ?1) = 1)""",
        *(written, _SHORTEST_HASH),
    )
    if not rows:
        raise NotFoundError(f'"{written}" is neither the ID of a notice, as in 2011/455, nor the name of a failure')
    if len(rows) > 1:
        hashes = ", ".join(row["sha256"][: 2 * _SHORTEST_HASH] for row in rows)
        raise InputError(f'{len(rows)} failures are named "{written}"; give the hash of one: {hashes}')
    return rows[0]["sha256"], rows[0]["name"]


def dismiss(db: Database, written: str, who: str, reason: str, *, undo: bool) -> str:
    """Returns what it was, in words."""
    is_notice = bool(ID.fullmatch(written.strip()))
    id, name = (known_id(db, written), None) if is_notice else _failure(db, written)
    outcome = outcome_of(db, id) if is_notice else None
    what = f"job {id}" if outcome else f"notice {id}" if is_notice else f"failure {name}"
    if undo != (outcome.closed == "dismissed" if outcome else is_dismissed(db, id)):
        raise InputError(f"{what} is {'not' if undo else 'already'} dismissed")
    db.all("DELETE FROM dismissals WHERE id = ?", id)
    if not undo:
        seen = json.dumps(sorted(outcome.tokens) if outcome else [])
        db.all("INSERT INTO dismissals VALUES (?, ?, ?, ?)", id, who, reason, seen)
    db.record(id, who, "dismissal undone" if undo else "dismissed", name, reason=reason)
    if is_notice:
        refresh(db, id, who)
    return what
