"""What a notice says. A value that was not read is None; the evidence says why."""

from typing import Annotated, Literal

from pydantic import Field

from avviso_parser.models.base import Day, Decimals, Frozen, Lot, Number, Suffix
from avviso_parser.models.events import CloseOut, Demerger, Event

Kind = Literal["adjustment", "coefficient", "other"]
ContractType = Literal["stock_option", "stock_future", "dividend_future"]
Role = Literal["terms", "coefficient", "adjustment", "amends", "other"]
ShareClass = Literal["ordinary", "savings", "preferred"]
LotRule = Literal["nearest", "down", "up"]
Method = Literal["coefficient", "basket", "close_out"]
KFormula = Literal["ex_over_cum", "from_terms", "net_of_ordinary", "elsewhere", "threshold", "unrecognised", "other"]


class Reference(Frozen):
    number: int
    date: Day | None = None
    role: Role = "other"


class Effective(Frozen):
    last_cum_date: Day | None = None
    ex_date: Day | None = None
    not_after: Day | None = Field(default=None, description="The deadline, where the notice gives no day")


class Expiries(Frozen):
    """The expiries that the adjustment is limited to, both ends included."""

    since: Day | None = None
    until: Day | None = None
    months: tuple[Annotated[str, Field(pattern=r"^\d{4}-\d\d$")], ...] | None = None


class Rounding(Frozen):
    k_decimals: Decimals | None = None
    price_decimals: Decimals | None = None
    lot_rule: LotRule | None = None


class Formulas(Frozen):
    k: KFormula | None = None
    price: Literal["times_k", "other"] | None = None
    lot: Literal["over_k", "other"] | None = None


class IsinPolicy(Frozen):
    new_isin: bool | None = None
    suffix: Suffix | None = None
    repeat_suffix: Suffix | None = None


class ContractTerms(Frozen):
    """What a notice gives for one contract type, where it gives another value for another type."""

    base_lot: Lot | None = None
    adjusted_lot: Lot | None = None
    price_decimals: Decimals | None = None


# The field of a notice that holds each contract type's own terms.
CONTRACT_GROUPS: dict[ContractType, str] = {
    "stock_option": "options",
    "stock_future": "futures",
    "dividend_future": "dividend_futures",
}


# A notice may cite one that is published with it, and has a somewhat higher number.
_SAME_DAY = 20


class _Cover(Frozen):
    kind: str
    id: str
    number: int
    date: Day
    market: str | None = None
    subject: str | None = None
    company: str | None = None

    def id_of(self, reference: Reference) -> str:
        """A reference without a date is of this notice's year, unless its number has not been reached yet."""
        if reference.date:
            return f"{reference.date.year}/{reference.number}"
        return f"{self.date.year - (reference.number > self.number + _SAME_DAY)}/{reference.number}"


class OtherNotice(_Cover):
    kind: Literal["other"] = "other"


class _OnContracts(_Cover):
    underlying: str | None = None
    share_class: ShareClass | None = None
    contract_types: tuple[ContractType, ...] | None = None
    references: tuple[Reference, ...] | None = ()
    effective: Effective = Field(default_factory=Effective)
    k: Number | None = None
    base_lot: Lot | None = None
    adjusted_lot: Lot | None = None
    options: ContractTerms = Field(default_factory=ContractTerms)
    futures: ContractTerms = Field(default_factory=ContractTerms)
    dividend_futures: ContractTerms = Field(default_factory=ContractTerms)

    def terms_for(self, contract: ContractType) -> ContractTerms:
        """The type's own values, and the common ones where it has none."""
        common = ContractTerms(base_lot=self.base_lot, adjusted_lot=self.adjusted_lot)
        return common.model_copy(update=getattr(self, CONTRACT_GROUPS[contract]).model_dump(exclude_none=True))

    def referenced(self, role: Role) -> list[str]:
        return [self.id_of(reference) for reference in self.references or () if reference.role == role]


class CoefficientNotice(_OnContracts):
    kind: Literal["coefficient"] = "coefficient"


class AdjustmentNotice(_OnContracts):
    kind: Literal["adjustment"] = "adjustment"
    event: Event | None = None
    expiries: Expiries = Field(default_factory=Expiries)
    formulas: Formulas = Field(default_factory=Formulas)
    rounding: Rounding = Field(default_factory=Rounding)
    isin_policy: IsinPolicy = Field(default_factory=IsinPolicy)
    conditional: bool | None = None
    early_exercise_suspended_on: Day | None = None
    long_orders_cancelled: bool | None = None
    rule_articles: tuple[str, ...] | None = ()

    def terms_for(self, contract: ContractType) -> ContractTerms:
        terms = super().terms_for(contract)
        if terms.price_decimals is None:
            return terms.model_copy(update={"price_decimals": self.rounding.price_decimals})
        return terms

    @property
    def parent_shrinks(self) -> bool:
        return isinstance(self.event, Demerger) and self.event.parent_shrinks

    @property
    def method(self) -> Method:
        if isinstance(self.event, CloseOut):
            return "close_out"
        return "basket" if isinstance(self.event, Demerger) and self.event.method == "basket" else "coefficient"


ContractNotice = AdjustmentNotice | CoefficientNotice
AnyNotice = AdjustmentNotice | CoefficientNotice | OtherNotice
Notice = Annotated[AnyNotice, Field(discriminator="kind")]
