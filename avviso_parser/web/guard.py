"""What every request passes first: Host, token, Origin and size; and the headers that every answer carries."""

import base64
import contextlib
import ipaddress
import secrets
from collections.abc import Collection
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse, PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from avviso_parser import limits

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; img-src data:; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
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


class Guard:
    def __init__(self, app: ASGIApp, token: str | None, hosts: Collection[str]) -> None:
        self._app, self._token, self._hosts = app, token, {host.lower() for host in hosts}

    def _is_known_host(self, header: str) -> bool:
        """A name that is not ours is how another site would get a browser to talk to this server."""
        with contextlib.suppress(ValueError):
            host = urlsplit(f"//{header}").hostname or ""
            return is_loopback(host) or host in self._hosts or bool(self._token and ipaddress.ip_address(host))
        return False

    def _has_token(self, header: str) -> bool:
        """As a bearer token, or as the password that a browser asks for."""
        scheme, _, given = header.partition(" ")
        secret = given.encode("latin-1")
        if scheme.lower() == "basic":
            with contextlib.suppress(ValueError):
                secret = base64.b64decode(given).partition(b":")[2]
        return self._token is None or secrets.compare_digest(secret, self._token.encode())

    def _refusal(self, method: str, headers: Headers) -> HTTPException | None:
        host = headers.get("host", "")
        if not self._is_known_host(host):
            return HTTPException(400, "This server does not answer to that name; start it with --allow-host NAME.")
        if not self._has_token(headers.get("authorization", "")):
            return HTTPException(
                401,
                "Give the server's token as the password.",
                {"WWW-Authenticate": 'Basic realm="avviso", charset="UTF-8"'},
            )
        own_origin = headers.get("origin") in (None, f"http://{host}", f"https://{host}")
        if method not in ("GET", "HEAD") and not (own_origin and headers.get("sec-fetch-site") != "cross-site"):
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
        if scope["type"] == "http" and (refusal := self._refusal(scope["method"], Headers(scope=scope))):
            if scope["path"].startswith("/api/"):
                app = JSONResponse({"detail": refusal.detail}, refusal.status_code, refusal.headers)
            else:
                app = PlainTextResponse(refusal.detail, refusal.status_code, refusal.headers)
        await app(scope, counted, with_headers)
