"""Bringing a folder up to date with a mailbox."""

import time
from collections import Counter
from email import message_from_bytes
from email.errors import HeaderParseError
from email.header import decode_header, make_header
from pathlib import Path

from pydantic import BaseModel

from avviso_parser import limits
from avviso_parser.errors import FetchError
from avviso_parser.fetch.imap import Address, Dropped, Folder, Withheld, opened, parse_address
from avviso_parser.fetch.saving import Report, load_state, name_for, save_state, write

ATTEMPTS = 3
BACKOFF_SECONDS = 1.0
# A message that is saved and not yet noted is only downloaded again, so the state need not follow each one.
_NOTE_EVERY_SECONDS = 2.0


class _State(BaseModel):
    """UIDs hold while `validity` does. The names of the files outlast it, so that a renumbering doubles nothing."""

    version: int = 1
    validity: int = 0
    fetched: set[int] = set()
    too_large: dict[int, str] = {}
    files: set[str] = set()


def _describe(header: bytes) -> str:
    message, words = message_from_bytes(header), []
    for name in ("From", "Date", "Subject"):
        try:
            value = str(make_header(decode_header(message.get(name, ""))))
        except (HeaderParseError, LookupError, ValueError):
            value = str(message[name])
        words += [f"{name}: {' '.join(value.split())[:120]}"] * bool(value)
    return "; ".join(words).encode(errors="replace").decode()


class _Run:
    def __init__(self, address: Address, into: Path) -> None:
        self.address, self.into, self.report = address, into, Report()
        # A file for each mailbox, so that several may be fetched into one folder at the same time.
        self.state_path = into / f".avviso-mailbox-{name_for(str(address).encode(), '.json')}"
        self.state = load_state(self.state_path, _State)
        self.noted = self.state.model_copy(deep=True)
        self.tried: set[int] = set()
        self.current: int | None = None

    def note(self) -> None:
        if self.state != self.noted:
            save_state(self.state_path, self.state)
            self.noted = self.state.model_copy(deep=True)

    def give_up(self, uid: int, reason: object) -> None:
        self.report.alarms.append(f"{self.address}, UID {uid}: not fetched: {reason}")
        self.tried.add(uid)

    def take(self, folder: Folder, uid: int) -> None:
        # Some servers only estimate the size.
        if folder.size(uid) > limits.NOTICE_BYTES or len(content := folder.content(uid)) > limits.NOTICE_BYTES:
            self.state.too_large[uid] = reason = (
                f"the message ({_describe(folder.content(uid, 'HEADER'))}) is larger than "
                f"{limits.NOTICE_BYTES // limits.MB} MB; save its attachments from a mail program"
            )
            self.give_up(uid, reason)
            return
        path = self.into / name_for(content, ".eml")
        if path.name in self.state.files or path.exists():
            self.report.known += 1
        else:
            write(path, content)
            self.report.saved.append(path)
        self.state.files.add(path.name)
        self.state.fetched.add(uid)

    def go_through(self, folder: Folder) -> None:
        if folder.validity != self.state.validity:
            self.state, self.tried = _State(validity=folder.validity, files=self.state.files), set()
        noted_at = time.monotonic()
        for uid in folder.uids():
            if uid in self.tried:
                continue
            if uid in self.state.fetched:
                self.report.known += 1
            elif uid in self.state.too_large:
                self.report.skipped.append(f"{self.address}, UID {uid}: {self.state.too_large[uid]}")
            else:
                self.current = uid
                try:
                    self.take(folder, uid)
                except Withheld as problem:
                    self.give_up(uid, problem)
                self.current = None
            self.tried.add(uid)
            if time.monotonic() - noted_at > _NOTE_EVERY_SECONDS:
                self.note()
                noted_at = time.monotonic()

    def finish(self) -> None:
        """Connects again after a drop. A message at which the line always drops must not hold up the later ones."""
        drops: Counter[int | None] = Counter()
        while True:
            self.current = None
            try:
                with opened(self.address) as folder:
                    self.go_through(folder)
                return
            except Dropped as problem:
                if self.current is not None:
                    del drops[None]
                drops[self.current] += 1
                if drops[self.current] < ATTEMPTS:
                    time.sleep(BACKOFF_SECONDS * drops[self.current])
                elif self.current is None:
                    raise FetchError(f"{self.address}: {problem}, after {ATTEMPTS} attempts") from None
                else:
                    self.give_up(self.current, f"the connection was lost {ATTEMPTS} times ({problem})")
            finally:
                self.note()


def fetch(url: str, into: Path) -> Report:
    run = _Run(parse_address(url), into)
    try:
        run.finish()
    except FetchError as problem:
        if not (run.report.saved or run.report.alarms):
            raise
        run.report.alarms.append(str(problem))
    return run.report
