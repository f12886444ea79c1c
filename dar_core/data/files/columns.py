"""Which of a table's columns are series of prices or returns."""

import numpy as np

from .numbers import evident_mark, parse_numbers
from .table import NUMBER, Column, Table

# Of one series' columns, the one to take.
_PREFERENCE = ("adjusted", "return", "close", "price", "", "percent change")
_RANGE = ("open", "high", "low")


def series_columns(table: Table, newest_first: bool) -> dict[str, Column]:
    """The best column of each series, by the series' name."""
    numeric = table.holding(NUMBER)
    heads = {column.place: _head(table, column, newest_first) for column in numeric}
    usable = [c for c in numeric if (c.named and c.meaning.role) or not _counts_rows(heads[c.place])]
    usable = usable or numeric
    fields = [c for c in usable if c.meaning.role in _PREFERENCE[:4]]
    if not fields and (close := _close_by_shape(usable, heads)):
        return {close.name: close}
    bars = len({c.meaning.role for c in usable} & set(_RANGE)) >= 2
    owners = {_owner(c) for c in fields}

    def is_series(column: Column) -> bool:
        """ "Low" beside "Close" is a field. Beside "AAPL", it is a ticker; so is "High Yield"."""
        role, rest = column.meaning[:2]
        if role in _PREFERENCE:
            return bool(role) or not (bars and fields)
        if role in _RANGE and not bars and not fields:
            return len(usable) > 1
        return (
            bool(rest)
            and _owner(column) not in owners
            and not bars
            and role not in ("volume", "previous")
        )

    found = [column for column in usable if is_series(column)]
    found = [c for c in found if c.meaning.role or not _like_volume(heads[c.place])] or found
    # A file with a plain "Close" is about one series, and its other columns describe that.
    plain = [c for c in found if not _owner(c) and c.meaning.role in _PREFERENCE[:4]]
    if any(c.meaning.role != "price" for c in plain) or (plain and bars):
        found = plain
    elif any(c.meaning.role != "percent change" for c in found):
        found = [c for c in found if c.meaning.role != "percent change" or _owner(c)]
    by_owner: dict[str, list[Column]] = {}
    for column in found:
        owner = _owner(column) if column.meaning.role else column.name
        by_owner.setdefault(owner, []).append(column)
    chosen = [column for group in by_owner.values() for column in _best(group)]
    groups = [column.group for column in chosen]
    by_group = all(groups) and len(set(groups)) == len(groups)
    return {c.group if by_group else c.name: c for c in sorted(chosen, key=lambda c: c.place)}


def _owner(column: Column) -> str:
    """The series that a column's header says it belongs to."""
    return column.group or column.meaning.rest


def _best(columns: list[Column]) -> list[Column]:
    """The preferred column, or all that tie. Of a simple and a log return, the first will do."""

    def rank(column: Column) -> int:
        role = column.meaning.role
        return _PREFERENCE.index(role if role in _PREFERENCE else "")

    top = min(map(rank, columns))
    best = [column for column in columns if rank(column) == top]
    return best[:1] if len(best) == 2 and best[0].meaning.log != best[1].meaning.log else best


def _head(table: Table, column: Column, newest_first: bool) -> np.ndarray:
    cells = table.cells(column, table.rows[:60])
    values = parse_numbers(cells, evident_mark(cells) or ".")
    return values[::-1] if newest_first else values


def _counts_rows(values: np.ndarray) -> bool:
    """Whether a column is a row number, which may skip some, or a whole-number code."""
    values = values[~np.isnan(values)]
    if len(values) < 3 or (values % 1).any():
        return False
    steps = np.diff(values)
    return not steps.any() or (abs(np.sign(steps).mean()) == 1 and abs(np.median(steps)) == 1)


def _like_volume(values: np.ndarray) -> bool:
    """Large whole numbers that jump about as no price does."""
    values = values[~np.isnan(values)]
    if len(values) < 10 or (values % 1).any() or values.min() < 0 or np.median(values) < 500:
        return False
    return bool(np.median(np.abs(np.diff(np.log1p(values)))) > 0.08)


def _close_by_shape(columns: list[Column], heads: dict[int, np.ndarray]) -> Column | None:
    """The close of open, high, low and close without headers that we know, or Yahoo's adjusted one."""
    if not 4 <= len(columns) <= 12 or any(column.meaning.role for column in columns[:4]):
        return None
    bars = np.array([heads[column.place] for column in columns[:5]])
    bars = bars[:, ~np.isnan(bars[:4]).any(axis=0)]
    first, high, low, last = bars[:4]
    inside = (high >= np.maximum(first, last)) & (low <= np.minimum(first, last)) & (low > 0)
    # Four unrelated prices may keep this order too, but they do not cross and recross.
    crossings = np.count_nonzero(np.diff(first > last))
    if len(first) < 10 or inside.mean() < 0.95 or crossings < len(first) / 8:
        return None
    if np.abs(last[1:] - first[:-1]).sum() < np.abs(first[1:] - last[:-1]).sum():
        return columns[0]  # The one that opens near the other's last value is the open.
    if (
        len(bars) == 5
        and (bars[4] > 0).all()
        and np.median(np.abs(np.diff(np.log(bars[4] / last)))) < 1e-4
    ):
        return columns[4]
    return columns[3]
