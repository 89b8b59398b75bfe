"""The JSON API."""

from datetime import date
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response, UploadFile
from pydantic import BaseModel, ConfigDict, Field

from avviso_parser.adjusting import adjust, build_job
from avviso_parser.archive.archive import OnChange
from avviso_parser.archive.storing import Arrival
from avviso_parser.jobs.inputs import read_inputs
from avviso_parser.models.book import Instrument, Produced
from avviso_parser.models.dossier import Dossier, JobChange, JobRow, NoticeRow, StatusFilter
from avviso_parser.models.job import Job
from avviso_parser.models.notice import Kind
from avviso_parser.models.result import ParseResult
from avviso_parser.models.series import AdjustedSeries
from avviso_parser.parsing import parse_bytes
from avviso_parser.running import Run
from avviso_parser.series.table import Table
from avviso_parser.web.desk import TheDesk, contents
from avviso_parser.web.rendering import user

router = APIRouter(prefix="/api")

TypedInputs = Annotated[
    dict[str, Any],
    Field(
        default_factory=dict,
        description="As on the command line",
        examples=[{"k": "0.676882", "set": {"base_lot": "500"}}],
    ),
]


Who = Annotated[str | None, Field(description="For the history. Where the archive has users, the login counts instead")]


def signed(request: Request, who: str | None) -> str:
    return user(request) or who or ""


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Search(Body):
    company: str | None = None
    since: date | None = None
    until: date | None = None
    status: StatusFilter | None = None
    kind: Kind | None = None
    search: str | None = None
    last_cum_date: date | None = None
    limit: int = Field(default=1000, ge=1, le=100_000)


class Approval(Body):
    who: Who = None
    revision: int = Field(description="The job's revision that was looked at")


class Acceptance(Body):
    who: Who = None
    revision: int | None = Field(default=None, description="The job's revision that was looked at")
    edition: int | None = Field(default=None, description="Which content holds, where two came under one number")


class Reasoned(Body):
    who: Who = None
    reason: str


class Undoable(Reasoned):
    undo: bool = False


class Remark(Body):
    who: Who = None
    text: str


class Supply(Body):
    who: Who = None
    revision: int | None = None
    inputs: TypedInputs


class AdjustedRow(AdjustedSeries):
    columns: dict[str, str | int | float | None] = Field(description="The row as it was given")
    approved_by: str | None = Field(description='Of a job from the archive: a name, or "not approved"')


class Adjustment(Body):
    job: Job | str = Field(description="A job, or the ID of one in the archive")
    series: list[dict[str, str | int | float | None]] = Field(examples=[[{"code": "A", "price": "2.00", "lot": 1000}]])
    inputs: TypedInputs


def _telling(response: Response) -> OnChange:
    def tell(change: JobChange) -> None:
        if change.approval_of:
            response.headers.append("Avviso-Approval-Withdrawn", change.id)

    return tell


@router.post("/parse")
def parse(file: UploadFile, desk: TheDesk) -> list[ParseResult]:
    """Read the notices in a file. Nothing is stored."""
    return desk.apart(parse_bytes, *contents(file), desk.vocabulary)


@router.post("/notices")
def add_notices(file: UploadFile, desk: TheDesk, response: Response) -> list[Arrival]:
    """Take a file into the archive. One that cannot be read is kept as a failure."""
    return desk.add(*contents(file), _telling(response))


@router.get("/notices")
def notices(search: Annotated[Search, Query()], desk: TheDesk) -> list[NoticeRow]:
    with desk.archive() as archive:
        return archive.notices(**search.model_dump())


@router.get("/notices/{year}/{number}")
def notice(year: int, number: int, desk: TheDesk) -> Dossier:
    with desk.archive() as archive:
        return archive.dossier(f"{year}/{number}")


@router.get("/jobs")
def jobs(search: Annotated[Search, Query()], desk: TheDesk) -> list[JobRow]:
    with desk.archive() as archive:
        return archive.jobs(**search.model_dump())


@router.get("/jobs/{year}/{number}")
def job(year: int, number: int, desk: TheDesk) -> Job:
    with desk.archive() as archive:
        return archive.job(f"{year}/{number}")


