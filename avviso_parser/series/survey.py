"""Looking over a whole table for the underlyings that it holds."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice
from operator import itemgetter

from avviso_parser.models.codes import INDEX_ROOTS, bare_ticker, is_ticker, root_of
from avviso_parser.models.series import Series, Survey
from avviso_parser.series.cells import Cell, known_type, text
from avviso_parser.series.holdings import SHARE
from avviso_parser.series.reading import SeriesReader, underlying_ticker
from avviso_parser.series.table import Table

# Far more than a market has underlyings; it keeps the memory bounded where a column holds something else.
_MOST = 20_000


def _add(survey: Survey, root: str | None, code: str, underlying: str, ticker: str, what: str | None) -> None:
    if what == SHARE:
        root = bare_ticker(code) if is_ticker(code) else None
    elif what or root in INDEX_ROOTS:
        return
    for seen, value in ((survey.names, underlying), (survey.tickers, ticker), (survey.roots, root)):
        if value and value[0].isalnum() and len(seen) < _MOST:
            seen.add(value)


def _shared(pairs: Iterable[tuple[str, str]]) -> set[str]:
    codes: dict[str, str] = {}
    shared = {isin for isin, code in islice(pairs, _MOST) if isin and codes.setdefault(isin, code) != code}
    return set(codes) if shared else shared


def survey_of_series(every: Sequence[Series], roots: re.Pattern[str]) -> Survey:
    survey = Survey(has_dividend_futures=any(series.type == "dividend_future" for series in every))
    for each in every:
        _add(survey, root_of(each.code, roots), each.code, each.underlying or "", each.ticker or "", each.not_a_series)
    survey.shared_isins = _shared((each.isin or "", each.code) for each in every)
    return survey


def survey_of_table(table: Table, roots: re.Pattern[str]) -> Survey:
    survey, index, reader = Survey(), table.index, SeriesReader(table)
    telling = [index[field] for field in ("type", "asset", "underlying", "ticker") if field in index]
    terms = itemgetter(*telling) if telling else len
    position, match = index["code"], roots.match
    seen: set[tuple[object, object]] = set()

    def cell(row: Sequence[Cell], field: str) -> str:
        return text(row[index[field]]) if field in index else ""

    for _, row in table.rows():
        code = str(row[position]).strip().upper()
        root = found[found.lastindex or 0] if (found := match(code)) else None
        # A code without a root may be a share's ticker.
        if (key := (root or (not code[-1:].isdigit() and code), terms(row))) in seen:
            continue
        if len(seen) == _MOST:
            seen.clear()
        seen.add(key)
        ticker = underlying_ticker(cell(row, "ticker"))
        _add(survey, root, cell(row, "code"), cell(row, "underlying"), ticker, reader.not_a_series(row))
        survey.has_dividend_futures |= "dividend_future" in (known_type(cell(row, name)) for name in ("type", "asset"))
    if "isin" in index:
        survey.shared_isins = _shared((cell(row, "isin"), cell(row, "code")) for _, row in table.rows())
    return survey
