"""The levels of a VaR: the chances of an exception."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

from .arrays import Floats, Ints
from .errors import DataError

LEVELS = (0.01, 0.025, 0.05)


def check_level(level: object) -> float:
    if not isinstance(level, Real) or not 0.0 < float(level) <= 0.5:
        raise DataError(
            f"A level is the chance of an exception, above 0 and at most 0.5, not {level!r}. "
            "For a 99% VaR, use 0.01."
        )
    return float(f"{float(level):.12g}")  # So that 1 - 0.99 is 0.01.


def check_levels(levels: Iterable[float] | float) -> tuple[float, ...]:
    """The levels in rising order, each once."""
    checked = {check_level(x) for x in (levels if isinstance(levels, Iterable) else [levels])}
    if not checked:
        raise DataError("Give at least one level, such as 0.01.")
    return tuple(sorted(checked))


def tail_ranks(levels: Iterable[float], counts: Any) -> Ints:
    """``ceil(level * count)``, a row for each count, safe from 0.07 * 100 = 7.000000000000001."""
    products = np.multiply.outer(np.asarray(counts), np.array(list(levels)))
    return np.ceil(products * (1.0 - 1e-13)).astype(np.int64)


def fractional_shortfalls(
    quantiles: Floats, means: Floats, levels: Iterable[float], counts: Any
) -> Floats:
    """Acerbi and Tasche's shortfall, from the plain ``means`` of the values up to each quantile.

    The tail holds exactly ``level * count`` values, so the one at the quantile counts only in part.
    """
    tail_sizes = np.multiply.outer(np.asarray(counts), np.array(list(levels)))
    return quantiles + np.minimum(means - quantiles, 0.0) * tail_ranks(levels, counts) / tail_sizes
