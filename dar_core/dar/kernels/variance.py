"""The variance recursion, rewritten so that h_t is linear in filtered terms."""

import numpy as np

from ...basics.arrays import Floats
from ...runtime.jit import helper
from .problem import Problem
from .vector import ZERO, combine

BACKCAST = 50
"""Before the window, each term is taken to have stood at its mean over this many first days."""


@helper
def dynamic_count(problem: Problem) -> int:
    """How many parameters belong to the mean and the variance."""
    return len(problem.mean_terms) + len(problem.variance_terms) + problem.persistent


@helper
def variances(problem: Problem, theta: Floats, start: int, stop: int, until: int, out: Floats) -> None:
    """Put h_t of days ``start:until`` in ``out``, for a model fitted on ``start:stop``."""
    terms, first = problem.variance_terms, len(problem.mean_terms)
    combine(theta[first : first + len(terms)], terms, start, until - start, out)
    if problem.persistent:
        beta = theta[first + len(terms)]
        _filter(out[: until - start], _before(out[: stop - start], beta), beta, out)


@helper
def variance_slopes(
    problem: Problem, theta: Floats, start: int, stop: int, with_bends: bool
) -> tuple[Floats, Floats, int]:
    """The derivatives of h_t in the window ``start:stop``.

    Returns ``slopes``, ``bends`` and the day of their first column. Row j of ``slopes`` is dh/dtheta
    for the j-th variance parameter, beta last, and row j of ``bends`` its derivative by beta. As h
    is linear in all but beta, it is ``theta_v`` times the first rows of ``slopes``.
    """
    terms = problem.variance_terms
    if not problem.persistent:
        return terms, terms, 0
    first, count, days = len(problem.mean_terms), len(terms), stop - start
    beta = theta[first + count]
    slopes, bends = np.empty((count + 1, days)), np.empty((count + 1 if with_bends else 0, days))
    h, h_before = np.empty(days), 0.0
    for j in range(count):
        before = _before(terms[j, start:stop], beta)
        _filter(terms[j, start:stop], before, beta, slopes[j])
        h_before += theta[first + j] * before
        if with_bends:
            _filter_lagged(slopes[j], before, beta, bends[j])
    combine(theta[first : first + count], slopes, ZERO, days, h)
    _filter_lagged(h, h_before, beta, slopes[count])
    if with_bends:
        _filter_lagged(slopes[count], slopes[count, 0], beta, bends[count])
        for t in range(days):
            bends[count, t] *= 2.0
    return slopes, bends, start


@helper
def _before(window: Floats, beta: float) -> float:
    """Where the filter of a window's values stands on the day before it."""
    early, total = min(BACKCAST, len(window)), 0.0
    for t in range(early):
        total += window[t]
    return total / (early * (1.0 - beta))


@helper
def _filter(values: Floats, before: float, beta: float, out: Floats) -> None:
    """``out[t] = values[t] + beta out[t - 1]``. Two days a step halves the wait on the day before."""
    last, square = before, beta * beta
    for pair in range(len(values) // 2):
        first, second = values[2 * pair], values[2 * pair + 1]
        out[2 * pair] = first + beta * last
        out[2 * pair + 1] = last = (second + beta * first) + square * last
    if len(values) % 2:
        out[len(values) - 1] = values[len(values) - 1] + beta * last


@helper
def _filter_lagged(values: Floats, before: float, beta: float, out: Floats) -> None:
    """``out[t] = values[t - 1] + beta out[t - 1]``, where the values had always stood at ``before``."""
    out[0] = before / (1.0 - beta)
    _filter(values[: len(values) - 1], out[0], beta, out[1:])
