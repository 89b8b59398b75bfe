"""`avviso fetch` against HTTP servers on loopback."""

import gzip
import json
import ssl
import threading
import time
import zlib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from avviso_parser import limits
from avviso_parser.cli import fetch_commands
from avviso_parser.fetch import site
from tests.support.dovecot import certificate

PDF = b"%PDF-1.4 one %%EOF\n"
GZIP = {"Content-Encoding": "gzip"}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        self.server.authorization = self.headers["Authorization"]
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

    def start(routes, tls=None):
        server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        server.routes, server.requests, server.closing = routes, [], threading.Event()
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.url = f"http{'s' * bool(tls)}://127.0.0.1:{server.server_port}"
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
        b'<!DOCTYPE rss [<!ENTITY a "b">]><rss><channel><item><link>/n/1</link></item></channel></rss>',
        b'<rss version="2.0"><channel><item><guid>7</guid><title>A & B</title><link>/n/1</link></item></channel></rss>',
        b'<feed xmlns="http://www.w3.org/2005/Atom"><id>f</id><entry><id>urn:1</id>'
        b'<link rel="edit" href="/e"/><link href="/n/1"/></entry></feed>',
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
        (PDF[:12], "cut short"),
        (PDF + b"7 0 obj <<", "cut short"),
        ((200, GZIP, gzip.compress(PDF, mtime=0)[:-9]), "cannot be decompressed"),
        (
            (200, {"Content-Encoding": "gzip, gzip"}, gzip.compress(gzip.compress(PDF * 999, mtime=0), mtime=0)),
            "once decompressed",
        ),
        ((200, {"Content-Encoding": "deflate"}, zlib.compress(PDF * 999)), "once decompressed"),
        ((200, {"Content-Encoding": "br"}, PDF), "compressed as br"),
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


def test_a_long_retry_after_ends_the_run(start, fetch):
    busy = (429, {"Retry-After": "86400"}, b"")
    routes = {"/a.pdf": PDF, "/b.pdf": [busy, PDF + b"2"], "/c.pdf": PDF + b"3"}
    server = start({"/list": (200, {"ETag": '"1"'}, page("a.pdf", "b.pdf", "c.pdf"))} | routes)
    ran, files = fetch(server)
    assert (ran.code, files, server.requests[-1], "asks to wait 86400" in ran.err) == (1, [PDF], "/b.pdf", True)
    assert fetch(server)[1] == [PDF, PDF + b"2", PDF + b"3"]


@pytest.mark.parametrize(
    ("name", "pack"),
    [("gzip", gzip.compress), ("deflate", zlib.compress), ("deflate", lambda b: zlib.compress(b)[2:-4])],
)
def test_a_compressed_reply(start, fetch, name, pack):
    assert fetch(start({"/list": page("a.pdf"), "/a.pdf": (200, {"Content-Encoding": name}, pack(PDF))}))[1] == [PDF]


def rows(*links):
    cells = "".join(f'<tr><td>12/03/2024</td><td><a href="{link}">Apri</a></td></tr>' for link in links)
    menus = '<nav><li><a href="/2023">2023</a></li></nav><ul><li><a href="/about">About</a></li></ul>'
    return f"{menus}<table>{cells}</table>".encode()


@pytest.mark.parametrize(
    "own_page",
    [
        b'<a href="/d/1.pdf">Testo</a><footer><a href="/privacy.pdf">Privacy</a></footer>',
        b'<iframe src="/pdfjs/viewer.html?file=%2Fd%2F1.pdf"></iframe>',
        b'<embed src="/get?id=1" type="application/pdf">',
        b'<object data="/get?id=1"></object>',
        b'<a href="/n/2">Next</a><a href="/get?id=1">Scarica</a>',
        b'<meta http-equiv="Refresh" content="0; URL=/d/1.pdf">',
        (302, {"Location": "/viewer.html?file=/d/1.pdf"}, b""),
        PDF,
    ],
)
def test_a_rows_page_or_viewer_is_followed_once(start, fetch, own_page):
    routes = {"/d/1.pdf": PDF, "/get?id=1": PDF, "/viewer.html?file=/d/1.pdf": b"<html></html>"}
    server = start({"/list": rows("/n/1"), "/n/1": own_page} | routes)
    for _ in range(2):
        ran, files = fetch(server)
        assert (ran.code, files, server.requests.count("/n/1"), "skipped" in ran.err) == (0, [PDF], 1, False)


@pytest.mark.parametrize(
    ("listing", "options"),
    [
        (b'<div class="r"><b>1.2.24</b><a href="/n/1">Apri</a></div><div class="r">2.2.24</div>', ()),
        (b"<rss><channel><item><link>/n/1</link></item></channel></rss>", ()),
        (page("/n/1"), ("--match", "/n/")),
        (rows("/n/1"), ("--match", "/d/")),
    ],
)
def test_other_ways_to_a_rows_page(start, fetch, listing, options):
    ran, files = fetch(start({"/list": listing, "/n/1": page("/d/1.pdf"), "/d/1.pdf": PDF}), *options)
    assert (ran.code, files) == (0, [PDF])


