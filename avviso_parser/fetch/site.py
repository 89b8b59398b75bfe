"""Requests to one host: within its robots.txt, with bounded time, size and retries."""

import gzip
import io
import time
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

import httpx
from protego import Protego

from avviso_parser import limits
from avviso_parser.errors import FetchError
from avviso_parser.fetch.access import Unusable, distrust, secret, trust
from avviso_parser.version import __version__

AGENT = "avviso-parser"
PASSWORD = "AVVISO_HTTP_PASSWORD"
ATTEMPTS = 3
TIMEOUT_SECONDS = 20.0
BACKOFF_SECONDS = 1.0
_DOWNLOAD_SECONDS = 180.0
_LONGEST_WAIT_SECONDS = 60.0
_REDIRECTS = 5
_COMPRESSIONS = 2
_TRY_AGAIN = (408, 429, 500, 502, 503, 504)
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


class Forbidden(FetchError):
    """A URL is on another host, or robots.txt rules it out."""


class AskedToWait(FetchError):
    """The server wants no request for longer than a run waits."""

    def __init__(self, message: str, seconds: float) -> None:
        super().__init__(message)
        self.seconds = seconds


@dataclass(frozen=True)
class Reply:
    url: httpx.URL
    status: int
    headers: httpx.Headers
    content: bytes


def _retry_after(headers: httpx.Headers) -> float | None:
    value = headers.get("retry-after", "").strip()
    try:
        return float(value) if value.isdigit() else (parsedate_to_datetime(value) - datetime.now(UTC)).total_seconds()
    except (ValueError, TypeError):
        return None


def _inflated(content: bytes) -> bytes:
    """Servers send "deflate" with zlib's header and without."""
    has_header = content[:1] == b"x" and int.from_bytes(content[:2]) % 31 == 0
    stream = zlib.decompressobj(zlib.MAX_WBITS if has_header else -zlib.MAX_WBITS)
    content = stream.decompress(content, limits.NOTICE_BYTES + 1)
    if not stream.eof and len(content) <= limits.NOTICE_BYTES:
        raise EOFError("it is cut short")
    return content


def _decompressed(url: httpx.URL, content: bytes, headers: httpx.Headers) -> bytes:
    """httpx would unpack without a bound. Like browsers, it passes over a name that is no compression."""
    names = [name.lower() for name in headers.get_list("content-encoding", split_commas=True)]
    layers = [name for name in names if name in ("gzip", "x-gzip", "deflate", "br", "zstd", "compress")]
    if len(layers) > _COMPRESSIONS or {"br", "zstd", "compress"} & set(layers):
        raise FetchError(f"{url}: the reply is compressed as {', '.join(layers)[:100]}, which was not asked for")
    for layer in reversed(layers):
        try:
            if layer == "deflate":
                content = _inflated(content)
            else:
                content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.NOTICE_BYTES + 1)
        except (OSError, EOFError, zlib.error) as problem:
            raise httpx.DecodingError(f"the reply cannot be decompressed: {problem}") from None
        if len(content) > limits.NOTICE_BYTES:
            raise FetchError(f"{url}: once decompressed, {limits.TOO_LARGE}")
    return content


