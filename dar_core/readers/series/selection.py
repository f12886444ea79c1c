"""The series that a table holds, and the one that a name stands for."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from ...basics.errors import ChoiceNeeded, DataError
from ...basics.phrases import listed, quoted
from ..cells.dates import Dates
from ..cells.numbers import evident_mark, parse_numbers
from ..cells.vocabulary import plain
from ..grid.grid import spread
from ..grid.table import NUMBER, TEXT, Column, Table
from . import timeline
from .columns import series_columns

T = TypeVar("T")


class Selected(NamedTuple):
    """``owner`` is the id of the rows, where they are only some of the table's."""

    column: Column
    owner: str
    rows: Any


class Contents:
    """``best`` has the best column of each series, by name. In a long table, each id has them all."""

    def __init__(self, table: Table, dates: Dates | None) -> None:
        self._table = table
        self._rows_by_column: dict[Column, dict[str, Any]] = {}
        self._id = timeline.id_column(table, dates)
        self._rows_of = self._rows_by(self._id) if self._id else {}
        self._snapshot = dates is not None and not self._id and timeline.is_one_day(dates.times)
        if self._rows_of:  # Neighbouring rows show a column's nature only within one series.
            grouped = np.concatenate(list(self._rows_of.values())).tolist()
            table = replace(table, rows=[table.rows[i] for i in grouped])
        found = series_columns(table, dates is not None and timeline.newest_first(dates.times))
        self.best = {name: column for name, column in found.items() if column != self._id}

    @property
    def series(self) -> list[str]:
        return self._with_ids(list(self.best), always=len(self.best) > 1)

    @property
    def choices(self) -> list[str]:
        taken = {self._id, *self.best.values()}
        others = [column.name for column in self._table.holding(NUMBER) if column not in taken]
        return self.series + self._with_ids(others, always=True)[:20_000]

    def has(self, wanted: str) -> bool:
        _, name = self._parts(wanted)
        return name is None or bool(self._named(name))

    def select(self, wanted: str | None) -> Selected:
        if self._snapshot:
            raise DataError(
                "Most rows have the same date, so the file is one day's list and holds no history. "
                "Give a file with a row for each day."
            )
        owners, name = ({}, None) if wanted is None else self._parts(wanted)
        matches = list(self.best.values()) if name is None else self._named(name)
        if name is None and self._all_alike(matches):
            matches = matches[:1]
        if len(matches) == 1 and len(owners) == 1:
            return Selected(matches[0], *next(iter(owners.items())))
        if len(matches) == 1 and not self._rows_of:
            return Selected(matches[0], "", np.arange(len(self._table.rows)))
        names = list(self.best) if name is None else [column.name for column in matches]
        if name is not None and not matches:
            problem, choices = f"The file has no series {quoted(wanted)}", self.choices
        elif matches:
            always = name is not None or len(names) > 1
            choices = self._with_ids(names, always, [owner for owner in owners if owner])
            holder = f"{quoted(wanted)} stands for" if owners else "The file holds"
            problem = f"{holder} {len(choices):,} series"
        else:
            problem, choices = "No column is headed like a closing price or a return", self.choices
        some = listed([quoted(choice) for choice in choices[:20]], 20, "or", len(choices))
        raise ChoiceNeeded(f"{problem}. Choose the column: {some}.", "column", choices)

    def _all_alike(self, columns: list[Column]) -> bool:
        """Whether it makes no difference which of these columns is read."""
        if len(columns) < 2:
            return False
        cells = (self._table.cells(column) for column in columns)
        first = next(cells)
        return all(other == first or _same_numbers(first, other) for other in cells)

    def _parts(self, wanted: str) -> tuple[dict[str, Any], str | None]:
        """The rows of each id that a name may mean, and the part of it that names a column."""
        if wanted in self._rows_of:
            return {wanted: self._rows_of[wanted]}, None
        head, _, tail = wanted.rpartition(": ")
        if head in self._rows_of:
            return {head: self._rows_of[head]}, tail
        if not self._rows_of and self._named(wanted):
            return {}, wanted
        if owners := self._owners(wanted):
            return owners, None
        if head and (owners := self._owners(head)):
            return owners, tail
        return {}, wanted

    def _owners(self, wanted: str) -> dict[str, Any]:
        """The series that bear this id in any column: a ticker, a PERMNO, an ISIN or a name."""
        table, headed = self._table, self._headed_as_ids
        for column, ids_by_key in self._ids_by_key.items():
            found = {id_: self._rows_by(column)[id_] for id_ in ids_by_key.get(_key(wanted), ())}
            if not found:
                continue
            if self._id is None:
                # A ticker may change while another id shows that the security stays the same.
                plain_ids = [c for c in headed if not c.meaning.rest]
                same = any(len(self._rows_by(c)) == 1 for c in [column, *plain_ids])
                return {"": np.arange(len(table.rows))} if same else found
            rows = np.concatenate(list(found.values()))
            ids = dict.fromkeys(filter(None, table.cells(self._id, [table.rows[i] for i in rows])))
            if len(ids) == 1:
                return {next(iter(found)): self._rows_of[next(iter(ids))]}
            return {id_: self._rows_of[id_] for id_ in ids}
        return {}

    @cached_property
    def _headed_as_ids(self) -> list[Column]:
        return [c for c in self._table.holding(TEXT, NUMBER) if c.meaning.role == "id"]

    @cached_property
    def _ids_by_key(self) -> dict[Column, dict[str, list[str]]]:
        columns = filter(None, [self._id, *self._headed_as_ids, *self._table.holding(TEXT)])
        return {
            column: _grouped((_key(id_), id_) for id_ in self._rows_by(column))
            for column in list(dict.fromkeys(columns))[:20]
        }

    def _rows_by(self, column: Column) -> dict[str, Any]:
        if column not in self._rows_by_column:
            ids = pd.Series(self._table.cells(column), dtype=object)
            found = {name: rows for name, rows in ids.groupby(ids).indices.items() if name}
            self._rows_by_column[column] = found
        return self._rows_by_column[column]

    def _with_ids(self, columns: list[str], always: bool, ids: list[str] | None = None) -> list[str]:
        ids = ids or list(self._rows_of)
        if not ids:
            return columns
        if len(ids) * len(columns) > 1_000_000:
            columns = columns[:1]
        return [f"{id_}: {name}" if always else id_ for id_ in ids for name in columns]

    def _named(self, name: str) -> list[Column]:
        if name in self.best:
            return [self.best[name]]
        exact, series, columns, about = self._columns_by_name
        words = plain(name)
        loose = (series.get(words) or columns.get(words)) if words else None
        return exact.get(name) or loose or about.get(name, [])

    @cached_property
    def _columns_by_name(self) -> tuple[dict[str, list[Column]], ...]:
        """By the header as it is, by a series' words, by any column's words, and by its other ids."""
        numeric, best = self._table.holding(NUMBER), self.best
        return (
            _grouped((c.name, c) for c in numeric),
            _grouped((words, c) for key, c in best.items() for words in {plain(key), c.meaning.rest}),
            _grouped(
                (words, c)
                for c in numeric
                for words in {plain(c.name), plain(c.name.removeprefix(c.group))}
            ),
            _grouped((name, c) for c in best.values() for name in set(c.about)),
        )


def _same_numbers(cells: list[str], others: list[str]) -> bool:
    """As 1.5 and 1.50 are."""
    one, other = (
        parse_numbers(each, evident_mark(spread(each, 60)) or ".") for each in (cells, others)
    )
    return bool(np.isfinite(one).any()) and np.array_equal(one, other, equal_nan=True)


def _grouped(pairs: Iterable[tuple[str, T]]) -> dict[str, list[T]]:
    groups: dict[str, list[T]] = {}
    for key, item in pairs:
        groups.setdefault(key, []).append(item)
    return groups


def _key(id_: str) -> str:
    """An id without its case, and without what a spreadsheet adds to or takes from a numeric one."""
    return id_.strip().casefold().lstrip("'0").removesuffix(".0")
