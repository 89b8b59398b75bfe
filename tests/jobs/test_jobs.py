"""From a notice to a job, and from jobs to series, for each event."""

import json
from datetime import date
from decimal import Decimal

import pytest

from avviso_parser import AvvisoError, InputError, JobError, adjust, build_job, load_job, parse, parse_text
from tests.extract.test_wording import notice
from tests.support.corpus import DEMO, codes, fixture
from tests.support.generator import facts, render


def job_of(number, *coefficient, **inputs):
    return build_job(parse(fixture(number)), *(parse(fixture(each)) for each in coefficient), **inputs)


def one(job, **cells):
    (row,) = adjust(job, [{"code": "A", "price": "10", **cells}])
    return row


@pytest.mark.parametrize(
    ("number", "missing", "inputs", "k", "lot"),
    [
        ("2007/5873", (), {}, "0.952381", 525),
        ("2014/11276", (), {}, "0.925926", 1080),  # 25 / 27
        ("2013/24518", (), {}, "25", 400),
        ("2024/22905", (), {}, "0.2", 500),
        ("2018/14733", (), {}, "1.111111", 900),
        ("2006/10435", (), {}, "0.625", 1600),
        ("2022/38416", ("p_cum",), {"p_cum": "2,157"}, "0.844228", 1185),
        ("2003/4127", ("k",), {"p_cum": 4, "p_ex": 3}, "0.75", 3333),
        ("2005/13290", ("p_cum",), {"p_cum": 12}, "0.9", 556),
        (
            "2016/9184",
            ("p_cum",),
            {"p_cum": "10.28"},
            "0.925",
            1081,
        ),  # The notice's formula deducts the ordinary dividend.
        ("2020/19527", ("p_other",), {"p_other": "26.40"}, "1.945468", 51),
        ("2012/8746", ("k",), {"p_cum": "5.15", "standard_formula": True}, "0.912621", 548),
    ],
)
def test_each_event_needs_only_its_prices(number, missing, inputs, k, lot):
    bare = job_of(number)
    assert (bare.status, bare.missing) == ("needs_input" if missing else "ready", missing)
    assert all(f"`{name}" in bare.hints[name] for name in missing)
    job = job_of(number, **inputs)
    assert (job.k, one(job).new_lot) == (Decimal(k), lot)


def test_a_threshold_or_a_formula_elsewhere_takes_the_standard_one_only_when_asked():
    prices = {"p_cum": "6", "p_other": "1.80"}
    assert job_of("2015/7608", **prices).missing == ("k",)
    assert "2015/7606" in job_of("2015/7608").hints["k"]
    asked = job_of("2015/7608", **prices, standard_formula=True)
    assert (asked.k, codes(asked)) == (Decimal("0.95"), {"standard_formula"})  # (6 − 0.24 − 0.06) / 6


def test_with_warrants_attached_k_must_be_supplied():
    assert job_of("2009/9362", p_cum="1", standard_formula=True).missing == ("k",)


def test_an_ordinary_dividend_is_deducted_only_when_passed():
    result = parse_text(notice(terms="Dividendo ordinario di 2 euro e dividendo straordinario di 1 euro."))
    assert build_job(result, p_cum=10).k == Decimal("0.9")
    assert build_job(result, p_cum=10, ordinary_dividend=2).k == Decimal("0.875")


def test_a_published_k_wins_and_a_disagreement_blocks():
    assert job_of("2022/38416", "2022/38702", p_cum="2.157").status == "ready"
    for job in (job_of("2022/38416", "2022/38702", p_cum="2.2"), job_of("2022/38416", "2022/38702", k="0.8")):
        assert (job.k, job.status, codes(job, "error")) == (Decimal("0.844228"), "blocked", {"arithmetic"})
        assert job.origins["k"] == "coefficient_notice"


def test_a_published_k_needs_no_formula_and_no_possible_terms():
    assert build_job(parse_text(notice(k="K = Pcum / Pex, alla sesta cifra decimale.")), k="0.9").status == "ready"
    assert build_job(parse(DEMO), k="1", p_cum="1.2").status == "ready"


