"""Tests of whether exceptions come in clusters."""

from ..model.kernels.problem import Flags
from .frequency import bernoulli_loglik


def independence(hits: Flags) -> float:
    """Christoffersen's LR_CCI on the transitions between days: chi-squared with 1 degree of freedom."""

    def loglik(days: Flags) -> float:
        return bernoulli_loglik(len(days), int(days.sum()))

    before, after = hits[:-1], hits[1:]
    return max(2.0 * (loglik(after[before]) + loglik(after[~before]) - loglik(after)), 0.0)
