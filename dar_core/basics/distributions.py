"""Tail probabilities for the tests. They spare the first chart the import of scipy.stats."""

import math


def chi2_tail(statistic: float, freedom: int) -> float:
    """P(X > statistic) for a chi-squared variable with whole degrees of freedom."""
    half = max(statistic, 0.0) / 2.0
    if half == 0.0:
        return 1.0
    tail = math.erfc(math.sqrt(half)) if freedom % 2 else 0.0
    for twice in range(freedom % 2, freedom, 2):
        tail += math.exp(twice / 2 * math.log(half) - half - math.lgamma(twice / 2 + 1))
    return min(tail, 1.0)
