"""Read series of prices or returns from a file."""

from typing import Any

import numpy as np
import pandas as pd

from ...errors import ChoiceNeeded, DataError
from ...phrases import listed, quoted
from ..quality import AMOUNTS, Note
from ..returns import ReturnData, from_values, require_enough
from . import cleaning, kinds, timeline
from .columns import series_columns
from .dates import Dates
from .formats import read_grid
from .grid import content_of
from .table import NUMBER, TEXT, Column, find_table
from .vocabulary import plain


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
        Which series: a column's header, a ticker in a header row, or a ticker in a long file's rows.
    kind
        "prices", which become log returns, or "log" or "simple" returns, which stay what they are.
        "pnl" is money, which is kept as it is. "levels" are rates, spreads or prices that can pass
        zero, which become differences.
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


class SeriesFile:
    """A file, parsed once, from which any of its series can be read."""

    def __init__(
        self,
        path_or_file: Any,
        dayfirst: bool | None = None,
        sheet: str | None = None,
        decimal: str | None = None,
    ) -> None:
        _require_choice("decimal mark", decimal, (".", ","))
        _require_choice("date order (dayfirst)", dayfirst, (True, False))
        content, self.name = content_of(path_or_file)
        self._table = table = find_table(read_grid(content, sheet))
        self._dayfirst, self._decimal = dayfirst, decimal
        self._date_column = timeline.date_column(table)
        self._dates = dates = timeline.row_dates(table, self._date_column, dayfirst)
        self._id = timeline.id_column(table, dates)
        self._rows_of: dict[str, Any] = {}
        if self._id:
            ids = pd.Series(table.cells(self._id), dtype=object)
            self._rows_of = {name: rows for name, rows in ids.groupby(ids).indices.items() if name}
        found = series_columns(table, dates is not None and timeline.newest_first(dates.times))
        self._series = {name: column for name, column in found.items() if column != self._id}

    @property
    def sheets(self) -> tuple[str, ...]:
        return self._table.grid.sheets

    @property
    def series(self) -> list[str]:
        """The names of the series in the file."""
        return self._with_ids(list(self._series), always=len(self._series) > 1)

    @property
    def choices(self) -> list[str]:
        """The series, and then every other column of numbers."""
        taken = {self._id, *self._series.values()}
        others = [column.name for column in self._table.holding(NUMBER) if column not in taken]
        return self.series + self._with_ids(others, always=True)[:20_000]

    def read(
        self, column: str | None = None, kind: str | None = None, unit: str | None = None
    ) -> ReturnData:
        _require_choice("kind", kind, kinds.KINDS)
        _require_choice("unit", unit, kinds.UNITS)
        table, notes = self._table, list(self._table.notes)
        chosen, owner = self._find(None if column is None else str(column))
        rows = self._rows_of[owner] if owner else np.arange(len(table.rows))
        cells = table.cells(chosen, [table.rows[i] for i in rows])
        dates = self._dates_of(chosen)
        mark = self._decimal or cleaning.decimal_mark(table, cells, notes)
        lines = np.array([table.lines[i] for i in rows], dtype=int)
        times = None if dates is None else dates.times[rows]
        values = cleaning.usable_values(chosen, cells, mark, times, lines, notes)
        values = kinds.without_codes(values, chosen, notes)
        kind, unit = _kind_and_unit(values, chosen, cells, kind, unit, notes)
        notes += self._doubts(dates, owner)
        series = owner
        if not owner and len(self._series) > 1:
            series = chosen.group or chosen.name
        return from_values(
            values,
            kind,
            unit,
            notes,
            name=f"{series}, {self.name}" if series else self.name,
            source="file",
            reading=self._reading(chosen, owner, dates, mark, kind, unit),
            preview=self.preview(rows),
        )

    def preview(self, rows: Any = None) -> pd.DataFrame:
        """The first rows, or the first of these, as they are written."""
        table = self._table
        top = table.rows[:8] if rows is None else [table.rows[i] for i in rows[:8]]
        return pd.DataFrame({column.name: table.cells(column, top) for column in table.columns[:30]})

    def _with_ids(self, columns: list[str], always: bool) -> list[str]:
        if not self._rows_of:
            return columns
        if len(self._rows_of) * len(columns) > 1_000_000:
            columns = columns[:1]
        return [f"{id_}: {name}" if always else id_ for id_ in self._rows_of for name in columns]

    def _find(self, wanted: str | None) -> tuple[Column, str]:
        """The column, and in a long file the id, that a name stands for."""
        owner, name = "", wanted
        if wanted is not None and self._rows_of:
            by_id = {id_.casefold().lstrip("'"): id_ for id_ in self._rows_of}
            head, _, tail = wanted.rpartition(": ")
            if wanted in self._rows_of or wanted.casefold() in by_id:
                owner, name = wanted if wanted in self._rows_of else by_id[wanted.casefold()], None
            elif head in self._rows_of:
                owner, name = head, tail
        matches = list(self._series.values()) if name is None else self._named(name)
        if len(matches) == 1 and (owner or not self._rows_of):
            return matches[0], owner
        choices = self.series or self.choices
        if name is not None and matches:
            choices = self._with_ids([column.name for column in matches], always=True)
        if name is not None and not matches:
            problem, choices = f"The file has no series {quoted(wanted)}", self.choices
        elif matches:
            problem = f"The file holds {len(choices):,} series"
        else:
            problem = "No column is headed like a closing price or a return"
        names = listed([quoted(choice) for choice in choices[:20]], 20, "or", len(choices))
        raise ChoiceNeeded(f"{problem}. Choose the column: {names}.", "column", choices)

    def _named(self, name: str) -> list[Column]:
        if name in self._series:
            return [self._series[name]]
        numeric, words = self._table.holding(NUMBER), plain(name)
        best = list(self._series.items())
        ids = [c for c in self._table.holding(TEXT, NUMBER) if c.meaning.role == "id"]
        return (
            [c for c in numeric if c.name == name]
            or [c for key, c in best if words and words in (plain(key), c.meaning.rest)]
            or [
                c
                for c in numeric
                if words and words in (plain(c.name), plain(c.name.removeprefix(c.group)))
            ]
            # The only ticker of a file that could have held several.
            or [c for _, c in best if any(set(self._table.cells(id_)) == {name} for id_ in ids[:5])]
        )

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
            notes.append(
                Note("No dates were found, so the rows are taken to run oldest first.", unread)
            )
        for column in [c for c in table.holding(TEXT, NUMBER) if c.meaning[:2] == ("id", "")][:3]:
            ids = [] if owner else list(filter(None, dict.fromkeys(table.cells(column))))
            if 1 < len(ids) <= len(table.rows) / 10:
                names = listed([quoted(id_) for id_ in ids])
                text = f"{names}, in column {quoted(column.name)}, were read as one series."
                notes.append(Note(text, serious=True))
        if page := table.grid.code_page:
            notes.append(Note(f"The file is not in UTF-8, and its text was read as {page}."))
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


def _kind_and_unit(
    values: pd.Series,
    column: Column,
    cells: list[str],
    kind: str | None,
    unit: str | None,
    notes: list[Note],
) -> tuple[str, str | None]:
    require_enough(values, 3)
    signs = sum("%" in cell or "％" in cell for cell in cells) > len(values) / 2
    look = kinds.appearance(values)
    if kind is None:
        kind = kinds.judge_kind(values, column, signs, notes)
    elif look in ("prices", "returns") and (look == "prices") != (kind in ("prices", "levels")):
        notes.append(Note(f"The values look like {look}, and were read otherwise on request.", True))
    if kind in ("prices", *AMOUNTS):
        if unit:
            held = "amounts" if kind == "pnl" else kind
            notes.append(Note(f"The unit was ignored: it applies to returns, and these are {held}."))
        return kind, None
    return kind, unit or kinds.judge_unit(values, column, signs)


def _require_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value is not None and value not in choices:
        raise DataError(
            f"The {name} is {listed([repr(c) for c in choices], last='or')}, not {value!r}."
        )
