"""The evening's book: instruments, recording, alarms, four eyes and the audit."""

import csv
import hashlib
import json
import os
import signal
import subprocess
import sys
from datetime import date

import pytest

from avviso_parser import Archive, ArchiveError, InputError, JobError, load_job
from tests.support.events import BOOK, CORRECTED, DAY, ID, INSTRUMENTS, MOVED, POSTPONED, RIGHTS, k_notice, put


@pytest.fixture
def archive(db, write):
    with Archive(db) as archive:
        put(archive, RIGHTS)
        archive.load_instruments(write("instruments.csv", INSTRUMENTS), who="head")
        yield archive


@pytest.fixture
def approved(archive):
    archive.supply(ID, who="maker", k="0.8")
    archive.approve(ID, who="checker")
    return archive


@pytest.fixture
def book(avviso, db, write):
    def run(*options, positions=BOOK, day=DAY):
        return avviso("book", write("book.csv", positions), "--db", db, "--date", day, "--format", "csv", *options)

    return run


def outcome(ran):
    return [(row["status"], row["new_price"], row["new_lot"]) for row in ran.rows]


ADJUSTED = [("adjusted", "2.2400", "1250"), ("adjusted", "2.2400", "1250"), ("adjusted", "2.5600", "1250")]
OTHER = ("unchanged", "", "")


def test_a_book_by_ticker_and_isin(approved, book):
    ran = book()
    assert (ran.code, outcome(ran)) == (0, [*ADJUSTED, OTHER])
    assert [(row["account"], row["approved_by"]) for row in ran.rows[::3]] == [("HOUSE", "checker"), ("HOUSE", "")]
    assert "3 rows in 2 accounts" in ran.err
    assert (book(day="2021-03-11").code, outcome(book(day="2021-03-11"))) == (0, [OTHER] * 4)


def test_rows_wait_for_a_job_that_is_not_ready(archive, book):
    ran = book()
    assert (ran.code, [row["status"] for row in ran.rows]) == (1, ["review"] * 3 + ["unchanged"])
    assert "p_cum" in ran.rows[0]["reason"]


def test_a_move_that_is_not_accepted_holds_up_both_days(approved, book):
    put(approved, MOVED)
    assert [book(day=day).rows[0]["status"] for day in (DAY, "2021-03-19")] == ["review", "review"]
    assert [row.id for row in approved.jobs(last_cum_date=date(2021, 3, 19))] == [ID]


def test_a_company_under_another_name_is_reported_and_naming_it_changes_no_job(approved, book, write):
    other = BOOK.replace("FDA,", "FOND,").replace("IT0009990026", "FOND").replace("FDA1", "FOND1")
    approved.load_instruments(write("i.csv", "name,ticker\nOlio Maggio,OLM\n"), who="head", replace=True)
    assert "under another name" in book(positions=other).err
    before = approved.dossier(ID)
    approved.load_instruments(write("i.csv", "name,ticker\nFonderie d'Altavilla S.p.A.,FOND\n"), who="head")
    assert (approved.dossier(ID), outcome(book(positions=other))) == (before, [*ADJUSTED, OTHER])


def test_one_ticker_cannot_come_to_stand_for_two_companies(archive, write):
    with pytest.raises(InputError, match="FDA would stand for both"):
        archive.load_instruments(write("i.csv", "name,ticker\nFerriere di Asti,FDA\n"), who="head")


def test_recording_needs_the_approval_and_then_writes_nothing(archive, book, tmp_path):
    archive.supply(ID, who="maker", k="0.8")
    ran = book("--record", "-o", tmp_path / "out.csv")
    assert (ran.code, "not approved" in ran.err, archive.runs()) == (1, True, [])
    assert not (tmp_path / "out.csv").exists()


def test_a_recorded_run_keeps_its_files_and_is_not_booked_again(approved, book, avviso, db):
    ran = book("--record", "--by", "checker")
    (run,) = approved.runs()
    assert (ran.code, run.who, run.jobs, run.adjusted) == (0, "checker", {ID: 2}, 3)
    assert run.input_sha256 == hashlib.sha256(BOOK.encode()).hexdigest()
    assert [avviso("recorded", 1, "--db", db, *side).data for side in ([], ["--input"])] == [ran.data, BOOK.encode()]
    assert "recorded already" in book("--record").err
    next_day = "account,underlying,code,type,strike,lot\nHOUSE,FDA,FDA1F2.80X,call,2.2400,1250\n"
    assert "adjusted" not in [row["status"] for row in book(positions=next_day).rows]


def test_an_earlier_job_that_was_never_recorded_is_named(approved, book):
    assert ID in book(day="2021-03-15").err
    book("--record")
    assert ID not in book(day="2021-03-15").err


def test_a_job_that_changes_after_it_was_booked_raises_an_alarm(approved, book, avviso, db, write):
    book("--record")
    assert "changed after it was booked" in avviso("ingest", write("n.txt", POSTPONED), "--db", db).err
    assert (book(day="2021-03-15").code, [row.alarm for row in approved.jobs()]) == (1, [True])
    assert avviso("acknowledge", ID, "--db", db, "--reason", "reversed by hand").code == 0
    assert (book(day="2021-03-15").code, approved.agenda(DAY).alarms) == (0, ())


