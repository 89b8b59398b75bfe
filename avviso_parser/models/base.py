"""What all models share."""

import datetime
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, PlainSerializer, ValidationError

from avviso_parser import limits
from avviso_parser.models.trading_calendar import YEARS


class Frozen(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", defer_build=True, json_schema_serialization_defaults_required=True
    )


def _of_sane_size(number: Decimal) -> Decimal:
    if abs(number.adjusted()) > limits.NUMBER_DIGITS or len(str(number)) > 4 * limits.NUMBER_DIGITS:
        raise ValueError("the number has too many digits")
    return number


def _of_sane_year(day: datetime.date) -> datetime.date:
    if day.year not in YEARS:
        raise ValueError(f"the year must be from {YEARS[0]} to {YEARS[-1]}")
    return day


Number = Annotated[
    Decimal,
    AfterValidator(_of_sane_size),
    PlainSerializer(lambda number: format(number, "f"), return_type=str, when_used="json"),
]
Positive = Annotated[Number, Field(gt=0)]
Day = Annotated[datetime.date, AfterValidator(_of_sane_year)]
Lot = Annotated[int, Field(gt=0, lt=10**limits.NUMBER_DIGITS)]
Decimals = Annotated[int, Field(ge=0, le=limits.DECIMALS)]
Suffix = Annotated[str, Field(pattern=r"^[A-Z]{1,3}$")]

Language = Literal["it", "en"]
LANGUAGES: tuple[Language, Language] = ("it", "en")
LANGUAGE_NAMES: dict[Language | None, str] = {"it": "Italian", "en": "English", None: "Cover"}


def first_problem(error: ValidationError) -> tuple[str, str]:
    """The dotted place and the plain wording of the first thing that pydantic objects to."""
    problem = error.errors()[0]
    wording = problem["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    return ".".join(map(str, problem["loc"])), wording
