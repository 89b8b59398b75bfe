"""The server's named users. Only a hash of each token is kept."""

import hashlib
import secrets
import unicodedata

from avviso_parser.archive.database import THE_ARCHIVE, Database, now
from avviso_parser.errors import InputError, NotFoundError
from avviso_parser.models.dossier import UserRow

_TOKEN_BYTES = 32


def person_key(name: str) -> str:
    """Equal for two ways of typing one name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _hash(token: bytes) -> str:
    """A token is random and long, so a fast hash without salt gives nothing away."""
    return hashlib.sha256(token).hexdigest()


def users(db: Database) -> list[UserRow]:
    return [UserRow(**row) for row in db.all("SELECT name, added_at, revoked_at FROM users ORDER BY key")]


def add(db: Database, name: str, who: str) -> str:
    if db.one("SELECT 1 FROM users WHERE key = ? AND revoked_at IS NULL", person_key(name)):
        raise InputError(f"{name} is a user already; for a new token, revoke the old one first")
    token = secrets.token_urlsafe(_TOKEN_BYTES)
    db.all("REPLACE INTO users VALUES (?, ?, ?, ?, NULL)", person_key(name), name, _hash(token.encode()), now())
    db.record(THE_ARCHIVE, who, "user added", "name", None, name)
    return token


def revoke(db: Database, name: str, who: str) -> None:
    if not db.one("SELECT 1 FROM users WHERE key = ? AND revoked_at IS NULL", person_key(name)):
        raise NotFoundError(f"there is no user {name} whose token could be revoked")
    db.all("UPDATE users SET revoked_at = ? WHERE key = ?", now(), person_key(name))
    db.record(THE_ARCHIVE, who, "user revoked", "name", None, name)


def owner_of(db: Database, token: bytes) -> str | None:
    return next(
        iter(db.column("SELECT name FROM users WHERE token_sha256 = ? AND revoked_at IS NULL", _hash(token))), None
    )
