"""The checks on the series and numbers that a caller passes in."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .days import day_label
from .errors import DataError

Returns: TypeAlias = pd.Series | ArrayLike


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


def require_whole(name: str, value: Any, lowest: int, highest: int | None = None) -> None:
    whole = isinstance(value, int | np.integer) and not isinstance(value, bool)
    if not whole or not lowest <= value <= (highest or np.inf):
        span = f"from {lowest:,} to {highest:,}" if highest else f"of at least {lowest:,}"
        raise DataError(f"The {name} must be a whole number {span}, not {value!r}.")
