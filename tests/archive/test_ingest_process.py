"""`avviso ingest` as a process: killed, doubled, short of disk, and watching."""

import random
import resource
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import pytest

from avviso_parser import Archive
from tests.support.corpus import DEMO, FIXTURES, fixture
from tests.support.servers import AVVISO

FOLDERS = [FIXTURES / "splits", FIXTURES / "k-notices", FIXTURES / "demo" / "series.csv"]
# With a commit after every few files, a kill is likely to land inside a transaction.
EAGER = [
    sys.executable,
    "-c",
    "from avviso_parser.archive import batches; batches._FILES_PER_COMMIT = 2; import avviso_parser.__main__",
]
TIMES = ("received_at", "at", "folder")


def ingest(folder, command=EAGER, **options):
    arguments = ["ingest", *FOLDERS, "--db", folder / "a.db", "--out", folder / "out"]
    return subprocess.Popen([*command, *arguments], stderr=subprocess.PIPE, text=True, **options)


def state(folder):
    with closing(sqlite3.connect(folder / "a.db")) as connection:
        connection.row_factory = sqlite3.Row
        assert connection.execute("PRAGMA integrity_check").fetchone()[0] == "ok"
        tables = [row[0] for row in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        rows = {
            table: sorted(
                repr({k: v for k, v in dict(row).items() if k not in TIMES})
                for row in connection.execute(f"SELECT * FROM {table}")
            )
            for table in tables
        }
    return rows, {path.name: path.read_bytes() for path in (folder / "out").glob("*.json")}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    ingest(folder).communicate()
    rows, jobs = state(folder)
    assert (len(rows["notices"]), len(rows["files"]), bool(jobs)) == (57, 58, True)
    return rows, jobs


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def test_killed_at_random_points_and_run_again(clean, tmp_path):
    rng = random.Random(5)
    for _ in range(8):
        process = ingest(tmp_path)
        eventually(lambda process=process: (tmp_path / "a.db-journal").exists() or process.poll() is not None)
        time.sleep(rng.choice([0, rng.random() / 10, rng.random()]))
        process.kill()
        process.communicate()
    ingest(tmp_path).communicate()
    assert state(tmp_path) == clean


def test_two_at_once(clean, tmp_path):
    logs = [process.communicate()[1] for process in [ingest(tmp_path), ingest(tmp_path)]]
    assert all("Open jobs" in log for log in logs), logs
    assert state(tmp_path) == clean


def test_out_of_room_and_run_again(clean, tmp_path):
    process = ingest(tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000)))
    log = process.communicate()[1]
    assert (process.returncode, "disk" in log, "Traceback" in log) == (2, True, False)
    ingest(tmp_path).communicate()
    assert state(tmp_path) == clean


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_watch(tmp_path, write, stop):
    db, out = tmp_path / "a.db", tmp_path / "out"
    inbox = write("inbox/before.txt", fixture("2022/38416").read_bytes()).parent
    with (
        Archive(db) as archive,
        subprocess.Popen(
            [*AVVISO, "ingest", inbox, "--db", db, "--watch", "--out", out], stderr=subprocess.PIPE, text=True
        ) as process,
    ):
        try:
            eventually(archive.jobs)
            with (inbox / "slow.txt").open("wb", buffering=0) as slow:
                slow.write(DEMO.read_bytes()[:700])
                write("inbox/later/k.txt", fixture("2022/38702").read_bytes())
                eventually((out / "2022-38416.r2.json").exists)
                assert len(archive.notices()) == 2 or sys.platform != "linux"
                slow.write(DEMO.read_bytes()[700:])
            eventually(lambda: any(row.status == "needs_input" for row in archive.jobs()))
            archive.supply("2021/7412", who="ops", k="0.8")
            eventually(lambda: list(out.glob("2021-7412.*.json")))
        finally:
            process.send_signal(stop)
        log = process.communicate()[1]
        assert (process.returncode, log.splitlines()[-1], archive.failures()) == (0, "Stopped.", [])
