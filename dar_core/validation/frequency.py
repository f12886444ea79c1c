"""Tests of how many exceptions there are."""

import bisect
import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..basics.arrays import Floats


def bernoulli_loglik(days: int, exceptions: int, chance: float | None = None) -> float:
    """The log-likelihood of the count at a chance, by default its own; 0 log 0 is 0."""
    if chance is None:
        chance = exceptions / max(days, 1)
    hits = exceptions * math.log(chance) if exceptions else 0.0
    return hits + ((days - exceptions) * math.log1p(-chance) if days > exceptions else 0.0)


def proportion_of_failures(days: int, exceptions: int, level: float) -> float:
    """Kupiec's LR_POF: chi-squared with 1 degree of freedom."""
    gain = bernoulli_loglik(days, exceptions) - bernoulli_loglik(days, exceptions, level)
    return max(2.0 * gain, 0.0)


def binomial_chances(days: int, level: float) -> Floats:
    """P(X = x) for x from 0 to ``days``. It works in logs, so a long sample does not underflow."""
    counts = np.arange(1, days + 1)
    steps = np.log((days + 1 - counts) / counts * (level / (1.0 - level)))
    logs = np.concatenate([[0.0], np.cumsum(steps)])
    chances = np.exp(np.maximum(logs - logs.max(), -700.0))
    return chances / chances.sum()


def binomial_test(days: int, exceptions: int, level: float) -> float:
    """The exact two-sided p-value: the chance of a count no likelier than this one."""
    chances = binomial_chances(days, level)
    return min(float(chances[chances <= chances[exceptions] * (1.0 + 1e-7)].sum()), 1.0)


def time_until_first_failure(day: int, level: float) -> float:
    """Kupiec's LR_TUFF, for a first exception on this day."""
    return proportion_of_failures(day, 1, level)


def first_failure_test(day: int, level: float) -> float:
    """The exact p-value of LR_TUFF: the chance of a first exception on a day with no smaller ratio."""
    statistic, usual = time_until_first_failure(day, level) - 1e-9, math.ceil(1.0 / level)
    early, late = range(1, usual), range(usual, max(day, 100 * usual) + 1)
    # The ratio falls up to the usual day, and rises after it.
    too_early = bisect.bisect_left(
        early, True, key=lambda t: time_until_first_failure(t, level) < statistic
    )
    too_late = bisect.bisect_left(
        late, True, key=lambda t: time_until_first_failure(t, level) >= statistic
    )
    return min(1.0 - (1.0 - level) ** too_early + (1.0 - level) ** (usual + too_late - 1), 1.0)


def joint_count_test(days: int, exceptions: Sequence[int], levels: tuple[float, ...]) -> float:
    """One p-value for the counts at several levels: the chance of as small a binomial p-value.

    Under a correct model one uniform draw a day decides the exceptions at every level, so the law of
    the smallest p-value can be simulated. Beyond the simulation's reach, Bonferroni's bound serves.
    """
    smallest = min(binomial_test(days, x, level) for x, level in zip(exceptions, levels, strict=True))
    bound = min(len(levels) * smallest, 1.0)
    if len(levels) == 1 or bound < 0.002:
        return bound
    simulated = float(np.mean(_smallest_p_values(days, levels) <= smallest * (1.0 + 1e-6)))
    return min(max(simulated, smallest), bound)


@lru_cache(maxsize=16)
def _smallest_p_values(days: int, levels: tuple[float, ...]) -> Floats:
    cells = np.random.default_rng(0).multinomial(days, np.diff([0.0, *levels, 1.0]), 20_000)
    smallest = np.ones(len(cells))
    for level, counts in zip(levels, cells.cumsum(axis=1).T, strict=False):
        chances = binomial_chances(days, level)
        ordered = np.sort(chances)
        places = np.searchsorted(ordered, chances * (1.0 + 1e-7), "right") - 1
        smallest = np.minimum(smallest, np.cumsum(ordered)[places][counts])
    return smallest
