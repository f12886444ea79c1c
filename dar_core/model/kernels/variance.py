"""The variance recursion, rewritten so that h_t is linear in filtered terms."""

import numpy as np

from .jit import helper
from .problem import Floats, Problem

BACKCAST = 50
"""Before the window, each term is taken to have stood at its mean over this many first days."""


@helper
def dynamic_count(problem: Problem) -> int:
    """How many parameters belong to the mean and the variance."""
    return len(problem.mean_terms) + len(problem.variance_terms) + problem.persistent


@helper
def variance_slopes(
    problem: Problem, theta: Floats, start: int, stop: int, until: int
) -> tuple[Floats, Floats, int]:
    """The derivatives of h_t for a window ``start:stop``, carried on to day ``until``.

    Returns ``slopes``, ``bends`` and the day of their first column. Row j of ``slopes`` is dh/dtheta
    for the j-th variance parameter, beta last, and row j of ``bends`` its derivative by beta. As h
    is linear in all but beta, it is ``theta_v`` times the first rows of ``slopes``.
    """
    terms = problem.variance_terms
    if not problem.persistent:
        return terms, terms, 0
    first, count = len(problem.mean_terms), len(terms)
    beta = theta[first + count]
    slopes, bends = np.empty((count + 1, until - start)), np.empty((count + 1, until - start))
    for t in range(until - start):
        slopes[count, t] = bends[count, t] = 0.0
    early = min(BACKCAST, stop - start)
    for j in range(count):
        term, coefficient, backcast = terms[j, start:until], theta[first + j], 0.0
        for t in range(early):
            backcast += term[t] / early
        filtered = backcast / (1.0 - beta)
        once = filtered / (1.0 - beta)
        twice = 2.0 * once / (1.0 - beta)
        for t in range(until - start):
            twice = 2.0 * once + beta * twice
            once = filtered + beta * once
            filtered = term[t] + beta * filtered
            slopes[j, t], bends[j, t] = filtered, once
            slopes[count, t] += coefficient * once
            bends[count, t] += coefficient * twice
    return slopes, bends, start
