"""The archive: identity, linking, failures, history."""

import itertools
import json
import os
import sqlite3
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from decimal import Decimal

import pytest

from avviso_parser import Archive, ArchiveError, InputError, JobError, limits, load_job
from avviso_parser.archive import database, records
from tests.extract.test_wording import notice
from tests.support import pdfs
from tests.support.corpus import DEMO, DEMO_SERIES, FIXTURES, codes, fixture

TEXT = DEMO.read_text("utf-8")
ID = "2021/7412"
RIGHTS, ITS_K = fixture("2022/38416"), fixture("2022/38702")


@pytest.fixture
def archive(db):
    with Archive(db) as archive:
        yield archive


def listed(avviso, what, db, *filters):
    return [
        json.loads(line) for line in avviso("list", what, "--db", db, "--format", "jsonl", *filters).out.splitlines()
    ]


def test_the_real_notices_give_five_jobs_and_a_second_run_changes_nothing(shared, avviso, db):
    assert avviso("ingest", shared / "notices", "--db", db).code == 0
    assert [len(listed(avviso, what, db)) for what in ("notices", "jobs", "failures")] == [5, 5, 0]
    before = db.read_bytes()
    assert "10 unchanged" in avviso("ingest", shared / "notices", "--db", db).err
    assert db.read_bytes() == before


@pytest.mark.parametrize("names", list(itertools.permutations(["interleaved-labels.txt", "coefficient.txt"])))
def test_the_reference_pair_in_either_order(shared, archive, names):
    for name in names:
        archive.ingest(shared / "layouts" / name)
    job = archive.job("2014/8840")
    assert (job.status, job.k) == ("ready", Decimal("0.757143"))


def test_linking_lists_what_has_not_arrived_and_exports_once_per_revision(archive, tmp_path):
    out = tmp_path / "ready"
    archive.ingest(RIGHTS)
    (row,) = archive.jobs()
    assert (row.status, row.not_received, archive.export(out)) == ("needs_input", ("2022/38377",), [])
    archive.ingest(ITS_K)
    (path,) = archive.export(out)
    assert (path.name, load_job(path).k) == ("2022-38416.r2.json", Decimal("0.844228"))
    path.unlink()  # A downstream system has taken it.
    assert archive.export(out) == []
    archive.supply("2022/38416", who="ops", lot=1000)
    assert [path.name for path in archive.export(out)] == ["2022-38416.r2.withdrawn", "2022-38416.r3.json"]


def test_text_and_pdf_are_one_notice_and_the_bytes_are_kept(archive, write):
    summary = archive.ingest([DEMO, write("n.pdf", pdfs.with_fpdf(TEXT)), write("again.txt", TEXT)])
    assert summary.counts == {"new": 1, "copy": 1, "unchanged": 1}
    assert [revision.files for revision in archive.dossier(ID).revisions] == [("notice.txt", "n.pdf")]
    assert archive.original(ID) == DEMO.read_bytes()


def test_other_content_under_one_number_blocks_until_a_person_chooses(archive, write):
    archive.ingest(DEMO)
    archive.supply(ID, who="ops", k="0.8")
    archive.approve(ID, who="ops")
    archive.ingest(write("second.txt", TEXT.replace("1.000", "500").replace("1,000", "500")))
    dossier = archive.dossier(ID)
    assert (dossier.job.status, codes(dossier.job), dossier.job.base_lot, dossier.approved_by) == (
        "blocked",
        {"revised"},
        1000,
        None,
    )
    assert dossier.revisions[1].differences == {"base_lot": "500"}
    with pytest.raises(InputError, match="edition"):
        archive.accept(ID, who="ops")
    archive.accept(ID, who="ops", notice_revision=2)
    job = archive.job(ID)
    assert (job.status, job.base_lot, job.k, len(archive.dossier(ID).revisions)) == ("ready", 500, Decimal("0.8"), 2)


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_an_amended_notice_is_kept_and_blocked(archive, write, order):
    amendment = notice(more="Il presente avviso sostituisce l'Avviso n. 7412 dell'11 marzo 2021.").replace(
        "n.7412", "n.7420"
    )
    paths = [write("a.txt", notice()), write("b.txt", amendment)]
    archive.ingest(paths[index] for index in order)
    assert "amended" in codes(archive.job(ID), "error")
    assert "amends" in codes(archive.job("2021/7420"), "warning")
    assert [row.amended_by for row in archive.notices()] == [(), ("2021/7420",)]
    archive.accept(ID, who="ops")
    assert archive.job(ID).status == "needs_input"


