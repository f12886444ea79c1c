"""One Newton step inside the bounds, and the test of convergence."""

import math

import numpy as np

from ...basics.arrays import Floats
from ...runtime.jit import helper, parameter_helper
from .mixture_map import hold_redundant
from .problem import Problem
from .variance import dynamic_count
from .vector import dot

RIDGE = 1e-7
"""The least damping: it lets a fit converge along a direction in which the likelihood is flat."""

TOLERANCE = 1e-6
"""A fit has converged when a full Newton step would add less than this to the log-likelihood."""


@parameter_helper
def bounded_step(
    problem: Problem, theta: Floats, gradient: Floats, hessian: Floats, damping: float, to: Floats
) -> float:
    """Put the maximum of the damped quadratic model in ``to``, and return the gain it predicts.

    A parameter that meets its bound stays exactly on it while the others are solved for again. The
    gain is -1 where the damped Hessian is not negative definite.
    """
    size, dynamic = len(theta), dynamic_count(problem)
    held = np.empty(size, np.bool_)
    step, solution, system = np.empty(size), np.empty(size), np.empty((size, size))
    for i in range(size):
        to[i], step[i] = theta[i], 0.0
        held[i] = theta[i] <= problem.lower[i] if gradient[i] <= 0 else theta[i] >= problem.upper[i]
    if not problem.prior.shape[1]:  # A penalty leaves no direction redundant.
        hold_redundant(theta[dynamic:], gradient[dynamic:], held[dynamic:])
    while True:
        for i in range(size):
            solution[i] = step[i] if held[i] else gradient[i]
            for j in range(size):
                system[i, j] = 0.0 if held[i] or held[j] else -hessian[i, j]
                if held[j] and not held[i]:
                    solution[i] += hessian[i, j] * step[j]
            system[i, i] += 1.0 if held[i] else damping * max(abs(hessian[i, i]), 1.0)
        if not _solve(system, solution):
            return -1.0
        reach, blocked, wall = 1.0, -1, 0.0
        for i in range(size):
            aim = theta[i] + solution[i]
            if not held[i] and not problem.lower[i] <= aim <= problem.upper[i]:
                bound = problem.lower[i] if aim < problem.lower[i] else problem.upper[i]
                share = (bound - to[i]) / (aim - to[i])
                if share <= reach:
                    reach, blocked, wall = share, i, bound
        for i in range(size):
            if not held[i]:
                step[i] += reach * (solution[i] - step[i])
                to[i] = min(max(theta[i] + step[i], problem.lower[i]), problem.upper[i])
        if blocked < 0:
            break
        held[blocked], to[blocked] = True, wall
    gain = 0.0
    for i in range(size):
        gain += step[i] * (gradient[i] + 0.5 * dot(hessian[i], step, size))
    return max(gain, 0.0) if math.isfinite(gain) else -1.0


@parameter_helper
def settle(problem: Problem, theta: Floats, gradient: Floats, hessian: Floats) -> float:
    """Test for convergence: -1 if ``theta`` is no maximum, else what a last step has gained.

    That step is so short that the quadratic model is as good as another pass over the data; it moves
    ``theta`` and ``gradient``. Along a flat direction the step is long, and is not taken.
    """
    to = np.empty(len(theta))
    gain = bounded_step(problem, theta, gradient, hessian, RIDGE, to)
    if not 0.0 <= gain < TOLERANCE:
        return -1.0
    for i in range(len(theta)):
        if (to[i] - theta[i]) ** 2 * max(abs(hessian[i, i]), 25.0) > 0.0025:
            return 0.0 if gain < 0.01 * TOLERANCE else -1.0
    for i in range(len(theta)):
        for j in range(len(theta)):
            gradient[j] += hessian[i, j] * (to[i] - theta[i])
        theta[i] = to[i]
    return gain


@helper
def _solve(matrix: Floats, vector: Floats) -> bool:
    """Solve by Cholesky, in place. False where the matrix is not positive definite."""
    size = len(vector)
    for i in range(size):
        for j in range(i + 1):
            entry = matrix[i, j]
            for k in range(j):
                entry -= matrix[i, k] * matrix[j, k]
            if j < i:
                matrix[i, j] = entry * matrix[j, j]
            elif entry > 0.0:
                matrix[i, i] = 1.0 / math.sqrt(entry)
            else:
                return False
        for k in range(i):
            vector[i] -= matrix[i, k] * vector[k]
        vector[i] *= matrix[i, i]
    for i in range(size - 1, -1, -1):
        vector[i] *= matrix[i, i]
        for k in range(i):
            vector[k] -= matrix[i, k] * vector[i]
    return True
