"""`avviso fetch` against a real Dovecot, alone and with the watcher behind it."""

import contextlib
import json
import random
import subprocess
import sys
import time
from email.message import EmailMessage
from email.policy import SMTP

import pytest

from avviso_parser import Archive, limits
from avviso_parser.fetch import imap, mailbox
from tests.support import dovecot
from tests.support.corpus import DEMO, ROOT, fixture
from tests.support.servers import AVVISO

USERS = [f"desk{number}@example.org" for number in range(50)]


def message(subject, text=b"Buongiorno", padding=0):
    mail = EmailMessage(SMTP)
    mail["From"], mail["Subject"] = "avvisi@example.org", subject
    mail.set_content(text.decode())
    # Blank lines make a message long and leave its notice as it is.
    return mail.as_bytes() + b"\r\n" * (padding // 2)


@pytest.fixture(scope="module")
def server():
    with dovecot.running(USERS) as server:
        server.unused = iter(USERS)
        yield server


class Desk:
    """One user's mailbox, and the folder that it is fetched into."""

    def __init__(self, server, line, avviso, inbox):
        self.server, self.line, self.avviso, self.inbox, self.user = server, line, avviso, inbox, next(server.unused)
        self.url = f"imaps://{self.user}@127.0.0.1:{line.port}"

    def deliver(self, *messages, folder="INBOX"):
        with self.server.session(self.user) as client:
            client.create(folder)
            for each in messages:
                assert client.append(folder, None, None, each)[0] == "OK"
        return sorted(messages)

    def fetch(self, folder="INBOX", *options):
        return self.avviso("fetch", f"{self.url}/{folder}", "--into", self.inbox, *options)

    @property
    def files(self):
        return sorted(path.read_bytes() for path in self.inbox.glob("*.eml"))


@pytest.fixture
def desk(server, avviso, tmp_path, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(server.home / "cert.pem"))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv(imap.PASSWORD, dovecot.PASSWORD)
    monkeypatch.delenv(imap.TOKEN, raising=False)
    monkeypatch.setattr(mailbox, "BACKOFF_SECONDS", 0)
    with dovecot.line_to(server.port) as line:
        yield Desk(server, line, avviso, tmp_path / "inbox")


def test_new_messages_are_saved_whole_and_the_mailbox_is_unchanged(desk):
    assert desk.fetch().err == "0 new, 0 fetched before.\n"
    sent = desk.deliver(message("one"), message("two", "Società".encode()))
    assert (desk.fetch().code, desk.files) == (0, sent)
    assert not any(b"h0rse" in path.read_bytes() for path in desk.inbox.iterdir())
    for path in desk.inbox.glob("*.eml"):
        path.unlink()
    later = desk.deliver(message("three"))
    assert (desk.fetch().err, desk.files) == ("1 new, 2 fetched before.\n", later)
    with desk.server.session(desk.user) as client:
        assert client.status("INBOX", "(MESSAGES RECENT UNSEEN)")[1] == [b"INBOX (MESSAGES 3 RECENT 3 UNSEEN 3)"]


def test_a_renumbered_folder_loses_and_doubles_nothing(desk):
    folder = '"Societ&AOA- quotate"'
    desk.deliver(message("old"), folder=folder)
    assert desk.fetch("Società quotate").code == 0
    next(desk.inbox.glob("*.eml")).unlink()
    with desk.server.session(desk.user) as client:
        assert client.delete(folder)[0] == "OK"
    desk.deliver(message("new, under the old UID"), message("old"), folder=folder)
    assert (desk.fetch("Societ%C3%A0%20quotate").code, desk.files) == (0, [message("new, under the old UID")])


def test_a_token(desk, monkeypatch):
    sent = desk.deliver(message("one"))
    monkeypatch.setenv(imap.TOKEN, dovecot.PASSWORD)
    assert "not both" in desk.fetch().err
    monkeypatch.delenv(imap.PASSWORD)
    assert (desk.fetch().code, desk.files) == (0, sent)
    assert f"user=<{desk.user}>, method=XOAUTH2" in (desk.server.home / "log").read_text()


@pytest.mark.parametrize(
    ("settings", "folder", "words"),
    [
        ({imap.PASSWORD: "wr0ng"}, "INBOX", "was refused"),
        ({imap.PASSWORD: "wr0ngè"}, "INBOX", "was refused"),
        ({imap.PASSWORD: "", imap.TOKEN: "wr0ng"}, "INBOX", "was refused"),
        ({imap.PASSWORD: ""}, "INBOX", "set either"),
        ({"SSL_CERT_FILE": "absent.pem"}, "INBOX", "no PEM certificate"),
        ({}, "Absent", "the folder cannot be opened"),
    ],
)
def test_wrong_settings_end_even_a_repeating_run(desk, monkeypatch, settings, folder, words):
    monkeypatch.setattr("signal.signal", lambda *_: None)
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    ran = desk.fetch(folder, "--every", "1s")
    assert (ran.code, words in ran.err, "wr0ng" in ran.err) == (2, True, False), ran.err


@pytest.mark.parametrize(
    "start", ["imaps://ops:h0rse@", "imaps://o@x.org:h0rse@", "imap://ops@", "imaps://", "imaps://o:h0rse/1@"]
)
def test_a_bad_address_is_refused_and_not_repeated(desk, start):
    desk.url = f"{start}127.0.0.1:{desk.line.port}"
    ran = desk.fetch()
    assert (ran.code, "h0rse" in ran.err) == (2, False)
    assert "holds a password" in ran.err or "imaps://USER@HOST/FOLDER" in ran.err


def test_the_certificate_and_its_name_are_verified(desk, monkeypatch):
    desk.deliver(message("one"))
    with monkeypatch.context() as patch:
        patch.delenv("SSL_CERT_FILE")
        assert "certificate is not trusted" in desk.fetch().err
    desk.url = desk.url.replace("127.0.0.1", "localhost")
    assert ("mismatch" in desk.fetch().err, desk.files) == (True, [])


def test_the_missing_extra_is_named(desk):
    code = "import sys; sys.modules['imap_tools'] = None; import avviso_parser.__main__"
    ran = subprocess.run([sys.executable, "-c", code, "fetch", desk.url, "--into", desk.inbox], capture_output=True)
    assert (ran.returncode, b'pip install ".[imap]"' in ran.stderr) == (2, True)


def test_a_message_over_the_limit_is_named_in_every_run(desk, monkeypatch):
    monkeypatch.setattr(limits, "NOTICE_BYTES", 1000)
    desk.deliver(message("Società Alfa", padding=2000), message("small"))
    for code in (1, 0):
        ran = desk.fetch()
        assert (ran.code, desk.files) == (code, [message("small")])
        assert all(words in ran.err for words in ("UID 1", "Subject: Società Alfa", "larger than"))


def test_dropped_connections_lose_and_double_nothing(desk):
    sent = desk.deliver(*(message(str(number), padding=20_000) for number in range(8)))
    rng = random.Random(3)
    desk.line.cuts = [500, *(rng.randrange(25_000, 45_000) for _ in range(4))]
    ran = desk.fetch()
    assert (ran.code, ran.err, desk.files, desk.line.cuts) == (0, "8 new, 0 fetched before.\n", sent, [])


def test_a_message_that_never_arrives_spares_the_later_ones(desk):
    sent = desk.deliver(message("long", padding=100_000), message("short"))
    desk.line.cuts = [50_000] * 3
    ran = desk.fetch()
    assert (ran.code, "UID 1: not fetched" in ran.err, desk.files) == (1, True, [message("short")])
    desk.line.cuts = [1] * 3
    assert "after 3 attempts" in desk.fetch().err
    assert (desk.fetch().code, desk.files) == (0, sent)


def eventually(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def test_from_the_mailbox_to_a_ready_job_through_drops_and_kills(desk, tmp_path):
    db, out, log = tmp_path / "a.db", tmp_path / "out", tmp_path / "log"
    desk.inbox.mkdir()
    notices = [fixture("2022/38416"), DEMO, fixture("2022/38702")]
    first, other, coefficient = (message("Avviso", path.read_bytes(), padding=40_000) for path in notices)
    fetching = ["fetch", desk.url, "--into", desk.inbox, "--every", "1s"]
    watching = ["ingest", desk.inbox, "--db", db, "--watch", "--out", out]
    with contextlib.ExitStack() as stack:
        archive, stream = stack.enter_context(Archive(db)), stack.enter_context(log.open("ab"))

        def start(arguments):
            process = stack.enter_context(subprocess.Popen([*AVVISO, *arguments], stdout=stream, stderr=stream))
            stack.callback(process.kill)
            return process

        # The fetcher is killed in the middle of the second message, before it has noted the first.
        desk.deliver(first, other)
        desk.line.cuts = [70_000]
        desk.line.may_close.clear()
        fetcher, watcher = start(fetching), start(watching)
        eventually(desk.line.was_cut.is_set)
        fetcher.kill()
        fetcher.wait()
        assert desk.files == [first]

        # The watcher is killed as soon as it stores, and the next fetcher's line drops twice.
        eventually(lambda: db.with_name("a.db-journal").exists() or archive.notices())
        watcher.kill()
        desk.line.cuts = [70_000, 1000]
        desk.line.may_close.set()
        fetcher, watcher = start(fetching), start(watching)
        eventually(lambda: len(desk.files) == 2)
        desk.deliver(coefficient)
        eventually(lambda: list(out.glob("2022-38416.*.json")) and len(archive.notices()) == 3)
        for process in (fetcher, watcher):
            process.terminate()
        assert (fetcher.wait(), watcher.wait(), desk.line.cuts) == (0, 0, [])

        assert desk.files == sorted([first, other, coefficient])
        assert (len(archive.notices()), archive.failures()) == (3, [])
        assert sorted(row.status for row in archive.jobs()) == ["needs_input", "ready"]
    (job,) = out.glob("*.json")
    assert json.loads(job.read_text())["status"] == "ready"
    assert not any(word in log.read_text() for word in ("Traceback", "h0rse", "came again", "copies"))
