"""What the archive tells about its notices, jobs and failures."""

from typing import Literal

from avviso_parser.models.base import Day, Frozen, Number
from avviso_parser.models.job import Job, JobStatus
from avviso_parser.models.notice import Kind, Role
from avviso_parser.models.result import Finding, ParseResult

StatusFilter = Literal["ready", "needs_input", "blocked", "approved", "open"]


class NoticeRow(Frozen):
    id: str
    date: Day
    kind: Kind
    company: str | None
    subject: str | None
    status: JobStatus | None
    approved_by: str | None
    revisions: int
    amended_by: tuple[str, ...]


class JobRow(Frozen):
    id: str
    last_cum_date: Day | None
    company: str | None
    event: str | None
    contract_types: tuple[str, ...]
    status: JobStatus
    k: Number | None
    missing: tuple[str, ...]
    errors: tuple[str, ...]
    not_received: tuple[str, ...]
    revision: int
    approved_by: str | None


class FailureRow(Frozen):
    name: str
    reason: str
    received_at: str
    sha256: str
    path: str | None


class Link(Frozen):
    """`cites` is true where this notice refers to the other, and false where the other refers to it."""

    id: str
    role: Role
    cites: bool
    received: bool


class Revision(Frozen):
    revision: int
    in_force: bool
    files: tuple[str, ...]
    parser_version: str
    differences: dict[str, str]


class Entry(Frozen):
    at: str
    who: str
    action: str
    field: str | None
    old: str | None
    new: str | None

    def __str__(self) -> str:
        change = f"{self.old} → {self.new or 'nothing'}" if self.old else self.new or ""
        return f"{self.action}: {self.field} {change}"


class Dossier(Frozen):
    """All about one notice. A revision's `differences` are its values where they are not those in force."""

    id: str
    result: ParseResult
    doubts: tuple[Finding, ...]
    job: Job | None
    job_revision: int | None
    approved_by: str | None
    approved_at: str | None
    revisions: tuple[Revision, ...]
    links: tuple[Link, ...]
    history: tuple[Entry, ...]
