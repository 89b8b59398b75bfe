"""The JSON API of the day, its book, and the audit."""

import json
from datetime import date
from io import BytesIO
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Form, Request, Response, UploadFile
from pydantic import BaseModel, Field

from avviso_parser.booking import Booked, Evening, Positions, booked
from avviso_parser.models.book import Agenda, Booking, Instrument, RunRow, Status
from avviso_parser.models.dossier import AuditRow
from avviso_parser.models.paths import as_text
from avviso_parser.series.csv_file import write_csv
from avviso_parser.series.sheet import Dialect
from avviso_parser.series.table import Table
from avviso_parser.web.api import Body, Who, signed
from avviso_parser.web.desk import Desk, TheDesk, contents
from avviso_parser.web.rendering import attachment

router = APIRouter(prefix="/api")


class Book(Body):
    date: date
    positions: list[dict[str, str | int | float | None]] = Field(
        min_length=1, examples=[[{"account": "A1", "underlying": "FDA", "code": "A", "strike": "2.80", "quantity": 5}]]
    )
    record: bool = False
    who: Who = None


class BookedRows(BaseModel):
    booking: Booking
    rows: list[dict[str, Any]] = Field(description="Each row with all its own columns, and the outcome's")


class Policy(BaseModel):
    four_eyes: bool


def _of_file(evening: Evening, positions: Positions) -> Booked:
    with positions.table() as table:
        return booked(evening, evening.run(table), positions, "json")


def _answer(desk: Desk, result: Booked, recorded_by: str | None) -> BookedRows:
    booking = result.booking
    if recorded_by is not None:
        with desk.archive() as archive:
            booking = archive._record(result, recorded_by)
    return BookedRows(booking=booking, rows=json.loads(result.output))


@router.get("/days/{day}")
def agenda(day: date, desk: TheDesk) -> Agenda:
    """The jobs that are due, overdue and coming."""
    with desk.archive() as archive:
        return archive.agenda(day)


@router.get("/status")
def status(desk: TheDesk, day: date | None = None) -> Status:
    """When the watcher last looked, and what is in the way today or on `day`."""
    with desk.archive() as archive:
        return archive.status(day or date.today())


@router.post("/book")
def book(body: Book, desk: TheDesk, request: Request) -> BookedRows:
    """Run a day's jobs over positions."""
    with desk.archive() as archive:
        evening = archive._evening(body.date)
    positions = Positions(json.dumps(body.positions).encode(), "positions.json")
    result = booked(evening, evening.run(Table.of_mappings(body.positions)), positions, "json")
    return _answer(desk, result, signed(request, body.who) if body.record else None)


@router.post("/book/file")
def book_file(
    file: UploadFile,
    day: Annotated[date, Form(alias="date")],
    desk: TheDesk,
    request: Request,
    record: Annotated[bool, Form()] = False,
    who: Annotated[str | None, Form()] = None,
    decimal: Annotated[Literal["point", "comma"] | None, Form()] = None,
    sheet: Annotated[str | None, Form()] = None,
) -> BookedRows:
    """The same, for a file of positions."""
    with desk.archive() as archive:
        evening = archive._evening(day)
    result = desk.apart(_of_file, evening, Positions(*contents(file), decimal, sheet))
    return _answer(desk, result, signed(request, who) if record else None)


@router.get("/runs")
def runs(desk: TheDesk) -> list[RunRow]:
    with desk.archive() as archive:
        return archive.runs()


@router.get("/runs/{run}/{side}", response_class=Response)
def run_file(run: int, side: Literal["input", "output"], desk: TheDesk) -> Response:
    with desk.archive() as archive:
        name, content = archive.run_file(run, input=side == "input")
    return attachment(content, name)


@router.get("/instruments")
def instruments(desk: TheDesk) -> list[Instrument]:
    with desk.archive() as archive:
        return archive.instruments()


@router.post("/instruments")
def load_instruments(
    file: UploadFile, desk: TheDesk, request: Request, who: Annotated[str | None, Form()] = None
) -> list[Instrument]:
    desk.load_instruments(*contents(file), signed(request, who))
    return instruments(desk)


@router.get("/policy")
def policy(desk: TheDesk) -> Policy:
    """Only someone who can write the archive's file can change it."""
    with desk.archive() as archive:
        return Policy(four_eyes=archive.four_eyes())


@router.get("/audit")
def audit(desk: TheDesk, since: date | None = None) -> list[AuditRow]:
    with desk.archive() as archive:
        return archive.audit(since=since)


@router.get("/audit.csv", response_class=Response)
def audit_csv(desk: TheDesk, since: date | None = None) -> Response:
    stream = BytesIO()
    rows = ([as_text(value) for _, value in row] for row in audit(desk, since))
    write_csv([list(AuditRow.model_fields), *rows], stream, Dialect())
    return attachment(stream.getvalue(), "audit.csv")
