"""Tests of expected shortfall. All are one-sided: they ask whether it is too small a loss."""

import math
from functools import lru_cache

import numpy as np

from ..basics.arrays import Floats
from .clustering import FEWEST_EXCEPTIONS
from .draws import resample
from .frequency import binomial_chances

FEWEST_RESIDUALS = 5
_RESAMPLES = 1999

# A spread taken from the exceptions alone would let one huge loss excuse itself. So a correct model's
# tail is taken to be no heavier than these, which are about those of Student's t(4) and t(3).
_TAIL_SHAPE = 0.25
_WIDEST_SPREAD = 0.6


def acerbi_szekely(returns: Floats, shortfalls: Floats, days: int, level: float) -> tuple[float, float]:
    """Z2 and its p-value, from the returns and shortfalls of the exceptions among ``days``.

    ``Z2 = 1 - sum(return / shortfall) / (days level)`` is 0 on average, and negative where the
    exceptions are too many or too deep. Under a correct model their count is binomial and each ratio
    has mean 1; the p-value takes the ratios' sum to be normal given the count, with their own spread
    up to that of a very heavy tail.
    """
    if len(returns) < FEWEST_EXCEPTIONS or (shortfalls >= 0).any():
        return math.nan, math.nan
    ratios = returns / shortfalls
    spread = max(float(ratios.std(ddof=1) / np.abs(ratios).mean()), 1e-9) if ratios.any() else 1.0
    spread, chances = min(spread, _WIDEST_SPREAD), binomial_chances(days, level)
    total, counts = float(ratios.sum()), np.flatnonzero(chances[1:] > 1e-30) + 1
    distances = (total - counts) / (spread * np.sqrt(2.0 * counts))
    p = 0.5 * chances[counts] @ [math.erfc(distance) for distance in distances.tolist()]
    return 1.0 - total / (days * level), min(float(p), 1.0)


def mcneil_frey(residuals: Floats) -> tuple[float, float]:
    """The t statistic of the exceedance residuals' mean, and its bootstrap p-value.

    A residual is ``(return - shortfall) / volatility`` on the day of an exception.
    """
    count = len(residuals)
    if count < FEWEST_RESIDUALS or not np.ptp(residuals) > 1e-9 * np.abs(residuals).max():
        return math.nan, math.nan

    def t_statistics(samples: Floats) -> Floats:
        means = samples.mean(axis=-1)
        deviations = samples - means[..., None]
        with np.errstate(divide="ignore", invalid="ignore"):  # A resample may repeat one value.
            return means * np.sqrt(count * (count - 1) / np.vecdot(deviations, deviations))

    statistic, centred = float(t_statistics(residuals)), residuals - residuals.mean()
    below = sum(int(np.sum(t_statistics(rows) <= statistic)) for rows in resample(centred, _RESAMPLES))
    return statistic, (1 + below) / (1 + _RESAMPLES)


def depth_test(returns: Floats, quantiles: Floats, shortfalls: Floats) -> tuple[float, float]:
    """How far the exceptions went beyond the VaR, over how far the ES said they would; and a p-value.

    The ratio is 1 on average. Its law is that of the mean of generalised Pareto variables, so the
    test needs only one exception, and a deeper loss can only lower the p-value.
    """
    if not len(returns) or (shortfalls >= 0).any():
        return math.nan, math.nan
    went, said = (float(np.sum((quantiles - x) / -shortfalls)) for x in (returns, shortfalls))
    ratio = went / max(said, 1e-6 * len(returns))
    return ratio, _pareto_sum_tail(len(returns), ratio * len(returns))


@lru_cache(maxsize=16)  # The table of tests and the verdict ask for the same ones.
def _pareto_sum_tail(terms: int, total: float) -> float:
    """P(sum > total), for generalised Pareto terms of mean 1, by convolution on a grid."""
    cells, shape = 4096, _TAIL_SHAPE
    grid = np.arange(cells + 2) * total / cells
    # Differences of the mean excess give a law on the grid that has the same mean.
    excess = (1.0 + shape * grid / (1.0 - shape)) ** (1.0 - 1.0 / shape)
    masses = -np.diff(-np.diff(excess) / grid[1], prepend=1.0)
    # Damping keeps the sums beyond the grid from wrapping round.
    damping = np.exp(-5.0 * np.arange(cells + 1) / cells)
    sums = np.fft.irfft(np.fft.rfft(masses * damping, 4 * cells) ** terms)[: cells + 1] / damping
    return float(np.clip(1.0 - sums[:-1].sum() - sums[-1] / 2.0, 1e-9, 1.0))
