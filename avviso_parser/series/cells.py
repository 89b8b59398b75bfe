"""A cell's value. Each function raises ValueError with the words that follow the cell in an error message."""

import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from avviso_parser.models.names import name_key
from avviso_parser.models.series import SeriesType
from avviso_parser.models.trading_calendar import monthly_expiry

Cell = str | Decimal | int | date | bool | None
Mark = Literal["point", "comma"]

_DECORATION = re.compile(r"^(?:€|eur(?:o)?)\s?|\s?(?:€|eur(?:o)?)$", re.IGNORECASE)
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_WRITTEN = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:{group}\d{{3}})+|\d+)(?:{point}\d+)?|{point}\d+)(?:E[+-]\d\d)?", re.ASCII
    )
    for mark, point, group in (("point", r"\.", ","), ("comma", ",", r"\."))
}
_TYPES: dict[str, SeriesType] = {
    **dict.fromkeys(("call", "c", "calls", "opzionecall", "calloption"), "call"),
    **dict.fromkeys(("put", "p", "puts", "opzioneput", "putoption"), "put"),
    **dict.fromkeys(
        ("option", "options", "opzione", "opzioni", "stockoption", "opt", "equityoption", "isoalfa"), "option"
    ),
    **dict.fromkeys(("future", "futures", "f", "fut"), "future"),
    **dict.fromkeys(("stockfuture", "stockfutures", "singlestockfuture", "singlestockfutures", "ssf"), "stock_future"),
    **dict.fromkeys(("futuresuazioni", "futuressuazioni", "equityfuture", "equityfutures"), "stock_future"),
    **dict.fromkeys(("singlestockdividendfuture", "singlestockdividendfutures", "ssdf"), "dividend_future"),
    **dict.fromkeys(
        ("dividendfuture", "dividendfutures", "futuresudividendi", "futuressudividendi"), "dividend_future"
    ),
}
_MONTHS = {
    name: number
    for names in ("gen feb mar apr mag giu lug ago set ott nov dic", "jan feb mar apr may jun jul aug sep oct nov dec")
    for number, name in enumerate(names.split(), 1)
}
_TIME = re.compile(r"[ T]\d\d?[:.]\d\d(?:[:.]\d\d)?\S*(?: [AP]M)?$")
_DATE_PARTS = re.compile(r"\d+|[a-z]{3,}", re.ASCII)
_EXCEL_EPOCH = date(1899, 12, 30)
_EXCEL_DAYS = range(32_874, 73_051)


def is_empty(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def text(cell: Cell) -> str:
    """Without the apostrophe that kept it from being a formula."""
    bare = "" if cell is None else str(cell).strip()
    return bare[1:] if bare[:1] == "'" and bare[1:2] in "=+-@" else bare


def _bare(text: str) -> str:
    bare = _SPACED_THOUSANDS.sub("", _DECORATION.sub("", text.strip())).replace("−", "-")
    if bare.endswith("-") and bare[:1].isdigit():
        return f"-{bare[:-1].rstrip()}"
    return f"-{bare[1:-1]}" if bare.startswith("(") and bare.endswith(")") else bare


def _with_mark(text: str, mark: str) -> Decimal | None:
    if not _WRITTEN[mark].fullmatch(text):
        return None
    return Decimal(text.replace(",", "") if mark == "point" else text.replace(".", "").replace(",", "."))


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _WRITTEN.values())


def mark_shown(cell: Cell, whole: bool) -> Mark | None:
    """The decimal mark that this cell proves: "2,5" and "1.234,00" do, "1.234" does only where it counts things."""
    if not isinstance(cell, str) or cell.isdigit():
        return None
    point, comma = (_with_mark(_bare(cell), mark) for mark in ("point", "comma"))
    if whole and point is not None and comma is not None and point != comma:
        point, comma = (number if number == int(number) else None for number in (point, comma))
    return None if (point is None) == (comma is None) else "comma" if point is None else "point"


@lru_cache(maxsize=8192)
def _number(text: str, mark: Mark | None) -> Decimal:
    bare = _bare(text)
    readings = {number for each in ([mark] if mark else _WRITTEN) if (number := _with_mark(bare, each)) is not None}
    if len(readings) > 1:
        raise ValueError(
            f"may be {max(readings, key=abs):f} or {min(readings, key=abs):f}; pass `decimal point` or `decimal comma`"
        )
    if not readings:
        raise ValueError(
            f"is not a number with a decimal {mark}, as this table's are" if is_number(bare) else "is not a number"
        )
    return readings.pop()


def number(cell: Cell, mark: Mark | None) -> Decimal:
    if isinstance(cell, str):
        is_plain = mark == "point" and cell.isascii() and cell.replace(".", "", 1).isdigit() and cell[-1] != "."
        return Decimal(cell) if is_plain else _number(cell, mark)
    if isinstance(cell, bool) or not isinstance(cell, Decimal | int):
        raise ValueError("is not a number")
    return Decimal(cell)


@lru_cache(maxsize=8192, typed=True)
def lot(cell: Cell, mark: Mark | None) -> int:
    value = number(cell, mark)
    if (
        isinstance(cell, str)
        and (other := _with_mark(_bare(cell), "comma" if mark == "point" else "point"))
        and other > value
    ):
        raise ValueError(f"looks like {other:f}, but the table has a decimal {mark}; write it without a thousands mark")
    if value != int(value):
        raise ValueError("is not a whole number")
    return int(value)


def known_type(cell: Cell) -> SeriesType | None:
    return _TYPES.get(name_key(str(cell)))


def series_type(cell: Cell) -> SeriesType:
    if (kind := known_type(cell)) is None:
        raise ValueError("is not call, put, future or dividend_future")
    return kind


def _year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError
    return int(digits) + (2000 if len(digits) == 2 else 0)


@lru_cache(maxsize=4096)
def _expiry(text: str) -> date:
    parts = _DATE_PARTS.findall(_TIME.sub("", text).lower())
    if len(parts) == 1 and parts[0].isdigit():
        if int(parts[0]) in _EXCEL_DAYS:
            return _EXCEL_EPOCH + timedelta(days=int(parts[0]))
        parts = [part for part in (parts[0][:4], parts[0][4:6], parts[0][6:]) if part]
    if len(parts[0]) == 4 and parts[0].isdigit():
        parts.reverse()
    elif len(parts) == 3 and parts[0].isalpha():
        parts[:2] = parts[1], parts[0]
    *day, month, year = parts
    month_number = int(month) if month.isdigit() else _MONTHS[month[:3]]
    if len(day) > 1 or (not day and month.isdigit() and len(year) < 4):
        raise ValueError
    return date(_year(year), month_number, int(day[0])) if day else monthly_expiry(_year(year), month_number)


def expiry(cell: Cell) -> date:
    """Day first. A month alone means its usual expiry day."""
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    try:
        return _expiry(str(cell).strip())
    except (ValueError, KeyError, IndexError, OverflowError):
        raise ValueError("is not a date, day first (18/12/2020), ISO (2020-12-18) or a month (2020-12)") from None
