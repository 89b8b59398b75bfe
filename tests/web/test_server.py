"""The API and the guards, against a real server on loopback."""

import importlib.util
import re
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from avviso_parser import limits
from tests.support import pdfs
from tests.support.corpus import DEMO
from tests.support.generator import facts, render
from tests.support.servers import serving

TOKEN = "a-token-for-these-tests"


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        serving(tmp_path_factory.mktemp("server") / "a.db") as url,
        httpx.Client(base_url=url, timeout=60, trust_env=False) as client,
    ):
        client.post("/api/notices", files={"file": ("notice.txt", DEMO.read_bytes())}).raise_for_status()
        yield client


def csrf(client):
    return re.search(r'name="csrf" value="(.+?)"', client.get("/").text)[1]


def test_the_api_from_notice_to_series(client):
    job = "/api/jobs/2021/7412"
    assert [row["missing"] for row in client.get("/api/jobs", params={"company": "altavilla"}).json()] == [["p_cum"]]
    request = {"job": "2021/7412", "series": [{"code": "A", "price": "2.80"}]}
    assert client.post("/api/adjust", json=request).status_code == 409
    seen = client.get("/api/notices/2021/7412").json()["job_revision"]
    ready = client.post(f"{job}/inputs", json={"who": "maker", "inputs": {"p_cum": "3"}}).json()
    assert client.post(f"{job}/approve", json={"who": "checker", "revision": seen}).status_code == 409
    assert client.post(f"{job}/approve", json={"who": "checker", "revision": seen + 1}).status_code == 200
    for chosen in ("2021/7412", ready):
        (row,) = client.post("/api/adjust", json=request | {"job": chosen}).json()
        assert (row["new_code"], row["new_price"], row["new_lot"]) == ("AX", "2.4000", 1167)
    assert {"/api/parse", "/api/notices", "/api/jobs", "/api/adjust"} <= set(
        client.get("/openapi.json").json()["paths"]
    )


@pytest.mark.parametrize(
    ("path", "request_", "status", "message"),
    [
        ("/api/parse", {"files": {"file": ("x.pdf", b"%PDF-1.4 broken")}}, 422, "x.pdf: the PDF is damaged"),
        ("/api/parse", {}, 422, "file"),
        ("/api/jobs/2021/1/inputs", {"json": {"who": "a", "inputs": {}}}, 404, "not in the archive"),
        ("/api/jobs/2021/7412/inputs", {"json": {"who": "a", "inputs": {"k": "NaN"}}}, 422, "should be a number"),
        ("/api/jobs/2021/7412/inputs", {"json": {"who": "a", "inputs": {"who": "b"}}}, 422, "no input"),
        ("/api/jobs/2021/7412/inputs", {"json": {"who": "a", "inputs": {"set": 5}}}, 422, "`set`"),
        (
            "/api/adjust",
            {"json": {"job": "2021/7412", "series": [{"code": "A"}], "inputs": {"p_cum": 3}}},
            422,
            "code and price",
        ),
    ],
)
def test_bad_requests(client, path, request_, status, message):
    response = client.post(path, **request_)
    assert response.status_code == status
    assert message in response.json()["detail"]


def test_twenty_clients_at_once(client):
    notices = [(each, pdfs.with_fpdf(render(each))) for each in map(facts, range(20))]

    def parse_five_times(notice):
        each, data = notice
        with httpx.Client(base_url=client.base_url, timeout=120, trust_env=False) as own:
            answers = [
                own.post("/api/parse", files={"file": ("n.pdf", data)}).raise_for_status().json()[0]["notice"]
                for _ in range(5)
            ]
        return {(a["number"], a["base_lot"], a["effective"]["last_cum_date"]) for a in answers} == {
            (each.number, each.lot, str(each.last_cum))
        }

    with ThreadPoolExecutor(20) as pool:
        assert list(pool.map(parse_five_times, notices)) == [True] * 20


def test_host_origin_and_csrf(client):
    assert client.get("/", headers={"Host": "rebound.example"}).status_code == 400
    form = {"csrf": csrf(client), "name": "ops"}
    assert client.post("/who", data=form, headers={"Origin": str(client.base_url).rstrip("/")}).status_code == 303
    for origin in ("http://other.example", "null"):
        assert client.post("/who", data=form, headers={"Origin": origin}).status_code == 403
        assert client.post("/api/parse", files={"file": ("n", b"x")}, headers={"Origin": origin}).status_code == 403
    for path in (
        "/notices",
        *(f"/notices/2021/7412/{action}" for action in ("supply", "correct", "approve", "accept", "adjust")),
    ):
        assert client.post(path, data={"csrf": "guessed", "revision": "1"}).status_code == 403


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/", 200),
        ("/notices", 200),
        ("/failures", 200),
        ("/notices/2021/7412", 200),
        ("/notices/2021/1", 404),
        ("/downloads/x", 404),
    ],
)
def test_every_page_has_a_policy_and_no_outside_asset(client, path, status):
    response = client.get(path)
    assert response.status_code == status
    assert "default-src 'none'" in response.headers["content-security-policy"]
    assert not re.search(r'(?:src|href)="(?:https?:)?//', response.text)


def test_uploads_are_capped_with_or_without_a_length(client):
    start = b'--b\r\nContent-Disposition: form-data; name="file"; filename="n"\r\n\r\n'
    chunks = [start, *[b"x" * limits.MB] * (limits.UPLOAD_BYTES // limits.MB), b"\r\n--b--\r\n"]
    for content in (b"".join(chunks), iter(chunks)):
        assert (
            client.post(
                "/api/parse", content=content, headers={"Content-Type": "multipart/form-data; boundary=b"}
            ).status_code
            == 413
        )


def test_a_token_is_asked_of_everyone(tmp_path):
    with serving(tmp_path / "a.db", "--token", TOKEN) as url, httpx.Client(base_url=url, trust_env=False) as client:
        tries = [
            {},
            {"auth": ("ops", "wrong")},
            {"auth": ("ops", TOKEN)},
            {"headers": {"Authorization": f"Bearer {TOKEN}"}},
        ]
        assert [client.get("/api/jobs", **each).status_code for each in tries] == [401, 401, 200, 200]


def test_another_address_is_refused_without_a_token(avviso, tmp_path, monkeypatch):
    monkeypatch.setattr("socket.create_server", lambda *_, **__: pytest.fail("it must not get as far as listening"))
    ran = avviso("serve", "--db", tmp_path / "a.db", "--host", "0.0.0.0")
    assert (ran.code, "needs a token" in ran.err) == (2, True)


def test_without_the_extra_it_says_how_to_get_it(avviso, tmp_path, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    assert 'pip install ".[serve]"' in avviso("serve", "--db", tmp_path / "a.db").err
