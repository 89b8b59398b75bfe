"""One connection to an IMAP folder, which is only ever read."""

import contextlib
import imaplib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote, urlsplit

from avviso_parser.errors import FetchError
from avviso_parser.fetch.access import Unusable, distrust, refuse_password, secret, trust

try:
    from imap_tools.errors import ImapToolsError, UnexpectedCommandStatusError
    from imap_tools.mailbox import MailBox
except ImportError:
    raise Unusable('a mailbox needs an extra: in the project\'s folder, run pip install ".[imap]"') from None

PASSWORD = "AVVISO_IMAP_PASSWORD"
TOKEN = "AVVISO_IMAP_TOKEN"
TIMEOUT_SECONDS = 60.0
# The response codes of RFC 5530 for a refusal that is the server's own trouble.
_PASSING = re.compile(r"\[(?:UNAVAILABLE|INUSE|LIMIT|SERVERBUG)\]")


class Dropped(FetchError):
    """The connection could not be made, or was lost."""


class Withheld(FetchError):
    """The server does not hand over one message."""


@dataclass(frozen=True)
class Address:
    user: str
    host: str
    port: int
    folder: str

    def __str__(self) -> str:
        return f"imaps://{self.user}@{self.host}{f':{self.port}' * (self.port != 993)}/{self.folder}"


def parse_address(url: str) -> Address:
    """A faulty address is not repeated in the message, since it may hold a password."""
    refuse_password(url, PASSWORD)
    with contextlib.suppress(ValueError):
        parts = urlsplit(url, allow_fragments=False)
        user, folder = unquote(parts.username or ""), unquote(parts.path).strip("/") or "INBOX"
        if parts.scheme == "imaps" and user and parts.hostname and not parts.query and (user + folder).isprintable():
            parts.hostname.encode("idna")
            return Address(user, parts.hostname, parts.port or 993, "INBOX" if folder.upper() == "INBOX" else folder)
    raise Unusable("give a mailbox as imaps://USER@HOST/FOLDER; IMAP without TLS is not supported")


def _words(problem: object) -> str:
    """What the server said, which may repeat what it was sent."""
    if isinstance(problem, UnexpectedCommandStatusError):
        problem = problem.command_result[1]
    if isinstance(problem, list):
        problem = b" ".join(each for each in problem if isinstance(each, bytes)).decode(errors="replace")
    words = str(getattr(problem, "strerror", None) or problem)
    for hidden in filter(None, (secret(PASSWORD), secret(TOKEN))):
        words = words.replace(hidden, "***")
    return words[:300] or "no reason given"


@contextlib.contextmanager
def _refusal(what: str) -> Iterator[None]:
    try:
        yield
    except imaplib.IMAP4.abort:
        raise
    except (imaplib.IMAP4.error, ImapToolsError) as problem:
        words = _words(problem)
        raise (Dropped(words) if _PASSING.search(words) else Unusable(f"{what}: {words}")) from None


class Folder:
    def __init__(self, box: MailBox) -> None:
        self._box = box
        validity = box.client.response("UIDVALIDITY")[1][-1]
        if not (validity and validity.isdigit()):
            raise Dropped("the server gives no UIDVALIDITY, so new messages cannot be told from old ones")
        self.validity = int(validity)

    def uids(self) -> list[int]:
        return sorted(map(int, self._box.uids(charset=None)))

    def _fetch(self, uid: int, item: str) -> list[Any]:
        """imap-tools' own `fetch` gives a parsed message, and the bytes as they were sent are wanted."""
        status, data = self._box.client.uid("FETCH", str(uid), f"({item})")
        if status != "OK":
            raise Withheld(_words(data))
        return data

    def size(self, uid: int) -> int:
        for line in self._fetch(uid, "RFC822.SIZE"):
            if isinstance(line, bytes) and (found := re.search(rb"RFC822\.SIZE (\d+)", line)):
                return int(found[1])
        raise Withheld("the server gives no size; it may just have been moved")

    def content(self, uid: int, section: str = "") -> bytes:
        for part in self._fetch(uid, f"BODY.PEEK[{section}]"):
            if isinstance(part, tuple) and part[1]:
                return bytes(part[1])
        raise Withheld("the server gives no content; it may just have been moved")


@contextlib.contextmanager
def opened(address: Address) -> Iterator[Folder]:
    password, token = secret(PASSWORD), secret(TOKEN)
    if bool(password) == bool(token):
        raise Unusable(f"{address}: set either {PASSWORD} or, for OAuth, {TOKEN}{', not both' * bool(token)}")
    if not (password + token).isprintable():
        raise Unusable(f"{TOKEN if token else PASSWORD} holds a character that cannot be sent")
    try:
        box = MailBox(address.host, address.port, TIMEOUT_SECONDS, ssl_context=trust())
        try:
            with _refusal(f"{address}: the login with {TOKEN if token else PASSWORD} was refused"):
                log_in = box.xoauth2 if token else box.login if (address.user + password).isascii() else box.login_utf8
                log_in(address.user, token or password, initial_folder=None)
            with _refusal(f"{address}: the folder cannot be opened"):
                box.folder.set(address.folder, readonly=True)
            yield Folder(box)
            with contextlib.suppress(OSError, imaplib.IMAP4.error):
                box.client.logout()
        finally:
            with contextlib.suppress(OSError):
                box.client.shutdown()
    except (OSError, UnicodeError, imaplib.IMAP4.error, ImapToolsError) as problem:
        if advice := distrust(problem):
            raise FetchError(f"{address}: {advice}") from None
        raise Dropped(_words(problem)) from None
