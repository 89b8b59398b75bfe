"""A desk's names for its underlyings, and what an evening's jobs do to its positions."""

from pydantic import Field

from avviso_parser.models.base import Day, Frozen, Number
from avviso_parser.models.dossier import Condition, JobRow
from avviso_parser.models.job import JobStatus
from avviso_parser.models.notice import ShareClass


class Instrument(Frozen):
    """One underlying. Without a `share_class`, it is the company's ordinary shares."""

    name: str = Field(min_length=1)
    ticker: str | None = None
    isin: str | None = None
    share_class: ShareClass | None = None
    other_names: tuple[str, ...] = ()


class Produced(Frozen):
    """A series as a recorded run left it, with the job that made it so. Its figures are text, as in the output."""

    job: str
    code: str
    price: str | None
    lot: str | None
    old_code: str
    old_price: str


class JobTally(Frozen):
    """What one due job does to a book. `rows` are those that it adjusts, or holds up."""

    id: str
    company: str | None
    revision: int
    status: JobStatus
    k: Number | None
    waits_for: str | None
    approved_by: str | None
    condition: Condition | None
    rows: int
    accounts: int
    unknown_company: bool = Field(description="It is in no list of instruments, and matches no row")


class Agenda(Frozen):
    """The jobs around a day. `overdue` are earlier ones that no run has recorded, and `alarms` changed once booked."""

    day: Day
    due: tuple[JobRow, ...]
    overdue: tuple[JobRow, ...]
    coming: tuple[JobRow, ...]
    undated: tuple[JobRow, ...]
    alarms: tuple[JobRow, ...]


class Status(Frozen):
    """`looked_at` is when a watcher last looked for files, in UTC. `received_at` is when the last one came."""

    day: Day
    looked_at: str | None
    received_at: str | None
    due: int
    not_ready: tuple[JobRow, ...]
    not_approved: tuple[JobRow, ...]
    alarms: tuple[JobRow, ...]
    failures: int


class Booking(Frozen):
    """A book under a day's jobs. `run` is its number once it has been recorded."""

    agenda: Agenda
    jobs: tuple[JobTally, ...]
    counts: dict[str, int]
    notes: tuple[str, ...]
    problems: tuple[str, ...]
    run: int | None = None


class RunRow(Frozen):
    """A recorded run. `jobs` has each job's revision."""

    run: int
    day: Day
    at: str
    who: str
    jobs: dict[str, int]
    adjusted: int
    review: int
    input_name: str
    input_sha256: str
    output_name: str
    output_sha256: str
