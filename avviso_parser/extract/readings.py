"""What a rule makes of some tokens, and what it may know beforehand."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from avviso_parser.extract.layout.cover import Cover
from avviso_parser.extract.text.offsets import Place
from avviso_parser.extract.tokens.stream import Found
from avviso_parser.models.evidence import Status
from avviso_parser.models.notice import ContractType

# The field of a reading that only sets some words aside, such as last year's dividend.
ASIDE = "aside"


class Reading(NamedTuple):
    """Within a half, only the readings of the lowest `rank` count, and they must agree.

    `by` are the matches that it rests on; their tokens are taken if the reading is not overruled. A `loose` reading is
    a general way of putting things, and gives way to a precise one in the other half. `contract` is the one contract
    type that the words are about.
    """

    field: str
    value: Any
    by: tuple[Found, ...]
    places: tuple[Place, ...]
    rank: int = 0
    loose: bool = False
    status: Status = "stated"
    reason: str | None = None
    contract: ContractType | None = None


def read(
    field: str,
    value: Any,
    *by: Found,
    at: Place | list[Place] | None = None,
    rank: int | None = None,
    loose: bool = False,
    contract: ContractType | None = None,
) -> Reading:
    """Unless they are given, the evidence is the first match, and the rank is that of its rule."""
    places = tuple(at) if isinstance(at, list) else (at or by[0].place(),)
    return Reading(field, value, by, places, by[0].rule.rank if rank is None else rank, loose, contract=contract)


def unreadable(field: str, reason: str, place: Place, rank: int = 9) -> Reading:
    """The notice speaks of the field here, and no rule can tell what it says."""
    return Reading(field, None, (), (place,), rank, status="unreadable", reason=reason)


def aside(*by: Found) -> Reading:
    return Reading(ASIDE, None, by, ())


@dataclass(frozen=True)
class Context:
    """The cover, and what the first rules have settled."""

    cover: Cover
    ocr: bool = False
    in_subject: frozenset[ContractType] = frozenset()
    kind: str | None = None
    event: str | None = None
    underlying: str | None = None
