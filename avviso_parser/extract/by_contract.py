"""A lot or price decimals that a notice gives for each contract type apart."""

from avviso_parser.extract.compare import ByLanguage
from avviso_parser.extract.readings import Reading
from avviso_parser.models.notice import CONTRACT_GROUPS, ContractType

BY_CONTRACT = ("base_lot", "adjusted_lot", "rounding.price_decimals")


def _for_type(readings: list[Reading], kind: ContractType) -> list[Reading]:
    """What is said of this type, else what is said of none in particular."""
    own = [reading for reading in readings if reading.contract == kind and not reading.loose]
    return own or [reading for reading in readings if reading.contract is None or reading.loose]


def _values(readings: list[Reading]) -> frozenset[object]:
    lowest = min((reading.rank for reading in readings), default=0)
    return frozenset(reading.value for reading in readings if reading.rank == lowest)


def _differ(readings: list[Reading], types: tuple[ContractType, ...]) -> bool:
    return len({_values(_for_type(readings, kind)) for kind in types} - {frozenset()}) > 1


def split_by_contract(
    field: str, by_language: ByLanguage, types: tuple[ContractType, ...] | None
) -> dict[str, ByLanguage]:
    """Where the types' values differ, each type's own field takes its readings; else nothing changes."""
    if not types or len(types) < 2 or not any(_differ(readings, types) for readings in by_language.values()):
        return {}
    name = field.rpartition(".")[2]
    split: dict[str, ByLanguage] = {
        f"{CONTRACT_GROUPS[kind]}.{name}": {
            language: [each._replace(field=f"{CONTRACT_GROUPS[kind]}.{name}") for each in _for_type(readings, kind)]
            for language, readings in by_language.items()
        }
        for kind in types
    }
    reason = "each contract type has its own"
    split[field] = {
        language: [
            Reading(field, None, (), tuple(p for r in readings for p in r.places), status="per_contract", reason=reason)
        ]
        for language, readings in by_language.items()
    }
    return split
