"""The door for forecasts: match them to their outcomes' days, and check their sign and their units."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import Floats
from ..basics.days import day_label
from ..basics.errors import DataError
from ..basics.notes import DOUBT, Note
from ..market.inputs import Returns, as_series, dates_of, refuse_prices
from ..market.returns import ReturnData
from .scores import is_exception

_SUSPECT_RATIO, _IMPOSSIBLE_RATIO = 8.0, 30.0
_FEWEST_TO_JUDGE = 20


class Doubt(NamedTuple):
    """What looks wrong. Where it is ``certain``, the forecasts cannot have been meant as they are."""

    text: str
    certain: bool


def has_labels(values: Returns) -> bool:
    return isinstance(values, pd.Series | pd.DataFrame | ReturnData)


def outcomes_for(outcomes: Returns, forecasts: Returns, gaps: bool = False) -> pd.Series:
    """The outcomes of the days forecast. Days that are not forecast may be missing."""
    series = as_series(outcomes, gaps=True)
    if has_labels(outcomes) and has_labels(forecasts):
        series = _on_days(series, as_series(forecasts, "quantiles", gaps).index, "return")
    return as_series(series, gaps=gaps)


def paired(
    forecasts: Returns, outcomes: pd.Series, by_label: bool, what: str, gaps: bool = False
) -> Floats:
    """A forecast for each outcome: matched by label where both have labels, else by position."""
    series = as_series(forecasts, what, gaps=True)
    if by_label and has_labels(forecasts):
        series = _on_days(series, outcomes.index, what)
    if len(series) != len(outcomes) or not len(series):
        raise DataError(
            f"There are {len(outcomes):,} returns and {len(series):,} {what}. Give one of each for "
            "every day."
        )
    return as_series(series, what, gaps).to_numpy()


def check_pair(
    outcomes: Floats, quantiles: Floats, shortfalls: Floats | None, level: float
) -> list[Note]:
    """Refuse what cannot be meant, and return warnings about what only looks odd.

    A model whose every day is an exception is a bad model, and is always tested.
    """
    if shortfalls is not None:
        _check_shortfalls(quantiles, shortfalls)
    if len(outcomes) < _FEWEST_TO_JUDGE:
        return []
    refuse_prices(pd.Series(outcomes))
    hits = is_exception(outcomes, quantiles)
    doubt = _swapped(outcomes, quantiles) or _sign(outcomes, quantiles, level)
    doubt = doubt or _units(outcomes, quantiles, level)
    if doubt and doubt.certain and not hits.all():
        raise DataError(doubt.text)
    return [Note("odd-forecasts", doubt.text, DOUBT)] if doubt else []


def typical_var(values: Floats) -> float:
    """The median size. A VaR that is often floored at zero shows its unit only in its larger values."""
    sizes = np.abs(values[np.isfinite(values)])
    if not sizes.any():
        return 0.0
    return float(
        np.quantile(sizes[sizes > 0], 0.75) if np.mean(sizes == 0) > 0.25 else np.median(sizes)
    )


def _on_days(values: pd.Series, days: pd.Index, what: str) -> pd.Series:
    if values.index.equals(days):
        return values
    own, wanted = values.index, days
    if not (own.dtype == wanted.dtype and wanted.isin(own).all()):
        own, wanted = _comparable(own, wanted)
    if not (own.is_unique and wanted.isin(own).all()):
        lacking = days[~wanted.isin(own)]
        example = f", such as {day_label(lacking[0])}," if len(lacking) else ""
        raise DataError(f"Some days forecast{example} have no {what}. Give all series the same index.")
    return values.iloc[own.get_indexer(wanted)].set_axis(days)


def _comparable(first: pd.Index, second: pd.Index) -> tuple[pd.Index, pd.Index]:
    """Two indexes as dates of one type. Whole days are matched by their local dates."""
    readings = dates_of(first), dates_of(second)
    if not all(len(found) == 1 for found in readings):
        return first, second
    first, second = readings[0][0], readings[1][0]
    local = first.tz_localize(None), second.tz_localize(None)
    if (first.tz is None and second.tz is None) or all(days.is_normalized for days in local):
        return local
    if first.tz is None or second.tz is None:
        raise DataError("One series has a time zone and the other has none. Give both the same zone.")
    return first.tz_convert("UTC"), second.tz_convert("UTC")


def _check_shortfalls(quantiles: Floats, shortfalls: Floats) -> None:
    if np.mean(shortfalls > quantiles + 1e-9 * np.abs(quantiles)) > 0.5:
        raise DataError(
            "The shortfalls lie above the quantiles. Give both as negative for a loss, in the same "
            "unit, and check that they are not swapped."
        )
    typical = typical_var(quantiles)
    if typical and np.median(np.abs(shortfalls)) > _IMPOSSIBLE_RATIO * typical:
        raise DataError(
            "The shortfalls are on another scale than the quantiles. Give both in one unit."
        )


def _swapped(outcomes: Floats, quantiles: Floats) -> Doubt | None:
    if np.mean(outcomes < 0) > 0.98 and 0.3 < np.mean(quantiles > 0) < 0.7:
        return Doubt(
            "The returns are all negative and the quantiles have both signs, so they seem to be "
            "swapped. Give the returns first.",
            certain=True,
        )
    return None


def _sign(outcomes: Floats, quantiles: Floats, level: float) -> Doubt | None:
    given = is_exception(outcomes, quantiles).mean()
    if np.mean(quantiles >= 0) < 0.95 or np.median(quantiles) <= 0 or given < max(0.5, 2 * level):
        return None
    return Doubt(
        f"The quantiles are positive, so that {given:.0%} of the days are exceptions. A quantile is "
        "negative for a loss: if this is a VaR quoted as a positive loss, change its sign.",
        certain=bool(is_exception(outcomes, -quantiles).mean() < 0.3),
    )


def _units(outcomes: Floats, quantiles: Floats, level: float) -> Doubt | None:
    """Set the typical quantile beside the one that the outcomes' own spread suggests."""
    moves, typical = np.abs(outcomes[outcomes != 0]), typical_var(quantiles)
    if not typical or len(moves) < len(outcomes) / 2 or level > 0.25:
        return None
    ratio = typical / (1.5 * float(np.median(moves)) * -NormalDist().inv_cdf(level))
    size, side = (ratio, "larger") if ratio > 1 else (1 / ratio, "smaller")
    if size < _SUSPECT_RATIO or 0.2 < is_exception(outcomes, quantiles).mean() / level < 5:
        return None
    return Doubt(
        f"The quantiles are about {size:,.0f} times {side} than these returns call for. Give both in "
        "the same unit: decimals, percent or money.",
        certain=size > _IMPOSSIBLE_RATIO,
    )
