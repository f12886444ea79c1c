"""The door of the Python API: the checks on the series and numbers that a caller passes in."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..basics.arrays import Floats
from ..basics.days import day_label
from ..basics.errors import DataError
from .returns import ReturnData

Returns: TypeAlias = ReturnData | pd.Series | pd.DataFrame | ArrayLike

_FEWEST_TO_JUDGE = 20


def as_series(values: Returns, what: str = "returns", gaps: bool = False) -> pd.Series:
    """A copy as a Series of floats, oldest first. An array is labelled by position.

    Missing values are refused, unless ``gaps`` allows them.
    """
    if isinstance(values, ReturnData):
        values = values.returns
    if isinstance(values, pd.DataFrame) and values.shape[1] == 1:
        values = values.iloc[:, 0]
    numbers = _as_floats(values, what)
    series = pd.Series(numbers)
    if isinstance(values, pd.Series):
        series = pd.Series(numbers, index=values.index, name=values.name)
    missing = np.isinf(numbers) if gaps else ~np.isfinite(numbers)
    if missing.any():
        raise DataError(
            f"The {what} have {missing.sum():,} missing or infinite values, the first at "
            f"{day_label(series.index[missing.argmax()])}. Drop them first."
        )
    readings = dates_of(series.index)
    if readings and not any(days.is_monotonic_increasing and days.is_unique for days in readings):
        raise DataError(f"The {what} must run oldest first, with each date once. Sort them first.")
    return series


def as_returns(values: Returns) -> pd.Series:
    """A series to forecast. Prices are refused, but a `ReturnData` is taken for what it says it is."""
    series = as_series(values)
    if not isinstance(values, ReturnData):
        refuse_prices(series)
    return series


def refuse_prices(series: pd.Series) -> None:
    if len(series) < _FEWEST_TO_JUDGE or series.min() <= 0:
        return
    if wanders(series):
        raise DataError(
            "These values are all positive and each is close to the last, so they are prices and not "
            "returns. Pass np.log(prices).diff().dropna(), or read the file with read_returns."
        )
    if 0.97 < series.median() < 1.03 and 0 < series.std() < 0.2:
        raise DataError(
            "These values all lie near 1, so they are gross returns, the ratios of prices. Subtract 1."
        )


def wanders(series: pd.Series) -> bool:
    """Whether each value stays close to the last, as a price or a running total does."""
    values = series.to_numpy()
    # A constant's variance is a rounding error, and it does not wander.
    return len(values) >= _FEWEST_TO_JUDGE and bool(
        np.ptp(values) and np.diff(values).var() < 0.2 * values.var()
    )


def dates_of(index: pd.Index) -> list[pd.Index]:
    """The labels as dates: one reading, two where day and month could swap, or none."""
    if isinstance(index, pd.DatetimeIndex):
        return [index]
    if isinstance(index, pd.PeriodIndex):
        return [index.to_timestamp()]
    if isinstance(index, pd.MultiIndex):
        return [
            days for level in range(index.nlevels) for days in dates_of(index.get_level_values(level))
        ]
    if (
        index.inferred_type == "integer"
        and len(index)
        and 17000101 <= index.min() <= index.max() < 22e6
    ):
        index = index.astype(str)
    if index.inferred_type not in ("string", "date", "datetime"):
        return []
    attempts: list[dict[str, Any]] = [{"format": "ISO8601"}]
    if isinstance(index[0], str) and len(index[0]) >= 6:
        attempts += [{"format": "mixed", "dayfirst": dayfirst} for dayfirst in (False, True)]
    readings: list[pd.Index] = []
    for attempt in attempts:
        try:
            readings.append(pd.to_datetime(index, utc=True, **attempt).tz_localize(None))
        except (ValueError, OverflowError):
            continue
        if attempt["format"] == "ISO8601":
            break
    return readings


def _as_floats(values: Any, what: str) -> Floats:
    """NumPy would turn dates, truth values and masked cells into numbers without a word."""
    try:
        if np.asarray(values).dtype.kind in "bcmM":
            raise TypeError
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        numbers = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise DataError(f"The {what} must be numbers. To read a file, use read_returns.") from None
    if numbers.ndim != 1:
        raise DataError(f"The {what} must be one series; they have the shape {numbers.shape}.")
    return numbers
