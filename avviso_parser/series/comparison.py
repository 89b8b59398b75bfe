"""Holding adjusted series against the exchange's or a vendor's list of them."""

from collections.abc import Iterator
from typing import Any

from stdnum import isin

from avviso_parser.errors import SeriesError
from avviso_parser.models.codes import root_of
from avviso_parser.models.names import name_key
from avviso_parser.models.paths import as_text
from avviso_parser.models.series import AdjustedSeries
from avviso_parser.series.cells import known_type
from avviso_parser.series.table import Table

_COLUMNS = {
    "code": ("new_code", "code"),
    "price": ("new_price", "strike", "price"),
    "lot": ("new_lot", "lot"),
    "isin": ("new_isin", "isin"),
}


class Comparison:
    """The list gives the new values, in columns named as a series table's or as `adjust` writes them.

    With `held_only`, a series that only the list has is no break.
    """

    def __init__(self, table: Table, *, held_only: bool = False) -> None:
        self._breaks: dict[str, None] = {}
        self._held_only = held_only
        self._options: dict[tuple[object, ...], list[tuple[str, str | None]]] = {}
        self.renamed: set[str] = set()
        self._name = table.name
        self._listed: dict[str, tuple[int, dict[str, Any]]] = {}
        self._seen: set[str] = set()
        self._isins: dict[str, str] = {}
        # Beside columns of new values, those with a plain name hold the old ones.
        beside = "new_price" in table.index
        columns = {
            field: [
                name
                for name in (names[:1] if (beside and field != "code") or names[0] in table.index else names)
                if name in table.index
            ]
            for field, names in _COLUMNS.items()
        }
        self.unlisted = [field for field, names in columns.items() if not names]
        for number, row in table.rows():
            cells = table.values(number, row, [name for names in columns.values() for name in names])
            values = {field: next((cells[n] for n in names if cells.get(n)), None) for field, names in columns.items()}
            if beside and not values["price"]:
                continue  # The list shows this series as not adjusted.
            if not values["code"] or not values["price"]:
                raise SeriesError(f"{table.name}, row {number}: needs a code and a price")
            if self._listed.setdefault(key := values["code"].upper(), (number, values))[1] != values:
                self._breaks[f"{values['code']}: rows {self._listed[key][0]} and {number} of {table.name} differ"] = (
                    None
                )
            elif self._listed[key][0] == number and {"type", "expiry"} <= set(table.index):
                terms = table.values(number, row, [name for name in ("expiry", "underlying") if name in table.index])
                option = known_type(row[table.index["type"]]), terms.get("expiry"), values["price"]
                self._options.setdefault(option, []).append((key, terms.get("underlying")))

    @property
    def breaks(self) -> list[str]:
        """Each once, however many accounts hold the series."""
        return list(self._breaks)

    def _by_terms(self, row: AdjustedSeries) -> str | None:
        """The code of the one listed option with the row's type, expiry and new price, and nothing against it."""
        series = row.series
        if row.new_price is None or series.expiry is None or series.type not in ("call", "put"):
            return None
        root, names = root_of(series.code), {name_key(name or "") for name in (series.underlying, row.new_underlying)}
        codes = []
        for code, underlying in self._options.get((series.type, series.expiry, row.new_price), ()):
            if underlying and name_key(underlying) in names:
                codes.append(code)
            elif root and root_of(code):
                codes += [code] * (root == root_of(code) or bool(row.new_underlying))
            elif not (underlying and series.underlying):
                codes.append(code)
        if len(codes) > 1:
            codes = [code for code in codes if self._listed[code][1]["lot"] == row.new_lot]
        return codes[0] if len(codes) == 1 else None

    def _differences(self, row: AdjustedSeries, code: str, listed: dict[str, Any]) -> Iterator[str]:
        changed = row.new_price is not None
        ours = {
            "price": row.new_price if changed else row.series.price,
            "lot": row.new_lot if changed else row.series.lot,
        }
        for field, value in ours.items():
            if listed[field] is not None and listed[field] != value and (changed or value is not None):
                yield f"the {field} is {as_text(value) or 'not known'} here and {as_text(listed[field])}"
        if listed["isin"] and not isin.is_valid(listed["isin"]):
            yield f"the ISIN {listed['isin']} fails its check"
        elif listed["isin"] and (other := self._isins.setdefault(isin.compact(listed["isin"]), code)) != code:
            yield f"the ISIN {listed['isin']} is also that of {other}"

    def check(self, row: AdjustedSeries, *, isin_must_change: bool) -> AdjustedSeries:
        """The row with its new ISIN, where the list agrees with it; marked for review where it does not."""
        code = (row.new_code or row.series.code).upper()
        # Where the exchange puts the new strike in the code, ours may even be that of another series.
        if code not in self._listed or self._listed[code][1]["price"] != row.new_price:
            code = self._by_terms(row) or code
        if code in self._listed:
            self._seen.add(code)
            number, listed = self._listed[code]
            found = list(self._differences(row, code, listed))
            new_isin = listed["isin"] and isin.compact(listed["isin"])
            if row.new_code and isin_must_change and new_isin and new_isin == isin.compact(row.series.isin or ""):
                found.append("the ISIN is still the old one")
            found = [f"{difference} in {self._name}, row {number}" for difference in found]
            if not found:
                if code == (row.new_code or row.series.code).upper():
                    return row.model_copy(update={"new_isin": new_isin}) if row.new_code else row
                self.renamed.add(code)
                return row.model_copy(update={"new_isin": new_isin, "new_code": listed["code"]})
        elif row.new_price is None:
            return row
        else:
            found = [f"not in {self._name}" if row.new_code else f"has no new code to look for in {self._name}"]
        self._breaks |= dict.fromkeys(f"{row.new_code or row.series.code}: {each}" for each in found)
        return row.model_copy(update={"status": "review", "reason": "; ".join(filter(None, [row.reason, *found]))})

    def finish(self) -> None:
        for code, (number, listed) in self._listed.items():
            if code not in self._seen and not self._held_only:
                self._breaks[f"{listed['code']}: in {self._name}, row {number}, and not among the adjusted series"] = (
                    None
                )
