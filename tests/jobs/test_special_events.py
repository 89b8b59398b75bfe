"""A one-for-one change, a parent whose part shrinks, a sum in another currency, and the hints that go with them."""

from decimal import Decimal

import pytest

from avviso_parser import adjust, build_job
from avviso_parser.models.result import error, errors_in
from tests.support.corpus import codes
from tests.support.results import read_as

MERGER, BASKET, DIVIDEND = "2006/10435", "2019/33064", "2005/13290"
ONE_FOR_ONE = {"event.new_shares": 1, "event.old_shares": 1, "formulas.price": "other", "formulas.lot": "other"}
ONE_FOR_ONE |= dict.fromkeys(("k", "base_lot", "adjusted_lot", "rounding.k_decimals", "rounding.price_decimals"))
ONE_FOR_ONE |= dict.fromkeys(("isin_policy.suffix", "isin_policy.repeat_suffix"))
SHRINKS = {"event.old_shares": 40, "event.kept_shares": 11, "event.new_shares": 29, "event.basket": None}
SHRINKS |= {"base_lot": 2500, "underlying": "Alfa", "event.other_company": "Beta"}


def one(job, **cells):
    (row,) = adjust(job, [{"code": "A", "price": "10.12345", **cells}])
    return row


@pytest.mark.parametrize("stated", [{}, {"k": 1, "event.new_shares": None}])
def test_one_for_one_changes_only_the_underlying(stated):
    job = build_job(read_as(MERGER, ONE_FOR_ONE | stated))
    assert (job.status, job.k, codes(job)) == ("ready", 1, set())
    for code, lot in (("A", None), ("AX", 1055)):
        row = one(job, code=code, lot=lot)
        assert (row.status, row.new_code, str(row.new_price), row.new_lot) == ("adjusted", code, "10.12345", lot)
        assert row.new_underlying == "Banca Tirrenia Nuova"


def test_one_for_one_takes_a_suffix_that_the_notice_gives():
    assert one(build_job(read_as(MERGER, ONE_FOR_ONE | {"isin_policy.suffix": "X"}))).new_code == "AX"


@pytest.mark.parametrize(
    ("values", "statuses", "inputs"),
    [
        ({"event.amount": "0.5"}, {}, {"p_other": "5"}),
        ({}, {"event.amount": "unreadable"}, {}),
        ({}, {"isin_policy.suffix": "unreadable"}, {}),
        ({}, {}, {"ratio": "2:1"}),
        ({}, {}, {"k": "0.5"}),
    ],
)
def test_what_is_not_surely_one_for_one_needs_the_rest(values, statuses, inputs):
    job = build_job(read_as(MERGER, ONE_FOR_ONE | values, statuses), **inputs)
    assert (job.status, "missing_field" in codes(job, "error")) == ("blocked", True)


def test_a_shrinking_parent_gives_a_basket_only_of_whole_or_stated_parts():
    job = build_job(read_as(BASKET, SHRINKS))
    assert one(job, lot=1000).deliverable == "275 Alfa + 725 Beta"
    row = one(job)
    assert (row.status, row.deliverable) == ("review", None)
    assert "687.5 + 1812.5" in row.reason and "`set event.basket" in row.reason
    assert "`set" not in one(job, lot=500).reason  # A basket that is set holds for the base lot.
    for base_lot in ("2500", "per_series"):
        stated = build_job(job, set={"basket": "688 Alfa, 1812 Beta", "base_lot": base_lot})
        assert one(stated, lot=2500).deliverable == "688 Alfa + 1812 Beta"
        assert one(stated, lot=688).status == "review"


def test_cash_beside_a_basket_is_left_to_a_person():
    row = one(build_job(read_as(BASKET, {"event.amount": "0.25"})))
    assert (row.status, "0.25 euro" in row.reason) == ("review", True)


def test_a_shrinking_parent_by_coefficient_needs_a_published_k():
    formulas = {"formulas.price": "times_k", "formulas.lot": "over_k", "event.method": "coefficient"}
    result = read_as(BASKET, SHRINKS | formulas | {"rounding.k_decimals": 6, "rounding.price_decimals": 4})
    job = build_job(result, p_cum="10", p_other="2", p_ex="8", standard_formula=True)
    assert (job.status, job.k, job.missing) == ("needs_input", None, ("k",))
    assert (build_job(result, k="1.25").status, build_job(result, k="1.25").findings) == ("ready", ())


def in_dollars(number, field="event.amount", **values):
    finding = error("foreign_currency", field, 'the sum is not in euro: "USD 0,40 per azione (circa 0,35 euro)."')
    return read_as(number, {field: None, **values}, {field: "unreadable"}, [finding])


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"p_ex": "9"},
        {"standard_formula": True},
        {"set": {"amount": "null"}},
        {"amount": "0.40"},
        {"set": {"amount": "0.4"}},
    ],
)
def test_dollars_are_never_taken_for_euro(inputs):
    job = build_job(in_dollars(DIVIDEND), p_cum="10", accept_unread=True, **inputs)
    (finding,) = errors_in(job.findings)
    assert (job.status, job.k, finding.code) == ("blocked", None, "foreign_currency")
    assert all("to euro" in advice for advice in (finding.message, *job.hints.values()))


@pytest.mark.parametrize(
    ("inputs", "k", "warnings"),
    [
        ({"amount": "0.37"}, "0.963", {"converted"}),
        ({"set": {"amount": "0.35"}}, "0.965", {"converted"}),
        ({"k": "0.96"}, "0.96", set()),
    ],
)
def test_a_sum_in_euro_or_a_published_k_settles_it(inputs, k, warnings):
    job = build_job(in_dollars(DIVIDEND), p_cum="10", **inputs)
    assert (job.status, job.k, codes(job) - {"formula_not_read"}) == ("ready", Decimal(k), warnings)


def test_a_merger_with_cash_in_dollars_is_not_held_to_its_ratio_alone():
    result = in_dollars(MERGER, **{"k": None, "adjusted_lot": None, "rounding.k_decimals": 6})
    assert (build_job(result).status, build_job(result).k) == ("blocked", None)
    assert build_job(result, k="0.6").status == "ready"


def test_converting_an_ordinary_dividend_does_not_deduct_it():
    result = in_dollars(DIVIDEND, "event.ordinary_dividend")
    assert "`set event.ordinary_dividend=EURO`" in build_job(result).hints["event.ordinary_dividend"]
    assert build_job(result, p_cum=12, set={"ordinary_dividend": "0.37"}).k == Decimal("0.9")


@pytest.mark.parametrize(
    ("values", "offered", "withheld"),
    [
        ({"formulas.k": "threshold"}, "`k`", "standard_formula"),
        ({"formulas.k": "other"}, "`k`", "standard_formula"),
        ({"formulas.k": "elsewhere"}, "only if you find it to be K = (P − amount) / P", "p_ex"),
        ({"formulas.k": "net_of_ordinary", "event.amount": None}, "`amount EURO`", "p_ex"),
        ({"formulas.price": "other"}, "by hand", "--"),
    ],
)
def test_no_hint_leads_to_another_formula_than_the_notices(values, offered, withheld):
    (hint,) = build_job(read_as(DIVIDEND, values)).hints.values()
    assert offered in hint and withheld not in hint
