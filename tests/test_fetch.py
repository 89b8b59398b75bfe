"""`avviso fetch` against HTTP servers on loopback."""

import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from avviso_parser import limits
from avviso_parser.fetch import site

PDF = b"%PDF-1.4 one"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        answer = self.server.routes.get(self.path, (404, {}, b""))
        answer = answer.pop(0) if isinstance(answer, list) else answer
        status, headers, body = (200, {}, answer) if isinstance(answer, bytes) else answer
        if status is None:
            self.server.closing.wait(5)
            return
        unchanged = "ETag" in headers and self.headers["If-None-Match"] == headers["ETag"]
        self.send_response(304 if unchanged else status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(b"" if unchanged else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def start():
    servers = []

    def start(routes):
        server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        server.routes, server.requests, server.closing = routes, [], threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        servers.append(server)
        return server

    yield start
    for server in servers:
        server.closing.set()
        server.shutdown()
        server.server_close()


@pytest.fixture
def waits(monkeypatch):
    waited = []
    monkeypatch.setattr(site, "time", type("Clock", (), {"sleep": waited.append, "monotonic": time.monotonic}))
    return waited


@pytest.fixture
def fetch(avviso, tmp_path, waits):
    def fetch(server, *options):
        ran = avviso("fetch", f"{server.url}/list", "--into", tmp_path / "in", *options)
        return ran, sorted(
            path.read_bytes() for path in tmp_path.rglob("*") if path.is_file() and not path.name.startswith(".")
        )

    return fetch


def page(*links):
    return "".join(f'<a href="{link}">avviso</a>' for link in links).encode()


def test_only_new_notices_are_fetched_and_requests_are_conditional(start, fetch, tmp_path):
    named = (200, {"Content-Disposition": 'attachment; filename="../../up.pdf"'}, PDF)
    server = start(
        {
            "/list": (200, {"ETag": '"1"'}, page("a/..%2Fup.pdf", "/about.html")),
            "/a/..%2Fup.pdf": named,
            "/b.pdf": PDF + b"2",
        }
    )
    ran, files = fetch(server)
    assert (ran.code, files) == (0, [PDF])
    assert [(path.parent.name, "up" in path.name) for path in tmp_path.rglob("*.pdf")] == [("in", False)]
    assert "has not changed" in fetch(server)[0].err
    server.routes["/list"] = (200, {"ETag": '"2"'}, page("a/..%2Fup.pdf", "b.pdf#page=2"))
    assert fetch(server)[1] == [PDF, PDF + b"2"]
    assert server.requests.count("/a/..%2Fup.pdf") == 1


@pytest.mark.parametrize(
    "feed",
    [
        b"<rss><channel><link>/home</link><item><link>/n/1</link></item></channel></rss>",
        b'<rss><channel><item><link>/story</link><enclosure url="/n/1" type="application/pdf"/></item></channel></rss>',
        b'<feed xmlns="http://www.w3.org/2005/Atom"><link href="/list"/><entry><link href="n/1"/></entry></feed>',
    ],
)
def test_feeds(start, fetch, feed):
    ran, files = fetch(start({"/list": feed, "/n/1": PDF}))
    assert (ran.code, files) == (0, [PDF])


def test_links_without_a_pdf_ending_can_be_matched(start, fetch):
    assert fetch(start({"/list": page("/get?id=1", "/home"), "/get?id=1": PDF}), "--match", "get?id=")[1] == [PDF]


def test_robots_txt_is_obeyed_across_redirects(start, fetch, waits):
    routes = {
        "/robots.txt": b"User-agent: *\nDisallow: /closed/*.pdf\nCrawl-delay: 2\n",
        "/list": page("/closed/a.pdf", "/b.pdf", "/c.pdf"),
    }
    server = start(routes | {"/b.pdf": (302, {"Location": "/closed/b.pdf"}, b""), "/c.pdf": PDF})
    ran, files = fetch(server)
    assert (files, ran.err.count("robots.txt forbids"), 2 in waits) == ([PDF], 2, True)
    assert not any("closed" in path for path in server.requests)


@pytest.mark.parametrize("robots", [b"User-agent: avviso-parser\nDisallow: /\n", (500, {}, b""), (403, {}, b"")])
def test_nothing_is_fetched_without_leave(start, fetch, robots):
    server = start({"/robots.txt": robots, "/list": page("a.pdf")})
    assert (fetch(server)[0].code, set(server.requests)) == (2, {"/robots.txt"})


def test_it_stays_on_the_named_host(start, fetch):
    other = start({"/a.pdf": PDF})
    server = start(
        {
            "/list": page(f"{other.url}/a.pdf", "/b.pdf", "file:///a.pdf"),
            "/b.pdf": (301, {"Location": f"{other.url}/a.pdf"}, b""),
        }
    )
    ran, files = fetch(server)
    assert (ran.code, files, other.requests) == (1, [], [])


def test_retry_after_is_obeyed(start, fetch, waits):
    ran, files = fetch(
        start({"/list": page("a.pdf"), "/a.pdf": [(429, {"Retry-After": "7"}, b""), (503, {}, b""), PDF]})
    )
    assert (ran.code, files, [wait for wait in waits if wait]) == (0, [PDF], [7, 2])


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (b"<html>Please sign in</html>", "an HTML page came in place of a PDF"),
        ((500, {}, b""), "HTTP 500, after 3 attempts"),
        ((429, {"Retry-After": "86400"}, b""), "asks to wait 86400 seconds"),
        ((404, {}, b""), "HTTP 404"),
        ((None, {}, b""), "timed out"),
        ((302, {"Location": "/a.pdf"}, b""), "more than 5 redirects"),
        ((200, {"Content-Length": "500"}, PDF), "after 3 attempts"),
        (PDF + b" " * 2000, "larger than"),
    ],
)
def test_an_alarm_spares_the_other_notices_and_is_tried_again(start, fetch, monkeypatch, answer, message):
    monkeypatch.setattr(limits, "NOTICE_BYTES", 1000)
    monkeypatch.setattr(site, "TIMEOUT_SECONDS", 0.5 if message == "timed out" else 20)
    server = start({"/list": (200, {"ETag": '"1"'}, page("a.pdf", "b.pdf")), "/a.pdf": answer, "/b.pdf": PDF})
    ran, files = fetch(server)
    assert (ran.code, files) == (1, [PDF])
    assert message in ran.err
    server.routes["/a.pdf"] = PDF + b"2"
    assert fetch(server)[1] == [PDF, PDF + b"2"]


@pytest.mark.parametrize("listing", [b"", page("/about.html"), b"<rss><channel/></rss>"])
def test_a_page_without_links_is_an_alarm(start, fetch, listing):
    ran, _ = fetch(start({"/list": listing}))
    assert (ran.code, "no link to a notice" in ran.err) == (1, True)
