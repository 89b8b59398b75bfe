"""The review pages in a real Chromium."""

import csv

import pytest
from playwright.sync_api import expect

from avviso_parser import Archive, parse
from tests.support import pdfs
from tests.support.corpus import DEMO, DEMO_SERIES
from tests.support.events import MOVED, put
from tests.support.results import clause, put_into, with_clauses
from tests.support.servers import serving

TEXT = DEMO.read_text("utf-8")
MARKUP = "</title></div><script>window.ran=1</script><svg onload=window.ran=1>"


@pytest.fixture
def url(tmp_path):
    with serving(tmp_path / "a.db") as url:
        yield url


def upload(page, url, name, data):
    page.goto(url)
    page.set_input_files("[name=files]", {"name": name, "mimeType": "application/octet-stream", "buffer": data})
    page.get_by_role("button", name="Read it").click()
    page.wait_for_url("**/notices/2021/7412")


def assert_lot_is_lit_in_both_halves(page):
    page.get_by_role("button", name="Base lot").last.click()
    for language in ("it", "en"):
        expect(
            page.locator(f'[data-half={language}] .lit[data-language={language}][data-fields~="base_lot"]')
        ).to_be_in_viewport(ratio=1)


def test_from_a_pdf_to_the_adjusted_series(page, url):
    upload(page, url, "notice.pdf", pdfs.with_reportlab(TEXT))
    assert_lot_is_lit_in_both_halves(page)
    page.keyboard.press("ArrowDown")
    expect(page.locator(".field[aria-pressed=true]")).to_contain_text("Decimals of K")
    page.get_by_label("K", exact=True).fill("0,8")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_role("region", name="Job")).to_contain_text("approved")
    page.set_input_files("[name=series]", DEMO_SERIES)
    page.get_by_role("button", name="Adjust", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download adjusted series").click()
    with download.value.path().open() as file:
        rows = [(row["new_code"], row["new_price"], row["new_lot"]) for row in csv.DictReader(file)]
    assert rows == [
        ("FDA1F2.80X", "2.2400", "1250"),
        ("FDA1R3.20X", "2.5600", "1250"),
        ("FDA1I2.6531Y", "2.1225", "1319"),
    ]


def test_a_conflict_is_settled_and_a_stale_approval_is_refused(page, url, tmp_path):
    page.goto(url)
    page.get_by_label("Or paste its text").fill(TEXT.replace("1,000", "100"))
    page.get_by_role("button", name="Read it").click()
    expect(page.locator(".readings b")).to_have_text(["1000", "100"])
    page.get_by_role("button", name="Use this").first.click()
    expect(page.get_by_role("table", name="History")).to_contain_text("corrected: base_lot 1000")
    page.get_by_label("Cum price").fill("1")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("not below the cum price")
    page.get_by_label("Cum price").fill("3")
    page.keyboard.press("Enter")
    expect(page.get_by_role("region", name="Job")).to_contain_text("K 0.857143")
    with Archive(tmp_path / "a.db") as archive:
        archive.supply("2021/7412", who="another", p_cum="4")
        page.get_by_role("button", name="Approve").click()
        expect(page.get_by_role("alert")).to_contain_text("has changed")
        assert archive.dossier("2021/7412").approved_by is None


@pytest.mark.parametrize("make", [str.encode, pdfs.with_reportlab])
def test_unread_clauses_come_first_and_are_accepted_beside_their_words(page, url, tmp_path, make):
    data, matters = make(TEXT), "Long orders still on the book"
    kinds = [clause("Si calcola", "read"), clause("I long order", "routine"), clause("Ogni serie")]
    result = with_clauses(parse(data), *kinds, clause(matters, matters=True, language="en"))
    with Archive(tmp_path / "a.db") as archive:
        put_into(archive, result, data)
        page.goto(f"{url}/notices/2021/7412")
        expect(page.locator("blockquote")).to_have_text([matters, "Ogni serie"])
        expect(page.get_by_role("note", name="Legend").locator(".clause")).to_have_count(4)
        expect(page.locator("[data-half=en] .matters")).to_be_in_viewport()
        assert [page.locator(f"[data-half=it] .{look}").count() for look in ("read", "routine", "unread")] == [1, 1, 1]
        page.get_by_role("button", name="Show source").last.click()
        expect(page.locator("[data-half=it] .unread.chosen")).to_be_in_viewport()
        page.get_by_role("button", name="Accept this clause").click()
        expect(page.get_by_role("region", name="Unread clauses")).to_contain_text("Accepted unread")
        assert [each.quote for each in archive.job("2021/7412").inputs.accepted_clauses] == [matters]


def test_markup_in_a_notice_or_its_name_runs_nothing(page, url, avviso, write, tmp_path):
    text = TEXT.replace("IDEM –", f"IDEM {MARKUP}").replace("quella sera", MARKUP)
    upload(page, url, "<svg onload=window.ran=1>.txt", text.encode())
    avviso("explain", write("<svg onload=window.ran=1>.txt", text), "--html", tmp_path / "page.html")
    for address in (page.url, f"{url}/notices", (tmp_path / "page.html").as_uri()):
        page.goto(address)
        expect(page.locator("body")).to_contain_text("<script>window.ran=1</script>")
        assert (page.evaluate("window.ran"), page.locator("[onload]").count()) == (None, 0)


@pytest.mark.parametrize("make", [str.encode, pdfs.with_fpdf, lambda text: pdfs.drawn(text, order="columns")])
def test_the_page_that_stands_alone(page, avviso, write, tmp_path, make):
    assert avviso("explain", write("notice", make(TEXT)), "--html", tmp_path / "page.html").code == 0
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "page.html").as_uri())
    assert_lot_is_lit_in_both_halves(page)
    assert [url for url in requests if not url.startswith("data:")] == [page.url]


def test_a_moved_day_is_shown_applied_and_the_job_dismissed(page, url, tmp_path):
    with Archive(tmp_path / "a.db") as archive:
        put(archive, TEXT)
        archive.supply("2021/7412", who="maker", p_cum="3")
        archive.approve("2021/7412", who="checker")
        put(archive, MOVED)
    page.goto(f"{url}/notices/2021/7412")
    expect(page.get_by_role("status")).to_contain_text("approval was withdrawn")
    expect(page.locator(".readings b")).to_have_text(["2021-03-12", "2021-03-19"])
    page.get_by_role("button", name="Apply the change").click()
    day = page.get_by_role("button", name="Last cum day")
    expect(day).to_contain_text("2021-03-19 notice 2021/7430; read as 2021-03-12")
    expect(page.get_by_label("Cum price")).to_have_value("")
    page.get_by_text("Remark, dismiss").click()
    page.get_by_label("Reason or remark").fill(MARKUP)
    page.get_by_role("button", name="Dismiss the job").click()
    expect(page.get_by_role("table", name="History")).to_contain_text(MARKUP)
    page.goto(f"{url}/queue")
    expect(page.get_by_text("Nothing is waiting")).to_be_visible()
