"""Which of a table's columns are series of prices or returns."""

from itertools import combinations

import numpy as np

from ..cells.numbers import evident_mark, last_place, parse_numbers
from ..grid.grid import spread
from ..grid.table import NUMBER, Column, Table, runs
from .amounts import headed_as_pnl, headed_as_rate
from .flows import names_flows
from .running_totals import headed_as_total

# Of one series' columns, the one to take.
_PREFERENCE = ("adjusted", "return", "close", "price", "", "percent change")
_RANGE = ("open", "high", "low")


def series_columns(table: Table, newest_first: bool) -> dict[str, Column]:
    """The best column of each series, by the series' name."""
    numeric = table.holding(NUMBER)
    samples = _samples(table, numeric, newest_first)
    usable = [c for c in numeric if (c.named and c.meaning.role) or not _counts_rows(samples[c.place])]
    usable = usable or numeric
    fields = [c for c in usable if c.meaning.role in _PREFERENCE[:4]]
    if not fields and (close := _close_by_shape(usable, samples)):
        return {close.name: close}
    if close := _close_within_bars(usable, samples):
        return {close.name: close}
    bars = len({c.meaning.role for c in usable} & set(_RANGE)) >= 2
    owners = {
        _owner(c) for c in fields + [c for c in usable if not c.meaning.role and headed_as_pnl(c)]
    }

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
    if any(c.meaning.role in _PREFERENCE[:4] for c in found):  # What is paid into a value is no series.
        found = [
            c for c in found if c.meaning.role or not (names_flows(c) and _is_sparse(samples[c.place]))
        ]
    found = found or [c for c in usable if headed_as_rate(c) or headed_as_pnl(c)]
    found = found or list(filter(headed_as_total, usable))
    found = [c for c in found if c.meaning.role or not _like_volume(samples[c.place])] or found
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


def _samples(table: Table, columns: list[Column], newest_first: bool) -> dict[int, np.ndarray]:
    """Each column's values from all through the file, oldest first, with NaN between the stretches."""
    count = int(np.clip(1000 // len(columns), 3, 60)) if columns else 1
    rows = [row for run in runs(table.rows, count, 20) for row in (*run, [])]
    samples = {}
    for column in columns:
        cells = table.cells(column, rows[::-1] if newest_first else rows)
        samples[column.place] = parse_numbers(cells, evident_mark(spread(cells, 60)) or ".")
    return samples


def _steps(values: np.ndarray) -> np.ndarray:
    steps = np.diff(values)
    return steps[~np.isnan(steps)]


def _counts_rows(values: np.ndarray) -> bool:
    """Whether a column is a row number, which may skip some, a timestamp or a whole-number code."""
    steps, values = _steps(values), values[~np.isnan(values)]
    if len(steps) < 2 or (values % 1).any():
        return False
    if (steps == 0).mean() > 0.98:
        return True
    return abs(np.sign(steps).mean()) > 0.95 and (abs(np.median(steps)) == 1 or values.min() > 1e9)


def _is_sparse(values: np.ndarray) -> bool:
    return bool(np.mean(np.nan_to_num(values) != 0) < 0.5)


def _like_volume(values: np.ndarray) -> bool:
    """Positive numbers that jump about as no price does. Large whole ones need to jump less."""
    known = values[~np.isnan(values)]
    if len(known) < 10 or known.min() < 0 or np.median(known) < 2:
        return False
    counted = not (known % 1).any() and np.median(known) >= 500
    steps = _steps(np.log1p(values))
    return len(steps) > 0 and bool(np.median(np.abs(steps)) > (0.08 if counted else 0.25))


def _close_by_shape(columns: list[Column], samples: dict[int, np.ndarray]) -> Column | None:
    """The close of open, high, low and close without headers that we know, or Yahoo's adjusted one."""
    if not 4 <= len(columns) <= 14 or any(column.meaning.role for column in columns[:4]):
        return None
    for four in combinations(columns[:6], 4):
        found = close_among(np.array([samples[column.place] for column in four]))
        if found is None:
            continue
        close = four[found]
        for later in columns[columns.index(four[-1]) + 1 :][:2]:
            if keeps_pace(samples[later.place], samples[close.place]):
                return later
        return close
    return None


def _close_within_bars(columns: list[Column], samples: dict[int, np.ndarray]) -> Column | None:
    """Where no column is headed plainly as the close: the only one between the high and the low."""
    plain = {column.meaning.role: column for column in columns if not _owner(column)}
    if not {"high", "low"} <= set(plain) or set(plain) & set(_PREFERENCE[:4]):
        return None
    high, low = (samples[plain[role].place] for role in ("high", "low"))
    known = high > low
    inside = [
        column
        for column in columns
        if column.meaning.role in _PREFERENCE
        and ((low <= samples[column.place]) & (samples[column.place] <= high))[known].sum()
        > 0.95 * known.sum()
    ]
    return inside[0] if len(inside) == 1 and not inside[0].meaning.role else None


def close_among(bars: np.ndarray) -> int | None:
    """Which of four rows is the close, if they are the four prices of a bar in any order."""
    moving = bars[:, (bars.min(axis=0) > 0) & (np.ptp(bars, axis=0) > 0)]
    if moving.shape[1] < 10:
        return None
    tops, bottoms = ((moving == edge).mean(axis=1) for edge in (moving.max(axis=0), moving.min(axis=0)))
    high, low = int(tops.argmax()), int(bottoms.argmax())
    if high == low or min(tops[high], bottoms[low]) < 0.95:
        return None
    one, other = (i for i in range(4) if i not in (high, low))
    # Four unrelated prices may keep this order too, but they do not cross and recross.
    if np.count_nonzero(np.diff(moving[one] > moving[other])) < moving.shape[1] / 8:
        return None
    # The open is the one that starts near the other's last value.
    for opening, close in ((one, other), (other, one)):
        night = np.nansum(np.abs(bars[opening, 1:] - bars[close, :-1]))
        if night < 0.9 * np.nansum(np.abs(bars[close, 1:] - bars[opening, :-1])):
            return close
    return None


def keeps_pace(values: np.ndarray, close: np.ndarray) -> bool:
    """Whether values are the close times a factor that seldom changes, but for the rounding of both."""
    if (values <= 0).any():
        return False
    close = np.where(close > 0, close, np.nan)
    drift, moves = np.abs(np.diff(np.log(values / close))), np.abs(np.diff(np.log(close)))
    telling = (moves > 0) & ~np.isnan(drift)
    if not telling.any():
        return False
    rounding = (last_place(values) / values + last_place(close) / close)[1:]
    unexplained, usual = np.median((drift - rounding)[telling]), np.median(moves[telling])
    # Where a day's move is about one tick, rounding could explain any other price of the day too.
    return bool(unexplained < min(1e-4, 0.1 * usual) and np.median(drift[telling]) < 0.5 * usual)
