"""A run of jobs over a table, with its counts, notes and problems."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING

from avviso_parser.advice import counted
from avviso_parser.engine.adjustment import Engine, in_date_order, runnable
from avviso_parser.engine.placing import Placing
from avviso_parser.engine.prices import difference
from avviso_parser.errors import SeriesError
from avviso_parser.models.book import Instrument, Produced
from avviso_parser.models.job import Job
from avviso_parser.models.series import RowStatus, Series
from avviso_parser.models.working import State, WorkedRow
from avviso_parser.running.alike import REMEMBERED, Alike, Result, cells_of
from avviso_parser.series.cells import Cell, text
from avviso_parser.series.output import AdjustedRow
from avviso_parser.series.reading import PRICES, TERMS, SeriesReader
from avviso_parser.series.survey import survey_of_table
from avviso_parser.series.table import Table

if TYPE_CHECKING:
    from avviso_parser.series.comparison import Comparison

_SHOWN_PROBLEMS = 20


@dataclass(slots=True)
class _Tally:
    """The rows that fared alike. `is_open` tells a row that the jobs left for review from one that has a break."""

    status: RowStatus
    is_open: bool
    is_series: bool
    jobs: tuple[str, ...]
    assumed: tuple[str, ...]
    rows: int = 0
    accounts: set[Cell] = field(default_factory=set)


def _in_order(id: str) -> list[str]:
    return [part.zfill(8) for part in id.split("/")]


class Run:
    """Jobs over a table, one row at a time. The counts and problems are known once the rows have been taken.

    In a `book`, jobs need not be ready, no row is placed by default, and what the run makes is kept as `produced`.
    `waiting` says what a job waits for, and the argument `produced` what recorded runs have made. `approvals` has
    who approved each job that comes from an archive.
    """

    def __init__(
        self,
        jobs: Iterable[Job],
        table: Table,
        comparison: "Comparison | None" = None,
        *,
        instruments: Iterable[Instrument] = (),
        book: bool = False,
        waiting: Mapping[str, str] | None = None,
        produced: Iterable[Produced] = (),
        approvals: Mapping[str, str | None] | None = None,
    ) -> None:
        self.approvals = approvals
        self.jobs, self.table, self.comparison = in_date_order(jobs) if book else runnable(jobs), table, comparison
        self._book, self._reader = book, SeriesReader(table)
        self._placing = Placing(self.jobs, partial(survey_of_table, table), instruments, book=book)
        self._engine = Engine(self.jobs, self._placing, waiting, produced)
        self._tallies: dict[object, _Tally] = {}
        self._reviews: list[str] = []
        self._first_reason = ""
        self._produced: dict[tuple[str, str, str | None, str | None, str, str], None] = {}

    def __iter__(self) -> Iterator[AdjustedRow]:
        for number, row, state, code, price, total in self.worked():
            yield number, row, state.outcome(self._reader.read(number, row), code, price, total)

    def worked(self) -> Iterator[WorkedRow]:
        """The same rows without a model for each. Taking them again starts the counts afresh."""
        table, reviews = self.table, self._reviews
        self._tallies.clear()
        reviews.clear()
        alike = Alike[_Tally](table, self._reader, self._placing.companies)
        series_of = cells_of(table, ("code", "isin", *PRICES, *TERMS))
        at_code, at_quantity, at_account = (table.index.get(name) for name in ("code", "quantity", "account"))
        assert at_code is not None
        results: dict[object, Result[_Tally]] = {}
        quantities: dict[Cell, Decimal | None] = {}
        for number, row in table.rows():
            if (result := results.get(key := series_of(row))) is None:
                result = alike.repeat(row) or self._work(number, row, alike)
                if len(results) == REMEMBERED:
                    results.clear()
                if row[at_code]:  # Without a code, some other cell made it a row of totals.
                    results[key] = result
                if self._book and result[2] is not None:
                    self._keep(number, row, result)
            state, code, price, changes, tally = result
            tally.rows += 1
            total = state.rounding_difference
            quantity = None
            if at_quantity is not None and tally.is_series and (quantity := quantities.get(row[at_quantity])) is None:
                quantity = self._reader.quantity(number, row)
                if isinstance(cell := row[at_quantity], str) and len(quantities) < REMEMBERED:
                    quantities[cell] = quantity
            if changes:
                total = difference(total, changes, quantity)
            if at_account is not None and tally.jobs:
                tally.accounts.add(row[at_account])
            if tally.is_open and len(reviews) <= _SHOWN_PROBLEMS:
                reviews.append(f"{table.name}, row {number}: {text(row[at_code])}: {state.reason}")
            yield number, row, state, code, price, total
        if not self._tallies:
            raise SeriesError(f"{table.name}: has a header and no series")
        if self.comparison:
            self.comparison.finish()

    def _work(self, number: int, row: Sequence[Cell], alike: Alike[_Tally]) -> Result[_Tally]:
        series = self._reader.read(number, row)
        state = self._engine.work(series)
        is_open = state.status == "review"
        assumed = tuple(self._assumptions(series, state)) if state.status == "adjusted" else ()
        if self.comparison and not series.not_a_series:
            checked = self.comparison.check(
                state.outcome(series, state.new_code, state.new_price, None),
                isin_must_change=any(job.new_isin for job in self.jobs if job.id in state.adjusted_by),
            )
            state.status, state.reason = checked.status, checked.reason
            state.new_code, state.new_isin, state.is_particular = checked.new_code, checked.new_isin, True
        if not series.not_a_series:
            self._first_reason = self._first_reason or state.reason
        fared = state.status, is_open, not series.not_a_series, state.jobs, assumed
        tally = self._tallies.get(fared) or self._tallies.setdefault(fared, _Tally(*fared))
        alike.remember(number, row, series, state, tally)
        return state, state.new_code, state.new_price, state.changes, tally

    def _keep(self, number: int, row: Sequence[Cell], result: Result[_Tally]) -> None:
        state, code, price, _, _ = result
        if jobs := [id for id in state.jobs if id in state.adjusted_by]:
            series = self._reader.read(number, row)
            earlier = series.earlier or State()
            old_code, old_price = earlier.new_code or series.code, earlier.new_price or series.price
            lot = str(state.new_lot) if state.new_lot else None
            for id in jobs:
                self._produced[id, code or old_code, f"{price:f}", lot, old_code, f"{old_price:f}"] = None

    def _assumptions(self, series: Series, state: State) -> Iterator[str]:
        if series.earlier:
            latest = max(series.earlier.adjusted_by, key=_in_order)
            if any(_in_order(id) < _in_order(latest) for id in state.jobs):
                yield f"already adjusted by the later notice {latest}, so rounded in another order"
        elif series.lot is None and state.new_lot and not any(job.lot for job in self.jobs if job.id in state.jobs):
            yield "without a lot, so given the notice's base lot"
        if "underlying" in self.table.index and self._placing.is_by_default(self.jobs, series):
            yield "without an underlying, so taken to be the notice's"

    @property
    def counts(self) -> Counter[str]:
        """Rows by status."""
        counts = Counter[str]()
        for tally in self._tallies.values():
            counts[tally.status] += tally.rows
        return counts

    @property
    def rows_by_job(self) -> Counter[str]:
        """The rows that each job adjusted or holds up."""
        counts = Counter[str]()
        for tally in self._tallies.values():
            counts.update(dict.fromkeys(tally.jobs, tally.rows))
        return counts

    @property
    def accounts_by_job(self) -> dict[str, set[str]]:
        """The accounts of those rows, for every job."""
        accounts: dict[str, set[str]] = {job.id: set() for job in self.jobs}
        for tally in self._tallies.values():
            for id in tally.jobs:
                accounts[id].update(filter(None, map(text, tally.accounts)))
        return accounts

    @property
    def produced(self) -> list[Produced]:
        """The distinct series that the run made. They are kept in a book only."""
        return [Produced(**dict(zip(Produced.model_fields, each, strict=True))) for each in self._produced]  # type: ignore[arg-type]

    @property
    def unknown_companies(self) -> list[str]:
        """The jobs whose company is in no instrument and matched no row."""
        return self._placing.unknown_companies

    @property
    def notes(self) -> list[str]:
        """What was taken for granted."""
        assumed = Counter[str]()
        for tally in self._tallies.values():
            assumed.update(dict.fromkeys(tally.assumed, tally.rows))
        notes = [f"{counted(count, 'row')} {what}" for what, count in assumed.items()]
        if self.table.unread:
            notes.append(f"columns passed through unread: {', '.join(self.table.unread)}")
        if "quantity" not in self.table.index and (self._book or "account" in self.table.index):
            notes.append("no column is the quantity, so rounding is for one long contract; name it with `columns`")
        if self.comparison and self.comparison.unlisted:
            notes.append(f"not compared, for want of a column in the list: {', '.join(self.comparison.unlisted)}")
        if self.comparison and self.comparison.renamed:
            notes.append(f"{len(self.comparison.renamed)} series found by type, expiry and price took the list's code")
        return notes

    @property
    def problems(self) -> list[str]:
        """Empty where every row is finished and, outside a book, at least one was adjusted."""
        problems = self._reviews[:_SHOWN_PROBLEMS] + ["more rows need review; see the status column"] * (
            len(self._reviews) > _SHOWN_PROBLEMS
        )
        if set(self.counts) == {"unchanged"} and not self._book:
            first = self._first_reason or "not a series"
            hint = '; if the table has another name for it, pass `set underlying="NAME"`' * ("underlying" in first)
            problems.append(f"{self.table.name}: no row was adjusted (the first: {first}){hint}")
        return problems + [f"break: {each}" for each in (self.comparison.breaks if self.comparison else ())]
