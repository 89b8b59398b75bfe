"""K and the adjustment, against published figures and an independent calculation."""

import decimal
import json
import math
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from avviso_parser import Series, adjust, build_job, parse, parse_text
from tests.support.corpus import DEMO, fixture
from tests.support.generator import facts, render

RESULT = parse_text(
    render(facts(3, event="rights_issue", k_decimals=6, price_decimals=4, suffix="X", repeat_suffix="Y"))
)
KS = st.integers(1, 30_000_000).map(lambda n: Decimal(n).scaleb(-6))
PRICES = st.integers(1, 9_999_999).map(lambda n: Decimal(n).scaleb(-4))
LOTS = st.integers(1, 100_000)
TIES = st.sampled_from(["up", "even", "down"])


def test_every_published_coefficient(shared, avviso):
    published = json.loads((shared / "engine" / "published-k.json").read_text("utf-8"))
    assert len(published) == 14
    for case in published:
        inputs = dict(case["inputs"])
        if "new_shares" in inputs:
            inputs["ratio"] = f"{inputs.pop('new_shares')}:{inputs.pop('old_shares')}"
        flags = [word for name, value in inputs.items() for word in (f"--{name.replace('_', '-')}", value)]
        ran = avviso("k", case["event"], *flags, "--decimals", case["decimals"])
        assert (ran.code, Decimal(ran.out), ran.err) == (0, Decimal(case["published_k"]), ""), case["id"]


def test_the_working_is_shown(avviso):
    lines = avviso("k", "bonus_issue", "--ratio", "1:8", "--explain").out.splitlines()
    assert (lines[:2], lines[-1]) == (["K = V / (V + N)", "  = 8 / (8 + 1)"], "0.888889")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("extraordinary_dividend --p-cum 2 --amount 2", "at or above the cum price 2"),
        ("extraordinary_dividend --p-cum 2 --amount 1.5 --ordinary-dividend 0.5", "at or above the cum price"),
        ("extraordinary_dividend --p-cum 2 --amount 1 --ordinary-dividend 2", "ordinary dividend 2 is not below"),
        ("split --ratio 0:1", '--ratio "0:1": it should be greater than 0'),
        ("split --ratio 1:5", "is no split"),
        ("split --ratio 5", "NEW:OLD"),
        ("split --ratio 99999999:1", "rounds to zero"),
        ("rights_issue --p-cum 1 --ratio 1:2 --subscription-price 1", "pass the published K"),
        ("rights_issue --p-cum 1 --p-ex 2", "swapped"),
        ("rights_issue --p-cum 1", "needs --ratio and --subscription-price"),
        ("share_assignment --p-cum 1 --ratio 1:1 --p-other 3", "at or above the cum price"),
        ("merger --ratio 1:2 --amount 1", "needs --p-other"),
        ("close_out", "has no K"),
        ("buyback", "the events are rights_issue"),
    ],
)
def test_impossible_terms(avviso, arguments, message):
    ran = avviso("k", *arguments.split())
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err


def nearest(value, ties):
    half = Fraction(1, 2)
    return {"up": math.floor(value + half), "down": math.ceil(value - half), "even": round(value)}[ties]


@given(KS, st.lists(st.tuples(PRICES, LOTS, st.integers(-50, 50)), min_size=1, max_size=8), TIES)
def test_against_fractions(k, table, ties):
    series = [Series(code=f"S{n}", price=price, lot=lot, quantity=held) for n, (price, lot, held) in enumerate(table)]
    rows = adjust(build_job(RESULT, k=k, ties=ties), series)
    assert [row.series for row in rows] == series
    for row, (price, lot, held) in zip(rows, table, strict=True):
        exact_price, exact_lot = Fraction(price) * Fraction(k), lot / Fraction(k)
        new_price, new_lot = Fraction(nearest(exact_price * 10_000, ties), 10_000), nearest(exact_lot, ties)
        assert (row.new_price or 0, row.new_lot or 0) == (new_price, new_lot)
        assert row.status == ("adjusted" if new_price and new_lot else "review")
        if new_lot:
            change = new_price * new_lot - Fraction(price) * lot
            assert row.rounding_difference == change * held
            assert abs(change) <= exact_price / 2 + Fraction(new_lot, 20_000)
            assert abs(Fraction(row.unrounded_lot) - exact_lot) <= Fraction(1, 2_000_000)


@pytest.mark.parametrize(
    ("ties", "prices", "lots"),
    [
        ("up", ["0.5001", "0.5002"], [13, 18]),
        ("even", ["0.5000", "0.5002"], [12, 18]),
        ("down", ["0.5000", "0.5001"], [12, 17]),
    ],
)
def test_exact_ties(ties, prices, lots):
    by_half = adjust(
        build_job(RESULT, k="0.5", ties=ties), [{"code": "A", "price": p, "lot": 1} for p in ("1.0001", "1.0003")]
    )
    by_lot = adjust(build_job(RESULT, k="0.4", ties=ties), [{"code": "A", "price": 1, "lot": lot} for lot in (5, 7)])
    assert ([str(row.new_price) for row in by_half], [row.new_lot for row in by_lot]) == (prices, lots)


def test_the_callers_decimal_context_does_not_matter():
    def run():
        jobs = [build_job(parse(DEMO), p_cum="3.123456"), build_job(parse(fixture("2008/16951")), p_cum="3.42")]
        rows = [{"code": "A", "price": "1.234,5678", "lot": "1.055", "quantity": "-12345", "expiry": "2009-03"}]
        return [row.model_dump_json() for job in jobs for row in adjust(job, [*rows, {**rows[0], "expiry": "2021-06"}])]

    plain = run()
    with decimal.localcontext(prec=1, rounding=decimal.ROUND_DOWN, traps=[decimal.Inexact, decimal.Rounded]):
        assert run() == plain
