"""Putting the server together and running it."""

import mimetypes
import socket
from collections.abc import Callable, Collection
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from avviso_parser.errors import AvvisoError, InputError
from avviso_parser.review.page import STATIC
from avviso_parser.version import __version__
from avviso_parser.web import api, book_api, book_pages, pages
from avviso_parser.web.desk import Desk, status_of
from avviso_parser.web.guard import Guard, is_loopback
from avviso_parser.web.rendering import page

_SHORTEST_TOKEN = 16


def _refuse(request: Request, problem: Exception) -> Response:
    if isinstance(problem, AvvisoError):
        status, detail = status_of(problem), str(problem)
    elif isinstance(problem, RequestValidationError):
        status, detail = (
            422,
            "; ".join(f"{'.'.join(map(str, each['loc']))}: {each['msg']}" for each in problem.errors()[:5]),
        )
    else:
        assert isinstance(problem, HTTPException)
        status, detail = problem.status_code, problem.detail
    detail = detail.encode(errors="replace").decode()
    if request.url.path.startswith("/api/"):
        return JSONResponse({"detail": detail}, status)
    return page(request, "error.html", status, code=status, detail=detail)


def create_app(
    db: Path, token: str | None = None, hosts: Collection[str] = (), vocabulary: Path | None = None
) -> FastAPI:
    # The interactive API pages would load scripts from elsewhere.
    app = FastAPI(title="avviso-parser", version=__version__, docs_url=None, redoc_url=None)
    app.state.desk = Desk(db, vocabulary)
    app.add_middleware(Guard, token=token, hosts=hosts, login=app.state.desk.login)
    for router in (api.router, book_api.router, book_pages.views, book_pages.forms, pages.views, pages.forms):
        app.include_router(router)
    # On Windows the types come from the registry, which may call a script plain text; the browser then refuses it.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    app.mount("/static", StaticFiles(directory=STATIC))
    for kind in (AvvisoError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _refuse)
    return app


def run(
    db: Path,
    host: str,
    port: int,
    token: str | None,
    hosts: Collection[str],
    vocabulary: Path | None,
    tell: Callable[[str], None],
) -> None:
    has_users = db.is_file() and Desk(db, vocabulary).login(b"")[0]
    if (token is not None or not (is_loopback(host) or has_users)) and len(token or "") < _SHORTEST_TOKEN:
        raise InputError(
            f"serving on {host} needs a token of at least {_SHORTEST_TOKEN} characters; set AVVISO_TOKEN, pass "
            "--token, or add users with `avviso users add`"
        )
    app = create_app(db, token, [host, *hosts], vocabulary)
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as problem:
        raise InputError(f"cannot listen on {host}, port {port}: {problem.strerror}; try another --port") from None
    with listener:
        tell(
            f"Serving {db} at http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/ (Ctrl-C stops)"
        )
        if token and has_users:
            tell("The archive has users, so each needs their own token, and the server's lets nobody in.")
        uvicorn.Server(uvicorn.Config(app, log_level="warning", server_header=False, ws="none")).run([listener])
