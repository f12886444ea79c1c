"""Tests of how many exceptions there are."""

import math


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