def test_a_run_is_not_recorded_if_a_job_changed_meanwhile(approved, write, tmp_path, monkeypatch):
    evening = approved._evening(DAY)
    approved.supply(ID, who="maker", k="0.5")
    approved.approve(ID, who="checker")
    monkeypatch.setattr(approved, "_evening", lambda _: evening)
    with pytest.raises(ArchiveError, match="have changed"):
        approved.book(write("b.csv", BOOK), DAY, output=tmp_path / "o.csv", recorded_by="checker")


KILLED_AT = """
import os, signal, sys
from avviso_parser import Archive
with Archive(sys.argv[1]) as archive:
    left = [int(sys.argv[3])]
    def count(statement):
        left[0] -= statement.startswith(("INSERT", "COMMIT")) and archive._db._connection.total_changes > 0
        if not left[0]:
            os.kill(os.getpid(), signal.SIGKILL)
    archive._db._connection.set_trace_callback(count)
    archive.book(sys.argv[2], "2021-03-12", output=sys.argv[2] + ".out.csv", recorded_by="checker")
"""


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_killed_while_recording_the_run_is_there_whole_or_not_at_all(approved, db, write):
    positions, before = write("book.csv", BOOK), approved.audit()
    for statement in range(1, 20):
        code = subprocess.run([sys.executable, "-c", KILLED_AT, db, positions, str(statement)], check=False).returncode
        if code != -signal.SIGKILL:
            break
        assert (approved.runs(), approved.audit(), approved.dossier(ID).booked_in) == ([], before, ())
    assert (code, statement > 3, approved.dossier(ID).booked_in) == (0, True, (1,))
    assert approved.run_file(1)[1] == positions.with_name("book.csv.out.csv").read_bytes()


@pytest.mark.parametrize(
    "making",
    [
        lambda archive: archive.supply(ID, who="Maker", ties="even"),
        lambda archive: archive.supply(ID, who="maker ", set={"base_lot": "500"}),
        lambda archive: (put(archive, CORRECTED), archive.accept("2021/7416", who="maker")),
        lambda archive: (put(archive, POSTPONED), archive.dismiss("2021/7420", who="maker", reason="misread")),
    ],
)
def test_under_four_eyes_whoever_made_a_job_cannot_approve_it(archive, making):
    archive.set_policy(who="head", four_eyes=True)
    archive.supply(ID, who="third", p_cum="3")
    making(archive)
    with pytest.raises(JobError, match="four eyes"):
        archive.approve(ID, who="maker")
    assert archive.approve(ID, who="checker").status == "ready"


def test_under_four_eyes_only_approved_jobs_are_out(archive, tmp_path):
    put(archive, k_notice(7415))
    (early,) = archive.export(out := tmp_path / "out")
    archive.set_policy(who="head", four_eyes=True)
    assert archive.export(out) == [early.with_suffix(".withdrawn")]
    archive.approve(ID, who="checker")
    (path,) = archive.export(out)
    assert load_job(path).status == "ready"
    archive.unapprove(ID, who="checker", reason="too hasty")
    with pytest.raises(JobError, match="withdrawn"):
        load_job(path)


def test_turning_four_eyes_on_withdraws_an_approval_of_ones_own_work(archive, avviso, db):
    archive.supply(ID, who="maker", k="0.8")
    archive.approve(ID, who="maker")
    assert "is withdrawn" in avviso("policy", "--db", db, "--four-eyes", "--by", "head").err
    assert (archive.dossier(ID).approved_by, avviso("policy", "--db", db).out) == (None, "Four eyes: on.\n")


def test_the_audit_has_everyone_and_each_notices_hash(approved, avviso, db):
    approved.set_policy(who="=head", four_eyes=True)
    rows = list(csv.DictReader(avviso("audit", "--db", db, "--format", "csv").out.splitlines()))
    sha256 = hashlib.sha256(RIGHTS.encode()).hexdigest()
    assert [(row["id"], row["who"], row["action"], row["sha256"]) for row in rows[-3:]] == [
        (ID, "maker", "supplied", sha256),
        (ID, "checker", "approved", sha256),
        ("", "'=head", "policy", ""),
    ]
    assert json.loads(avviso("audit", "--db", db, "--since", "2999-01-01", "--format", "json").out) == []


def test_a_token_is_shown_once_and_not_stored(archive, avviso, db):
    token = avviso("users", "add", "checker", "--db", db).out.strip()
    assert (archive._owner_of(token.encode()), token.encode() in db.read_bytes()) == ("checker", False)
    assert avviso("users", "add", "Checker", "--db", db).code == 2
    avviso("users", "revoke", "checker", "--db", db)
    assert archive._owner_of(token.encode()) is None


def test_an_archive_jobs_output_says_who_approved_it(archive, avviso, db, write):
    adjust = ("adjust", ID, "--db", db, "--series", write("b.csv", BOOK), "--format", "csv")
    archive.supply(ID, who="maker", k="0.8")
    assert avviso(*adjust).rows[0]["approved_by"] == "not approved"
    archive.approve(ID, who="checker")
    assert (avviso(*adjust).rows[0]["approved_by"], "by checker" in avviso("job", ID, "--db", db).err) == (
        "checker",
        True,
    )
    # With another input it is no longer the job that was approved.
    assert avviso(*adjust, "--ties", "down").rows[0]["approved_by"] == "not approved"