def test_a_pair_that_does_not_belong_together_is_refused():
    with pytest.raises(InputError, match="does not belong to 2022/38416: it is about Farmaceutici"):
        job_of("2022/38416", "2020/20188")
    elsewhere = parse_text(fixture("2022/38702").read_text("utf-8").replace("38416", "38415"))
    with pytest.raises(InputError, match="refers to notice 2022/38415"):
        build_job(parse(fixture("2022/38416")), elsewhere)
    with pytest.raises(InputError, match="publishes K; give it together"):
        job_of("2022/38702")


def test_k_is_rounded_to_the_notices_decimals_with_a_note():
    job = build_job(parse(DEMO), k="0,20837017")
    assert (str(job.k), codes(job)) == ("0.208370", {"highly_dilutive"})
    assert "rounded to 0.208370" in job.notes[0]
    assert {name: job.origins[name] for name in ("k", "base_lot", "ex_date", "rounding.lot_rule")} == {
        "k": "user",
        "base_lot": "notice",
        "ex_date": "computed",
        "rounding.lot_rule": "policy",
    }


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"lots": "5"}, "no such field"),
        ({"number": "5"}, "no such field"),
        ({"base_lot": "0"}, "greater than 0"),
        ({"base_lot": "many"}, "integer"),
        ({"k": "-1"}, "greater than 0"),
        ({"event.type": "party"}, "choose from rights_issue"),
        ({"event.amount": "1"}, "no such term"),
        ({"last_cum_date": "9999-12-31"}, "the year must be"),
    ],
)
def test_a_bad_setting(settings, message):
    with pytest.raises(InputError, match=message):
        build_job(parse(DEMO), set=settings)


def test_a_setting_is_checked_like_a_reading():
    assert "not_trading_day" in codes(build_job(parse(DEMO), last_cum_date="2021-03-13"), "error")
    job = build_job(parse(DEMO), set={"event.type": "bonus_issue"})
    assert (job.k, codes(job)) == (Decimal("0.714286"), {"overridden"})


def test_a_merger_and_a_conversion_replace_the_underlying():
    assert one(job_of("2006/10435")).new_underlying == "Banca Tirrenia Nuova"
    assert one(job_of("2018/14733")).new_underlying == "Società Elettrica del Tànaro ordinary"


def test_a_basket_keeps_the_strike_and_stated_quantities_win():
    row = one(job_of("2019/33064"))
    assert (row.k, row.new_price, row.new_code) == (None, 10, "AX")
    assert row.deliverable == "1000 Editoriale L'Araldo Padano + 600 Radiofrequenze Po"
    assert one(job_of("2019/33064", set={"basket": "1812 Old + 688 New"})).deliverable == "1812 Old + 688 New"
    assert one(job_of("2019/33064"), lot=1055).status == "review"
    assert one(job_of("2019/33064", set={"basket": "null"}), lot=1055).deliverable.endswith("+ 633 Radiofrequenze Po")


def test_a_close_out_is_reported_and_never_adjusted():
    row = one(job_of("2023/35211"))
    assert (row.status, row.k, row.new_price, row.new_code) == ("review", None, None, None)
    assert "closed out" in row.reason
    with pytest.raises(InputError, match="has no K"):
        job_of("2023/35211", k="0.5")


@pytest.mark.parametrize(
    ("expiry", "status"),
    [("2009-03-20", "adjusted"), ("2009-06", "unchanged"), ("2008-09-19", "unchanged"), ("", "review")],
)
def test_only_the_named_expiries_are_touched(expiry, status):
    assert one(job_of("2008/16951", "2008/17644"), expiry=expiry).status == status


