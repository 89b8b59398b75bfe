"""A desk's names for its underlyings, and what an evening's jobs do to its positions."""

from pydantic import Field

from avviso_parser.models.base import Frozen
from avviso_parser.models.notice import ShareClass


class Instrument(Frozen):
    """One underlying. Without a `share_class`, it is the company's ordinary shares."""

    name: str = Field(min_length=1)
    ticker: str | None = None
    isin: str | None = None
    share_class: ShareClass | None = None
    other_names: tuple[str, ...] = ()


class Produced(Frozen):
    """A series as a recorded run left it, with the job that made it so. Its figures are text, as in the output."""

    job: str
    code: str
    price: str | None
    lot: str | None
    old_code: str
    old_price: str
