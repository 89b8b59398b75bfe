"""What users stored opens whole. The samples in tests/stored were written by the releases that had those formats."""

import shutil
import sqlite3
from contextlib import closing
from decimal import Decimal

import pytest

from avviso_parser import Archive, ArchiveError, adjust, load_job
from avviso_parser.archive import database, schema
from tests.extract.test_wording import notice
from tests.support.corpus import ROOT

ID = "2021/7412"


@pytest.fixture
def version_1(db):
    return shutil.copy(ROOT / "tests" / "stored" / "archive-v1.db", db)


def test_a_version_1_archive_opens_whole(version_1):
    with Archive(version_1) as archive:
        dossier = archive.dossier(ID)
        assert (dossier.approved_by, dossier.job.k, dossier.job.base_lot) == ("checker", Decimal("0.857143"), 500)
        assert [entry.action for entry in dossier.history] == ["supplied", "corrected", "approved"]
        assert archive.original(ID).startswith(b"AVVISO n.7412")
        assert archive.job("2022/38416").coefficient_source.notice.id == "2022/38702"
        assert (len(archive.notices()), [failure.name for failure in archive.failures()]) == (4, ["minutes.txt"])


def test_a_version_1_archive_is_shown_and_its_jobs_stay_until_reparse(version_1, avviso, write):
    Archive(version_1).close()
    with closing(sqlite3.connect(version_1)) as connection:
        # As if the release that made the jobs had worded a note otherwise.
        connection.execute("UPDATE jobs SET job = json_set(job, '$.notes', json('[\"An older wording.\"]'))")
        connection.commit()
        before = connection.execute("SELECT id, revision, job, approved_by FROM jobs").fetchall()
        assert "Job, revision" in avviso("show", ID, "--db", version_1).out
        citing = notice(terms="Aumento a pagamento del capitale (Avviso n. 7412 dell'11 marzo 2021).")
        avviso("ingest", write("other.txt", citing.replace("n.7412", "n.7420")), "--db", version_1)
        after = connection.execute("SELECT id, revision, job, approved_by FROM jobs").fetchall()
    assert (after[:-1], len(after)) == (before, len(before) + 1)
    with Archive(version_1) as archive:
        assert [link.id for link in archive.dossier(ID).links if not link.cites] == ["2021/7420"]
        archive.reparse()
        assert "An older wording." not in archive.job(ID).notes


def test_a_version_2_archive_opens_whole(db):
    with Archive(shutil.copy(ROOT / "tests" / "stored" / "archive-v2.db", db)) as archive:
        jobs = {row.id: (str(row.k), str(row.last_cum_date), row.approved_by, row.booked_in) for row in archive.jobs()}
        assert jobs == {
            "2021/7412": ("0.857143", "2021-03-12", "checker", (1,)),
            "2021/7415": ("0.950000", "2021-03-12", "checker", (1,)),
            "2021/7418": ("5.000000", "2021-03-19", None, ()),
        }
        assert [(failure.name, failure.dismissed) for failure in archive.failures()] == [("minutes.txt", True)]
        assert [instrument.ticker for instrument in archive.instruments()] == ["CDB", "FDA", "OLM"]
        assert (archive.four_eyes(), [user.name for user in archive.users()]) == (True, ["checker"])
        assert (len(archive.notices()), len(archive.audit())) == (5, 15)
        assert archive.original(ID).startswith(b"AVVISO n.7412")
        assert b"FDA1F2.80X,2.4000,1167" in archive.run_file(1)[1]
        assert archive.run_file(1, input=True)[1].startswith(b"account,underlying,code")


def test_a_version_1_job_file_runs():
    (row,) = adjust(load_job(ROOT / "tests" / "stored" / "job-v1.json"), [{"code": "A", "price": "2.80"}])
    assert (row.new_code, str(row.new_price), row.new_lot) == ("AX", "2.4000", 1167)


def test_a_migration_is_all_or_nothing(version_1, monkeypatch):
    step = ("ALTER TABLE jobs ADD COLUMN desk TEXT",)
    before = version_1.read_bytes()
    monkeypatch.setattr(database, "MIGRATIONS", [*schema.MIGRATIONS, (*step, "NOT SQL")])
    with pytest.raises(ArchiveError):
        Archive(version_1)
    assert version_1.read_bytes() == before
    monkeypatch.setattr(database, "MIGRATIONS", [*schema.MIGRATIONS, step])
    for _ in range(2):
        with Archive(version_1) as archive:
            assert archive._db.column("SELECT count(desk) FROM jobs") == [0]
            assert archive.dossier(ID).approved_by == "checker"