def test_two_different_ks_block_and_a_corrected_one_replaces_the_first(archive, write):
    second = ITS_K.read_text("utf-8").replace("38702", "38710").replace("844228", "844229")
    archive.ingest([write("k2.txt", second), RIGHTS, ITS_K])
    assert codes(archive.job("2022/38416"), "error") == {"coefficient_mismatch"}
    third = second.replace("38710", "38711").replace(
        "Rilevato", "Si sostituisce l'Avviso n. 38702 del 14/10/2022. Rilevato"
    )
    archive.ingest(write("k3.txt", third))
    job = archive.job("2022/38416")
    assert (job.status, job.k) == ("ready", Decimal("0.844229"))


def test_history_and_approval(archive, db):
    archive.ingest(DEMO)
    with pytest.raises(JobError, match="needs input"):
        archive.approve(ID, who="checker")
    with pytest.raises(InputError, match="not below the cum price"):
        archive.supply(ID, who="maker", p_cum="1")
    archive.supply(ID, who="maker", k="0.8")
    with pytest.raises(ArchiveError, match="has changed"):
        archive.approve(ID, who="checker", revision=1)
    archive.approve(ID, who="checker", revision=2)
    archive.supply(ID, who="maker", k="0.8")
    assert archive.dossier(ID).approved_by == "checker"
    archive.supply(ID, who="maker", set={"suffix": "W"})
    dossier = archive.dossier(ID)
    assert dossier.approved_by is None
    assert [(e.who, e.action, e.field, e.old, e.new) for e in dossier.history] == [
        ("maker", "supplied", "k", None, "0.8"),
        ("checker", "approved", "revision", None, "2"),
        ("maker", "corrected", "isin_policy.suffix", "X", "W"),
        ("maker", "approval withdrawn", "revision", "2", "3"),
    ]
    assert archive.supply(ID, who="maker", k="", set={"suffix": ""}).missing == ("p_cum",)
    with closing(sqlite3.connect(db)) as connection:
        for statement in ("DELETE FROM history", "UPDATE history SET who = ''"):
            with pytest.raises(sqlite3.IntegrityError, match="append-only"):
                connection.execute(statement)


def test_reparse_shows_the_differences_and_keeps_corrections(avviso, db, write):
    text = notice(date="x").replace("DATA DI INTERVENTO DELLA RETTIFICA\tx", "GIORNO DI TAGLIO\t12 marzo 2021")
    assert avviso("ingest", write("n.txt", text), "--db", db).code == 1
    avviso("supply", ID, "--db", db, "--k", "0.8", "--set", "base_lot=250")
    newer = (
        "reparse",
        "--db",
        db,
        "--vocabulary",
        write("words.toml", '[labels.it]\nlast_cum_date = ["Giorno di taglio"]'),
    )
    before = db.read_bytes()
    assert "2021-03-12" in avviso(*newer, "--dry-run").out
    assert db.read_bytes() == before
    assert "effective.last_cum_date" in avviso(*newer).out
    job = json.loads(avviso("job", ID, "--db", db).out)
    assert (job["status"], job["base_lot"], job["last_cum_date"]) == ("ready", 250, "2021-03-12")
    assert avviso(*newer).out == ""


def misbehaving(data, name, wordings):
    if name == "crash.pdf":
        os.abort()
    time.sleep(60 * (name == "hang.pdf"))
    return records.read_records(data, name, wordings)


def test_a_file_that_hangs_or_crashes_costs_only_itself_and_can_be_retried(archive, write, monkeypatch):
    paths = [
        write("crash.pdf", RIGHTS.read_bytes()),
        write("hang.pdf", ITS_K.read_bytes()),
        write("empty.txt", ""),
        DEMO,
    ]
    with monkeypatch.context() as patched:
        patched.setattr(records, "read_records", misbehaving)
        patched.setattr(limits, "FILE_SECONDS", 8)
        assert archive.ingest(paths).counts == {"failed": 3, "new": 1}
    reasons = ["the file crashed the reader (exit -6)", "the file took more than 8 seconds", "the file is empty"]
    assert [failure.reason for failure in archive.failures()] == reasons
    for path in paths[:3]:
        path.unlink()
    assert archive.retry().counts == {"failed": 1, "new": 2}
    assert archive.job("2022/38416").status == "ready"


