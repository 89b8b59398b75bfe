"""Which of the inputs that people have stored still hold."""

from collections.abc import Collection

from avviso_parser.engine.coefficient import PRICED_EVENTS
from avviso_parser.models.job import Inputs
from avviso_parser.models.notice import AdjustmentNotice
from avviso_parser.models.paths import EX, LAST_CUM
from avviso_parser.story.materials import Supplied

PRICES = ("p_cum", "p_ex", "p_other")
# The inputs that give the same value as a field.
_INPUTS_FOR = {
    **dict.fromkeys((LAST_CUM, EX), "last_cum_date"),
    **dict.fromkeys(("event.new_shares", "event.old_shares"), "ratio"),
    **{f"event.{name}": name for name in ("subscription_price", "amount", "ordinary_dividend")},
    "isin_policy.repeat_suffix": "repeat_suffix",
    "k": "k",
}


def without(inputs: Inputs, fields: Collection[str]) -> Inputs:
    """Less whatever a person has given for these fields."""
    settings = {path: text for path, text in inputs.set.items() if path not in fields}
    return inputs.model_copy(
        update={"set": settings} | {_INPUTS_FOR[path]: None for path in fields if path in _INPUTS_FOR}
    )


def still_holding(supplied: Supplied, notice: AdjustmentNotice, coefficient: str | None) -> Inputs:
    """A price is that of one day, and so is a K that was worked out from prices."""
    inputs = supplied.inputs
    if supplied.for_coefficient != coefficient:
        inputs = without(inputs, [path for path in inputs.set if path.startswith("coefficient.")])
    if supplied.for_day in (None, notice.effective.last_cum_date):
        return inputs
    event = notice.event
    is_priced = not event or event.type in (*PRICED_EVENTS, "other") or getattr(event, "amount", None)
    return without(inputs, ["k"] if is_priced else []).model_copy(update=dict.fromkeys(PRICES))
