"""What a sheet's numbers say of each other: products, proportions and sums."""

from collections.abc import Hashable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Flags, Floats
from ..cells.numbers import last_place
from .table import Column, Table

_TOLERANCE = 0.02  # Prices are rounded, and values may include accrued interest.
_MOST = 0.7
_UNITS = (1.0, 0.01, 100.0)  # Bonds and pence are quoted per hundred, and an option is on 100 shares.
_SAMPLE, _COLUMNS = 200, 12


class Product(NamedTuple):
    quantity: Column
    price: Column
    value: Column


def near(found: Floats, wanted: Floats | float, tolerance: float = _TOLERANCE) -> Flags:
    return np.abs(found - wanted) <= tolerance * np.abs(wanted)


def ratios(quantity: Floats, price: Floats, value: Floats) -> Floats:
    """Each value over its quantity times its price, without sign. NaN where one is missing or zero."""
    with np.errstate(all="ignore"):
        found = np.abs(value / (quantity * price))
    return np.where(np.isfinite(found) & (found > 0), found, np.nan)


def explained(table: Table, ratio: Floats, rows: slice = slice(None)) -> Flags:
    """Where a ratio is a usual unit, alone or with the row's multiplier or exchange rate."""
    rate, multiplier = (table.numbers_of(role)[rows] for role in ("fx", "multiplier"))
    with np.errstate(all="ignore"):
        factors = [m * f for m in (1.0, multiplier) for f in (1.0, rate, 1 / rate)]
        return np.any([near(ratio, unit * factor) for unit in _UNITS for factor in factors], axis=0)


def products(table: Table) -> list[Product]:
    """The columns for which quantity times price is the value, whatever their headers."""
    rows = slice(None, None, max(len(table.rows) // _SAMPLE, 1))
    found = []
    for trio in product(
        table.numeric("quantity", "size", "")[:_COLUMNS],
        table.numeric("price", "")[:_COLUMNS],
        table.numeric("amount", "size", "")[:_COLUMNS],
    ):
        if len(set(trio)) < 3:
            continue
        quantity, price, value = (column.numbers[rows] for column in trio)
        ratio = ratios(quantity, price, value)
        known = np.isfinite(ratio)
        headed = sum(bool(column.role) for column in trio)
        if known.sum() < (1 if headed == 3 else 2) or (headed < 3 and np.all(price[known] == 1)):
            continue
        fits = explained(table, ratio, rows) if headed > 1 else near(ratio, 1.0)
        if fits[known].mean() >= _MOST:
            found.append(Product(*trio))
    return found


def in_proportion(values: Floats, weights: Column, groups: Sequence[Hashable]) -> bool | None:
    """Whether, within each group, most values are one multiple of their weights.

    None where too few rows have both.
    """
    shares, values = np.abs(weights.numbers), np.abs(values)
    known = np.flatnonzero((shares > 0) & (values > 0))
    members: dict[Hashable, list[int]] = {}
    for i in known.tolist():
        members.setdefault(groups[i], []).append(i)
    step = rounding(shares[known])
    fits, weight = [], []
    for rows in members.values():
        if len(rows) > 1:
            largest = sorted(rows, key=lambda i: -shares[i])[: max(len(rows) // 4, 3)]
            expected = values[rows] * np.median(shares[largest] / values[largest])
            fits += list(np.abs(expected - shares[rows]) <= step + _TOLERANCE * shares[rows])
            weight += list(shares[rows])
    return bool(np.average(fits, weights=weight) >= 0.9) if fits else None


def rounding(numbers: Floats) -> float:
    """The last place to which the numbers are written, at most a fiftieth of the largest."""
    numbers = numbers[np.isfinite(numbers)]
    return min(last_place(numbers), float(np.abs(numbers).max(initial=0)) / 50)


def is_whole(total: float) -> bool:
    """Whether weights add up to everything, in percent or as decimals."""
    return abs(total - 100) <= 3 or abs(total - 1) <= 0.03
