"""Read series of prices or returns from a file."""

from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import DOUBT, REMARK, Note
from ...basics.phrases import listed, quoted
from ...market.returns import ReturnData, from_values
from ..cells.dates import Dates
from ..grid.formats import read_grid
from ..grid.grid import content_of, spread
from ..grid.table import NUMBER, TEXT, Column, Table, find_table, role_of
from . import cleaning, factors, flows, kinds, running_totals, timeline
from .amounts import headed_as_pnl
from .bars import find_bars
from .neighbours import Neighbours, check_prices, check_returns, unit_by_closes
from .selection import Contents, Selected
from .units import UNITS, OtherReturns, Setting, with_one_notation

_SURVEYED = 30  # The most series that are read to learn what a table holds.


def read_returns(
    path_or_file: Any,
    column: str | None = None,
    kind: str | None = None,
    unit: str | None = None,
    dayfirst: bool | None = None,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
) -> ReturnData:
    """Read one series from delimited text, a workbook, Parquet or JSON.

    What is left as None is worked out. Where that cannot be done safely, `DataError` names the choices.

    Parameters
    ----------
    column
        Which series: a column's header, a ticker in a header row, or any id in a long file's rows.
    kind
        "prices", which become log returns, or "log" or "simple" returns, which stay what they are.
        "pnl" is money, which is kept as it is. "levels" are rates, spreads or prices that can pass
        zero, which become differences. "cumulative" is a running total of compounded returns, which
        becomes log returns.
    unit
        "decimal" or "percent", for returns.
    dayfirst
        Whether 01/02/2024 is 1 February.
    sheet
        The name of a workbook's sheet.
    decimal
        The decimal mark: "." or ",".
    """
    return SeriesFile(path_or_file, dayfirst, sheet, decimal).read(column, kind, unit)


class _Written(NamedTuple):
    """One series as the file has it. ``places`` says which of its ``cells`` each value came from."""

    selected: Selected
    values: pd.Series
    places: Any
    cells: list[str]
    dates: Dates | None
    mark: str

    @property
    def key(self) -> tuple[int, str]:
        return self.selected.column.place, self.selected.owner

    @property
    def has_percent_signs(self) -> bool:
        return kinds.has_percent_signs(self.cells)


class _Other(NamedTuple):
    """Another series of the table. ``returns`` is None if it holds none, or names their unit."""

    returns: OtherReturns | None
    is_price: bool


