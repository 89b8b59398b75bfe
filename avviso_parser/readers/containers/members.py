"""What comes out of a container."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from avviso_parser.errors import ReadError

BODY = "the body"


@dataclass(frozen=True)
class Member:
    """`path` leads to it from its container, with one name for each level."""

    path: tuple[str, ...]
    data: bytes
    media_type: str = ""
    charset: str | None = None
    inline: bool = False


@dataclass(frozen=True)
class Unread:
    path: tuple[str, ...]
    reason: str
    could_be_notice: bool = True


Members = Iterator[Member | Unread]


@contextmanager
def damage_named(what: str) -> Iterator[None]:
    """The libraries that open containers raise errors of every type on a damaged one."""
    try:
        yield
    except (ReadError, MemoryError):
        raise
    except Exception:
        raise ReadError(f"the {what} is damaged or incomplete; ask for it again") from None
