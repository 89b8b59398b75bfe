"""Pages from templates, forms from visitors, and who the visitor is."""

import contextlib
import getpass
import secrets
from pathlib import Path
from urllib.parse import quote, unquote

from fastapi import HTTPException, Request
from fastapi.responses import HTMLResponse, Response

from avviso_parser.review.page import environment

_TEMPLATES = environment(Path(__file__).with_name("templates"))


def user(request: Request) -> str | None:
    """Who has logged in, where the archive has users."""
    return getattr(request.state, "user", None)


def who(request: Request) -> str:
    """The user; else the name that the visitor gave, or the server's login name. Those two are no proof of anything."""
    if (
        name := user(request)
        or (getattr(request.state, "signing", "") or unquote(request.cookies.get("who", ""))).strip()[:80]
    ):
        return name
    with contextlib.suppress(KeyError, OSError):
        return getpass.getuser()
    return "unnamed"


def page(request: Request, template: str, status: int = 200, problem: object = None, **context: object) -> HTMLResponse:
    common = {"csrf": request.app.state.desk.csrf, "who": who(request), "user": user(request), "path": request.url.path}
    return HTMLResponse(_TEMPLATES.get_template(template).render({**common, "problem": problem, **context}), status)


def attachment(content: bytes, name: str) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
    return Response(content, media_type="application/octet-stream", headers={"Content-Disposition": disposition})


async def checked_form(request: Request) -> dict[str, str]:
    form = {name: value for name, value in (await request.form()).items() if isinstance(value, str)}
    if not secrets.compare_digest(form.get("csrf", "").encode(errors="replace"), request.app.state.desk.csrf.encode()):
        raise HTTPException(
            403, "The form is out of date, or did not come from this server. Reload the page and try again."
        )
    request.state.signing = form.get("signing", "")
    return form
