"""Tests of how many exceptions there are."""

import math

import numpy as np

from ..arrays import Floats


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
    """Kupiec's LR_TUFF, for a first exception on this day: chi-squared with 1 degree of freedom."""
    return proportion_of_failures(day, 1, level)
