"""Checks on the returns that a caller passes in."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..errors import DataError
from .kernels.problem import Floats

Returns: TypeAlias = pd.Series | ArrayLike

Progress = Callable[[int, int], None]
"""Called with the work done and the total. An exception that it raises stops the work."""

FEWEST_RETURNS = 50
_FEWEST_MOVES = 20


def as_series(values: Returns, what: str = "returns") -> pd.Series:
    """A copy as a Series of finite floats, oldest first. An array is labelled by position."""
    if isinstance(values, pd.DataFrame) and values.shape[1] == 1:
        values = values.iloc[:, 0]
    try:
        numbers = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise DataError(f"The {what} must be numbers. To read a file, use read_returns.") from None
    if numbers.ndim != 1:
        raise DataError(f"The {what} must be one series; they have the shape {numbers.shape}.")
    series = pd.Series(numbers)
    if isinstance(values, pd.Series):
        series = pd.Series(numbers, index=values.index, name=values.name)
    missing = ~np.isfinite(numbers)
    if missing.any():
        raise DataError(
            f"The {what} have {missing.sum():,} missing or infinite values, the first at "
            f"{day_label(series.index[missing.argmax()])}. Drop them first."
        )
    if isinstance(series.index, pd.DatetimeIndex | pd.PeriodIndex) and not (
        series.index.is_monotonic_increasing and series.index.is_unique
    ):
        raise DataError(f"The {what} must run oldest first, with each date once. Sort them first.")
    return series


def day_label(label: Any) -> str:
    """An index label as it reads in a message: a date without its midnight."""
    if isinstance(label, pd.Timestamp) and label == label.normalize():
        return f"{label:%Y-%m-%d}"
    return str(label)


def require_variation(returns: Floats, fewest: int) -> None:
    """Refuse a sample from which no model can be estimated."""
    if len(returns) < fewest:
        raise DataError(
            f"There are {len(returns):,} returns and this model needs at least {fewest:,}. "
            "Use a longer series or a smaller model."
        )
    if not varies(returns, np.array([0]), np.array([len(returns)]))[0]:
        raise DataError(
            "The returns are constant, or nearly so: there is no risk to estimate. "
            "Check that this is the right series."
        )
    if not 1e-60 < typical_size(returns) <= np.abs(returns).max() < 1e60:
        raise DataError("The returns are too large or too small to work with. Rescale them.")


def varies(returns: Floats, starts: Any, stops: Any) -> Any:
    """For each window ``start:stop``, whether its returns change often enough to be fitted."""
    moved = np.abs(np.diff(returns)) > 1e-9 * np.abs(returns[1:])
    moves = np.concatenate([[0], np.cumsum(moved)])
    return moves[stops - 1] - moves[starts] >= _FEWEST_MOVES


def are_stale(returns: Floats, starts: Any, stops: Any) -> Any:
    """For each window ``start:stop``, whether over 5% of its returns are a zero after a zero."""
    repeats = np.concatenate([[0], np.cumsum((returns[1:] == 0.0) & (returns[:-1] == 0.0))])
    return repeats[stops - 1] - repeats[starts] > 0.05 * (stops - starts)


def typical_size(returns: Floats) -> float:
    """A robust standard deviation, by which the optimiser's data is scaled."""
    moves = np.abs(returns[returns != 0.0])
    return 1.5 * float(np.median(moves)) if len(moves) else 1.0