class Site:
    def __init__(self, url: str) -> None:
        may_hold_password = "@" in url
        try:
            self.url = httpx.URL(url)
        except (httpx.InvalidURL, UnicodeError) as problem:
            raise Unusable("the address is malformed" if may_hold_password else f"{url}: {problem}") from None
        if self.url.scheme not in ("http", "https") or not self.url.host:
            raise Unusable(f"{url}: " * (not may_hold_password) + "give an http, https or imaps address")
        password = self.url.password or secret(PASSWORD)
        self.url = self.url.copy_with(username=self.url.username, password="")  # It is neither printed nor stored.
        self._client = httpx.Client(
            headers={"User-Agent": f"{AGENT}/{__version__}", "Accept-Encoding": "identity"},
            timeout=TIMEOUT_SECONDS,
            verify=trust(),
            auth=(self.url.username, password) if self.url.username else None,
            trust_env=self.url.host not in _LOOPBACK,  # A proxy cannot reach this machine's own addresses.
        )
        self._robots: Protego | None = None
        self._delay = 0.0

    def close(self) -> None:
        self._client.close()

    def is_own(self, url: httpx.URL) -> bool:
        """The same host and port; http may move up to https, and not back."""
        return (url.host, url.port) == (self.url.host, self.url.port) and url.scheme in (self.url.scheme, "https")

    def _once(self, url: httpx.URL, headers: Mapping[str, str]) -> Reply:
        time.sleep(self._delay)
        content, deadline = bytearray(), time.monotonic() + _DOWNLOAD_SECONDS
        with self._client.stream("GET", url, headers=headers) as response:
            for chunk in response.iter_raw() if response.status_code == httpx.codes.OK else ():
                content += chunk
                if len(content) > limits.NOTICE_BYTES:
                    raise FetchError(f"{url}: {limits.TOO_LARGE}")
                if time.monotonic() > deadline:
                    raise FetchError(f"{url}: not finished after {_DOWNLOAD_SECONDS:g} seconds")
        body = _decompressed(url, bytes(content), response.headers) if content else b""
        return Reply(url, response.status_code, response.headers, body)

    def _with_retries(self, url: httpx.URL, headers: Mapping[str, str]) -> Reply:
        for attempt in range(ATTEMPTS):
            asked = None
            try:
                reply = self._once(url, headers)
            except (httpx.HTTPError, httpx.InvalidURL) as problem:
                if advice := distrust(problem):
                    raise FetchError(f"{url}: {advice}") from None
                trouble = str(problem) or type(problem).__name__
            else:
                if reply.status not in _TRY_AGAIN:
                    return reply
                trouble, asked = f"HTTP {reply.status}", _retry_after(reply.headers)
            if asked and asked > _LONGEST_WAIT_SECONDS:
                raise AskedToWait(
                    f"{url}: {trouble}; the server asks to wait {asked:.0f} seconds, so try again later", asked
                )
            if attempt + 1 < ATTEMPTS:
                time.sleep(BACKOFF_SECONDS * 2**attempt if asked is None else max(0, asked))
        raise FetchError(f"{url}: {trouble}, after {ATTEMPTS} attempts")

    def _follow(self, url: httpx.URL, headers: Mapping[str, str], robots: Protego | None) -> Reply:
        for hop in range(_REDIRECTS + 1):
            if not self.is_own(url):
                raise (FetchError if hop else Forbidden)(
                    f"{url}: {'a redirect leads' if hop else 'lies'} outside {self.url.host}"
                )
            if robots and not robots.can_fetch(str(url), AGENT):
                raise Forbidden(f"{url}: the site's robots.txt forbids it")
            reply = self._with_retries(url, headers)
            if reply.status == httpx.codes.NOT_MODIFIED or not (
                httpx.codes.is_redirect(reply.status) and "location" in reply.headers
            ):
                return reply
            url = url.join(reply.headers["location"])
        raise FetchError(f"{url}: more than {_REDIRECTS} redirects")

    def _rules(self) -> Protego:
        """No robots.txt allows all. One that cannot be had allows nothing."""
        if self._robots is None:
            reply = self._follow(self.url.join("/robots.txt"), {}, None)
            if reply.status not in (httpx.codes.OK, httpx.codes.NOT_FOUND, httpx.codes.GONE):
                raise FetchError(f"{reply.url}: HTTP {reply.status}, so what the site allows is not known")
            self._robots = Protego.parse(reply.content.decode("utf-8-sig", "replace"))
            if (delay := self._robots.crawl_delay(AGENT) or 0.0) > _LONGEST_WAIT_SECONDS:
                raise FetchError(
                    f"{reply.url}: asks for {delay:g} seconds between requests, more than this command waits"
                )
            self._delay = max(0.0, delay)
        return self._robots

    def get(self, url: httpx.URL, headers: Mapping[str, str] | None = None) -> Reply:
        """A reply with status 200, or 304 to a conditional request."""
        reply = self._follow(url, headers or {}, self._rules())
        if reply.status != httpx.codes.OK and not (headers and reply.status == httpx.codes.NOT_MODIFIED):
            raise FetchError(f"{url}: HTTP {reply.status}")
        return reply