@pytest.mark.parametrize("length", [0, 100, 700])
def test_a_file_taken_half_written_is_made_good_by_the_whole(archive, write, length):
    archive.ingest(write("n.txt", TEXT[:length]))
    archive.ingest(write("n.txt", TEXT))
    assert (archive.failures(), archive.job(ID).status, archive.job(ID).base_lot) == ([], "needs_input", 1000)


def test_the_commands_by_id(avviso, db):
    numbers = ["2019/8127", "2020/19527", "2020/20188", "2022/38416", "2022/38702", "2024/22905", "2025/37748"]
    avviso("ingest", *map(fixture, numbers), DEMO, "--db", db)

    def ids(what, *filters):
        return [row["id"] for row in listed(avviso, what, db, *filters)]

    assert ids("notices", "--company", "farmaceutici nove") == ["2020/20188", "2020/19527"]
    assert ids("jobs", "--status", "ready", "--since", "01/01/2024") == ["2024/22905", "2025/37748"]
    assert ids("notices", "--date", "2021-03-11") == ids("jobs", "--search", "altavilla RIGHTS") == [ID]
    assert ids("notices", "--search", "%") == []
    assert avviso("list", "jobs", "--db", db, "--format", "csv", "--company", "altavilla").rows[0]["missing"] == "p_cum"
    assert "2021/7380  cited as terms  not received" in avviso("show", "2021-7412", "--db", db).out
    assert avviso("approve", ID, "--db", db).code == 1
    assert (
        avviso("supply", ID, "--db", db, "--p-cum", "3", "--by", "maker").code
        == avviso("approve", ID, "--db", db).code
        == 0
    )
    assert ids("jobs", "--status", "approved") == [ID]
    assert avviso("adjust", ID, "--db", db, "--series", DEMO_SERIES, "--format", "csv").rows[0]["new_price"] == "2.4000"
    assert (
        avviso("show", "2021/1", "--db", db).code,
        avviso("list", "jobs", "--db", db.with_name("typo.db")).code,
    ) == (2, 2)
    assert (
        max(len(line) for what in ("notices", "jobs") for line in avviso("list", what, "--db", db).out.splitlines())
        <= 80
    )


def test_a_process_pool_and_a_dask_cluster_give_the_same_archive(tmp_path):
    from dask.distributed import Client, LocalCluster

    def ingested(name, executor=None):
        with Archive(tmp_path / name) as archive:
            archive.ingest(FIXTURES / "mergers", executor=executor)
            return archive.notices(), archive.jobs()

    expected = ingested("default.db")
    assert len(expected[0]) == 27
    with ProcessPoolExecutor(2) as pool:
        assert ingested("pool.db", pool) == expected
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        assert ingested("dask.db", client.get_executor()) == expected


def test_a_locked_archive(archive, db, monkeypatch):
    monkeypatch.setattr(database, "LOCK_SECONDS", 0.1)
    with closing(sqlite3.connect(db)) as other, Archive(db) as impatient:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(ArchiveError, match="kept the archive locked"):
            impatient.ingest(DEMO)
        other.rollback()
        assert impatient.ingest(DEMO).counts == {"new": 1}


def test_a_full_disk(archive):
    archive.ingest(DEMO)
    archive._db.all("PRAGMA max_page_count = 1")  # SQLite then fails as it does on a full disk.
    with pytest.raises(ArchiveError, match="the disk is full"):
        archive.ingest(FIXTURES / "mergers")
    assert [row.id for row in archive.notices()] == [ID]
    archive._db.all("PRAGMA max_page_count = 1000000")
    assert archive.ingest(FIXTURES / "mergers").counts == {"new": 27}


@pytest.mark.parametrize(
    ("sql", "message"),
    [("PRAGMA user_version = 99", "version 99, newer"), ("PRAGMA application_id = 7", "another program's")],
)
def test_a_database_that_is_not_for_this_release_is_left_alone(avviso, archive, db, sql, message):
    with closing(sqlite3.connect(db)) as connection:
        connection.execute(sql)
    before = db.read_bytes()
    ran = avviso("ingest", DEMO, "--db", db)
    assert (ran.code, db.read_bytes()) == (2, before)
    assert message in ran.err
