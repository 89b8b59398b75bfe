"""A listed series, before and after an adjustment."""

from dataclasses import dataclass, field
from typing import Literal, Self

from pydantic import Field, model_validator

from avviso_parser.models.base import Day, Frozen, Lot, Number, Positive

SeriesType = Literal["call", "put", "option", "future", "stock_future", "dividend_future"]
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
    price: Positive | None = Field(description="None only with `not_a_series` or `doubt`")
    type: SeriesType | None = None
    lot: Lot | None = None
    underlying: str | None = None
    expiry: Day | None = None
    isin: str | None = None
    suffix: str | None = Field(default=None, description="Empty: never adjusted. None: the code's ending decides")
    quantity: Number | None = None
    earlier: Outcome | None = Field(default=None, description="What earlier jobs made of it")
    ticker: str | None = Field(default=None, description="The underlying's ticker or ISIN")
    market_price: bool = Field(default=False, description="The price is a closing price, and so no option's strike")
    not_a_series: str | None = Field(default=None, description="Why no job touches the row: a share, a total")
    doubt: str | None = Field(default=None, description="Why a job that reaches the row cannot adjust it")

    @model_validator(mode="after")
    def _has_a_price(self) -> Self:
        if self.price is None and not (self.not_a_series or self.doubt):
            raise ValueError("a series needs a price")
        return self


class AdjustedSeries(Outcome):
    series: Series


@dataclass
class Survey:
    """What a table as a whole shows of its underlyings."""

    names: set[str] = field(default_factory=set)
    tickers: set[str] = field(default_factory=set)
    roots: set[str] = field(default_factory=set)
    # An ISIN that stands beside several codes is an underlying's.
    shared_isins: set[str] = field(default_factory=set)
    has_dividend_futures: bool = False
