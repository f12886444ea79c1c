"""The law of a fitted model's outcome over the next days."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Floats
from ..basics.levels import fractional_shortfalls, tail_ranks
from .dynamics import Dynamics, residuals_and_sds
from .kernels.forecast import moments
from .kernels.paths import run_paths
from .kernels.problem import Problem

PATHS = 100_000


class PastDays(NamedTuple):
    """The days that are resampled: their residuals, and what `Dynamics.moves` gives for them."""

    residuals: Floats
    moves: Floats

    def joined(self, days: Floats) -> "PastDays":
        """With these others, which are laid out as `Dynamics.typical_days`."""
        if not days.size:
            return self
        return PastDays(np.append(self.residuals, days[0]), np.hstack([self.moves, days[1:]]))


class Tails(NamedTuple):
    """For one forecast, or with a row for each of many."""

    quantiles: Floats
    shortfalls: Floats
    volatility: Floats


def past_days(dynamics: Dynamics, problem: Problem, theta: Floats, start: int, stop: int) -> PastDays:
    residuals, sds = residuals_and_sds(problem, theta, start, stop)
    return PastDays(residuals, dynamics.moves(problem, start, sds)).joined(dynamics.typical_days)


def mean_and_sd(problem: Problem, theta: Floats, start: int, day: int) -> tuple[float, float]:
    """Of column ``day``, with the recursion begun at ``start``."""
    mean, variance = np.empty((2, day + 1 - start))
    moments(problem, theta, start, day, day + 1, mean, variance)
    return float(mean[-1]), float(np.sqrt(variance[-1]))


def outcomes_ahead(
    dynamics: Dynamics,
    problem: Problem,
    theta: Floats,
    start: int,
    day: int,
    past: PastDays,
    horizon: int,
    compounding: int,
    paths: int = PATHS,
) -> Floats:
    """Equally likely totals of the ``horizon`` days from column ``day``.

    For one day there is an outcome for each past day, so nothing is drawn.
    """
    mean, sd = mean_and_sd(problem, theta, start, day)
    if horizon == 1:
        return mean + sd * past.residuals
    totals, lags = np.empty(paths), problem.mean_terms[dynamics.constant :, day].copy()
    recursion = dynamics.recursion(problem, theta, day, *past)
    draws = _draws(10 * math.ceil(horizon / 10), paths)[:horizon]
    run_paths(recursion, lags, sd**dynamics.power, draws, float(compounding), totals)
    return totals


def tails_of(outcomes: Floats, levels: tuple[float, ...]) -> Tails:
    ranks = tail_ranks(levels, len(outcomes))
    lowest = np.sort(np.partition(outcomes, ranks[-1] - 1)[: ranks[-1]])
    quantiles, means = lowest[ranks - 1], np.cumsum(lowest)[ranks - 1] / ranks
    shortfalls = fractional_shortfalls(quantiles, means, levels, len(outcomes))
    return Tails(quantiles, shortfalls, np.asarray(outcomes.std()))


@lru_cache(maxsize=4)
def _draws(count: int, paths: int) -> Floats:
    """Each step uses all past days equally often. A step's draws are the same for every horizon."""
    steps = [np.random.default_rng(step).permutation(paths) for step in range(count)]
    return (np.array(steps) + 0.5) / paths
