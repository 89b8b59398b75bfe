"""From a row's cells to a series."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from typing import Any

from pydantic import TypeAdapter, ValidationError

from avviso_parser.errors import SeriesError
from avviso_parser.models.base import Number, first_problem
from avviso_parser.models.codes import INDEX_ROOTS, is_future, is_isin, is_ticker, root_of, strike_in
from avviso_parser.models.series import Series
from avviso_parser.series.cells import Cell, known_type, text
from avviso_parser.series.columns import OUTPUT
from avviso_parser.series.holdings import INDEX, SHARE, TOTALS, holding, totals_label
from avviso_parser.series.table import Table

_PLAIN = ("code", "type", "lot", "underlying", "ticker", "expiry", "isin", "suffix")
PRICES = ("strike", "price", "market_price")
# With the code, the ISIN and the prices, these are all the columns that decide what becomes of a row.
TERMS = ("type", "asset", "lot", "underlying", "ticker", "expiry", "suffix", "basket", *OUTPUT)
_NUMBER = TypeAdapter(Number)
_OPTIONS = ("call", "put", "option")
_CLOSING_PRICE = re.compile("clos|chiusura|settlement|regolamento", re.IGNORECASE)
_BASKET = re.compile(
    r"\+|basket|paniere|\d.*[a-z].*(?:[,;&/]|\b(?:and|e|plus)\b)\D*\d|^(?:yes|s[iì]|true|y)$", re.IGNORECASE
)


def _digits(figure: str) -> str:
    return figure.replace(".", "").strip("0")


class SeriesReader:
    def __init__(self, table: Table) -> None:
        self._table, self._index = table, table.index
        index = table.index
        if "code" not in index or not set(PRICES) & set(index):
            raise SeriesError(f"{table.name}: needs the columns code and price")
        if "new_price" in index and "status" in index and "adjusted_by" not in index:
            raise SeriesError(
                f"{table.name}: looks like adjusted series without their adjusted_by column; keep that column, or drop "
                f"the new_ ones"
            )
        self._plain = [field for field in _PLAIN if field in index]
        self._outputs = [field for field in OUTPUT if field in index] if "adjusted_by" in index else []
        heading = table.header[index["price"]] if "price" in index else None
        self.price_may_be_strike = bool("strike" not in index and heading and not _CLOSING_PRICE.search(heading))

    @cached_property
    def _is_statement(self) -> bool:
        """In a broker's statement, which has shares or values in it, "price" is what a contract is worth."""
        if "market_value" in self._index or "asset" in self._index:
            return True
        if (position := self._index.get("type")) is None:
            return False
        kinds = (row[position] for _, row in self._table.rows())
        return any(holding(str(kind), "", "", has_strike=False) == SHARE for kind in kinds)

    def __iter__(self) -> Iterator[Series]:
        return (self.read(number, row) for number, row in self._table.rows())

    def _text(self, row: Sequence[Cell], field: str) -> str:
        return text(row[self._index[field]]) if field in self._index else ""

    def not_a_series(self, row: Sequence[Cell]) -> str | None:
        code, kind, strike = self._text(row, "code"), self._text(row, "type"), self._text(row, "strike")
        if not known_type(kind) and totals_label([code] if code else row):
            return TOTALS
        has_strike, asset = bool(strike.strip("0.,-")), self._text(row, "asset")
        underlying = self._text(row, "underlying") or self._text(row, "ticker")
        if found := holding(kind, asset, underlying, has_strike=has_strike):
            return found
        if root_of(code) in INDEX_ROOTS:
            return INDEX
        is_bare = not (kind or has_strike or known_type(asset) or self._text(row, "expiry"))
        is_held = "strike" in self._index and "quantity" in self._index and self._text(row, "lot") in ("", "1")
        return SHARE if is_bare and is_held and is_ticker(code) and not code[-1].isdigit() else None

    def _type(self, row: Sequence[Cell]) -> str | None:
        kind, asset = known_type(self._text(row, "type")), known_type(self._text(row, "asset"))
        return asset if kind is None or (kind == "future" and "future" in (asset or "")) else kind

    def price_field(self, number: int, row: Sequence[Cell]) -> str | None:
        """The column to adjust. A table may have several: an option's strike is adjusted, not its premium."""
        filled, kind = [field for field in PRICES if self._text(row, field)], self._type(row)
        if "strike" not in filled:
            if kind in _OPTIONS and not self.price_may_be_strike:
                raise SeriesError(f"{self._table.name}, row {number}: the option has no strike")
        elif "price" in filled and not kind:
            raise SeriesError(
                f"{self._table.name}, row {number}: has a strike and a price; add a type column to say which counts"
            )
        elif "future" in (kind or "") and ("price" in filled or not self._text(row, "strike").strip("0.,-")):
            del filled[0]
        return filled[0] if filled else None

    def is_premium(self, code: str, price: Decimal, kind: str | None) -> bool:
        """Whether a figure headed only "price" cannot be trusted to be the strike."""
        if kind and kind not in _OPTIONS:
            return False
        if not (shown := strike_in(code)):
            return self._is_statement and kind is not None
        strike, suffix = shown
        if not self._is_statement and (suffix or 2 * price >= Decimal(strike)):
            return False  # An adjusted series may keep its old strike in its code.
        return price != Decimal(strike) if "." in strike else _digits(strike) != _digits(f"{price:f}")

    def _doubt(self, row: Sequence[Cell], values: dict[str, Any], field: str | None) -> str | None:
        code, kind = values.get("code", ""), values.get("type")
        if code.startswith("#"):
            return f'"{code}" is no code'
        for name in () if "earlier" in values else ("deliverable", "basket"):
            if _BASKET.search(delivers := self._text(row, name)) or delivers.startswith("#"):
                return f'delivers a basket ("{delivers[:80]}"), which is not adjusted like a plain series'
        if field is None:
            return "the future has no price" if "future" in (kind or "") and "price" not in self._index else None
        heading = self._table.header[self._index[field]]
        if field == "price" and self.price_may_be_strike:
            is_premium = values["price"] > 0 and self.is_premium(code, values["price"], kind)
        else:
            is_premium = field != "strike" and not kind and bool(strike_in(code))
        if is_premium:
            return f'"{heading}" seems to hold the option\'s premium, which is no strike; add a strike column'
        return None

    def quantity(self, number: int, row: Sequence[Cell]) -> Decimal | None:
        if "quantity" not in self._index:
            return None
        quantity: Decimal | None = self._table.values(number, row, ["quantity"]).get("quantity")
        try:
            return None if quantity is None else _NUMBER.validate_python(quantity)
        except ValidationError as problem:
            why = first_problem(problem)[1]
            raise SeriesError(f'{self._table.name}, row {number}: quantity "{quantity}": {why}') from None

    def _other(self, number: int, row: Sequence[Cell], what: str) -> Series:
        """Its figures need not be a series', so only those that can be shown are read."""
        quantity = None
        with suppress(SeriesError):
            quantity = self.quantity(number, row)
        return Series(
            code=self._text(row, "code") or totals_label(row) or "-",
            price=None,
            underlying=self._text(row, "underlying") or None,
            ticker=self._text(row, "ticker") or None,
            not_a_series=what,
            quantity=quantity,
        )

    def read(self, number: int, row: Sequence[Cell]) -> Series:
        table = self._table
        if what := self.not_a_series(row):
            return self._other(number, row, what)
        values = table.values(number, row, self._plain)
        values["quantity"] = self.quantity(number, row)
        if kind := self._type(row):
            values["type"] = kind
        if "ticker" in values:
            values["ticker"] = underlying_ticker(values["ticker"])
        if field := self.price_field(number, row):
            values["price"] = table.values(number, row, [field])[field]
            if field != "strike" and not kind and not (field == "price" and self.price_may_be_strike):
                values["market_price"] = not is_future(values.get("code", ""))
        if "suffix" in self._index:
            values["suffix"] = values.get("suffix", "").strip("-")
            if not (values["suffix"] == "" or (values["suffix"].isalpha() and len(values["suffix"]) <= 3)):
                raise SeriesError(f'{table.name}, row {number}: suffix "{values["suffix"]}" is not a letter such as X')
        if self._outputs and "adjusted_by" in (earlier := table.values(number, row, self._outputs)):
            values["earlier"] = {"status": "adjusted"} | earlier
        if doubt := self._doubt(row, values, field):
            values = {"price": None, **values, "doubt": doubt}
        try:
            return Series(**values)
        except ValidationError as problem:
            name, why = first_problem(problem)
            if name in values:
                complaint = f'{name} "{values[name]}": {why}'
            else:
                complaint = f"{name} is empty" if name in Series.model_fields else f"{name}: {why}"
            raise SeriesError(f"{table.name}, row {number}: {complaint}") from None


def underlying_ticker(cell: str) -> str:
    """A column headed "ticker" may hold a vendor's name for the series, which starts with the underlying's."""
    return cell if is_ticker(cell) or is_isin(cell) else root_of(cell) or cell
