"""A series while jobs work on it. These are plain values, since a table has too many rows for a model each."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from avviso_parser.models.series import AdjustedSeries, Outcome, RowStatus, Series


class Step(NamedTuple):
    """What one job does to a price. Without a `quantum` the price stays; without lots there is no difference."""

    k: Decimal
    quantum: Decimal | None
    rounding: str
    lot: int | None
    new_lot: int | None


@dataclass(slots=True, eq=False)
class State:
    """The fields of an `Outcome`, and how they came about. `rounding_difference` is that of earlier runs alone."""

    k: Decimal | None = None
    new_code: str | None = None
    new_price: Decimal | None = None
    new_lot: int | None = None
    status: RowStatus = "unchanged"
    reason: str = ""
    unrounded_lot: Decimal | None = None
    rounding_difference: Decimal | None = None
    new_suffix: str | None = None
    new_underlying: str | None = None
    deliverable: str | None = None
    new_isin: str | None = None
    adjusted_by: tuple[str, ...] = ()

    steps: tuple[Step, ...] = ()
    # For each step that has lots, the change in one contract's value.
    changes: tuple[Decimal, ...] = ()
    # The jobs that adjusted the series in this run, or hold it up.
    jobs: tuple[str, ...] = ()
    # Whether the very code or price decided something, so that similar series may fare differently.
    is_particular: bool = False

    def outcome(
        self, series: Series, new_code: str | None, new_price: Decimal | None, difference: Decimal | None
    ) -> AdjustedSeries:
        fields = {name: getattr(self, name) for name in Outcome.model_fields}
        fields.update(new_code=new_code, new_price=new_price, rounding_difference=difference)
        return AdjustedSeries(series=series, **fields)


# A row's number and cells, a state that similar series share, and the row's own new code, new price and difference.
WorkedRow = tuple[int, Sequence[Any], State, str | None, Decimal | None, Decimal | None]
