"""Settling by hand the fields that may differ by contract type."""

from collections.abc import Collection
from typing import Any

from avviso_parser.errors import InputError
from avviso_parser.models.evidence import Status
from avviso_parser.models.paths import PER_CONTRACT, own_paths


def spread(values: dict[str, Any], statuses: dict[str, Status], given: Collection[str]) -> set[str]:
    """Leave each such value in its common field or in the types' own, never both. Returns the fields so settled.

    A common value that is given holds for every type that is not given one. A type's own value that is given leaves
    the other types with what they had.
    """
    settled = set()
    for common in PER_CONTRACT:
        every, adjusted = own_paths(common), own_paths(common, values["contract_types"])
        own = {path for path in every if path in given}
        if stray := sorted(own - set(adjusted)):
            raise InputError(f"`set {stray[0]}`: the notice is about {' and '.join(values['contract_types'])} only")
        if common in given:
            for path in set(every) - own:
                values[path], statuses[path] = None, "not_stated"
                settled.add(path)
        if own and common in values and statuses.get(common) != "per_contract":
            for path in set(adjusted) - own:
                values[path], statuses[path] = values[common], statuses.get(common, "not_stated")
            values[common], statuses[common] = None, "per_contract"
        if own == set(adjusted):
            settled.add(common)
    return settled
