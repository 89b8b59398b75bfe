"""A desk's table of names, tickers and ISINs."""

import os
import re
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path

from avviso_parser.errors import SeriesError
from avviso_parser.models.book import Instrument
from avviso_parser.models.codes import bare_ticker, is_isin
from avviso_parser.models.names import name_key
from avviso_parser.models.notice import ShareClass
from avviso_parser.series.cells import text
from avviso_parser.series.columns import header_known_by
from avviso_parser.series.sheet import NO_HEADER
from avviso_parser.series.table import read_sheet

_HEADINGS = {
    "name": "name|nome|company|companyname|societa|denominazione|underlying|sottostante|titolo",
    "ticker": "ticker|symbol|simbolo|sigla",
    "isin": "isin|isincode|codiceisin",
    "share_class": "shareclass|class|classe|categoria",
    "other_names": r"(?:othernames?|alias(?:es)?|altrinomi|altronome|aka|alsoknownas|formernames?|oldnames?|name)\d*",
}
_CLASSES: dict[str, ShareClass] = {
    **dict.fromkeys(("ordinary", "ord", "ordinaria", "ordinarie", "common"), "ordinary"),
    **dict.fromkeys(("savings", "saving", "risparmio", "dirisparmio", "risp", "rsp", "rnc"), "savings"),
    **dict.fromkeys(("preferred", "privilegiata", "privilegiate", "priv", "prv"), "preferred"),
}
_COLUMNS = "name, ticker, isin, share_class and other_names"


def _field(heading: object) -> str | None:
    key = name_key(str(heading)[:80])
    return next((field for field, wordings in _HEADINGS.items() if re.fullmatch(wordings, key)), None)


def _is_header(row: Sequence[object]) -> bool:
    fields = set(map(_field, row)) - {None}
    return "name" in fields and len(fields) > 1


def _instrument(cells: list[tuple[str | None, str]]) -> Instrument:
    """Raises ValueError with what is wrong in the row."""
    from stdnum import isin

    for field, cell in cells:
        if field is None:
            raise ValueError(f'"{cell}" stands under no heading')
        if cell.startswith(("#", "=")):
            raise ValueError(f'{field} "{cell}" is an error or a formula, not a value')
    values = dict(cells)
    if not name_key(values.get("name", "")):
        raise ValueError("the name is empty")
    code = isin.compact(values.get("isin", ""))
    if code and not is_isin(code):
        raise ValueError(f'"{values["isin"]}" is not an ISIN, which has two letters, nine characters and a digit')
    if code and isin.calc_check_digit(code[:-1]) != code[-1]:
        raise ValueError(f"the ISIN {code} fails its check digit")
    if (share_class := values.get("share_class")) and name_key(share_class) not in _CLASSES:
        raise ValueError(f'share_class "{share_class}" is not ordinary, savings or preferred')
    others = (name.strip() for field, cell in cells if field == "other_names" for name in re.split(r"[;|\n]", cell))
    return Instrument(
        name=values["name"],
        ticker=values.get("ticker", "").upper() or None,
        isin=code or None,
        share_class=_CLASSES[name_key(share_class)] if share_class else None,
        other_names=tuple(dict.fromkeys(filter(name_key, others))),
    )


def _refuse_clashes(rows: dict[Instrument, int], name: str) -> None:
    owners: dict[str, Instrument] = {}
    companies: dict[str, Instrument] = {}
    shares: dict[tuple[str, str], Instrument] = {}
    for each, number in rows.items():
        company = name_key(each.name)
        claims = [(owners, code, bare_ticker(code)) for code in (each.ticker, each.isin) if code]
        claims += [(companies, other, name_key(other)) for other in (each.name, *each.other_names)]
        for taken, what, key in claims:
            first = taken.setdefault(key, each)
            is_one_class = (first.share_class or "ordinary") == (each.share_class or "ordinary")
            is_one_company = name_key(first.name) == company
            if (is_one_class and not is_one_company) or (taken is owners and not is_one_class):
                raise SeriesError(
                    f'{name}, row {number}: "{what}" stands for {each.name} here, and for {first.name} in row '
                    f"{rows[first]}; it can be of one company and share class only"
                )
        # Only one of them would be taken for the notice's, and the other's rows would pass unchanged.
        if (first := shares.setdefault((company, each.share_class or "ordinary"), each)) != each:
            raise SeriesError(
                f"{name}, row {number}: {each.name} is also in row {rows[first]}; give its share_class, or put "
                "further tickers under other_names"
            )


def read_instruments(path: str | os.PathLike[str], *, name: str | None = None) -> list[Instrument]:
    """Read a table in any format that series may have. `name` stands for the file in messages."""
    name = name or str(path)
    try:
        with header_known_by(_is_header):
            rows = read_sheet(Path(path), name, None).rows()
    except SeriesError as problem:
        if NO_HEADER not in str(problem):
            raise
        raise SeriesError(f"{name}: no header row was found: it needs a column name, and ticker or isin") from None
    header = [text(cell) for cell in next(rows)[1]]
    fields = [_field(heading) for heading in header]
    for heading, field in zip(header, fields, strict=True):
        if heading and not field:
            raise SeriesError(f'{name}: the column "{heading}" is not known; the columns are {_COLUMNS}')
        if field not in (None, "other_names") and fields.count(field) > 1:
            raise SeriesError(f"{name}: two columns could be the {field}; rename the one that is not")
    found: dict[Instrument, int] = {}
    for number, row in rows:
        if cells := [(field, text(cell)) for field, cell in zip_longest(fields, row) if text(cell)]:
            try:
                found.setdefault(_instrument(cells), number)
            except ValueError as problem:
                raise SeriesError(f"{name}, row {number}: {problem}") from None
    if not found:
        raise SeriesError(f"{name}: has a header and no instruments")
    _refuse_clashes(found, name)
    return list(found)
