"""What a run leaves in the folder, and what it has to tell."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from avviso_parser.errors import FetchError
from avviso_parser.system.atomic import replacing

_State = TypeVar("_State", bound=BaseModel)


@dataclass
class Report:
    saved: list[Path] = field(default_factory=list)
    known: int = 0
    unchanged: bool = False
    skipped: list[str] = field(default_factory=list)
    alarms: list[str] = field(default_factory=list)
    wait_seconds: float = 0.0


def name_for(content: bytes, suffix: str) -> str:
    """Files are named for their content, never by the server, so what is fetched twice is there once."""
    return hashlib.sha256(content).hexdigest()[:20] + suffix


def write(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as stream:
            stream.write(content)
    except OSError as problem:
        raise CannotWrite(f"{path}: cannot be written: {problem.strerror}") from None


class CannotWrite(FetchError):
    """The folder takes no file, whatever the server sends."""


def load_state(path: Path, model: type[_State]) -> _State:
    try:
        return model.model_validate_json(path.read_bytes())
    except (FileNotFoundError, ValidationError):
        return model()  # All is fetched again, and the archive knows what it has seen.
    except OSError as problem:
        raise FetchError(f"{path}: {problem.strerror}") from None


def save_state(path: Path, state: BaseModel) -> None:
    write(path, state.model_dump_json(indent=1).encode())
