"""What every request passes first: Host, token, Origin and size; and the headers that every answer carries."""

import base64
import contextlib
import ipaddress
import secrets
from collections.abc import Callable, Collection
from urllib.parse import urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse, PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from avviso_parser import limits
from avviso_parser.errors import AvvisoError

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; img-src data:; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def is_loopback(host: str) -> bool:
    with contextlib.suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def _too_large() -> HTTPException:
    return HTTPException(413, f"The upload is larger than {limits.UPLOAD_BYTES // limits.MB} MB, the limit.")


def _secret(header: str) -> bytes:
    """A bearer token, or the password that a browser asks for."""
    scheme, _, given = header.partition(" ")
    if scheme.lower() == "basic":
        with contextlib.suppress(ValueError):
            return base64.b64decode(given).partition(b":")[2]
    return given.encode("latin-1")


def _host_in(address: str) -> str:
    with contextlib.suppress(ValueError):
        return urlsplit(address).hostname or ""
    return ""


def _is_an_address(host: str) -> bool:
    with contextlib.suppress(ValueError):
        return bool(ipaddress.ip_address(host))
    return False


class Guard:
    """`login` tells whether the archive has users, and whose token a secret is. It is asked on every request."""

    def __init__(
        self, app: ASGIApp, token: str | None, hosts: Collection[str], login: Callable[[bytes], tuple[bool, str | None]]
    ) -> None:
        self._app, self._token, self._hosts, self._login = app, token, {host.lower() for host in hosts}, login

    def _is_own_origin(self, headers: Headers) -> bool:
        """A proxy may have rewritten Host, so an allowed name counts too; but not another port of this machine."""
        origin, host = headers.get("origin"), headers.get("host", "")
        is_allowed = (
            (name := _host_in(origin or "")) in self._hosts and not is_loopback(name) and name != _host_in(f"//{host}")
        )
        is_own = origin in (None, f"http://{host}", f"https://{host}") or is_allowed
        return is_own and headers.get("sec-fetch-site") != "cross-site"

    async def _refusal(self, scope: Scope) -> HTTPException | None:
        headers = Headers(scope=scope)
        secret, host = _secret(headers.get("authorization", "")), _host_in(f"//{headers.get('host', '')}")
        try:
            has_users, user = await run_in_threadpool(self._login, secret)
        except AvvisoError:
            return HTTPException(503, "The archive cannot be opened just now, so nobody can be let in.")
        # A name that is not ours is how another site would get a browser to talk to this server.
        if not (is_loopback(host) or host in self._hosts or ((self._token or has_users) and _is_an_address(host))):
            return HTTPException(400, "This server does not answer to that name; start it with --allow-host NAME.")
        if not (user if has_users else self._token is None or secrets.compare_digest(secret, self._token.encode())):
            asked = "Give your own token as the password." if has_users else "Give the server's token as the password."
            return HTTPException(401, asked, {"WWW-Authenticate": 'Basic realm="avviso", charset="UTF-8"'})
        scope.setdefault("state", {})["user"] = user
        if scope["method"] not in ("GET", "HEAD") and not self._is_own_origin(headers):
            return HTTPException(403, "The request comes from another site.")
        length = headers.get("content-length", "")
        return _too_large() if length.isdigit() and int(length) > limits.UPLOAD_BYTES else None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        received = 0

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limits.UPLOAD_BYTES:
                raise _too_large()
            return message

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self._app
        if scope["type"] == "http" and (refusal := await self._refusal(scope)):
            if scope["path"].startswith("/api/"):
                app = JSONResponse({"detail": refusal.detail}, refusal.status_code, refusal.headers)
            else:
                app = PlainTextResponse(refusal.detail, refusal.status_code, refusal.headers)
        await app(scope, counted, with_headers)
