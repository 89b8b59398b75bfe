"""The pages and their forms."""

import hashlib
import re
import secrets
from collections.abc import Callable
from typing import Annotated, Any, Literal
from urllib.parse import quote

from fastapi import APIRouter, Depends, File, Form, Request, UploadFile
from fastapi.responses import RedirectResponse, Response

from avviso_parser.archive.archive import Archive
from avviso_parser.booking import Positions
from avviso_parser.engine.coefficient import inputs_for
from avviso_parser.errors import AvvisoError, NotFoundError
from avviso_parser.jobs.corrections import correctable
from avviso_parser.models.dossier import Dossier, StatusFilter
from avviso_parser.models.job import Inputs
from avviso_parser.models.paths import as_text
from avviso_parser.models.result import Finding
from avviso_parser.review.fields import INPUT_LABELS, grouped_rows
from avviso_parser.review.source import SourceView, source_view
from avviso_parser.review.unread import unread_groups
from avviso_parser.web.book_pages import day_page
from avviso_parser.web.desk import SHOWN_ROWS, Adjusted, Desk, TheDesk, adjust_upload, contents, status_of
from avviso_parser.web.rendering import attachment, checked_form, page, who

_LISTED = 300


def _id(year: int, number: int) -> str:
    return f"{year}/{number}"


Id = Annotated[str, Depends(_id)]
Fields = Annotated[dict[str, str], Depends(checked_form)]
Revision = Annotated[int, Form()]

views = APIRouter(include_in_schema=False)
forms = APIRouter(include_in_schema=False, dependencies=[Depends(checked_form)])


def _queue(
    request: Request,
    desk: Desk,
    status: StatusFilter = "open",
    search: str = "",
    code: int = 200,
    problem: str | None = None,
) -> Response:
    with desk.archive() as archive:
        return page(
            request,
            "queue.html",
            code,
            problem,
            jobs=[job for job in archive.jobs(status=status, search=search) if job.closed in (None, status)],
            chosen=status,
            search=search,
            inputs=INPUT_LABELS,
        )


@views.get("/queue")
def queue(request: Request, desk: TheDesk, status: StatusFilter = "open", search: str = "") -> Response:
    return _queue(request, desk, status, search)


@views.get("/")
def first_page(
    request: Request, desk: TheDesk, status: StatusFilter | None = None, search: str = "", day: str = ""
) -> Response:
    return _queue(request, desk, status or "open", search) if status or search else day_page(request, desk, day)


@views.get("/notices")
def notices(request: Request, desk: TheDesk, search: str = "") -> Response:
    with desk.archive() as archive:
        return page(
            request, "notices.html", notices=archive.notices(search=search, limit=_LISTED), search=search, most=_LISTED
        )


@views.get("/failures")
def failures(request: Request, desk: TheDesk) -> Response:
    with desk.archive() as archive:
        every = archive.failures()
    standing = [failure for failure in every if not failure.dismissed]
    return page(request, "failures.html", failures=standing, dismissed=len(every) - len(standing))


def _findings(dossier: Dossier) -> list[Finding]:
    """Less those that a part of the page tells better."""
    findings = dossier.job.findings if dossier.job else dossier.doubts + dossier.result.findings
    told = ("follow_up", "possible_adjustment" * bool(dossier.bears_on), "conditional" * (dossier.condition == "met"))
    return [finding for finding in findings if finding.code not in told]


def _lost_its_approval(dossier: Dossier) -> bool:
    steps = [entry.action for entry in dossier.history if entry.action.startswith("approv")]
    return steps[-1:] == ["approval withdrawn"] and not dossier.closed


