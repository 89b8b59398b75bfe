"""Holding adjusted series against the exchange's or a vendor's list of them."""

from collections.abc import Iterator
from typing import Any

from stdnum import isin

from avviso_parser.errors import SeriesError
from avviso_parser.models.paths import as_text
from avviso_parser.models.series import AdjustedSeries
from avviso_parser.series.table import Table

_COLUMNS = {
    "code": ("new_code", "code"),
    "price": ("new_price", "strike", "price"),
    "lot": ("new_lot", "lot"),
    "isin": ("new_isin", "isin"),
}


class Comparison:
    """The list gives the new values, in columns named as a series table's or as `adjust` writes them."""

    def __init__(self, table: Table) -> None:
        self.breaks: list[str] = []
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
                self.breaks.append(f"{values['code']}: rows {self._listed[key][0]} and {number} of {table.name} differ")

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
        if code in self._listed:
            self._seen.add(code)
            number, listed = self._listed[code]
            found = list(self._differences(row, code, listed))
            new_isin = listed["isin"] and isin.compact(listed["isin"])
            if row.new_code and isin_must_change and new_isin and new_isin == isin.compact(row.series.isin or ""):
                found.append("the ISIN is still the old one")
            found = [f"{difference} in {self._name}, row {number}" for difference in found]
            if not found:
                return row.model_copy(update={"new_isin": new_isin}) if row.new_code else row
        elif row.new_price is None:
            return row
        else:
            found = [f"not in {self._name}" if row.new_code else f"has no new code to look for in {self._name}"]
        self.breaks += [f"{row.new_code or row.series.code}: {each}" for each in found]
        return row.model_copy(update={"status": "review", "reason": "; ".join(filter(None, [row.reason, *found]))})

    def finish(self) -> None:
        for code, (number, listed) in self._listed.items():
            if code not in self._seen:
                self.breaks.append(
                    f"{listed['code']}: in {self._name}, row {number}, and not among the adjusted series"
                )
