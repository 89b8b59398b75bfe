"""Every notice with expected values: the real ones, the reference layouts and the fixtures."""

import shutil

import pytest

from avviso_parser import parse, parse_text
from avviso_parser.models.paths import fingerprint, flatten
from tests.conftest import require
from tests.support.corpus import FALSE_STOPS, FIXTURES, REAL, assert_right, cases, codes, fixture, fixture_cases
from tests.support.generator import cover, facts, half, render


@pytest.mark.parametrize("folder", ["notices", "layouts", "pdf-quirks"])
def test_reference_notices(shared, folder):
    found = [case for case in cases(shared / folder) if "ocr" not in case[1].get("findings", ())]
    assert found
    for path, expected in found:
        assert_right(parse(path), expected)


def test_reference_scan(shared):
    require(shutil.which("tesseract"), "Tesseract")
    path = shared / "pdf-quirks" / "scanned.pdf"
    assert_right(parse(path), dict(cases(path.parent))[path])


@pytest.mark.parametrize("name", REAL)
def test_text_and_pdf_of_a_real_notice_agree_in_every_field(shared, name):
    text, pdf = (parse(shared / "notices" / f"{name}.{kind}") for kind in ("txt", "pdf"))
    assert fingerprint(text.notice) == fingerprint(pdf.notice)
    assert codes(text) | codes(pdf) <= {"conditional", "date_deferred", "contract_wording"}


@pytest.mark.parametrize(("path", "expected"), fixture_cases(), ids=lambda value: getattr(value, "name", ""))
def test_fixture(path, expected):
    result, text = parse(path), path.read_bytes().decode()
    assert_right(result, expected)
    assert list(result.evidence) == list(flatten(result.notice))
    for evidence in result.evidence.values():
        assert evidence.spans if evidence.status == "stated" else evidence.reason
        assert all(text[span.start : span.end] == span.quote for span in evidence.spans)


def test_the_list_of_false_stops_has_no_notice_to_spare():
    assert {number for number in FALSE_STOPS if "unread_clause" not in codes(parse(fixture(number)))} == set()


def test_no_fixture_goes_without_expected_values():
    assert set(FIXTURES.glob("*/*.txt")) == {path for path, _ in fixture_cases()}


def test_the_lot_is_shown_in_both_languages_with_its_page(shared):
    spans = parse(shared / "notices" / "2011-455.pdf").evidence["base_lot"].spans
    assert [(span.language, span.page, span.quote) for span in spans] == [("it", 2, "500"), ("en", 4, "500")]


@pytest.mark.parametrize(
    ("name", "path", "status"),
    [
        ("2010-141", "base_lot", "per_series"),
        ("2010-141", "effective.ex_date", "derived"),
        ("2004-12564", "effective.ex_date", "stated"),
        ("2004-12564", "isin_policy.new_isin", "not_stated"),
        ("2010-15137", "effective.last_cum_date", "deferred"),
    ],
)
def test_status_says_why(shared, name, path, status):
    assert parse(shared / "notices" / f"{name}.txt").evidence[path].status == status


@pytest.mark.parametrize("block", range(6))
def test_parse_undoes_render(block):
    for seed in range(block * 50, block * 50 + 50):
        result = parse_text(render(facts(seed)))
        assert_right(result, facts(seed).expected)
        assert codes(result) <= {"conditional"}, seed


@pytest.mark.parametrize("language", ["it", "en"])
def test_one_language_alone_is_read_and_said_to_be(language):
    for each in map(facts, range(60)):
        result = parse_text(cover(each) + half(each, language))
        assert_right(result, each.expected | {"findings": ["single_language"]})


def test_english_may_come_first():
    for each in map(facts, range(30)):
        assert_right(parse_text(cover(each) + half(each, "en") + half(each, "it")), each.expected)
