"""A user's own file of exchange rates."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...basics.errors import DataError, DataWarning
from ...basics.notes import DOUBT, Note, weightiest_first
from ...basics.phrases import listed, quoted
from ...market.rates.pairs import as_pairs, pair_in
from ..grid.formats import read_grid
from ..grid.grid import content_of
from ..grid.table import NUMBER, Column, Table, find_table
from . import cleaning, timeline
from .reader import require_notation
from .selection import Contents


def read_rates(
    path_or_file: Any,
    base: str | None = None,
    *,
    dayfirst: bool | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """Read exchange rates into columns named as pairs: "USDJPY" holds the yen for one dollar.

    A header is a pair, such as EURUSD, USD/JPY, "GBPUSD Curncy", EURUSD=X or JPY=X, or a bare code,
    which is in units per ``base``: the euro by default. Yahoo's tickers are a day late, and are lined
    up. ``attrs["notes"]`` says what was assumed or left out, and the serious part of that is also a
    `DataWarning`. The other arguments are those of `read_returns`.
    """
    rates = rates_in(path_or_file, base, dayfirst, sheet, decimal)
    for note in rates.attrs["notes"]:
        if note.serious:
            warnings.warn(note.text, DataWarning, stacklevel=2)
    return rates


def rates_in(
    path_or_file: Any, base: str | None, dayfirst: bool | None, sheet: str | None, decimal: str | None
) -> pd.DataFrame:
    """`read_rates`, for a caller that shows the notes itself."""
    require_notation(dayfirst, decimal)
    code = "EUR" if base is None else str(base).strip()
    if pair_in(code) != f"EUR{code.upper()}":
        raise DataError(f"The rates' base is {quoted(base)}. Give a currency's code, such as USD.")
    content, name = content_of(path_or_file)
    table = find_table(read_grid(content, sheet))
    columns, notes = _columns(table, Path(name).stem, dayfirst, decimal)
    rates, lining_up = as_pairs(columns, code.upper())
    rates.attrs["notes"] = weightiest_first([*table.notes, *notes, *lining_up])
    return rates


def _columns(
    table: Table, stem: str, dayfirst: bool | None, decimal: str | None
) -> tuple[list[tuple[str, pd.Series]], list[Note]]:
    """Each series that names a currency, under the words that name it."""
    date_column = timeline.date_column(table)
    if (dates := timeline.row_dates(table, date_column, dayfirst)) is None:
        raise DataError("The rates have no dates. Add a column of them, written as YYYY-MM-DD.")
    contents = Contents(table, dates)
    names = contents.series
    if timeline.id_column(table, dates) is None:
        # A pegged rate may not look like a series, but its header says that it is one.
        names = [*(column.name for column in table.holding(NUMBER) if pair_in(column.name)), *names]
    names = list(dict.fromkeys(names))
    found, unnamed, notes = {}, [], []
    for name in names:
        column, owner, rows = contents.select(name)
        header = _header(column, owner, stem if len(names) == 1 else "")
        if header is None:
            unnamed.append(quoted(name))
            continue
        beside = timeline.date_column(table, column)
        own_dates = None if beside == date_column else timeline.row_dates(table, beside, dayfirst)
        cells = table.cells(column, [table.rows[i] for i in rows.tolist()])
        remarks: list[Note] = []
        mark = decimal or cleaning.decimal_mark(table, cells, remarks)
        times = timeline.local_times(own_dates or dates, rows, cells, remarks)
        lines = np.array(table.lines)[rows]
        values, _ = cleaning.usable_values(column, cells, mark, times, lines, dayfirst is None, remarks)
        notes += [note.about(quoted(header)) for note in remarks if note.code != "rows-without-value"]
        found[column.place, owner] = header, values
    if unnamed:
        text = f"Left out of the rates, since they name no currency or pair: {listed(unnamed)}."
        notes.append(Note("rates-unnamed", text, DOUBT))
    return list(found.values()), notes


def _header(column: Column, owner: str, stem: str) -> str | None:
    """A bare code counts only as a whole header: in "Close (USD)" it is a unit."""
    if owner:
        return owner if pair_in(owner) else None
    beside_field = column.name.replace("_", " ").split()
    pairs = [column.group, column.name, *column.about]
    if column.meaning.role:
        pairs += [*beside_field, stem]
    named = [text for text in pairs if pair_in(text, None)]
    return next(iter(named or filter(pair_in, [column.group, column.name])), None)
