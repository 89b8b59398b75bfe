"""A listed series, before and after an adjustment."""

from typing import Literal

from pydantic import Field

from avviso_parser.models.base import Day, Frozen, Lot, Number, Positive

SeriesType = Literal["call", "put", "option", "future", "dividend_future"]
RowStatus = Literal["adjusted", "unchanged", "review"]


class Outcome(Frozen):
    """What the jobs made of a series. The `new_` values are None where nothing was changed."""

    k: Number | None = None
    new_code: str | None = None
    new_price: Number | None = None
    new_lot: int | None = None
    status: RowStatus
    reason: str = ""
    unrounded_lot: Number | None = None
    rounding_difference: Number | None = None
    new_suffix: str | None = None
    new_underlying: str | None = None
    deliverable: str | None = None
    new_isin: str | None = None
    adjusted_by: tuple[str, ...] = ()


class Series(Frozen):
    code: str = Field(min_length=1)
    price: Positive
    type: SeriesType | None = None
    lot: Lot | None = None
    underlying: str | None = None
    expiry: Day | None = None
    isin: str | None = None
    suffix: str | None = Field(default=None, description="Empty: never adjusted. None: the code's ending decides")
    quantity: Number | None = None
    earlier: Outcome | None = Field(default=None, description="What earlier jobs made of it")


class AdjustedSeries(Outcome):
    series: Series
