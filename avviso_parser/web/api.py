"""The JSON API."""

from datetime import date
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response, UploadFile
from pydantic import BaseModel, ConfigDict, Field

from avviso_parser.adjusting import adjust, build_job
from avviso_parser.archive.archive import OnChange
from avviso_parser.archive.storing import Arrival
from avviso_parser.jobs.inputs import read_inputs
from avviso_parser.models.dossier import Dossier, JobChange, JobRow, NoticeRow, StatusFilter
from avviso_parser.models.job import Job
from avviso_parser.models.notice import Kind
from avviso_parser.models.result import ParseResult
from avviso_parser.models.series import AdjustedSeries
from avviso_parser.parsing import parse_bytes
from avviso_parser.web.desk import TheDesk, contents

router = APIRouter(prefix="/api")

TypedInputs = Annotated[
    dict[str, Any],
    Field(
        default_factory=dict,
        description="As on the command line",
        examples=[{"k": "0.676882", "set": {"base_lot": "500"}}],
    ),
]


class _Body(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Search(_Body):
    company: str | None = None
    since: date | None = None
    until: date | None = None
    status: StatusFilter | None = None
    kind: Kind | None = None
    search: str | None = None
    limit: int = Field(default=1000, ge=1, le=100_000)


class Approval(_Body):
    who: str
    revision: int = Field(description="The job's revision that was looked at")


class Acceptance(_Body):
    who: str
    revision: int | None = Field(default=None, description="The job's revision that was looked at")
    notice_revision: int | None = Field(
        default=None, description="Which content holds, where two came under one number"
    )


class Reasoned(_Body):
    who: str
    reason: str


class Undoable(Reasoned):
    undo: bool = False


class Remark(_Body):
    who: str
    text: str


class Supply(_Body):
    who: str
    revision: int | None = None
    inputs: TypedInputs


class Adjustment(_Body):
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
def supply(year: int, number: int, body: Supply, desk: TheDesk, response: Response) -> Job:
    read_inputs(body.inputs)  # An unknown name is refused before it can become an argument.
    with desk.archive(_telling(response)) as archive:
        return archive.supply(f"{year}/{number}", who=body.who, revision=body.revision, **body.inputs)


@router.post("/jobs/{year}/{number}/approve")
def approve(year: int, number: int, body: Approval, desk: TheDesk) -> Job:
    with desk.archive() as archive:
        return archive.approve(f"{year}/{number}", who=body.who, revision=body.revision)


@router.post("/jobs/{year}/{number}/unapprove")
def unapprove(year: int, number: int, body: Reasoned, desk: TheDesk) -> Dossier:
    with desk.archive() as archive:
        archive.unapprove(f"{year}/{number}", **body.model_dump())
        return archive.dossier(f"{year}/{number}")


@router.post("/jobs/{year}/{number}/confirm")
def confirm(year: int, number: int, body: Undoable, desk: TheDesk) -> Dossier:
    """Record that the job's condition is met."""
    with desk.archive() as archive:
        archive.confirm(f"{year}/{number}", **body.model_dump())
        return archive.dossier(f"{year}/{number}")


@router.post("/notices/{year}/{number}/accept")
def accept(year: int, number: int, body: Acceptance, desk: TheDesk, response: Response) -> Dossier:
    """Apply what later notices change, and settle the doubts."""
    with desk.archive(_telling(response)) as archive:
        archive.accept(f"{year}/{number}", **body.model_dump())
        return archive.dossier(f"{year}/{number}")


@router.post("/notices/{year}/{number}/dismiss")
def dismiss(year: int, number: int, body: Undoable, desk: TheDesk, response: Response) -> Dossier:
    """Set aside a job, or a later notice."""
    with desk.archive(_telling(response)) as archive:
        archive.dismiss(f"{year}/{number}", **body.model_dump())
        return archive.dossier(f"{year}/{number}")


@router.post("/notices/{year}/{number}/remarks")
def remark(year: int, number: int, body: Remark, desk: TheDesk) -> Dossier:
    with desk.archive() as archive:
        archive.remark(f"{year}/{number}", **body.model_dump())
        return archive.dossier(f"{year}/{number}")


@router.post("/adjust")
def adjust_series(body: Adjustment, desk: TheDesk) -> list[AdjustedSeries]:
    """Run a job over rows. The inputs hold for this call only."""
    read_inputs(body.inputs)
    if isinstance(chosen := body.job, str):
        with desk.archive() as archive:
            chosen = archive.job(chosen)
    return adjust(build_job(chosen, **body.inputs), body.series)
