"""Rounding in whole numbers, so that no result depends on the caller's decimal context."""

from decimal import ROUND_HALF_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

from avviso_parser.models.job import Ties
from avviso_parser.models.notice import LotRule

# Wide enough for sums and products of the numbers that the models admit to be exact.
EXACT = Context(prec=400)
DECIMAL_TIES: dict[Ties, str] = {"up": ROUND_HALF_UP, "even": ROUND_HALF_EVEN, "down": ROUND_HALF_DOWN}
# Avviso 2014/12437, for where a notice does not say.
POLICY_K_DECIMALS = 6


def _nearest(numerator: int, denominator: int, ties: Ties) -> int:
    whole, rest = divmod(numerator, denominator)
    if 2 * rest == denominator:
        return whole + (ties == "up" or (ties == "even" and whole % 2 == 1))
    return whole + (2 * rest > denominator)


def round_to(value: Fraction | Decimal, decimals: int, ties: Ties = "up") -> Decimal:
    numerator, denominator = value.as_integer_ratio()
    return Decimal(_nearest(numerator * 10**decimals, denominator, ties)).scaleb(-decimals, EXACT)


def round_lot(lot: Fraction, rule: LotRule, ties: Ties = "up") -> int:
    if rule == "nearest":
        return _nearest(lot.numerator, lot.denominator, ties)
    return lot.numerator // lot.denominator if rule == "down" else -(-lot.numerator // lot.denominator)


def decimals_of(number: Decimal) -> int:
    return max(0, -int(number.as_tuple().exponent))
