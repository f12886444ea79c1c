"""Find the table in a grid: its rows of data, its header, and what each column is."""

from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import DOUBT, REMARK, Note
from ...basics.phrases import listed, quoted
from ..cells.date_forms import date_parts, split_time
from ..cells.dates import numeric_dates
from ..cells.numbers import bare, is_gap, is_number
from ..cells.vocabulary import Meaning
from . import limits
from .grid import Grid, spread
from .headers import Header, read_header

DATE, TIME, NUMBER, TEXT, EMPTY = "date", "time", "number", "text", "empty"
_TOP = 300  # The header is looked for in this many rows.


@dataclass(frozen=True)
class Column:
    """``name`` is unique. ``group`` is the series that a second header row puts the column under.

    ``about`` is what the other rows above the table say in this column.
    """

    place: int
    holds: str
    name: str
    group: str
    meaning: Meaning
    named: bool
    about: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    """``titles`` are the first cells of the lines above the rows."""

    grid: Grid
    columns: list[Column]
    rows: list[list[str]]
    lines: list[int]
    notes: list[Note]
    titles: list[str]

    def cells(self, column: Column, rows: list[list[str]] | None = None) -> list[str]:
        return _cells(self.rows if rows is None else rows, column.place)

    def preview(self, rows: Any = None) -> pd.DataFrame:
        """The first rows, or the first of these, as they are written."""
        top = self.rows[:8] if rows is None else [self.rows[i] for i in rows[:8]]
        return pd.DataFrame({column.name: self.cells(column, top) for column in self.columns[:30]})

    def holding(self, *kinds: str) -> list[Column]:
        return (
            self.where(_holds, kinds[0])
            if len(kinds) == 1
            else [c for c in self.columns if c.holds in kinds]
        )

    def where(self, key: Callable[[Column], Hashable], value: Hashable) -> list[Column]:
        """The columns whose key has this value. Each key is worked out only once."""
        if key not in self._by_key:
            groups: dict[Hashable, list[Column]] = {}
            for column in self.columns:
                groups.setdefault(key(column), []).append(column)
            self._by_key[key] = groups
        return self._by_key[key].get(value, []).copy()

    @cached_property
    def _by_key(self) -> dict[Callable[[Column], Hashable], dict[Hashable, list[Column]]]:
        return {}


def role_of(column: Column) -> str:
    return column.meaning.role


def _holds(column: Column) -> str:
    return column.holds


def find_table(grid: Grid) -> Table:
    if not grid.rows:
        raise DataError("The file is empty. Give one with a column of prices or returns.")
    if any(sum(bool(date_parts(cell)) for cell in row[:40]) > 20 for row in grid.rows[:6]):
        raise DataError("The dates run across the file. Transpose it, so that each date has a row.")
    numeric = [row for row in spread(grid.rows, 150) if any(map(is_number, row))]
    sample = numeric or spread(grid.rows, 150)
    width = max(map(len, sample)) if grid.ragged else Counter(map(len, sample)).most_common(1)[0][0]
    holds = [_content(grid.rows, sample, place) for place in range(width)]
    if NUMBER not in holds:
        raise DataError(
            "The file has no column of numbers: its rows read like "
            f"{quoted(' | '.join(sample[len(sample) // 2][:6]))}. Give prices or returns as numbers."
        )
    dates, numbers = ([i for i, kind in enumerate(holds) if kind == k] for k in (DATE, NUMBER))

    def is_data(row: list[str]) -> bool:
        if dates:
            return any(date_parts(row[i]) for i in dates if i < len(row))
        cells = [row[i] for i in numbers[:20] if i < len(row) and not is_gap(row[i])]
        return bool(cells) and is_number(cells[0]) and (len(row) > numbers[-1] or len(cells) > 1)

    header = read_header(grid.rows[:_TOP], is_data, numbers, width)
    stop, notes = _end(grid, header, is_data)
    rows, lines = grid.rows[header.first : stop], grid.lines[header.first : stop]
    limits.check_rows(len(rows))
    columns = _columns(header, holds, rows)
    if not grid.ragged:
        rows, lines = _whole_rows(grid, header, columns, rows, lines, notes)
    if not rows:
        raise DataError("The file has too few rows of numbers. A model needs at least 50 returns.")
    titles = [row[0] for row in grid.rows[: header.first] if row != header.row]
    return Table(grid, columns, rows, lines, [*grid.notes, *notes], titles)


def some_lines(lines: list[int]) -> str:
    numbers = listed([str(line) for line in lines[:6]], total=len(lines))
    return f"lines {numbers}" if len(lines) > 1 else f"line {numbers}"


def runs(rows: list[list[str]], count: int, length: int) -> list[list[list[str]]]:
    """Stretches of neighbouring rows, evenly from the first row to the last."""
    if len(rows) <= count * length:
        return [rows]
    return [
        rows[start : start + length] for start in np.linspace(0, len(rows) - length, count, dtype=int)
    ]


def _cells(rows: list[list[str]], place: int) -> list[str]:
    return [row[place] if place < len(row) else "" for row in rows]