def test_rows_are_followed_one_level_and_within_robots_txt(start, fetch):
    routes = {
        "/robots.txt": b"User-agent: *\nDisallow: /closed/\n",
        "/list": (200, {"ETag": '"1"'}, rows("/a.pdf", "/closed/1", "/n/2", "/n/3")),
        "/a.pdf": PDF,
        "/n/2": page("/closed/2.pdf"),
        "/n/3": rows("/n/4"),
        "/3.pdf": PDF + b"3",
    }
    ran, files = fetch(server := start(routes))
    assert (files, ran.err.count("robots.txt forbids"), "/n/3: this row's page shows no PDF" in ran.err) == (
        [PDF],
        2,
        True,
    )
    assert server.requests == ["/robots.txt", "/list", "/a.pdf", "/n/2", "/n/3"]
    routes["/n/3"] = page("/3.pdf")
    assert fetch(server)[1] == [PDF, PDF + b"3"]


@pytest.mark.parametrize(
    ("media_type", "listing"),
    [
        ("text/html", '<a href="/d/€.pdf">1</a>'),
        (
            "text/xml",
            '<?xml version="1.0"?><!-- <b> --><rss><channel><item><link>/d/€.pdf</link></item></channel></rss>',
        ),
        (
            "application/atom+xml",
            '<feed xmlns="http://www.w3.org/2005/Atom" xml:base="/d/"><entry><link href="€.pdf"/></entry></feed>',
        ),
    ],
)
@pytest.mark.parametrize("charset", ["iso-8859-15", "utf-8"])
def test_the_http_charset_and_xml_base(start, fetch, media_type, listing, charset):
    answer = (200, {"Content-Type": f"{media_type}; charset={charset}"}, listing.encode(charset))
    assert fetch(start({"/list": answer, "/d/%E2%82%AC.pdf": PDF}))[1] == [PDF]


def test_a_page_is_not_done_for_a_pdf_that_every_page_shows(start, fetch):
    routes = {"/n/1": page("/rules.pdf"), "/n/2": page("/rules.pdf"), "/rules.pdf": PDF, "/2.pdf": PDF + b"2"}
    server = start({"/list": (200, {"ETag": '"1"'}, rows("/n/1", "/n/2"))} | routes)
    assert fetch(server)[1] == [PDF]
    server.routes["/n/2"] = page("/rules.pdf", "/2.pdf")
    assert fetch(server)[1] == [PDF, PDF + b"2"]


def test_a_viewer_beside_its_pdf(start, fetch):
    viewer = "/viewer.html?file=/a.pdf"
    ran, files = fetch(start({"/list": page(viewer, "/a.pdf"), viewer: b"<html></html>", "/a.pdf": PDF}))
    assert (ran.code, files, "skipped" in ran.err) == (0, [PDF], False)


def test_the_state_of_the_first_release_holds(start, fetch, write):
    server = start({"/list": page("a.pdf", "b.pdf"), "/b.pdf": PDF})
    state = {"version": 1, "listings": {f"{server.url}/list": {}}, "files": {f"{server.url}/a.pdf": "0a.pdf"}}
    write("in/.avviso-fetch.json", json.dumps(state))
    ran, files = fetch(server)
    assert (ran.code, files, ran.err) == (0, [PDF], "1 new, 1 fetched before.\n")


def test_a_private_authority_must_be_named(start, fetch, tmp_path_factory, monkeypatch):
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(*(pair := certificate(tmp_path_factory.mktemp("tls"))))
    server = start({"/list": page("a.pdf"), "/a.pdf": PDF}, tls)
    ran, files = fetch(server)
    assert (ran.code, files, "SSL_CERT_FILE" in ran.err) == (2, [], True)
    monkeypatch.setenv("SSL_CERT_FILE", str(pair[0]))
    assert fetch(server)[1] == [PDF]


def test_a_sites_password_is_neither_printed_nor_stored(start, fetch, monkeypatch, tmp_path):
    server = start({"/list": page("a.pdf"), "/a.pdf": PDF})
    server.url = server.url.replace("//", "//Aladdin:sesame@")
    ran, _ = fetch(server)
    assert (ran.code, "sesame" in ran.err + ran.out, server.authorization) == (0, False, "Basic QWxhZGRpbjpzZXNhbWU=")
    server.url = server.url.replace(":sesame", "")
    monkeypatch.setenv(site.PASSWORD, "open sesame")
    assert (fetch(server)[1], server.authorization) == ([PDF], "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==")  # RFC 7617
    assert "sesame" not in (tmp_path / "in" / ".avviso-fetch.json").read_text()


def test_repeating_outlasts_faults_and_waits_as_asked(start, fetch, monkeypatch):
    pauses = []

    def sleep(seconds):
        pauses.append(seconds)
        if len(pauses) == 4:
            raise KeyboardInterrupt

    monkeypatch.setattr(fetch_commands, "time", type("Clock", (), {"sleep": sleep}))
    monkeypatch.setattr(fetch_commands.signal, "signal", lambda *_: None)
    listings = [(404, {}, b""), (429, {"Retry-After": "900"}, b""), page("a.pdf"), page("a.pdf")]
    ran, files = fetch(start({"/list": listings, "/a.pdf": PDF}), "--every", "5m")
    assert (ran.code, files, pauses) == (0, [PDF], [300, 900, 300, 300])
    assert ran.err.splitlines()[-2:] == ["1 new, 0 fetched before.", "Stopped."]


@pytest.mark.parametrize("interval", ["0", "-5", "soon", "nan", "25h"])
def test_a_bad_interval(start, fetch, interval):
    ran, _ = fetch(start({}), "--every", interval)
    assert (ran.code, "no interval" in ran.err) == (2, True)


def test_a_malformed_feed(start, fetch):
    ran, _ = fetch(start({"/list": b"<rss><channel><item><title>&#xFFFFFFFFF;</title></item></channel></rss>"}))
    assert (ran.code, "the feed is malformed" in ran.err) == (2, True)