@router.post("/jobs/{year}/{number}/inputs")
def supply(year: int, number: int, body: Supply, desk: TheDesk, request: Request, response: Response) -> Job:
    read_inputs(body.inputs)  # An unknown name is refused before it can become an argument.
    with desk.archive(_telling(response)) as archive:
        return archive.supply(f"{year}/{number}", who=signed(request, body.who), revision=body.revision, **body.inputs)


@router.post("/jobs/{year}/{number}/approve")
def approve(year: int, number: int, body: Approval, desk: TheDesk, request: Request) -> Job:
    with desk.archive() as archive:
        return archive.approve(f"{year}/{number}", who=signed(request, body.who), revision=body.revision)


@router.post("/jobs/{year}/{number}/unapprove")
def unapprove(year: int, number: int, body: Reasoned, desk: TheDesk, request: Request) -> Dossier:
    with desk.archive() as archive:
        archive.unapprove(f"{year}/{number}", who=signed(request, body.who), **body.model_dump(exclude={"who"}))
        return archive.dossier(f"{year}/{number}")


@router.post("/jobs/{year}/{number}/confirm")
def confirm(year: int, number: int, body: Undoable, desk: TheDesk, request: Request) -> Dossier:
    """Record that the job's condition is met."""
    with desk.archive() as archive:
        archive.confirm(f"{year}/{number}", who=signed(request, body.who), **body.model_dump(exclude={"who"}))
        return archive.dossier(f"{year}/{number}")


@router.post("/jobs/{year}/{number}/acknowledge")
def acknowledge(year: int, number: int, body: Reasoned, desk: TheDesk, request: Request) -> Dossier:
    """End the alarm of a job that has changed since it was booked."""
    with desk.archive() as archive:
        archive.acknowledge(f"{year}/{number}", who=signed(request, body.who), reason=body.reason)
        return archive.dossier(f"{year}/{number}")


@router.post("/notices/{year}/{number}/accept")
def accept(year: int, number: int, body: Acceptance, desk: TheDesk, request: Request, response: Response) -> Dossier:
    """Apply what later notices change, and settle the doubts."""
    with desk.archive(_telling(response)) as archive:
        archive.accept(f"{year}/{number}", who=signed(request, body.who), **body.model_dump(exclude={"who"}))
        return archive.dossier(f"{year}/{number}")


@router.post("/notices/{year}/{number}/dismiss")
def dismiss(year: int, number: int, body: Undoable, desk: TheDesk, request: Request, response: Response) -> Dossier:
    """Set aside a job, or a later notice."""
    with desk.archive(_telling(response)) as archive:
        archive.dismiss(f"{year}/{number}", who=signed(request, body.who), **body.model_dump(exclude={"who"}))
        return archive.dossier(f"{year}/{number}")


@router.post("/notices/{year}/{number}/remarks")
def remark(year: int, number: int, body: Remark, desk: TheDesk, request: Request) -> Dossier:
    with desk.archive() as archive:
        archive.remark(f"{year}/{number}", who=signed(request, body.who), **body.model_dump(exclude={"who"}))
        return archive.dossier(f"{year}/{number}")


@router.post("/adjust")
def adjust_series(body: Adjustment, desk: TheDesk) -> list[AdjustedRow]:
    """Run a job over rows. The inputs hold for this call only."""
    read_inputs(body.inputs)
    dossier, produced, instruments = None, list[Produced](), list[Instrument]()
    if isinstance(chosen := body.job, str):
        with desk.archive() as archive:
            dossier = archive.dossier(chosen)
            chosen = archive.job(chosen)
            produced, instruments = archive._produced([chosen.id]), archive.instruments()
    job = build_job(chosen, **body.inputs)
    rows = adjust(job, body.series, instruments=instruments)
    if produced and rows:
        rows = [
            row for _, _, row in Run([job], Table.of_mappings(body.series), instruments=instruments, produced=produced)
        ]
    approved_by = ((dossier.job == job and dossier.approved_by) or "not approved") if dossier else None
    return [
        AdjustedRow(**dict(row), columns=given, approved_by=approved_by)
        for row, given in zip(rows, body.series, strict=True)
    ]
