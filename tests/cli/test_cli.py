"""The commands, end to end."""

import json
import re

import pytest
import typer

from avviso_parser import __version__
from avviso_parser.cli import application
from tests.support.corpus import DEMO, DEMO_SERIES, fixture

SERIES = "code,type,price,lot\nA,call,2.00,1000\n"


def new(row):
    return row["k"], row["new_code"], row["new_price"], row["new_lot"]


def test_bper_from_its_terms(shared, avviso, write):
    terms = ("--p-cum", "1.895", "--ratio", "8:5", "--subscription-price", "0.90")
    ran = avviso(
        "adjust", shared / "notices" / "2020-25375.pdf", "--series", write("s.csv", SERIES), *terms, "--format", "csv"
    )
    assert (ran.code, new(ran.rows[0])) == (0, ("0.676882", "AX", "1.3538", "1477"))


def test_a_second_adjustment_under_two_real_notices(shared, avviso, write):
    series = ("--series", write("s.csv", "code,price,lot\nAX,2,1100\n"), "--k", "0.8", "--format", "csv")
    assert new(avviso("adjust", shared / "notices" / "2010-141.txt", *series).rows[0]) == (
        "0.8",
        "AXX",
        "1.6000",
        "1375",
    )
    pirelli = ("adjust", shared / "notices" / "2010-15137.pdf", *series)
    refused = avviso(*pirelli)
    assert (refused.code, refused.out) == (1, "")
    assert "--last-cum-date" in refused.err
    assert new(avviso(*pirelli, "--last-cum-date", "2010-10-22").rows[0]) == ("0.8", "AY", "1.6000", "1375")
    assert "after the notice's deadline" in avviso(*pirelli, "--last-cum-date", "2010-11-05").err


@pytest.mark.parametrize(("name", "lot"), [("2004-12564", "6250"), ("2011-455", "625")])
def test_futures_start_from_the_notices_lot(shared, avviso, write, name, lot):
    series = write("s.csv", "code,type,price\nF,future,2\n")
    ran = avviso("adjust", shared / "notices" / f"{name}.pdf", "--series", series, "--k", "0.8", "--format", "csv")
    assert new(ran.rows[0]) == ("0.8", "FX", "1.6000", lot)


def test_a_job_without_k_names_the_flag_and_the_notice(shared, avviso):
    ran = avviso("job", shared / "notices" / "2011-455.txt")
    assert (ran.code, json.loads(ran.out)["missing"]) == (0, ["k"])
    assert "--k" in ran.err
    assert "2011/446" in ran.err


def test_the_form_layout_needs_no_input(shared, avviso, write):
    series = write("s.csv", "code,price,lot\nA,0.45,5000\n")
    ran = avviso("adjust", shared / "layouts" / "form-reverse-split.txt", "--series", series, "--format", "csv")
    assert new(ran.rows[0]) == ("10", "AX", "4.5000", "500")


def test_notices_find_their_coefficient_in_any_order(avviso, write):
    sources = map(fixture, ("2022/38702", "2020/19527", "2022/38416", "2020/20188"))
    series = write("s.csv", "code,price,underlying\nA,1,Credito Valdorcia 1874\nB,1,Farmaceutici Nove\n")
    assert [row["k"] for row in avviso("adjust", *sources, "--series", series, "--format", "csv").rows] == [
        "0.844228",
        "1.945468",
    ]


def test_one_bad_file_does_not_stop_the_others(avviso, write, tmp_path):
    write("in/a.txt", "")
    write("in/deeper/b.txt", DEMO.read_bytes())
    ran = avviso("parse", tmp_path / "in", tmp_path / "absent.pdf", "-", "--format", "json", stdin=DEMO.read_bytes())
    assert (ran.code, [result["source"]["name"] for result in json.loads(ran.out)]) == (2, ["b.txt", "<stdin>"])
    assert "a.txt: the file is empty" in ran.err
    assert "absent.pdf: No such file" in ran.err


def test_parse_as_csv(avviso, write):
    (row,) = avviso("parse", write("=evil.txt", DEMO.read_bytes()), "--format", "csv").rows
    assert (row["file"], row["base_lot"], row["event.subscription_price"]) == ("'=evil.txt", "1000", "1.50")


