"""What a rule makes of some words, and what it may know beforehand."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from avviso_parser.extract.layout.cover import Cover
from avviso_parser.extract.text.offsets import Place
from avviso_parser.models.result import Status


class Reading(NamedTuple):
    """Within a half, only the readings of the lowest `rank` count, and they must agree.

    A `loose` reading is a general way of putting things, and gives way to a precise one in the other half.
    """

    field: str
    value: Any
    places: tuple[Place, ...]
    rank: int = 0
    loose: bool = False
    status: Status = "stated"
    reason: str | None = None


def read(field: str, value: Any, *places: Place, rank: int = 0, loose: bool = False) -> Reading:
    return Reading(field, value, places, rank, loose)


def unreadable(field: str, reason: str, *places: Place, rank: int = 9) -> Reading:
    """The notice speaks of the field here, and the rule cannot tell what it says."""
    return Reading(field, None, places, rank, status="unreadable", reason=reason)


@dataclass(frozen=True)
class Context:
    """The cover, and what the first rules have settled."""

    cover: Cover
    ocr: bool = False
    kind: str | None = None
    event: str | None = None
    underlying: str | None = None
