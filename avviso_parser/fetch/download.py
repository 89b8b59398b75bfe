"""Bringing a folder up to date with a listing."""

from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import httpx
from pydantic import BaseModel

from avviso_parser.errors import FetchError
from avviso_parser.fetch.links import Entry, documents_in, entries_in, shown_by
from avviso_parser.fetch.saving import CannotWrite, Report, load_state, name_for, save_state, write
from avviso_parser.fetch.site import AskedToWait, Forbidden, Reply, Site
from avviso_parser.readers import pdf_marks

_STATE = ".avviso-fetch.json"
_VALIDATORS = {"etag": "If-None-Match", "last-modified": "If-Modified-Since"}


class _State(BaseModel):
    """The conditional headers of each listing, and the file of each link. A row's page has that of its first PDF."""

    version: int = 1
    listings: dict[str, dict[str, str]] = {}
    files: dict[str, str] = {}


def _no_pdf(link: httpx.URL, reply: Reply) -> str:
    is_page = reply.content.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] == b"<"
    return f"{link}: {'an HTML page' if is_page else 'something else'} came in place of a PDF"


@dataclass
class _Run:
    site: Site
    folder: Path
    state: _State
    report: Report
    listed: set[httpx.URL]
    is_finished: bool = True

    def note(self, link: httpx.URL, name: str) -> None:
        self.state = load_state(self.folder / _STATE, _State)  # Another listing may be fetched into this folder.
        self.state.files[str(link)] = name
        save_state(self.folder / _STATE, self.state)

    def save(self, link: httpx.URL, reply: Reply) -> None:
        if not pdf_marks.is_pdf(reply.content):
            raise FetchError(_no_pdf(link, reply))
        if pdf_marks.is_cut_short(reply.content):
            raise FetchError(f"{link}: the PDF is cut short after {len(reply.content)} bytes")
        path = self.folder / name_for(reply.content, ".pdf")
        if path.exists():
            self.report.known += 1
        else:
            write(path, reply.content)
            self.report.saved.append(path)
        self.note(link, path.name)

    def take_page(self, link: httpx.URL, page: Reply, entry: Entry) -> None:
        """What the listing itself links to, such as the terms of use, is not this row's notice."""
        found = documents_in(page, entry.containing)
        documents = shown_by(page.url) or [each for each in found if each not in self.listed]
        has_news = any(str(each) not in self.state.files for each in documents)
        if not documents and (entry.is_guess or found):
            self.report.skipped.append(f"{link}: this row's page shows no PDF of its own")
            self.is_finished = False
        elif not documents:
            raise FetchError(f"{_no_pdf(link, page)}, and it links to none")
        elif all([self.take(document) for document in documents]):  # noqa: C419 - one failure spares the others.
            if has_news or shown_by(page.url):
                self.note(link, self.state.files[str(documents[0])])
            else:  # All it shows is what other pages show too, so its notice may be yet to come.
                self.is_finished = False

    def take(self, link: httpx.URL, entry: Entry | None = None) -> bool:
        """Whether the link is done with. Only an entry of the listing may lead to a page."""
        if str(link) in self.state.files:
            self.report.known += 1
            return True
        try:
            reply = self.site.get(link)
            if entry and not pdf_marks.is_pdf(reply.content):
                self.take_page(link, reply, entry)
            else:
                self.save(link, reply)
        except (AskedToWait, CannotWrite):
            raise
        except FetchError as problem:
            (self.report.skipped if isinstance(problem, Forbidden) else self.report.alarms).append(str(problem))
        return str(link) in self.state.files


def fetch(url: str, folder: Path, containing: str | None = None) -> Report:
    with closing(Site(url)) as site:
        url = str(site.url) if "@" in url else url
        state, report, key = load_state(folder / _STATE, _State), Report(), f"{url} {containing or ''}".strip()
        listing = site.get(site.url, state.listings.get(key))
        if listing.status != 200:
            return Report(unchanged=True)
        entries = entries_in(listing, containing)
        run = _Run(site, folder, state, report, {entry.link for entry in entries})
        try:
            for entry in entries:
                run.take(entry.link, entry)
        except AskedToWait as problem:
            report.alarms.append(f"{problem}; the remaining links were not asked for")
            report.wait_seconds = problem.seconds
        if not (report.saved or report.known or report.alarms):
            report.alarms.append(f"{url}: no link to a notice that may be fetched; has the page changed?")
        validators = {
            header: value
            for name, header in _VALIDATORS.items()
            if (value := listing.headers.get(name, "")).isascii() and value
        }
        # While something is missing, the next run must see the listing again, changed or not.
        state = load_state(folder / _STATE, _State)
        state.listings[key] = validators if run.is_finished and not report.alarms else {}
        save_state(folder / _STATE, state)
    return report
