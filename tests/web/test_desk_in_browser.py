"""An evening on the server, with named users."""

import csv

import httpx
import pytest
from playwright.sync_api import expect

from avviso_parser import Archive
from tests.support.events import BOOK, DAY, ID, INSTRUMENTS, RIGHTS, put
from tests.support.servers import serving


@pytest.fixture
def archive(tmp_path, write):
    with Archive(tmp_path / "a.db") as archive:
        put(archive, RIGHTS)
        archive.load_instruments(write("instruments.csv", INSTRUMENTS), who="head")
        yield archive


@pytest.fixture
def tokens(archive):
    archive.set_policy(who="head", four_eyes=True)
    return {name: archive.add_user(name, who="head") for name in ("maker", "checker")}


@pytest.fixture
def url(archive, tmp_path):
    with serving(tmp_path / "a.db") as url:
        yield url


def test_one_supplies_the_other_approves_and_the_book_is_recorded(url, tokens, write, page):
    maker, checker = (
        page.context.browser.new_page(http_credentials={"username": "", "password": token}) for token in tokens.values()
    )
    maker.goto(f"{url}/?day={DAY}")
    maker.get_by_role("table", name="Due at the close").get_by_role("link", name=ID).click()
    maker.get_by_label("K", exact=True).fill("0.8")
    maker.keyboard.press("Enter")
    maker.get_by_role("button", name="Approve").click()
    expect(maker.get_by_role("alert")).to_contain_text("maker cannot approve")
    checker.goto(f"{url}/notices/{ID}")
    checker.get_by_role("button", name="Approve").click()
    checker.goto(f"{url}/?day={DAY}")
    expect(checker.get_by_role("table", name="Due at the close")).to_contain_text("approved by checker")
    checker.set_input_files("[name=positions]", write("book.csv", BOOK))
    checker.get_by_role("button", name="Show what changes").click()
    rows = checker.get_by_role("table", name="Rows").locator("tbody tr")
    expect(rows).to_have_count(3)
    expect(rows.nth(1)).to_contain_text("CL-1-15")
    with checker.expect_download() as download:
        checker.get_by_role("link", name="Download the book").click()
    with download.value.path().open() as file:
        assert [row["new_lot"] for row in csv.DictReader(file)] == ["1250", "1250", "1250", ""]
    checker.get_by_role("button", name="Record as booked").click()
    expect(checker.get_by_role("table", name="Recorded runs")).to_contain_text("by checker")
    checker.get_by_role("link", name="Audit").click()
    for words in ("makersupplied: k 0.8", "checkerapproved", "checkerbooked"):
        expect(checker.get_by_role("table", name="Audit")).to_contain_text(words)


def test_a_name_that_was_only_typed_signs_the_approval(url, archive, page):
    archive.supply(ID, who="maker", k="0.8")
    page.goto(f"{url}/notices/{ID}")
    page.get_by_label("Signing as").fill("checker")
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_role("region", name="Job")).to_contain_text("by checker")


def test_the_api_takes_the_name_from_the_login(url, tokens, archive):
    def post(name, path, **body):
        headers = {"Authorization": f"Bearer {tokens.get(name, name)}"}
        return httpx.post(f"{url}/api/{path}", json=body, headers=headers, trust_env=False, timeout=60)

    book = {"date": DAY, "positions": list(csv.DictReader(BOOK.splitlines())), "record": True}
    assert post("nobody", f"jobs/{ID}/inputs", inputs={"k": "0.8"}).status_code == 401
    assert post("maker", f"jobs/{ID}/inputs", who="someone else", inputs={"k": "0.8"}).status_code == 200
    assert post("maker", f"jobs/{ID}/approve", who="checker", revision=2).status_code == 409
    assert post("maker", "book", **book).status_code == 409
    assert post("checker", f"jobs/{ID}/approve", revision=2).status_code == 200
    answer = post("maker", "book", **book).json()
    assert (answer["booking"]["run"], answer["rows"][1]["account"], answer["rows"][1]["new_lot"]) == (1, "CL-1", 1250)
    assert [(each.who, each.action) for each in archive.dossier(ID).history] == [
        ("maker", "supplied"),
        ("checker", "approved"),
        ("maker", "booked"),
    ]
    for name in tokens:
        archive.revoke_user(name, who="head")
    assert [post(name, "book", **book).status_code for name in ("checker", "none")] == [401, 401]


def test_the_api_gives_no_advice_in_flags_and_passes_columns_through(url, archive):
    request = {"job": ID, "series": [{"code": "A", "price": "2.80", "desk": "north"}]}
    with httpx.Client(base_url=f"{url}/api", trust_env=False, timeout=60) as client:
        refusal, job = client.post("/adjust", json=request).json(), client.get(f"/jobs/{ID}").json()
        assert ("p_cum" in refusal["detail"], "--" in refusal["detail"] + job["hints"]["p_cum"]) == (True, False)
        (row,) = client.post("/adjust", json=request | {"inputs": {"k": "0.8"}}).json()
        assert (row["columns"]["desk"], row["approved_by"]) == ("north", "not approved")
        lone_surrogate = b'{"who": "\\ud800", "inputs": {"k": "0.8"}}'
        headers = {"Content-Type": "application/json"}
        assert client.post(f"/jobs/{ID}/inputs", content=lone_surrogate, headers=headers).status_code == 422
