"""The highs and lows that a table has for one of its series."""

from itertools import combinations, product
from typing import Any

import numpy as np

from ...basics.phrases import quoted
from ...market.ranges import Bars
from ..cells.numbers import evident_mark, parse_numbers
from ..grid.grid import spread
from ..grid.table import NUMBER, Column, Table, role_of, runs
from .columns import close_among, keeps_pace

_CLOSES = ("close", "price", "adjusted")
_RETURNS = ("return", "percent change")

Trio = tuple[Column, Column, Column]  # A high, a low and the close that is on their scale.


class _Sample:
    """Stretches from all through a series' rows, oldest first, with NaN between them."""

    def __init__(self, table: Table, rows: list[list[str]], mark: str) -> None:
        self._table, self._mark = table, mark
        self._rows = [row for run in runs(rows, 30, 20) for row in (*run, [])]
        self._parsed: dict[int, Any] = {}

    def __getitem__(self, column: Column) -> Any:
        if column.place not in self._parsed:
            self._parsed[column.place] = _numbers(self._table, column, self._rows, self._mark)
        return self._parsed[column.place]


def find_bars(
    table: Table, series: Column, sources: Any, mark: str, alone: bool, written: Any
) -> Bars | None:
    """``sources`` are the table's rows from which the series came, and ``written`` its values there.

    ``alone`` says that the table has no other series beside this one.
    """
    rows = [table.rows[i] for i in sources.tolist()]
    sample = _Sample(table, rows, mark)
    trios = _by_header(table, series, alone, sample) or _by_shape(table, series, sample)
    if not trios:
        return None
    shares = [_enclosed(*(sample[column] for column in trio)) for trio in trios]
    # The order of the headers decides, unless the numbers speak clearly against it.
    trio = next(t for t, share in zip(trios, shares, strict=True) if share >= max(shares) - 0.05)
    high, low, close = (written if c == series else _numbers(table, c, rows, mark) for c in trio)
    names = [quoted(c.name) if c.named else str(c.place + 1) for c in trio[:2]]
    return Bars(high, low, close, f"columns {names[0]} and {names[1]}")


def _numbers(table: Table, column: Column, rows: list[list[str]], mark: str) -> Any:
    cells = table.cells(column, rows)
    return parse_numbers(cells, evident_mark(spread(cells, 60)) or mark)


def _by_header(table: Table, series: Column, alone: bool, sample: _Sample) -> list[Trio]:
    role = series.meaning.role
    if role not in (*_CLOSES, *_RETURNS, "") or not table.where(role_of, "high"):
        return []
    near = table.where(_group_of_numbers, series.group)
    own = _same_block([c for c in near if c.meaning.rest == series.meaning.rest], series)
    pairs = _pairs(own)
    if not pairs and (alone or (role and series.group)):
        # "Plus haut" is the day's high. "52 week high" is not, and seldom changes.
        pairs = [pair for pair in _pairs(near) if all(_changes_daily(sample[c]) for c in pair)]
        own = near
    closes = [c for wanted in _CLOSES for c in own if c.meaning.role == wanted and c != series][:6]
    if role in _RETURNS:
        closes = [close for close in closes if _gives(sample[close], sample[series])]
    elif role == "adjusted":
        closes = [*(close for close in closes if keeps_pace(sample[series], sample[close])), series]
    else:
        closes = [series, *(c for c in closes if keeps_pace(sample[series], sample[c]))]
    return [(*pair, close) for close, pair in product(closes, pairs[:6])]


def _group_of_numbers(column: Column) -> str | None:
    return column.group if column.holds == NUMBER else None


def _is_unknown(column: Column) -> bool:
    return column.holds == NUMBER and not column.meaning.role


def _same_block(columns: list[Column], series: Column) -> list[Column]:
    """Where the same headers come again for each series, the second close has the second high."""

    def header(column: Column) -> str:
        return column.name.rpartition(" (")[0] if column.name[-2:-1].isdecimal() else column.name

    twins: dict[str, list[Column]] = {}
    for column in columns:
        twins.setdefault(header(column) or column.name, []).append(column)
    own = next((each for each in twins.values() if series in each), [series])
    if len(own) == 1:
        return columns
    return [each[own.index(series)] for each in twins.values() if len(each) == len(own)]


def _pairs(columns: list[Column]) -> list[tuple[Column, Column]]:
    """Each high with its low: the raw with the raw, and the adjusted with the adjusted."""
    highs, lows = ([c for c in columns if c.meaning.role == role] for role in ("high", "low"))
    return list(zip(highs, lows, strict=True)) if len(highs) == len(lows) else []


def _changes_daily(values: Any) -> bool:
    steps = np.diff(values)
    return bool((np.abs(steps) > 0).sum() > 2 * (steps == 0).sum())


def _gives(close: Any, returns: Any) -> bool:
    """Whether returns, in any unit, are those of these closes on the same rows."""
    moves = np.diff(np.log(np.where(close > 0, close, np.nan)))
    known = (np.abs(moves) > 0) & ~np.isnan(returns[1:])
    moves, returns = moves[known], returns[1:][known]
    return bool(known.any()) and any(
        np.median(np.abs(returns / unit - moves)) < 0.1 * np.median(np.abs(moves)) for unit in (1, 100)
    )


def _by_shape(table: Table, series: Column, sample: _Sample) -> list[Trio]:
    """Open, high, low and close without headers that we know."""
    columns = table.where(_is_unknown, True)
    if len(columns) > 16 or series not in columns:
        return []
    for four in combinations(columns[:7], 4):
        prices = np.array([sample[column] for column in four])
        found = close_among(prices)
        if found is not None and keeps_pace(sample[series], prices[found]):
            sizes = prices[:, ~np.isnan(prices).any(axis=0)].argsort(axis=0).argsort(axis=0).sum(axis=1)
            return [(four[sizes.argmax()], four[sizes.argmin()], four[found])]
    return []


def _enclosed(high: Any, low: Any, close: Any) -> float:
    return float(((low <= close) & (close <= high)).mean())
