"""What a notice says that follows up an adjustment, rather than announcing one."""

import re
from typing import Literal

from pydantic import Field

from avviso_parser.models.base import Frozen
from avviso_parser.models.evidence import Span
from avviso_parser.models.notice import ContractType, Reference

Effect = Literal["postpones", "cancels", "moves", "corrects", "confirms", "informs", "unclear"]


class Statement(Frozen):
    """A value that the notice gives. Only the job can tell whether it is new, and what a bare figure stands for."""

    field: str | None = None
    value: str
    was: str | None = Field(default=None, description="The value that it is said to replace")
    spans: tuple[Span, ...] = ()

    @property
    def is_a_new_day(self) -> bool:
        return bool(self.was and re.fullmatch(r"\d{4}-\d\d-\d\d", self.value))


class FollowUp(Frozen):
    effect: Effect
    spans: tuple[Span, ...] = Field(default=(), description="The sentences that show the effect")
    withdraws_a_notice: bool = Field(default=False, description="What it cancels is the notice that it cites")
    references: tuple[Reference, ...] = ()
    event: str | None = None
    contract_types: tuple[ContractType, ...] | None = None
    statements: tuple[Statement, ...] = ()
    in_conflict: tuple[str, ...] = Field(default=(), description="Fields for which it gives two values")
