"""The watcher outlasts what may pass, ends when told to, and can be asked how it is."""

import json
import mimetypes
import os
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager
from pathlib import Path

import httpx
import pytest

from avviso_parser import Archive, ArchiveError, ReadError
from avviso_parser.archive import batches, records, watching
from avviso_parser.archive.watcher import Watcher
from avviso_parser.system.atomic import replacing
from avviso_parser.web.server import create_app
from tests.archive.test_ingest_process import eventually
from tests.support.events import DAY, ID, RIGHTS, k_notice, put
from tests.support.servers import serving


@contextmanager
def watcher(folder, monkeypatch):
    """In a thread of this process. Gives the warnings."""
    monkeypatch.setattr(watching, "SETTLE_SECONDS", 0.1)
    (folder / "inbox").mkdir(exist_ok=True)
    stop, warnings = threading.Event(), []
    Archive(folder / "a.db").close()

    def watch():
        with Archive(folder / "a.db") as archive:
            hooks = {"on_file": print, "on_batch": print, "export": lambda: archive.export(folder / "out")}
            Watcher(archive, [folder / "inbox"], stop, warn=warnings.append, **hooks).run()

    (thread := threading.Thread(target=watch)).start()
    try:
        yield warnings
    finally:
        stop.set()
        thread.join()


def state(folder):
    with Archive(folder / "a.db") as archive:
        return [row.id for row in archive.jobs()], len(archive.failures())


def terminated_while_the_flag_is_there(data, name, vocabulary):
    if Path(data.decode().splitlines()[-1]).exists():
        os.kill(os.getpid(), signal.SIGTERM)
    return records.read_records(RIGHTS.encode(), name, vocabulary)


def test_a_reader_that_was_terminated_is_tried_again(tmp_path, write, monkeypatch):
    flag = write("flag", "")
    monkeypatch.setattr(records, "read_records", terminated_while_the_flag_is_there)
    with watcher(tmp_path, monkeypatch):
        write("inbox/n.txt", f"{flag}\n")
        eventually(lambda: state(tmp_path) == ([], 1))
        flag.unlink()
        eventually(lambda: state(tmp_path) == ([ID], 0))


def test_a_file_that_was_locked_is_tried_again(tmp_path, write, monkeypatch):
    def locked(path):
        raise ReadError(f"{path}: Permission denied")

    with watcher(tmp_path, monkeypatch):
        with monkeypatch.context() as patched:
            patched.setattr(batches, "read_bytes", locked)
            write("inbox/n.txt", RIGHTS)
            eventually(lambda: state(tmp_path) == ([], 1))
        eventually(lambda: state(tmp_path) == ([ID], 0))


def test_a_failed_export_and_a_locked_archive_are_outlasted(tmp_path, write, monkeypatch):
    in_the_way = write("out", "a file, where the folder should be")
    with watcher(tmp_path, monkeypatch) as warnings:
        with closing(sqlite3.connect(tmp_path / "a.db")) as other:
            other.execute("BEGIN IMMEDIATE")
            write("inbox/n.txt", RIGHTS + k_notice(7415))
            eventually(lambda: any("locked" in each for each in warnings))
        eventually(lambda: any("cannot be written" in each for each in warnings))
        in_the_way.unlink()
        eventually(lambda: list(tmp_path.glob("out/*.json")))
    assert sum("cannot be written" in each for each in warnings) == 1


SLOW_READER = """
from avviso_parser.archive import records
from tests.archive.test_unattended import never_done
records.read_records = never_done
import avviso_parser.__main__
"""


def never_done(data, name, vocabulary):
    """As OCR does, it waits for a program of its own."""
    subprocess.run(
        ["sh", "-c", f"echo $$ > {data.decode()}.tmp; mv {data.decode()}.tmp {data.decode()}; exec sleep 600"],
        check=False,
    )


@pytest.mark.parametrize("options", [["--watch"], []])
def test_ctrl_c_does_not_wait_for_a_reader_and_marks_no_failure(tmp_path, write, options):
    started = tmp_path / "pid"
    arguments = ["ingest", write("inbox/n.txt", str(started)).parent, "--db", tmp_path / "a.db", *options]
    with subprocess.Popen(
        [sys.executable, "-c", SLOW_READER, *arguments], stderr=subprocess.PIPE, text=True
    ) as process:
        eventually(started.exists)
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=60)[1]
    assert state(tmp_path) == ([], 0)
    status = Path("/proc", started.read_text().strip(), "status")
    eventually(lambda: not status.exists() or "zombie" in status.read_text())


def test_status_is_for_a_scheduler(tmp_path, avviso, monkeypatch):
    status = ("status", "--db", tmp_path / "a.db", "--date", DAY)
    with Archive(tmp_path / "a.db") as archive:
        put(archive, RIGHTS)
        assert (avviso(*status).code, "waits for the cum price" in avviso(*status).err) == (1, True)
        archive.supply(ID, who="maker", k="0.8")
        assert [avviso(*status, *more).code for more in ([], ["--approved"], ["--watched-within", "5"])] == [0, 1, 1]
        with watcher(tmp_path, monkeypatch):
            eventually(lambda: archive.status(DAY).looked_at)
    ran = avviso(*status, "--watched-within", "5", "--format", "json")
    assert (ran.code, json.loads(ran.out)["due"]) == (0, 1)


def test_an_old_sqlite_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    with pytest.raises(ArchiveError, match=r"needs SQLite 3\.35"):
        Archive(tmp_path / "a.db")


def test_a_replace_that_is_blocked_for_a_moment_is_tried_again(tmp_path, monkeypatch):
    refusals, replace = [PermissionError(13, "Access is denied")] * 2, Path.replace

    def blocked(self, target):
        if refusals:
            raise refusals.pop()
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", blocked)
    monkeypatch.setattr(time, "sleep", lambda _: None)
    with replacing(tmp_path / "f") as stream:
        stream.write(b"whole")
    assert (tmp_path / "f").read_bytes() == b"whole"


def test_scripts_have_their_type_whatever_the_system_says(tmp_path):
    mimetypes.add_type("text/plain", ".js")
    create_app(tmp_path / "a.db")
    assert mimetypes.guess_type("app.js")[0] == "text/javascript"


def test_behind_a_proxy_that_rewrites_host(tmp_path):
    with serving(tmp_path / "a.db", "--allow-host", "avvisi.example.org") as url:

        def post(origin):
            files = {"file": ("n.txt", RIGHTS.encode())}
            return httpx.post(f"{url}/api/parse", files=files, headers={"Origin": origin}, trust_env=False, timeout=60)

        origins = ("https://avvisi.example.org", "https://example.org", "http://127.0.0.1:1")
        assert [post(origin).status_code for origin in origins] == [200, 403, 403]
