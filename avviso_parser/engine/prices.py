"""The part of an adjustment that differs from one strike, or one position, to the next."""

from collections.abc import Iterable
from decimal import Decimal

from avviso_parser.engine.rounding import EXACT
from avviso_parser.models.working import Step

_multiply, _subtract, _add, _fma = EXACT.multiply, EXACT.subtract, EXACT.add, EXACT.fma
_ZERO = Decimal(0)


def reprice(steps: Iterable[Step], price: Decimal) -> tuple[Decimal, tuple[Decimal, ...]]:
    """The new price, and what each step's rounding does to the value of one contract."""
    changes: tuple[Decimal, ...] = ()
    for k, quantum, rounding, lot, new_lot in steps:
        new_price = price if quantum is None else _multiply(price, k).quantize(quantum, rounding, EXACT)
        if lot and new_lot:
            changes += (_subtract(_multiply(new_price, new_lot), _multiply(price, lot)),)
        price = new_price
    return price, changes


def difference(total: Decimal | None, changes: Iterable[Decimal], quantity: Decimal | None) -> Decimal | None:
    """A position's rounding difference, added to that of earlier runs."""
    for change in changes:
        total = _add(total or _ZERO, change) if quantity is None else _fma(change, quantity, total or _ZERO)
    return total
