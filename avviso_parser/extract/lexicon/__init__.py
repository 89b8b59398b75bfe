"""The words that notices use, as TOML files. docs/architecture.md says how an entry is written."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

_FOLDER = Path(__file__).parent


@cache
def table(name: str) -> dict[str, Any]:
    return tomllib.loads((_FOLDER / f"{name}.toml").read_text("utf-8"))


@cache
def concepts() -> dict[str, dict[str, str]]:
    """Each concept's entries, by language."""
    files = sorted(_FOLDER.glob("words/*.toml"))
    return {name: entries for file in files for name, entries in table(f"words/{file.stem}").items()}
