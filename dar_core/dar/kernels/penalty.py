"""The penalty on a fit's distance from typical parameters."""

import numpy as np

from ...basics.arrays import Floats, Ints
from ...runtime.jit import parameter_helper
from .problem import Problem

CENTRE, SPREAD, IN_UNITS = range(3)
"""The rows of ``Problem.prior``. IN_UNITS is 1 for a parameter that grows with the returns' size."""


@parameter_helper
def penalise(
    problem: Problem, theta: Floats, start: int, stop: int, gradient: Floats, hessian: Floats
) -> float:
    """Minus half the squared distance from the centre, in spreads, on the window ``start:stop``.

    Its derivatives are added to the one row of ``gradient``, and to ``hessian`` unless that is empty.
    """
    prior, total = problem.prior, 0.0
    for i in range(prior.shape[1]):
        unit = (problem.sizes[stop] - problem.sizes[start]) / (stop - start)
        unit = unit if prior[IN_UNITS, i] > 0.0 else 1.0
        precision = 1.0 / (unit * prior[SPREAD, i]) / (unit * prior[SPREAD, i])
        distance = theta[i] - unit * prior[CENTRE, i]
        total -= 0.5 * precision * distance * distance
        gradient[0, i] -= precision * distance
        if len(hessian):
            hessian[i, i] -= precision
    return total


def centres_and_spreads(problem: Problem, starts: Ints, stops: Ints) -> tuple[Floats, Floats]:
    """The prior in the units of the problem's returns, with a row for each window."""
    sizes = (problem.sizes[stops] - problem.sizes[starts]) / (stops - starts)
    units = np.where(sizes > 0.0, sizes, 1.0)[:, None] ** problem.prior[IN_UNITS]
    return units * problem.prior[CENTRE], units * problem.prior[SPREAD]


def prior_on(problem: Problem, start: int, stop: int) -> tuple[Floats, Floats]:
    """The centre and the spread for one window."""
    centres, spreads = centres_and_spreads(problem, np.array([start]), np.array([stop]))
    return centres[0], spreads[0]


def penalties(problem: Problem, thetas: Floats, starts: Ints, stops: Ints) -> Floats:
    """What `penalise` takes from the log-likelihood of each window."""
    if not problem.prior.size:
        return np.zeros(len(thetas))
    centres, spreads = centres_and_spreads(problem, starts, stops)
    return 0.5 * (((thetas - centres) / spreads) ** 2).sum(axis=1)
