"""The day, its book, and the audit."""

import secrets
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Literal, NamedTuple

from fastapi import APIRouter, Depends, Form, Request, UploadFile
from fastapi.responses import RedirectResponse, Response

from avviso_parser.booking import Booked, Evening, Positions, booked, waits_for
from avviso_parser.errors import AvvisoError, NotFoundError
from avviso_parser.models.dossier import Entry
from avviso_parser.models.paths import as_text
from avviso_parser.models.series import AdjustedSeries
from avviso_parser.web.desk import SHOWN_ROWS, Desk, TheDesk, contents, status_of
from avviso_parser.web.rendering import attachment, checked_form, page, who

views = APIRouter(include_in_schema=False)
forms = APIRouter(include_in_schema=False, dependencies=[Depends(checked_form)])

_AUDITED = 500


class Position(NamedTuple):
    account: str
    quantity: str
    row: AdjustedSeries


@dataclass(frozen=True)
class Reviewed:
    """`changed` are the first rows that are not unchanged, with those for review ahead."""

    result: Booked
    changed: list[Position]


def review_book(evening: Evening, positions: Positions) -> Reviewed:
    shown: dict[str, list[Position]] = {"review": [], "adjusted": []}
    with positions.table() as table:
        result = booked(evening, evening.run(table), positions)
        for _, cells, row in evening.run(table):
            if row.status in shown and len(shown[row.status]) < SHOWN_ROWS:
                own = (
                    as_text(cells[table.index[name]]) if name in table.index else "" for name in ("account", "quantity")
                )
                shown[row.status].append(Position(next(own), next(own), row))
    return Reviewed(result, [*shown["review"], *shown["adjusted"]])


def day_page(request: Request, desk: Desk, day: str, problem: AvvisoError | None = None) -> Response:
    with desk.archive() as archive:
        agenda = archive.agenda(day or date.today())
        runs = [run for run in archive.runs() if run.day == agenda.day]
        known = {"four_eyes": archive.four_eyes(), "instruments": len(archive.instruments())}
    status = status_of(problem) if problem else 200
    return page(request, "day.html", status, problem, agenda=agenda, runs=runs, waits_for=waits_for, **known)


def _reviewed(desk: Desk, key: str) -> Reviewed:
    if not (reviewed := desk.kept(key, Reviewed)):
        raise NotFoundError("that book is no longer kept; upload it again")
    return reviewed


def _book_page(request: Request, desk: Desk, key: str, problem: AvvisoError | None = None) -> Response:
    reviewed, status = _reviewed(desk, key), status_of(problem) if problem else 200
    context = {"booking": reviewed.result.booking, "name": reviewed.result.input_name, "changed": reviewed.changed}
    return page(request, "book.html", status, problem, key=key, **context)


@forms.post("/book")
def run_book(
    request: Request,
    desk: TheDesk,
    positions: UploadFile,
    day: Annotated[str, Form()],
    decimal: Annotated[Literal["point", "comma"] | None, Form()] = None,
) -> Response:
    with desk.archive() as archive:
        evening = archive._evening(day)
    try:
        reviewed = desk.apart(review_book, evening, Positions(*contents(positions), decimal))
    except AvvisoError as problem:
        return day_page(request, desk, day, problem)
    desk.keep(key := secrets.token_urlsafe(16), reviewed)
    return RedirectResponse(f"/book/{key}", 303)


@views.get("/book/{key}")
def book(request: Request, desk: TheDesk, key: str) -> Response:
    return _book_page(request, desk, key)


@views.get("/book/{key}/download")
def download(desk: TheDesk, key: str) -> Response:
    result = _reviewed(desk, key).result
    return attachment(result.output, result.output_name)


@forms.post("/book/{key}/record")
def record(request: Request, desk: TheDesk, key: str) -> Response:
    result = _reviewed(desk, key).result
    try:
        with desk.archive() as archive:
            archive._record(result, who(request))
    except AvvisoError as problem:
        return _book_page(request, desk, key, problem)
    return RedirectResponse(f"/?day={result.booking.agenda.day}", 303)


@forms.post("/instruments")
def load_instruments(request: Request, desk: TheDesk, table: UploadFile, day: Annotated[date, Form()]) -> Response:
    try:
        desk.load_instruments(*contents(table), who(request))
    except AvvisoError as problem:
        return day_page(request, desk, str(day), problem)
    return RedirectResponse(f"/?day={day}", 303)


@views.get("/audit")
def audit(request: Request, desk: TheDesk) -> Response:
    with desk.archive() as archive:
        rows = archive.audit()
    entries = [(row, Entry(**row.model_dump(exclude={"id", "sha256"}))) for row in reversed(rows[-_AUDITED:])]
    return page(request, "audit.html", entries=entries, total=len(rows))