class SeriesFile:
    """A file, parsed once, from which any of its series can be read."""

    def __init__(
        self,
        path_or_file: Any,
        dayfirst: bool | None = None,
        sheet: str | None = None,
        decimal: str | None = None,
    ) -> None:
        require_notation(dayfirst, decimal)
        content, self.name = content_of(path_or_file)
        self._table = table = find_table(read_grid(content, sheet))
        self._lines = np.array(table.lines, dtype=int)
        self._dayfirst, self._decimal = dayfirst, decimal
        self._date_column = timeline.date_column(table)
        self._dates = dates = timeline.row_dates(table, self._date_column, dayfirst)
        self._contents = Contents(table, dates)

    @property
    def table(self) -> Table:
        return self._table

    @property
    def sheets(self) -> tuple[str, ...]:
        return self._table.grid.sheets

    @property
    def series(self) -> list[str]:
        """The names of the series in the file."""
        return self._contents.series

    @property
    def choices(self) -> list[str]:
        """The series, and then every other column of numbers."""
        return self._contents.choices

    def has(self, name: str) -> bool:
        """Whether the name stands for any series."""
        return self._contents.has(name)

    def read(
        self, column: str | None = None, kind: str | None = None, unit: str | None = None
    ) -> ReturnData:
        require_choice("kind", kind, kinds.KINDS)
        require_choice("unit", unit, UNITS)
        table, notes = self._table, list(self._table.notes)
        written = self._written(None if column is None else str(column), notes)
        chosen, owner, rows = written.selected
        sources, alone = rows[written.places], len(self._contents.best) <= 1
        beside = Neighbours(table, chosen, rows, written.places, written.values.index, written.mark)
        context = [owner, self.name, table.grid.sheet, *table.titles[:10]] if alone else [owner]
        kind, unit = kinds.kind_and_unit(
            written.values,
            chosen,
            written.cells,
            context,
            kind,
            unit,
            notes,
            self._setting(written, beside),
        )
        bars = find_bars(table, chosen, sources, written.mark, alone, written.values.to_numpy())
        values, adjusted = written.values, factors.accounts_for_splits(table, chosen)
        if kind in ("prices", "levels"):
            if kind == "levels" and running_totals.headed_as_total(chosen):
                values = running_totals.without_restarts(values, chosen, notes)
            if not adjusted:
                if by := factors.factor_columns(table, chosen, alone):
                    values, adjusted = factors.adjusted(
                        values, by, table, sources, kind == "levels", notes
                    )
                values = flows.without_flows(values, kind, beside, notes)
            notes += check_prices(values, beside) if kind == "prices" else []
        elif kind == running_totals.CUMULATIVE:
            values, bars = running_totals.log_returns(values, chosen, unit, notes), None
        elif kind != "pnl":
            if unit == "decimal" and not written.has_percent_signs:
                values = with_one_notation(values, [written.cells[i] for i in written.places], notes)
            has_payouts = adjusted or any(map(flows.names_payouts, beside.columns))
            returns = values / (100.0 if unit == "percent" else 1.0)
            notes += check_returns(returns, kind, beside, column is not None, has_payouts)
        notes += self._doubts(written.dates, owner)
        reading = self._reading(chosen, owner, written.dates, written.mark, kind, unit)
        if any(note.code == flows.TAKEN_OUT for note in notes):
            reading += " The flows beside it were taken out."
        series = owner or ("" if alone else chosen.group or chosen.name)
        return from_values(
            values,
            kind,
            unit,
            notes,
            bars,
            name=f"{series}, {self.name}" if series else self.name,
            source="file",
            adjusted=adjusted,
            reading=reading,
            preview=self.preview(rows) if owner else self._top.copy(deep=False),
        )

    def preview(self, rows: Any = None) -> pd.DataFrame:
        """The first rows, or the first of these, as they are written."""
        return self._table.preview(rows)

    @cached_property
    def _top(self) -> pd.DataFrame:
        """The preview that all the series of a wide file share."""
        return self.preview()

    def _written(self, name: str | None, notes: list[Note]) -> _Written:
        table = self._table
        chosen, owner, rows = selected = self._contents.select(name)
        cells = table.cells(chosen, [table.rows[i] for i in rows.tolist()] if owner else None)
        dates = self._dates_of(chosen)
        mark = self._decimal or cleaning.decimal_mark(table, cells, notes)
        times = None if dates is None else timeline.local_times(dates, rows, cells, notes)
        lines, may_swap = self._lines[rows], self._dayfirst is None
        numbers, places = cleaning.usable_values(chosen, cells, mark, times, lines, may_swap, notes)
        values = kinds.without_codes(numbers, chosen, notes)
        return _Written(selected, values, places[numbers.index.isin(values.index)], cells, dates, mark)

    def _setting(self, written: _Written, beside: Neighbours) -> Setting:
        def others() -> list[_Other]:
            return [other for key, other in self._survey.items() if key != written.key]

        return Setting(
            unit_by_closes=lambda: unit_by_closes(written.values, beside),
            other_returns=lambda: [other.returns for other in others() if other.returns],
            is_mostly_returns=lambda: 2 * sum(not other.returns for other in others()) <= len(others()),
            has_prices=lambda: any(other.is_price for other in others()),
            has_flows=lambda: any(map(flows.names_flows, beside.columns)),
        )

    @cached_property
    def _survey(self) -> dict[tuple[int, str], _Other]:
        """Series from all through the table."""
        survey = {}
        for name in spread(self.series, _SURVEYED) if len(self.series) > 1 else ():
            with suppress(DataError):
                written = self._written(name, [])
                column, look = written.selected.column, kinds.appearance(written.values)
                says_unit = column.meaning.percent or written.has_percent_signs or headed_as_pnl(column)
                is_returns = look == "returns" and not says_unit
                survey[written.key] = _Other(
                    OtherReturns.of(name, written.values) if is_returns else None,
                    look == "prices" and written.values.median() > kinds.HIGHEST_RETURN_ON_CASH,
                )
        return survey

    def _dates_of(self, series: Column) -> Dates | None:
        own = timeline.date_column(self._table, series)
        return (
            self._dates
            if own == self._date_column
            else timeline.row_dates(self._table, own, self._dayfirst)
        )

    def _doubts(self, dates: Dates | None, owner: str) -> list[Note]:
        table, notes = self._table, []
        if dates is None:
            unread = any(
                any(c.isdigit() for c in table.cells(text, table.rows[:1])[0])
                for text in table.holding(TEXT)
            )
            text = "No dates were found, so the rows are taken to run oldest first."
            notes.append(Note("no-dates", text, DOUBT if unread else REMARK))
        headed = [c for c in table.where(role_of, "id") if c.holds in (TEXT, NUMBER)]
        for column in [c for c in headed if not c.meaning.rest][:3]:
            ids = [] if owner else list(filter(None, dict.fromkeys(table.cells(column))))
            if 1 < len(ids) <= len(table.rows) / 10:
                names = listed([quoted(id_) for id_ in ids])
                text = f"{names}, in column {quoted(column.name)}, were read as one series."
                notes.append(Note("series-joined", text, DOUBT))
        if page := table.grid.code_page:
            text = f"The file is not in UTF-8, and its text was read as {page}."
            notes.append(Note("encoding", text))
        return notes

    def _reading(
        self, column: Column, owner: str, dates: Dates | None, mark: str, kind: str, unit: str | None
    ) -> str:
        sheet = self._table.grid.sheet
        where = f"Column {quoted(column.name)}" if column.named else column.name.capitalize()
        if owner:
            where += f" for {quoted(owner)}"
        if sheet:
            where += f" of sheet {quoted(sheet)}"
        units = "decimals" if unit == "decimal" else unit
        what = {
            "prices": "prices and turned into log returns",
            "levels": "levels and turned into differences",
            "pnl": "profit and loss, in its own units",
            "cumulative": f"cumulative returns in {units}, and turned into each period's log return",
        }.get(kind, f"{kind} returns in {units}")
        details = ["decimal commas"] if mark == "," else []
        if dates is None:
            details.append("no dates")
        else:
            order = "newest first" if timeline.newest_first(dates.times) else "oldest first"
            if dates.how:
                details.append(f"dates written {dates.how}")
            details.append(order)
        return f"{where} was read as {what} ({', '.join(details)})."


def require_notation(dayfirst: object, decimal: object) -> None:
    require_choice("decimal mark", decimal, (".", ","))
    require_choice("date order (dayfirst)", dayfirst, (True, False))


def require_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value is not None and value not in choices:
        raise DataError(
            f"The {name} is {listed([repr(c) for c in choices], last='or')}, not {value!r}."
        )
