"""What the archive tells about its notices, jobs and failures."""

from typing import Literal

from avviso_parser.models.base import Day, Frozen, Number
from avviso_parser.models.evidence import Span
from avviso_parser.models.follow_up import Effect
from avviso_parser.models.job import Job, JobStatus
from avviso_parser.models.notice import Kind, Role
from avviso_parser.models.result import Finding, ParseResult

StatusFilter = Literal["ready", "needs_input", "blocked", "approved", "open", "dismissed", "replaced", "conditional"]
Condition = Literal["open", "met"]
Closed = Literal["dismissed", "replaced"]


class NoticeRow(Frozen):
    """`effect` is that of a later notice, and `bears_on` are the jobs whose event it is part of."""

    id: str
    date: Day
    kind: Kind
    company: str | None
    subject: str | None
    status: JobStatus | None
    approved_by: str | None
    revisions: int
    amended_by: tuple[str, ...]
    effect: Effect | None = None
    bears_on: tuple[str, ...] = ()
    dismissed: bool = False


class JobRow(Frozen):
    """`announced_day` is a new last cum day that waits to be accepted. `alarm`: it changed after it was booked."""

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
    condition: Condition | None = None
    closed: Closed | None = None
    announced_day: Day | None = None
    booked_in: tuple[int, ...] = ()
    alarm: bool = False

    @property
    def state(self) -> str:
        """The one word that a person most needs."""
        if self.alarm:
            return "alarm"
        return self.closed or (("booked" if self.booked_in else "approved") if self.approved_by else self.status)


class FailureRow(Frozen):
    name: str
    reason: str
    received_at: str
    sha256: str
    path: str | None
    dismissed: bool = False


class Link(Frozen):
    """`cites` is true where this notice refers to the other, and false where the other refers to it."""

    id: str
    role: Role
    cites: bool
    received: bool


class Edition(Frozen):
    """One content that came under a notice's number. `revision` is its own number."""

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
    reason: str | None = None

    def __str__(self) -> str:
        change = f"{self.old} → {self.new or 'nothing'}" if self.old else self.new or ""
        what = " ".join(filter(None, (self.field, change)))
        return ": ".join(filter(None, (self.action, what))) + (f' ("{self.reason}")' if self.reason else "")


class AuditRow(Frozen):
    """An entry of the history. One on the archive as a whole has no `id`. `sha256` is that of the notice's file."""

    id: str | None
    at: str
    who: str
    action: str
    field: str | None
    old: str | None
    new: str | None
    reason: str | None
    sha256: str | None


class UserRow(Frozen):
    name: str
    added_at: str
    revoked_at: str | None


class Proposal(Frozen):
    """A change that a later notice announces. One that only follows from another has no spans."""

    notice: str
    field: str
    old: str
    new: str
    old_spans: tuple[Span, ...] = ()
    new_spans: tuple[Span, ...] = ()


class InForce(Frozen):
    """A value of the job that is not the one read from its notice. `by` is a person, or another notice."""

    field: str
    value: str
    as_read: str
    by: str


class Moment(Frozen):
    """A step of an event's story. A notice has only the day of its publication, and is its own `who`."""

    at: str
    who: str
    what: str
    notice: str | None = None


class Dossier(Frozen):
    """All about one notice. An edition's `differences` are its values where they are not those in force."""

    id: str
    result: ParseResult
    doubts: tuple[Finding, ...]
    job: Job | None
    job_revision: int | None
    approved_by: str | None
    approved_at: str | None
    revisions: tuple[Edition, ...]
    links: tuple[Link, ...]
    history: tuple[Entry, ...]
    in_force: tuple[InForce, ...] = ()
    proposals: tuple[Proposal, ...] = ()
    condition: Condition | None = None
    confirmed_by: str | None = None
    closed: Closed | None = None
    dismissed: bool = False
    bears_on: tuple[str, ...] = ()
    timeline: tuple[Moment, ...] = ()
    booked_in: tuple[int, ...] = ()
    alarm: bool = False


class JobChange(Frozen):
    """What a command did to a job that was there before.

    `withdrawn` are the markers that were written beside its exported files, and `not_withdrawn` says of the others why
    none could be.
    """

    id: str
    old_status: JobStatus
    status: JobStatus
    errors: tuple[str, ...]
    differences: dict[str, tuple[str, str]]
    approval_of: str | None = None
    alarm: bool = False
    withdrawn: tuple[str, ...] = ()
    not_withdrawn: tuple[str, ...] = ()
