"""A notice that disagrees with itself, or stops short, never gives a wrong value quietly."""

from collections import Counter
from datetime import date

import pytest

from avviso_parser import JobError, adjust, build_job, parse_text
from tests.support import damage
from tests.support.corpus import ABSENT, DEMO, REAL, attempt, cases, codes, differences, fixture_cases
from tests.support.generator import facts, render

FACTS = facts(
    1, layout="table", event="rights_issue", lot=2500, suffix="X", repeat_suffix="Y", price_decimals=4, k_decimals=6
)
FACTS = FACTS.but(issued=date(2021, 3, 10), last_cum=date(2021, 3, 12), number=7000, reference=6990, ratio=(2, 5))
ROW = [{"code": "A", "price": "2"}]


@pytest.mark.parametrize(
    ("change", "field", "settled"),
    [
        ({"lot": 5000}, "base_lot", "2.500"),
        ({"lot": None}, "base_lot", "2500"),
        ({"last_cum": date(2021, 3, 19)}, "effective.last_cum_date", "12/03/2021"),
        ({"reference": 6991}, "references", "6990 2021-03-10 terms"),
        ({"k_decimals": 8}, "rounding.k_decimals", "6"),
        ({"price_decimals": 2}, "rounding.price_decimals", "4"),
        ({"suffix": "W"}, "isin_policy.suffix", "x"),
        ({"repeat_suffix": "XX"}, "isin_policy.repeat_suffix", "Y"),
        ({"ratio": (3, 5)}, "event.new_shares", "2"),
        ({"contracts": ("stock_future", "stock_option")}, "contract_types", "stock_option"),
        ({"company": "Olio Maggio"}, "underlying", "B7B"),
    ],
)
def test_one_changed_value_blocks_the_job_until_it_is_set(change, field, settled):
    italian = FACTS.but(company="B7B", contracts=("stock_option",))
    result = parse_text(render(italian, italian.but(**change)))
    assert [(f.code, f.field) for f in result.findings if f.severity == "error"] == [("language_conflict", field)]
    assert differences(result, {field: None}) == {}
    assert result.evidence[field].status == "conflict"
    assert len({span.value for span in result.evidence[field].spans}) == 2

    job = build_job(result, k="0.8")
    assert job.status == "blocked"
    with pytest.raises(JobError, match=f"`set {field}="):
        adjust(job, ROW)
    (row,) = adjust(build_job(job, set={field: settled}), ROW)
    assert (row.new_code, str(row.new_price), row.new_lot) == ("AX", "1.6000", 3125)


@pytest.mark.parametrize(
    ("old", "new", "field"),
    [
        ("A_{ex} = 500", "A_{ex} = 5000", "base_lot"),
        ("negoziazioni del 14", "negoziazioni del 13", "effective.last_cum_date"),
        ("seduta del 14", "seduta del 21", "effective.last_cum_date"),
        ("n. 446", "n. 447", "references"),
        ("n. 443 del 13", "n. 443 del 12", "references"),
        ("quarta", "terza", "rounding.price_decimals"),
        ('"X"', '"Y"', "isin_policy.suffix"),
    ],
)
def test_one_changed_value_in_a_real_notice(shared, old, new, field):
    text = (shared / "notices" / "2011-455.txt").read_text("utf-8")
    findings = parse_text(text.replace(old, new, 1)).findings
    assert [(f.code, f.field) for f in findings if f.severity == "error"] == [("language_conflict", field)]


def _assert_safe_when_cut(text, expected, step):
    needed = {"kind", "contract_types", "event.type", "effective.ex_date", "rounding.price_decimals", "base_lot"}
    needed |= {"isin_policy.suffix", "isin_policy.repeat_suffix"}
    for length in range(0, len(text), step):
        if result := attempt(text[:length]):
            for path, (read, wanted) in differences(result, expected).items():
                assert read in (None, ABSENT) or (path == "references" and all(each in wanted for each in read)), length
                assert path not in needed or codes(result, "error"), length


def test_a_fixture_cut_anywhere():
    _assert_safe_when_cut(DEMO.read_text("utf-8"), dict(cases(DEMO.parent))[DEMO], 5)


@pytest.mark.parametrize("name", REAL)
def test_a_real_notice_cut_anywhere(shared, name):
    path = shared / "notices" / f"{name}.txt"
    _assert_safe_when_cut(path.read_text("utf-8"), dict(cases(path.parent))[path], 23)


@pytest.mark.parametrize(("path", "expected"), fixture_cases(), ids=lambda value: getattr(value, "name", ""))
def test_damage_is_never_silent_where_the_other_half_holds_the_truth(path, expected):
    text = path.read_text("utf-8")
    counts = damage.tally(text, expected, rounds=4)
    # Wrapping and footers take nothing away, so a notice in one language must survive them too.
    kinds = damage.KINDS if damage.has_two_halves(text) else ("re-wrap", "page footer")
    assert Counter({key: count for key, count in counts.items() if key[0] in kinds and key[2] == "silent"}) == {}
