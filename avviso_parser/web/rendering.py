"""Pages from templates, with what each of them needs to know of the visitor."""

import contextlib
import getpass
from pathlib import Path
from urllib.parse import unquote

from fastapi import Request
from fastapi.responses import HTMLResponse

from avviso_parser.review.page import environment

_TEMPLATES = environment(Path(__file__).with_name("templates"))


def who(request: Request) -> str:
    """The name that the visitor gave, else the server's login name. It is a signature, not a proof."""
    if name := unquote(request.cookies.get("who", "")).strip():
        return name[:80]
    with contextlib.suppress(KeyError, OSError):
        return getpass.getuser()
    return "unnamed"


def page(request: Request, template: str, status: int = 200, problem: object = None, **context: object) -> HTMLResponse:
    common = {"csrf": request.app.state.desk.csrf, "who": who(request), "path": request.url.path, "problem": problem}
    return HTMLResponse(_TEMPLATES.get_template(template).render(common | context), status)