def _review(request: Request, desk: Desk, id: str, problem: AvvisoError | None = None) -> Response:
    with desk.archive() as archive:
        dossier, four_eyes = archive.dossier(id), archive.four_eyes()
        key = hashlib.sha256(dossier.result.model_dump_json().encode()).hexdigest()
        data = b"" if (source := desk.kept(key, SourceView)) else archive.original(id)
    trouble: object = problem
    try:
        source = source or desk.keep(key, desk.apart(source_view, dossier.result, data))
    except AvvisoError as failure:
        source, trouble = SourceView(), problem or f"The notice itself cannot be shown: {failure}"
    job, inputs = dossier.job, dossier.job.inputs if dossier.job else Inputs()
    given = {name: as_text(getattr(inputs, name)).replace(", ", ":") for name in INPUT_LABELS}
    for_k = ["k", *inputs_for(job.event.type if job.event else "other")] if job and job.method == "coefficient" else []
    asked = [name for name in ("k", *job.missing) if name in given] if job and job.missing else []
    asked += ["last_cum_date"] * any(doubt.code == "called_off" for doubt in dossier.doubts)
    asked = [name for name in dict.fromkeys([*asked, *filter(given.get, given)]) if name != "k" or for_k]
    return page(
        request,
        "notice.html",
        status_of(problem) if problem else 200,
        trouble,
        dossier=dossier,
        four_eyes=four_eyes,
        groups=grouped_rows(dossier.result, dossier.in_force),
        findings=_findings(dossier),
        acceptable=any(doubt.code not in ("revised", "called_off") for doubt in dossier.doubts),
        withdrawn=_lost_its_approval(dossier),
        unread=unread_groups(dossier.result, job),
        source=source,
        correctable=correctable(dossier.result.notice),
        inputs=INPUT_LABELS,
        given=given,
        asked=asked,
        further=[name for name in (*for_k, "lot", "repeat_suffix") if name not in asked],
    )


@views.get("/notices/{year}/{number}")
def review(request: Request, desk: TheDesk, id: Id) -> Response:
    return _review(request, desk, id)


@views.get("/notices/{year}/{number}/original")
def original(desk: TheDesk, id: Id) -> Response:
    with desk.archive() as archive:
        return attachment(archive.original(id), archive.dossier(id).result.source.name)


@views.get("/downloads/{key}")
def download(desk: TheDesk, key: str) -> Response:
    if not (adjusted := desk.kept(key, Adjusted)):
        raise NotFoundError("that table is no longer kept; upload the series again")
    return attachment(adjusted.content, adjusted.name)


@forms.post("/who")
def sign(name: Annotated[str, Form()] = "", back: Annotated[str, Form()] = "/") -> Response:
    response = RedirectResponse(
        back if re.fullmatch(r"/(?:queue|notices(?:/\d+/\d+)?|failures|audit)?", back) else "/", 303
    )
    response.set_cookie("who", quote(name[:80], safe=""), max_age=365 * 86400, httponly=True, samesite="strict")
    return response


@forms.post("/notices")
def add(
    request: Request, desk: TheDesk, form: Fields, files: Annotated[list[UploadFile] | None, File()] = None
) -> Response:
    given = [contents(file) for file in files or () if file.filename]
    given += [(text.encode(), "pasted.txt") for text in [form.get("text", "")] if text.strip()]
    arrivals = [arrival for data, name in given for arrival in desk.add(data, name)]
    failed = [f"{arrival.name}: {arrival.reason}. It is kept under Failures." for arrival in arrivals if not arrival.id]
    if failed or not given:
        return _queue(request, desk, code=422, problem="\n".join(failed) or "Choose a file or paste a notice's text.")
    return RedirectResponse(f"/notices/{arrivals[0].id}" if len(arrivals) == 1 else "/queue", 303)


def _decide(request: Request, desk: Desk, id: str, decision: Callable[[Archive], object]) -> Response:
    try:
        with desk.archive() as archive:
            decision(archive)
    except AvvisoError as problem:
        return _review(request, desk, id, problem)
    return RedirectResponse(f"/notices/{id}", 303)


