"""Read outcomes beside their VaR and ES from a file."""

from functools import cached_property
from typing import Any

import pandas as pd

from ...basics.errors import DataError
from ...validation.forecasts import Forecasts
from ..cells.numbers import evident_mark, parse_numbers
from ..grid.formats import read_grid
from ..grid.grid import content_of
from ..grid.table import NUMBER, find_table, runs
from ..series.kinds import KINDS
from ..series.reader import SeriesFile, require_choice, require_notation
from ..series.running_totals import CUMULATIVE
from ..series.units import UNITS, mixed_units
from .headers import days_in_titles, level_in_titles
from .layout import Layout, Levels
from .records import Answers, Desk, DeskRecord
from .rows import MOST_COLUMNS, Rows
from .widening import widened


def read_forecasts(
    path: Any,
    outcome: str | None = None,
    var: Levels = None,
    losses: bool | None = None,
    *,
    kind: str | None = None,
    unit: str | None = None,
    dayfirst: bool | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> tuple[Forecasts, ...]:
    """Read a `Forecasts` for each model in a file. Its ``reading`` says how the file was read.

    `ChoiceNeeded` is raised where the level, the outcome or its sign would be a guess.

    Parameters
    ----------
    outcome
        The header of the P&L, returns or prices.
    var
        The VaR columns to read, as ``{header: level}``; or one level, for all whose header states none.
        A level is written as 99, 0.99, "1%" or 0.01. In the mapping, None leaves it to the file.
    losses
        True where the outcome is positive for a loss.
    kind, unit, dayfirst, sheet, decimal
        As in `read_returns`. The first two describe the outcome.
    """
    file = ForecastFile(path, dayfirst, sheet, decimal)
    return tuple(record.forecasts for record in file.read(outcome, var, losses, kind, unit))


class ForecastFile:
    """A file that may hold forecasts, parsed once: a path, a stream, or a `SeriesFile` already open.

    Opening it only finds the table. The preview and the lists of columns therefore work on a file
    about which `read` still has a question.
    """

    def __init__(
        self,
        path: Any,
        dayfirst: bool | None = None,
        sheet: str | None = None,
        decimal: str | None = None,
    ) -> None:
        require_notation(dayfirst, decimal)
        self._dayfirst, self._decimal = dayfirst, decimal
        if isinstance(path, SeriesFile):
            self._written, self.name = path.table, path.name
        else:
            content, self.name = content_of(path)
            self._written = find_table(read_grid(content, sheet))
        self._table = widened(self._written)

    @property
    def sheets(self) -> tuple[str, ...]:
        return self._table.grid.sheets

    @property
    def columns(self) -> list[str]:
        """The headers of all columns of numbers."""
        return [column.name for column in self._table.holding(NUMBER)]

    def preview(self) -> pd.DataFrame:
        """The first rows, as they are written."""
        return self._written.preview()

    def holds_forecasts(self) -> bool:
        """Whether the file plainly holds VaR forecasts, judged from its headers and 400 of its rows."""
        return self._glance.holds_forecasts()

    def outcome_columns(self) -> list[str]:
        """The headers that could be the outcome."""
        return self._glance.outcome_columns()

    def var_columns(self, outcome: str | None = None) -> dict[str, float | None]:
        """The headers that look like a VaR, each with its level, or None where the file states none."""
        return self._glance.var_columns(outcome)

    def read(
        self,
        outcome: str | None = None,
        var: Levels = None,
        losses: bool | None = None,
        kind: str | None = None,
        unit: str | None = None,
    ) -> tuple[DeskRecord, ...]:
        """A record for each model. The arguments are those of `read_forecasts`."""
        require_choice("kind", kind, KINDS)
        require_choice("unit", unit, UNITS)
        require_choice("sign (losses)", losses, (True, False))
        if kind == CUMULATIVE:
            raise DataError(
                "A VaR is tested on each period's own outcome, and not on a cumulative return. Give a "
                "column of returns, or choose the kind levels for a running total of P&L."
            )
        rows, answers, records = self._rows, Answers(losses, kind, unit), []
        guessed_units: list[tuple[str, str | None]] = []
        for owner, places in rows.groups.items():
            level = level_in_titles([owner]) or level_in_titles(self._titles)
            layout = Layout(rows.values.iloc[places], level, days_in_titles(self._titles))
            desks = [
                Desk(rows, owner, layout, header, levels, answers)
                for header, levels in layout.pairs(outcome, var).items()
            ]
            guessed_units += [desk.guessed_unit for desk in desks]
            used = {layout.level_column, *layout.flags, *(name for d in desks for name in d.used)}
            unused = [name for name in rows.columns if name not in used]
            for desk in desks:
                records += desk.records(unused, name=self.name, source="file", preview=self.preview())
        if {guess for _, guess in guessed_units} >= set(UNITS):
            raise mixed_units(guessed_units)
        return tuple(records)

    @cached_property
    def _rows(self) -> Rows:
        return Rows(self._table, self._dayfirst, self._decimal)

    @cached_property
    def _titles(self) -> list[str]:
        grid, first = self._table.grid, self._table.lines[0]
        above = [row for row, line in zip(grid.rows[:30], grid.lines, strict=False) if line < first]
        headers = {column.name for column in self._table.holding(NUMBER)}
        return [" ".join(row[:10]) for row in above if not headers & set(row)]

    @cached_property
    def _glance(self) -> Layout:
        table, values = self._table, {}
        rows = [row for run in runs(table.rows, 4, 100) for row in run]
        for column in table.holding(NUMBER)[:MOST_COLUMNS]:
            cells = table.cells(column, rows)
            values[column.name] = parse_numbers(cells, self._decimal or evident_mark(cells) or ".")
        return Layout(pd.DataFrame(values), level_in_titles(self._titles))
