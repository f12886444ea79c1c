"""The tests of one series of forecasts, for anyone's model."""

from dataclasses import dataclass

import pandas as pd

from ..errors import DataError
from ..model.kernels.problem import Floats
from ..model.series import Returns, as_series
from .clustering import independence
from .distributions import chi2_tail
from .frequency import proportion_of_failures
from .schedule import check_level


@dataclass(frozen=True, kw_only=True)
class CoverageTests:
    """The statistics and p-values at one level."""

    level: float
    observations: int
    exceptions: int
    expected: float
    consecutive: int
    lr_pof: float
    p_pof: float
    lr_cci: float
    p_cci: float
    lr_cc: float
    p_cc: float


def coverage_tests(returns: Returns, quantiles: Returns, level: float) -> CoverageTests:
    """Test forecasts of the ``level`` quantile, negative for a loss, against the returns."""
    level = check_level(level)
    realised, forecast = _aligned(returns, quantiles, "quantiles")
    hits = realised <= forecast
    lr_pof, lr_cci = proportion_of_failures(len(hits), int(hits.sum()), level), independence(hits)
    return CoverageTests(
        level=level,
        observations=len(hits),
        exceptions=int(hits.sum()),
        expected=level * len(hits),
        consecutive=int((hits[1:] & hits[:-1]).sum()),
        lr_pof=lr_pof,
        p_pof=chi2_tail(lr_pof, 1),
        lr_cci=lr_cci,
        p_cci=chi2_tail(lr_cci, 1),
        lr_cc=lr_pof + lr_cci,
        p_cc=chi2_tail(lr_pof + lr_cci, 2),
    )


def _aligned(returns: Returns, forecasts: Returns, what: str) -> tuple[Floats, Floats]:
    """The returns of the days forecast: matched by label where both have labels, else by position."""
    if (
        isinstance(returns, pd.Series)
        and isinstance(forecasts, pd.Series)
        and not returns.index.equals(forecasts.index)
    ):
        if not (returns.index.is_unique and forecasts.index.isin(returns.index).all()):
            raise DataError(f"Some days of the {what} have no return. Give both the same index.")
        returns = returns.loc[forecasts.index]
    realised, forecast = as_series(returns).to_numpy(), as_series(forecasts, what).to_numpy()
    if len(realised) != len(forecast) or not len(forecast):
        raise DataError(
            f"There are {len(realised):,} returns and {len(forecast):,} {what}. "
            "Give one of each for every day."
        )
    return realised, forecast
