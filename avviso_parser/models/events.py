"""Corporate actions and their terms. `new_shares` are received for every `old_shares` held."""

from typing import Annotated, Literal

from pydantic import Field

from avviso_parser.models.base import Frozen, Lot, Number

EventType = Literal[
    "rights_issue",
    "bonus_issue",
    "split",
    "reverse_split",
    "conversion",
    "extraordinary_dividend",
    "share_assignment",
    "demerger",
    "merger",
    "close_out",
    "other",
]


class _WithRatio(Frozen):
    type: str
    new_shares: Number | None = None
    old_shares: Number | None = None


class RightsIssue(_WithRatio):
    type: Literal["rights_issue"] = "rights_issue"
    subscription_price: Number | None = None
    other_securities: bool | None = Field(default=None, description="Warrants or bonds come with the new shares")


class ShareCountChange(_WithRatio):
    type: Literal["bonus_issue", "split", "reverse_split"]


class Conversion(_WithRatio):
    type: Literal["conversion"] = "conversion"
    amount: Number | None = Field(default=None, description="Cash per share held")
    new_underlying: str | None = None


class ExtraordinaryDividend(Frozen):
    type: Literal["extraordinary_dividend"] = "extraordinary_dividend"
    amount: Number | None = None
    ordinary_dividend: Number | None = None


class ShareAssignment(_WithRatio):
    type: Literal["share_assignment"] = "share_assignment"
    amount: Number | None = Field(default=None, description="Cash per share held")
    other_company: str | None = None


class BasketPart(Frozen):
    quantity: Lot
    name: str


class Demerger(_WithRatio):
    type: Literal["demerger"] = "demerger"
    method: Literal["coefficient", "basket"] | None = None
    amount: Number | None = Field(default=None, description="Cash per share held")
    other_company: str | None = None
    basket: tuple[BasketPart, ...] | None = None
    kept_shares: Number | None = Field(
        default=None, description="Where the parent's part shrinks: its shares that are left of `old_shares`"
    )

    @property
    def parent_shrinks(self) -> bool:
        return self.kept_shares not in (None, self.old_shares)


class Merger(_WithRatio):
    type: Literal["merger"] = "merger"
    amount: Number | None = Field(default=None, description="Cash per share held")
    new_underlying: str | None = None


class CloseOut(Frozen):
    type: Literal["close_out"] = "close_out"


class OtherEvent(Frozen):
    """An action that the engine does not implement, or several actions at once."""

    type: Literal["other"] = "other"


AnyEvent = (
    RightsIssue
    | ShareCountChange
    | Conversion
    | ExtraordinaryDividend
    | ShareAssignment
    | Demerger
    | Merger
    | CloseOut
    | OtherEvent
)
Event = Annotated[AnyEvent, Field(discriminator="type")]

EVENT_MODELS: dict[str, type[AnyEvent]] = {
    "rights_issue": RightsIssue,
    "bonus_issue": ShareCountChange,
    "split": ShareCountChange,
    "reverse_split": ShareCountChange,
    "conversion": Conversion,
    "extraordinary_dividend": ExtraordinaryDividend,
    "share_assignment": ShareAssignment,
    "demerger": Demerger,
    "merger": Merger,
    "close_out": CloseOut,
    "other": OtherEvent,
}
