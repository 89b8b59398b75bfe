"""An adjustment job: all that the engine needs, and where each value came from."""

from typing import Literal, Self

from pydantic import Field, model_validator

from avviso_parser.models.base import Day, Decimals, Frozen, Lot, Number, Positive, Suffix
from avviso_parser.models.events import Event
from avviso_parser.models.evidence import Status
from avviso_parser.models.notice import CONTRACT_GROUPS, ContractType, Expiries, LotRule, Method, Notice, ShareClass
from avviso_parser.models.result import Finding, errors_in

Ties = Literal["up", "even", "down"]
JobStatus = Literal["ready", "needs_input", "blocked"]
Origin = Literal["notice", "coefficient_notice", "user", "policy", "computed", "later_notice"]


class UnreadClause(Frozen):
    notice: str = Field(description="The ID of the notice that it stands in")
    quote: str


class Inputs(Frozen):
    """What a person supplies."""

    k: Positive | None = None
    p_cum: Positive | None = None
    p_ex: Positive | None = None
    ratio: tuple[Positive, Positive] | None = Field(default=None, description="New shares, old shares")
    subscription_price: Positive | None = None
    amount: Positive | None = None
    ordinary_dividend: Positive | None = None
    p_other: Positive | None = None
    last_cum_date: Day | None = None
    lot: Lot | None = None
    repeat_suffix: Suffix | None = None
    ties: Ties | None = None
    standard_formula: bool = False
    set: dict[str, str] = Field(default_factory=dict, description="Fields settled by hand, by dotted path")
    accepted_clauses: tuple[UnreadClause, ...] = Field(default=(), description="Those that the job may run without")


class Amendment(Frozen):
    """A value that a later notice gives, and that a person has accepted. Values are as `--set` takes them."""

    notice: str
    field: str
    old: str
    new: str


class JobSource(Frozen):
    """A notice as it was read, so that a job file can take further inputs on its own."""

    sha256: str
    notice: Notice
    statuses: dict[str, Status] = Field(description="The fields that are neither stated nor simply absent")
    findings: tuple[Finding, ...] = ()
    amendments: tuple[Amendment, ...] = ()
    belongs_to: str | None = Field(default=None, description="The job of a notice whose K this one replaces")


class JobRounding(Frozen):
    k_decimals: Decimals | None = None
    price_decimals: Decimals | None = None
    lot_rule: LotRule = "nearest"
    ties: Ties = "up"


class JobTerms(Frozen):
    """The values of one contract type, where the types differ."""

    base_lot: Lot | None = None
    price_decimals: Decimals | None = None


class Job(Frozen):
    schema_version: Literal[1] = 1
    id: str
    status: JobStatus
    missing: tuple[str, ...] = ()
    hints: dict[str, str] = Field(default_factory=dict, description="How to supply each missing input")
    k: Positive | None = None
    method: Method = "coefficient"
    one_for_one: bool = Field(default=False, description="Prices and lots stay, and so do codes without a suffix")
    company: str | None = None
    underlying: str | None = None
    share_class: ShareClass | None = None
    contract_types: tuple[ContractType, ...] = ()
    event: Event | None = None
    last_cum_date: Day | None = None
    ex_date: Day | None = None
    expiries: Expiries = Field(default_factory=Expiries)
    rounding: JobRounding = Field(default_factory=JobRounding)
    base_lot: Lot | None = None
    options: JobTerms = Field(default_factory=JobTerms)
    futures: JobTerms = Field(default_factory=JobTerms)
    dividend_futures: JobTerms = Field(default_factory=JobTerms)
    lot: Lot | None = Field(default=None, description="The user's lot, for rows that have none")
    new_isin: bool | None = None
    suffix: Suffix | None = None
    repeat_suffix: Suffix | None = None
    origins: dict[str, Origin] = Field(default_factory=dict)
    notes: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    inputs: Inputs = Field(default_factory=Inputs)
    source: JobSource
    coefficient_source: JobSource | None = None

    def base_lot_of(self, contract: ContractType) -> int | None:
        own: JobTerms = getattr(self, CONTRACT_GROUPS[contract])
        return own.base_lot or self.base_lot

    def price_decimals_of(self, contract: ContractType) -> int | None:
        own: JobTerms = getattr(self, CONTRACT_GROUPS[contract])
        return self.rounding.price_decimals if own.price_decimals is None else own.price_decimals

    @model_validator(mode="after")
    def _ready_means_complete(self) -> Self:
        needed: list[object] = [self.last_cum_date, self.ex_date]
        if self.one_for_one and self.k != 1:
            raise ValueError("a one-for-one job must have a K of 1")
        if self.method == "coefficient" and not self.one_for_one:
            needed += [self.k, *map(self.price_decimals_of, self.contract_types or CONTRACT_GROUPS)]
        if self.status == "ready" and (None in needed or self.missing or errors_in(self.findings)):
            raise ValueError("a ready job must have its K, dates and rounding, and no error finding")
        return self


class Terms(Frozen):
    """The figures that go into a formula for K."""

    new_shares: Number | None = None
    old_shares: Number | None = None
    subscription_price: Number | None = None
    amount: Number | None = None
    ordinary_dividend: Number | None = None
    p_cum: Number | None = None
    p_ex: Number | None = None
    p_other: Number | None = None
