"""A lot and price decimals for each contract type."""

import pytest

from avviso_parser import InputError, adjust, build_job, parse
from tests.support.corpus import DEMO, codes, fixture
from tests.support.results import read_as, reading

ID, K_ID = "2022/38416", "2022/38702"
LOTS = {"base_lot": None, "options.base_lot": 500, "futures.base_lot": 100}
DECIMALS = {"rounding.price_decimals": None, "options.price_decimals": 4, "futures.price_decimals": 3}


def by_type(values, number=ID, **statuses):
    common = {path: "per_contract" for path, value in values.items() if value is None and "s." not in path}
    return read_as(number, {"contract_types": ("stock_option", "stock_future")} | values, common | statuses)


def row(job, **cells):
    (row,) = adjust(job, [{"code": "A", "price": "10", **cells}])
    return row.status, row.new_price and str(row.new_price), row.new_lot


def errors(job):
    return [(finding.code, finding.field) for finding in job.findings if finding.severity == "error"]


def test_each_row_takes_the_values_of_its_type():
    job = build_job(by_type(LOTS | DECIMALS), k="0.912347")
    assert row(job, type="call") == ("adjusted", "9.1235", 548)
    assert row(job, type="future") == ("adjusted", "9.123", 110)
    assert (job.base_lot, job.origins["futures.base_lot"], job.origins["options.price_decimals"]) == (
        None,
        "notice",
        "notice",
    )


def test_a_row_without_a_type_is_left_for_review_only_where_the_type_matters():
    lots, decimals = (build_job(by_type(values), k="0.8") for values in (LOTS, DECIMALS))
    assert row(lots) == row(decimals, lot=100) == ("review", None, None)
    assert row(lots, lot=100) == ("adjusted", "8.0000", 125)
    assert row(build_job(lots, set={"contract_types": "stock_future"})) == ("adjusted", "8.0000", 125)


def test_each_adjusted_type_needs_its_values():
    lacking = by_type(LOTS | DECIMALS | {"futures.base_lot": None, "options.price_decimals": None})
    assert errors(lacking) == [("missing_field", "options.price_decimals"), ("missing_field", "futures.base_lot")]
    job = build_job(lacking, k="0.8", set={"futures.base_lot": "1.000", "options.price_decimals": "0"})
    assert (row(job, type="future"), row(job, type="put")) == (("adjusted", "8.000", 1250), ("adjusted", "8", 625))
    own = build_job(by_type(LOTS | {"futures.base_lot": None}, **{"futures.base_lot": "per_series"}), k="0.8")
    assert row(own, type="future") == ("review", "8.0000", None)


def test_a_common_setting_holds_for_every_type():
    job = build_job(by_type(LOTS | DECIMALS), k="0.8", set={"base_lot": "500", "price_decimals": "4"})
    assert row(job) == row(job, type="future") == ("adjusted", "8.0000", 625)
    assert [f.field for f in job.findings if f.code == "overridden"] == ["futures.base_lot", "futures.price_decimals"]
    both = build_job(job, set={"futures.base_lot": "200"})
    assert (row(both, type="call")[2], row(both, type="future")[2]) == (625, 250)


def test_a_setting_for_one_type_leaves_the_others():
    job = build_job(by_type({}), k="0.8", set={"options.base_lot": "per_series"})
    assert (row(job, type="call")[0], row(job, type="future")[2]) == ("review", 1250)
    assert (job.origins["futures.base_lot"], codes(job)) == ("notice", {"overridden"})
    with pytest.raises(InputError, match="about stock_option only"):
        build_job(parse(DEMO), set={"futures.base_lot": "100"})


@pytest.mark.parametrize(
    ("published", "wrong"),
    [
        ({}, None),
        ({"futures.adjusted_lot": 119}, "futures.adjusted_lot"),
        ({"futures.base_lot": 1000, "futures.adjusted_lot": 1185}, "futures.base_lot"),
    ],
)
def test_the_lots_of_the_k_notice_are_checked_for_each_type(published, wrong):
    # With K 0.844228, 500 gives 592.26 and 100 gives 118.45.
    lots = {"base_lot": None, "adjusted_lot": None, "options.adjusted_lot": 592, "futures.adjusted_lot": 118}
    job = build_job(by_type(LOTS), by_type(lots | published, K_ID))
    assert errors(job) == [("arithmetic", wrong)] * bool(wrong)


def test_a_notice_is_checked_against_its_own_lots_for_each_type():
    stated = {"k": "0.8", "adjusted_lot": None, "options.adjusted_lot": 625, "futures.adjusted_lot": 126}
    assert errors(by_type(LOTS | stated)) == [("arithmetic", "futures.adjusted_lot")]


def test_a_truncated_lot_in_the_k_notice_fits_only_a_notice_that_truncates():
    truncated = read_as(K_ID, {"adjusted_lot": 1184})  # 1184.51
    assert errors(build_job(parse(fixture(ID)), truncated)) == [("arithmetic", "adjusted_lot")]
    assert row(build_job(read_as(ID, {"rounding.lot_rule": "down"}), truncated))[::2] == ("adjusted", 1184)


def test_the_fields_are_shown_only_where_they_differ_and_stand_last_in_csv(avviso, monkeypatch, tmp_path):
    def shown():
        avviso("explain", fixture(ID), "--html", tmp_path / "page.html")
        return [avviso("parse", DEMO).out, avviso("explain", DEMO).out, (tmp_path / "page.html").read_text("utf-8")]

    assert not any("futures.base_lot" in text or "Base lot, futures" in text for text in shown())
    reading(monkeypatch, by_type(LOTS))
    assert all("futures.base_lot" in text and "dividend_futures" not in text for text in shown())
    (cells,) = avviso("parse", DEMO, "--format", "csv").rows
    assert list(cells)[-12:-8] == ["errors", "warnings", "event.kept_shares", "options.base_lot"]
    assert (cells["base_lot"], cells["futures.base_lot"]) == ("", "100")