@pytest.mark.parametrize(
    ("cells", "status", "code", "lot"),
    [
        ({}, "adjusted", "AX", 1250),
        ({"underlying": "FONDERIE D’ALTAVILLA S.p.A."}, "adjusted", "AX", 1250),
        ({"underlying": "Fonderie d'Altavilla risp"}, "unchanged", None, None),
        ({"underlying": "Fonderie d'Altavilla Immobili"}, "unchanged", None, None),
        ({"underlying": "Altavilla"}, "review", None, None),
        ({"type": "future"}, "unchanged", None, None),
        ({"code": "AX", "lot": 800}, "adjusted", "AY", 1000),
        ({"code": "AX"}, "review", "AY", None),
        ({"code": "AY", "lot": 800}, "review", None, 1000),
        ({"code": "LUX", "suffix": ""}, "adjusted", "LUXX", 1250),
        ({"suffix": "X", "lot": 800}, "adjusted", "AY", 1000),
    ],
)
def test_which_rows_change_and_how(cells, status, code, lot):
    row = one(build_job(parse(DEMO), k="0.8"), **cells)
    assert (row.status, row.new_code, row.new_lot) == (status, code, lot)


def two_jobs():
    first = facts(
        5,
        company="QRS",
        event="split",
        ratio=(3, 1),
        lot=100,
        suffix="X",
        repeat_suffix="Y",
        k_decimals=6,
        price_decimals=4,
    )
    first = first.but(issued=date(2021, 3, 10), last_cum=date(2021, 3, 12))
    second = first.but(number=first.number + 1, event="reverse_split", ratio=(1, 3), last_cum=date(2021, 4, 9))
    return [build_job(parse_text(render(each))) for each in (second, first)]


def test_jobs_run_in_date_order_and_round_at_each_step():
    row = one(two_jobs(), price="1")
    assert (row.new_code, str(row.new_price), row.new_lot) == ("AY", "0.9999", 100)
    assert row.adjusted_by == tuple(job.id for job in reversed(two_jobs()))


def test_a_job_does_not_adjust_its_own_output_and_the_next_builds_on_it():
    second, first = two_jobs()
    once = adjust(first, [{"code": "A", "price": "1"}])
    (again,) = adjust(first, once)
    assert (again.status, again.new_code, again.new_price) == ("unchanged", "AX", Decimal("0.3333"))
    assert adjust(second, [again])[0].new_price == Decimal("0.9999")
    with pytest.raises(JobError, match="same contracts on the same day"):
        adjust([first, first], once)


def test_a_job_file_is_the_same_bytes_each_time_and_takes_further_inputs(avviso, write, tmp_path):
    ran = avviso("job", DEMO)
    assert ran.data == avviso("job", write("renamed.txt", DEMO.read_bytes())).data
    assert build_job(load_job(write("job.json", ran.data)), p_cum="3") == build_job(parse(DEMO), p_cum="3")
    for change, message in (
        ({"status": "ready"}, "ready job must have"),
        ({"k": "NaN"}, "finite"),
        ({"schema_version": 2}, "upgrade"),
    ):
        with pytest.raises(InputError, match=message):
            load_job(write("bad.json", json.dumps(json.loads(ran.out) | change)))


def test_a_withdrawn_job_file_is_refused(avviso, write):
    path = write("2021-7412.r2.json", avviso("job", DEMO, "--k", "0.8").data)
    write("2021-7412.r2.withdrawn", "")
    with pytest.raises(JobError, match="withdrawn"):
        load_job(path)
    assert avviso("adjust", path, "--series", write("s.csv", "code,price\nA,2\n")).code == 1


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: build_job(DEMO), "what parse or load_job returns"),
        (lambda: adjust(parse(DEMO), []), "what build_job or load_job returns"),
        (lambda: adjust(build_job(parse(DEMO), k=1), {"code": "A", "price": 2}), "list of rows"),
        (lambda: parse(DEMO.read_text("utf-8")), "use parse_text"),
    ],
)
def test_a_slip_in_calling_the_library_is_explained(slip, message):
    with pytest.raises(AvvisoError, match=message):
        slip()
