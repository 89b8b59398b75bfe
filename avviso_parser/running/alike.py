"""Working out once what many series share.

The series of one underlying, type, expiry and lot differ in code and price alone. The engine works on the first, and
the others repeat its steps on their own price.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from operator import itemgetter
from string import ascii_letters
from typing import Generic, NamedTuple, TypeVar

from avviso_parser import limits
from avviso_parser.engine.companies import Companies
from avviso_parser.engine.prices import reprice
from avviso_parser.models.series import Series
from avviso_parser.models.working import State
from avviso_parser.series import cells
from avviso_parser.series.cells import Cell
from avviso_parser.series.reading import PRICES, TERMS, SeriesReader
from avviso_parser.series.table import Table

# How many series, or kinds of series, are remembered at a time.
REMEMBERED = 20_000

Tag = TypeVar("Tag")
# A state, the series' own new code, new price and changes in value, and what the caller keeps with the state.
Result = tuple[State, str | None, Decimal | None, tuple[Decimal, ...], Tag]


def cells_of(table: Table, fields: Sequence[str]) -> Callable[[Sequence[Cell]], object]:
    """A row's cells in those columns, as a key."""
    positions = [table.index[field] for field in fields if field in table.index]
    pick = itemgetter(*positions) if positions else len
    # As numbers 2.8 and 2.80 are equal, and so are 1 and True.
    return (lambda row: repr(pick(row))) if table.has_typed_cells else pick


class _First(NamedTuple):
    state: State
    price_position: int
    kind: str | None
    may_be_premium: bool
    # What the new code has in place of the letters that end the old one.
    ending: str | None


class Alike(Generic[Tag]):
    def __init__(self, table: Table, reader: SeriesReader, companies: Companies) -> None:
        index = table.index
        self._table, self._reader, self._mark = table, reader, table.mark
        self._terms, self._code, self._root = cells_of(table, TERMS), index["code"], companies.roots.match
        self._prices = [index[field] for field in PRICES if field in index]
        self._isin, self._isins = index.get("isin") if companies.isins else None, companies.isins
        self._companies = companies
        self._firsts: dict[object, tuple[_First, Tag]] = {}

    def _key(self, row: Sequence[Cell]) -> tuple[object, str] | None:
        """What the row has in common with those like it, and its code without the final letters."""
        code = row[self._code]
        if not isinstance(code, str) or not (code := code.strip())[:1].isalnum() or "TOT" in (upper := code.upper()):
            return None
        stem, root = code.rstrip(ascii_letters), self._root(upper)
        if upper in self._isins or (len(code) <= 5 and self._companies.by_code(code)) or not stem[-1:].isdigit():
            return None
        key: tuple[object, ...] = self._terms(row), root and root[0], code[len(stem) :]
        if len(self._prices) > 1:
            key += tuple([row[position] in ("", None) for position in self._prices])
        if self._isin is not None and (isin := cells.text(row[self._isin]).upper()) in self._isins:
            key += (isin,)
        return key, stem

    def remember(self, number: int, row: Sequence[Cell], series: Series, state: State, tag: Tag) -> None:
        if state.is_particular or series.doubt or not (found := self._key(row)):
            return
        if not series.type and not series.expiry and series.code in (series.underlying, series.ticker):
            return
        field = self._reader.price_field(number, row)
        if field is None or any(row[at] not in ("", None) and cells.is_empty(row[at]) for at in self._prices):
            return
        may_be_premium = field == "price" and self._reader.price_may_be_strike
        # Here the very code, or a strike of nought, chose the price.
        if (field != "strike" and not may_be_premium and not series.type) or (
            field != "price" and "future" in (series.type or "") and len(self._prices) > 1
        ):
            return
        key, stem = found
        if state.new_code and not state.new_code.startswith(stem):
            return
        if len(self._firsts) == REMEMBERED:
            self._firsts.clear()
        ending = state.new_code[len(stem) :] if state.new_code else None
        self._firsts[key] = _First(state, self._table.index[field], series.type, may_be_premium, ending), tag

    def repeat(self, row: Sequence[Cell]) -> Result[Tag] | None:
        """None where no series like this one has been seen, or where anything about the row is out of the ordinary."""
        if not (found := self._key(row)) or not (known := self._firsts.get(found[0])):
            return None
        (state, position, kind, may_be_premium, ending), tag = known
        try:
            price = cells.number(cell := row[position], self._mark)
        except ValueError:
            return None
        if price <= 0 or len(written := str(cell)) > limits.NUMBER_DIGITS or "E" in written:
            return None
        if may_be_premium and self._reader.is_premium(str(row[self._code]).strip(), price, kind):
            return None
        if state.new_price is None:
            return state, None, None, (), tag
        new_price, changes = reprice(state.steps, price)
        return (state, None if ending is None else found[1] + ending, new_price, changes, tag) if new_price else None