def test_validate_exit_codes(avviso, write):
    text = DEMO.read_text("utf-8")
    italian, conflict = (
        write("it.txt", text[: text.index("RIGHTS ISSUE: IMPACT ON THE")]),
        write("c.txt", text.replace("1,000", "100")),
    )
    runs = [(DEMO, "--strict"), (italian,), (italian, "--strict"), (conflict,)]
    assert [avviso("validate", *run).code for run in runs] == [0, 0, 1, 1]


@pytest.mark.parametrize("k", ["0", "-0.5", "NaN", "inf", "1e5", "", "0.0000001"])
def test_a_bad_k_writes_nothing(avviso, tmp_path, k):
    ran = avviso("adjust", DEMO, "--series", DEMO_SERIES, f"--k={k}", "-o", tmp_path / "out.csv")
    assert (ran.code, list(tmp_path.iterdir())) == (2, [])
    assert ran.err.startswith("error: --k")


def test_a_malformed_row_leaves_the_output_as_it_was(avviso, write, tmp_path):
    series, out = write("s.csv", SERIES + "B,put,two,1000\n"), write("out.csv", "yesterday")
    for target in (("-o", out), ("-o", tmp_path / "out.xlsx"), ("--format", "csv"), ()):
        ran = avviso("adjust", DEMO, "--series", series, "--k", "0.8", *target)
        assert (ran.code, ran.out, out.read_text()) == (2, "", "yesterday")
        assert 's.csv, row 3: price "two" is not a number' in ran.err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.csv", "s.csv"]


def test_a_lot_that_rounds_to_zero(avviso, write):
    ran = avviso(
        "adjust", fixture("2013/24518"), "--series", write("s.csv", SERIES + "B,put,1,12\n"), "--format", "csv"
    )
    assert (ran.code, [(row["status"], row["new_lot"]) for row in ran.rows]) == (
        1,
        [("adjusted", "40"), ("review", "")],
    )
    assert "s.csv, row 3: B: the lot 12 ÷ 25 rounds to zero" in ran.err


def test_an_input_is_never_overwritten(avviso, write, tmp_path):
    series, notice = write("s.csv", SERIES), write("n.txt", DEMO.read_bytes())
    (tmp_path / "link.csv").symlink_to(series)
    for target in (series, notice, tmp_path / "link.csv"):
        assert avviso("adjust", notice, "--series", series, "--k", "0.8", "-o", target).code == 2
    assert (series.read_text(), notice.read_bytes()) == (SERIES, DEMO.read_bytes())


def test_no_row_adjusted_is_an_error(avviso, write):
    ran = avviso("adjust", DEMO, "--series", write("s.csv", "code,price,underlying\nA,2,Officine\n"), "--k", "0.8")
    assert ran.code == 1
    assert "no row was adjusted" in ran.err
    assert (
        avviso(
            "adjust",
            DEMO,
            "--series",
            write("s.csv", "code,price,underlying\nA,2,Officine\n"),
            "--k",
            "0.8",
            "--set",
            "underlying=Officine",
        ).code
        == 0
    )


@pytest.mark.parametrize(
    "command", [("parse",), ("explain",), ("validate",), ("adjust", "--series", DEMO_SERIES, "--p-cum", "3")]
)
def test_output_is_plain_and_fits_80_columns(avviso, write, command):
    notice = write("n.txt", DEMO.read_text("utf-8").replace("RIGHTS ISSUE", "RIGHTS ISSUE \x1b[31m[red]", 1))
    out = avviso(command[0], notice, *command[1:]).out
    assert "\x1b" not in out
    assert 0 < max(map(len, out.splitlines())) <= 80


@pytest.mark.parametrize("command", typer.main.get_command(application()).commands)
def test_each_help_has_an_example(avviso, command):
    out = avviso(command, "--help").out
    assert f"Example:\n    avviso {command}" in out
    assert max(map(len, out.splitlines())) <= 80


def test_version(avviso):
    assert avviso("--version").out == f"avviso {__version__}\n"


def test_the_help_has_every_command_once_under_its_task(avviso):
    listed = re.findall(r"^  ([a-z]+)  ", avviso("--help").out, re.MULTILINE)
    assert sorted(listed) == sorted(typer.main.get_command(application()).commands)
    assert "Book the evening:\n  instruments" in avviso("--help").out