def _content(rows: list[list[str]], sample: list[list[str]], place: int) -> str:
    cells = [cell for cell in _cells(sample, place) if not is_gap(cell)]
    if len(cells) < 5 and len(rows) * len(sample[0]) < limits.MAX_CELLS:
        cells = spread([cell for cell in _cells(rows, place) if cell], 2000)
        cells = [cell for cell in cells if not is_gap(cell)]
    cells = spread(cells, 30)
    for kind, test in (
        (DATE, date_parts),
        (NUMBER, is_number),
        (TIME, lambda cell: split_time(cell)[0] == ""),
    ):
        if cells and sum(bool(test(cell)) for cell in cells) >= len(cells) / 2:
            return kind
    letters = [cell for cell in _cells(sample, place) if cell.isalpha() and len(cell) == 1]
    return TEXT if len(cells) + len(letters) > 1 else EMPTY


def _end(grid: Grid, header: Header, is_data: Callable[[list[str]], bool]) -> tuple[int, list[Note]]:
    """Where the table ends: at its last row of data, or where a second table begins its dates again."""
    rows, notes = grid.rows, []
    stop = len(rows)
    if header.row:
        for i in range(header.first + 1, stop - 1):
            if rows[i] == header.row and rows[i + 1][0] == rows[header.first][0]:
                text = f"A second table begins at line {grid.lines[i]:,}. Only the first was read."
                notes.append(Note("second-table", text, DOUBT))
                stop = i
                break
    end = stop
    while stop > header.first and not is_data(rows[stop - 1]):
        stop -= 1
    if stop < end and not notes:
        first = quoted(" ".join(rows[stop][:5]))
        text = f"Left out after the table: {some_lines(grid.lines[stop:end])}, from {first}."
        with_numbers = sum(any(map(is_number, row)) for row in rows[stop:end][:50])
        notes.append(Note("rows-after-table", text, DOUBT if with_numbers > 5 else REMARK))
    return stop, notes


def _columns(header: Header, holds: list[str], rows: list[list[str]]) -> list[Column]:
    columns = []
    several = holds.count(NUMBER) > 1
    monthly = any(label.meaning[:2] == ("month", "") for label in header.labels)
    for place, (kind, label) in enumerate(zip(holds, header.labels, strict=True)):
        role = label.meaning.role
        leads = DATE not in holds and not (monthly and role == "year") and place == holds.index(NUMBER)
        if kind == NUMBER and several and (role == "date" or leads):
            cells = [
                cell
                for cell in _cells([row for run in runs(rows, 8, 50) for row in run], place)
                if is_number(cell)
            ]
            kind = DATE if _are_dates(cells, role == "date") else kind
        if kind == NUMBER and role in ("id", "year", "month", "day"):
            cells = [bare(cell) or "" for cell in _cells(spread(rows, 30), place)]
            if not all(cell.removesuffix(".0").isdecimal() for cell in cells if cell):
                label = label._replace(meaning=label.meaning._replace(role=""))  # "Fund" or "Series 1".
        columns.append(Column(place, kind, *label))
    return columns


def _are_dates(cells: list[str], headed: bool) -> bool:
    """Whether numbers are dates. Without a header to say so, they must also step like dates."""
    try:
        times = numeric_dates(cells).times
    except DataError:
        return headed
    days = times[~np.isnat(times)].astype(float) / 86_400
    if len(days) < max(0.9 * len(cells), 2):
        return False
    steps = np.diff(days)
    moves = steps[steps != 0]
    in_order = len(moves) > 0 and abs(np.sign(moves).mean()) > 0.9
    regular = (
        in_order and np.median(np.abs(moves)) < 370 and len(set(moves.round(3))) < 5 + len(moves) / 4
    )
    return headed or bool(regular)


def _whole_rows(
    grid: Grid,
    header: Header,
    columns: list[Column],
    rows: list[list[str]],
    lines: list[int],
    notes: list[Note],
) -> tuple[list[list[str]], list[int]]:
    """The rows whose cells stand under the right headers."""
    width = len(columns)
    kinds = [column.holds for column in columns]
    # R writes row names without a header. Any other extra cell has shifted the rest.
    first_named = columns[header.short_by]
    written = first_named.holds == TIME or any(map(date_parts, _cells(rows[:1], first_named.place)))
    shifted = (
        header.short_by > 0
        and not written
        and (first_named.meaning.role == "date" or header.short_by > 1)
    )
    edge = max(width, len(header.row))
    for row, line in zip(rows, lines, strict=True):
        if shifted or (len(row) > edge and any(map(is_number, row[edge:]))):
            raise DataError(
                f"Line {line:,} has more cells than the table has columns: "
                f"{quoted(grid.separator.join(row[:12]))}. Put numbers that hold the separator in "
                "quotes, or save the file with semicolons."
            )
    # Between spaces a missing cell leaves no trace, and a last line may have been cut in a number.
    suspects = range(len(rows)) if grid.separator == " " else range(len(rows))[-1:]
    filled = max(i for i, kind in enumerate(kinds) if kind != EMPTY) + 1
    short = {i for i in suspects if len(rows[i]) < filled}
    if not short:
        return rows, lines
    text = f"Left out for having too few cells: {some_lines([lines[i] for i in sorted(short)])}."
    notes.append(Note("short-rows", text))
    kept = [i for i in range(len(rows)) if i not in short]
    return [rows[i] for i in kept], [lines[i] for i in kept]
