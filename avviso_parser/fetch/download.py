"""Bringing a folder up to date with a listing."""

import hashlib
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import BaseModel, ValidationError

from avviso_parser.atomic import replacing
from avviso_parser.errors import FetchError
from avviso_parser.fetch.links import find_links
from avviso_parser.fetch.site import Forbidden, Site

_STATE = ".avviso-fetch.json"
_VALIDATORS = {"etag": "If-None-Match", "last-modified": "If-Modified-Since"}


class _State(BaseModel):
    """The conditional headers of each listing, and the file of each link."""

    version: int = 1
    listings: dict[str, dict[str, str]] = {}
    files: dict[str, str] = {}


@dataclass
class Report:
    saved: list[Path] = field(default_factory=list)
    known: int = 0
    unchanged: bool = False
    skipped: list[str] = field(default_factory=list)
    alarms: list[str] = field(default_factory=list)


def _load(folder: Path) -> _State:
    try:
        return _State.model_validate_json((folder / _STATE).read_bytes())
    except (FileNotFoundError, ValidationError):
        return _State()  # All is fetched again, and the archive knows what it has seen.


def _write(path: Path, content: bytes) -> None:
    with replacing(path) as stream:
        stream.write(content)


def fetch(url: str, folder: Path, containing: str | None = None) -> Report:
    """Files are named for their content, never by the server."""
    with closing(Site(url)) as site:
        folder.mkdir(parents=True, exist_ok=True)
        state, report, key = _load(folder), Report(), f"{url} {containing or ''}".strip()
        listing = site.get(site.url, state.listings.get(key))
        if listing.status != 200:
            return Report(unchanged=True)
        for link in find_links(listing.content, listing.url, containing):
            if str(link) in state.files:
                report.known += 1
                continue
            try:
                content = site.get(link).content
                if b"%PDF-" not in content[:1024]:
                    raise FetchError(
                        f"{link}: {'an HTML page' if content.lstrip()[:1] == b'<' else 'something else'} came in "
                        f"place of a PDF"
                    )
            except FetchError as problem:
                (report.skipped if isinstance(problem, Forbidden) else report.alarms).append(str(problem))
                continue
            path = folder / f"{hashlib.sha256(content).hexdigest()[:20]}.pdf"
            _write(path, content)
            report.saved.append(path)
            state.files[str(link)] = path.name
            _write(folder / _STATE, state.model_dump_json(indent=1).encode())
        if not (report.saved or report.known or report.alarms):
            report.alarms.append(f"{url}: no link to a notice that may be fetched; has the page changed?")
        # After an alarm the next run must see the listing again, changed or not.
        validators = {
            header: value
            for name, header in _VALIDATORS.items()
            if (value := listing.headers.get(name, "")).isascii() and value
        }
        state.listings[key] = {} if report.alarms else validators
        _write(folder / _STATE, state.model_dump_json(indent=1).encode())
    return report
