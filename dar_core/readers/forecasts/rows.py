"""The numbers of a file of forecasts: which rows belong to which desk, and each one's day."""

import re
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import DOUBT, Note
from ...basics.phrases import count, quoted
from ...market.returns import require_enough
from ..cells.numbers import evident_mark, is_gap, parse_numbers
from ..grid.table import NUMBER, TEXT, Column, Table, some_lines
from ..series import cleaning, kinds, timeline
from ..series.order import in_order
from .headers import names_comments, names_level

MOST_COLUMNS, _MOST_GROUPS = 500, 200
COMMENT = "\0comment"  # No header can have this name.


class Rows:
    """``groups`` has the rows of each desk, model or level of a long file, by its name."""

    def __init__(self, table: Table, dayfirst: bool | None, decimal: str | None) -> None:
        self._table, self._dayfirst, self.notes = table, dayfirst, list(table.notes)
        if len(table.rows) < 3:
            raise DataError("The file has too few rows of numbers. Give one for each day forecast.")
        self._dates = timeline.row_dates(table, timeline.date_column(table), dayfirst)
        ids = self._id_columns()
        self.groups = self._groups(ids)
        self.columns = {c.name: c for c in table.columns if _holds_numbers(c, ids)}
        if not 2 <= len(self.columns) <= MOST_COLUMNS:
            raise DataError(
                f"The file has {count(len(self.columns), 'column')} of numbers. Give the outcome and "
                f"its VaR side by side, in at most {MOST_COLUMNS} columns."
            )
        self.cells = {name: table.cells(column) for name, column in self.columns.items()}
        marks: list[Note] = []
        decimal = decimal or _mark_beside_thousands(list(self.cells.values()))
        self.values = pd.DataFrame(
            {
                name: parse_numbers(cells, decimal or cleaning.decimal_mark(table, cells, marks))
                for name, cells in self.cells.items()
            }
        )
        self.notes += marks[:1]

    @property
    def order(self) -> str:
        """How the rows run, in a sentence."""
        if self._dates is None:
            return "There are no dates, so the rows are taken to run oldest first."
        how = f"are written {self._dates.how} and " if self._dates.how else ""
        order = "newest" if timeline.newest_first(self._dates.times) else "oldest"
        return f"The dates {how}run {order} first."

    def by_day(self, rows: Any, used: list[str], notes: list[Note]) -> pd.DataFrame:
        """These rows, oldest first. ``used`` are the columns that matter, the outcome first.

        The column `COMMENT` has the file's text on each day.
        """
        notes += filter(None, (self._text_note(rows, name) for name in used))
        values = self.values.iloc[rows].assign(**{COMMENT: self._comments[rows]})
        values = (
            self._numbered(values, notes) if self._dates is None else self._dated(values, used, notes)
        )
        require_enough(values[used[0]].dropna(), 3)
        kept = {n: kinds.without_codes(values[n].dropna(), self.columns[n], notes) for n in used}
        return values.assign(**kept)

    @cached_property
    def _comments(self) -> np.ndarray:
        table = self._table
        columns = [c for c in table.columns if names_comments(c.name) and c.name not in self.columns]
        texts = [table.cells(column) for column in columns] or [[""] * len(table.rows)]
        return np.array([" ".join(filter(None, cells)) for cells in zip(*texts, strict=True)], object)

    def _numbered(self, values: pd.DataFrame, notes: list[Note]) -> pd.DataFrame:
        """The positions that a backtest wrote are kept, so that the rows still match its own."""
        for name in self.values.columns[(values[self.values.columns].diff() == -1).mean() > 0.9][:1]:
            text = f"Column {quoted(name)} counts down. If the rows run newest first, turn them round."
            notes.append(Note("row-order", text, DOUBT))
        if "position" in values:
            steps = values["position"].diff().iloc[1:]
            if steps.nunique(dropna=False) == 1 and steps.min() >= 1 and steps.min() % 1 == 0:
                return values.set_axis(pd.Index(values["position"].to_numpy(int)))
        return values.reset_index(drop=True)

    def _dated(self, values: pd.DataFrame, used: list[str], notes: list[Note]) -> pd.DataFrame:
        assert self._dates is not None
        lines, outcomes = np.array(self._table.lines)[values.index], self.cells[used[0]]
        times = timeline.local_times(
            self._dates, values.index, [outcomes[i] for i in values.index], notes
        )
        filled = values[used].notna().any(axis=1).to_numpy()
        lost = filled & np.isnat(times)
        lost[0] &= bool(pd.notna(values[used[0]].iloc[0]))  # A second row of headers, with the levels.
        if lost.any():
            where = some_lines(lines[lost].tolist())
            notes.append(Note("rows-without-date", f"Left out, with no readable date: {where}.", DOUBT))
        # A weekday without figures is a missing day. A weekend is none.
        kept = ~np.isnat(times) & (filled | np.is_busday(times.astype("M8[D]")))
        values, times = values[kept], times[kept]
        require_enough(values[used[0]].dropna(), 3)
        contents = pd.util.hash_pandas_object(values[used], index=False).to_numpy()
        index, order = in_order(times, contents, self._dayfirst is None, notes)
        return values.iloc[order].set_axis(index)

    def _text_note(self, rows: Any, name: str) -> Note | None:
        cells, blanks = self.cells[name], rows[self.values[name].isna().to_numpy()[rows]]
        if not (text := [i for i in blanks if not is_gap(cells[i])]):
            return None
        where = some_lines([self._table.lines[i] for i in text])
        said = f"Text in {quoted(name)}, such as {quoted(cells[text[0]])}, was left out: {where}."
        return Note("text-left-out", said, DOUBT)

    def _id_columns(self) -> list[Column]:
        """One column that tells the series apart, or two or three, such as the model and the level."""
        table = self._table
        if single := timeline.id_column(table, self._dates):
            return [single]
        if self._dates is None or pd.Series(self._dates.times).duplicated().mean() < 0.4:
            return []
        labels = [c for c in table.holding(TEXT, NUMBER) if c.holds == TEXT or names_level(c.name)][:6]
        keys = pd.DataFrame({c.place: table.cells(c) for c in labels} | {-1: self._dates.times})
        for ids in (ids for size in (1, 2, 3) for ids in combinations(labels, size)):
            places = [column.place for column in ids]
            few = len(keys[places].drop_duplicates()) <= len(keys) / 10
            if few and keys[[-1, *places]].duplicated().mean() < 0.01:
                return list(ids)
        return []

    def _groups(self, ids: list[Column]) -> dict[str, Any]:
        if not ids:
            return {"": np.arange(len(self._table.rows))}
        names = pd.Series([" ".join(cells) for cells in zip(*map(self._table.cells, ids), strict=True)])
        groups = {str(name): rows for name, rows in names.groupby(names, sort=False).indices.items()}
        if len(groups) > _MOST_GROUPS:
            raise DataError(f"The file holds {len(groups):,} series. Give at most {_MOST_GROUPS}.")
        return groups


def _mark_beside_thousands(columns: list[list[str]]) -> str | None:
    """The decimal mark, where no cell settles it but whole amounts show which mark sets off thousands.

    A column with three decimals has them in every cell, so 12.345 beside 678 is twelve thousand.
    """
    if any(evident_mark(cells) for cells in columns):
        return None
    for cells in columns:
        small = sum(bool(re.fullmatch(r"\D*[1-9]\d{0,2}\D*", cell)) for cell in cells)
        for thousands, decimal in (".,", ",."):
            grouped = any(re.search(rf"\d[{thousands}]\d{{3}}", cell) for cell in cells)
            if grouped and small >= max(2, len(cells) / 200):
                return decimal
    return None


def _holds_numbers(column: Column, ids: list[Column]) -> bool:
    return column.holds == NUMBER and (column not in ids or names_level(column.name))
