"""Read one series of prices or returns from a CSV file."""

from pathlib import Path
from typing import Any

import pandas as pd

from ...errors import DataError, quoted
from ..returns import ReturnData, from_values


def read_returns(
    path_or_file: Any,
    column: str | None = None,
    kind: str | None = None,
    unit: str | None = None,
    dayfirst: bool | None = None,
) -> ReturnData:
    """Read a CSV with a header, an optional first column of dates, and a column of numbers."""
    name = Path(str(getattr(path_or_file, "name", path_or_file))).name
    try:
        table = pd.read_csv(path_or_file)
        if table.shape[1] > 1:
            dates = pd.to_datetime(table.pop(table.columns[0]), dayfirst=bool(dayfirst))
            table = table.set_index(dates).sort_index()
        column = column or table.columns[-1]
        values = table[column].astype(float).dropna()
    except (OSError, ValueError, KeyError):
        raise DataError(f"{quoted(name)} is not a CSV of dates and numbers.") from None
    kind = kind or ("prices" if (values > 0).mean() > 0.9 else "simple")
    reading = f"Column {quoted(column)} was read as {kind}."
    return from_values(values, kind, unit, [], name=name, source="file", reading=reading)
