"""Where in a notice a value stands, and what became of each clause."""

from typing import Literal

from pydantic import Field

from avviso_parser.models.base import Frozen, Language

Status = Literal["stated", "derived", "per_series", "per_contract", "deferred", "not_stated", "unreadable", "conflict"]
# The notice gives a value, and it is not known.
IN_DOUBT: tuple[Status, ...] = ("unreadable", "conflict")


class Span(Frozen):
    language: Language | None = Field(description="Null on the cover")
    page: int
    start: int
    end: int
    quote: str
    value: str | None = Field(default=None, description="What these words were read as; given on a conflict")


class Evidence(Frozen):
    status: Status
    spans: tuple[Span, ...] = ()
    reason: str | None = None


class Clause(Frozen):
    """A sentence of the notice, with its row's label where it opens a row, and what became of it."""

    status: Literal["read", "routine", "unread"]
    language: Language
    page: int
    start: int
    end: int
    quote: str
    reason: str | None = Field(default=None, description="Which kind of routine it is, or which words were not read")
    matters: bool = Field(default=False, description="It is unread, and may bear on what is booked")