@forms.post("/notices/{year}/{number}/supply")
def supply(request: Request, desk: TheDesk, id: Id, form: Fields, revision: Revision) -> Response:
    typed: dict[str, Any] = {name: form[name].strip() for name in INPUT_LABELS if name in form}
    # The form comes back with what it was filled with, which is no news of a day or a price.
    typed = {name: value for name, value in typed.items() if value != form.get(f"was_{name}")}
    typed["standard_formula"] = "standard_formula" in form
    return _decide(request, desk, id, lambda archive: archive.supply(id, who=who(request), revision=revision, **typed))


@forms.post("/notices/{year}/{number}/correct")
def correct(request: Request, desk: TheDesk, id: Id, form: Fields, revision: Revision) -> Response:
    setting = {form.get("field", ""): form.get("value", "").strip()}
    return _decide(
        request, desk, id, lambda archive: archive.supply(id, who=who(request), revision=revision, set=setting)
    )


@forms.post("/notices/{year}/{number}/approve")
def approve(request: Request, desk: TheDesk, id: Id, revision: Revision) -> Response:
    return _decide(request, desk, id, lambda archive: archive.approve(id, who=who(request), revision=revision))


@forms.post("/notices/{year}/{number}/accept")
def accept(request: Request, desk: TheDesk, id: Id, holds: Annotated[int, Form()]) -> Response:
    return _decide(request, desk, id, lambda archive: archive.accept(id, who=who(request), edition=holds))


@forms.post("/notices/{year}/{number}/accept-doubts")
def accept_doubts(request: Request, desk: TheDesk, id: Id, form: Fields) -> Response:
    seen = int(form["revision"]) if form.get("revision", "").isdecimal() else None
    return _decide(request, desk, id, lambda archive: archive.accept(id, who=who(request), revision=seen))


@forms.post("/notices/{year}/{number}/decide")
def decide(
    request: Request,
    desk: TheDesk,
    id: Id,
    decision: Annotated[Literal["remark", "confirm", "unapprove", "dismiss", "restore", "acknowledge"], Form()],
    reason: Annotated[str, Form()] = "",
) -> Response:
    def take(archive: Archive) -> None:
        if decision == "remark":
            archive.remark(id, who=who(request), text=reason)
        elif decision in ("dismiss", "restore"):
            archive.dismiss(id, who=who(request), reason=reason, undo=decision == "restore")
        else:
            getattr(archive, decision)(id, who=who(request), reason=reason)

    return _decide(request, desk, id, take)


@forms.post("/failures/{sha256}/dismiss")
def dismiss_failure(request: Request, desk: TheDesk, sha256: str, reason: Annotated[str, Form()] = "") -> Response:
    with desk.archive() as archive:
        archive.dismiss(sha256, who=who(request), reason=reason)
    return RedirectResponse("/failures", 303)


@forms.post("/notices/{year}/{number}/accept-unread")
def accept_unread(request: Request, desk: TheDesk, id: Id, revision: Revision) -> Response:
    return _decide(
        request, desk, id, lambda archive: archive.supply(id, who=who(request), revision=revision, accept_unread=True)
    )


@forms.post("/notices/{year}/{number}/adjust")
def adjust(
    request: Request,
    desk: TheDesk,
    id: Id,
    revision: Revision,
    series: UploadFile,
    decimal: Annotated[Literal["point", "comma"] | None, Form()] = None,
) -> Response:
    try:
        with desk.archive() as archive:
            job, approved_by = archive.job(id, revision=revision), archive.dossier(id).approved_by
            known = archive.instruments(), archive._produced([id])
        key = secrets.token_urlsafe(16)
        adjusted = desk.keep(
            key, desk.apart(adjust_upload, job, approved_by, *known, Positions(*contents(series), decimal))
        )
    except AvvisoError as problem:
        return _review(request, desk, id, problem)
    return page(request, "adjusted.html", job=job, approved_by=approved_by, adjusted=adjusted, key=key, most=SHOWN_ROWS)
