"""Maximise the likelihood from one start, with no alpha above the ceiling."""

import numpy as np

from ..basics.arrays import Flags, Floats
from .dynamics import Dynamics
from .kernels.problem import SD_FLOOR, Problem
from .kernels.step import RIDGE, TOLERANCE
from .search import Mode, climb
from .unit_alphas import Surface

_ROUNDS = 4
_NEWTON_STEPS = 8
_REACH = 12.0  # How far one round may move a logit or a log sd: much further would overflow.


def climb_under(dynamics: Dynamics, problem: Problem, theta: Floats, start: int, stop: int) -> Mode:
    """`climb`, under ``dynamics.max_alpha``. The start may lie above it."""
    lower, upper = problem.lower, problem.upper.copy()
    upper[dynamics.alphas] = dynamics.max_alpha
    first, components = dynamics.size, (len(theta) - dynamics.size) // 3
    if components < 2 or (lower[first:] == upper[first:]).all():
        # The density's variance stays at 1, so the compiled optimiser can take the bound as it is.
        return climb(problem._replace(upper=upper), theta, start, stop)

    surface = Surface(dynamics, problem, start, stop)
    point = surface.point(theta)
    with np.errstate(all="ignore"):
        for attempt in range(_ROUNDS + 1):
            point[first : first + components] -= point[first : first + components].max()
            point, loglik, converged = _newton(surface, np.clip(point, lower, upper), lower, upper)
            if converged or attempt == _ROUNDS or not np.isfinite(loglik):
                break
            point = _quasi_newton(surface, point, lower, upper)
        return Mode(surface.theta(point), loglik, converged)


def _newton(
    surface: Surface, point: Floats, lower: Floats, upper: Floats
) -> tuple[Floats, float, bool]:
    """Take full steps while they gain, and test for convergence as the compiled optimiser does.

    From yesterday's maximum, or from where SciPy stopped, that is all there is to do.
    """
    loglik, gradient, hessian = surface.curvature(point)
    if not np.isfinite(loglik + hessian.sum()):
        return point, -np.inf, False
    for _ in range(_NEWTON_STEPS):
        held = np.where(gradient <= 0.0, point <= lower, point >= upper)
        free = ~(held | _redundant(point, gradient, surface.dynamics.size))
        information = -hessian[np.ix_(free, free)]
        information += np.diag(RIDGE * np.maximum(np.abs(np.diag(information)), 1.0))
        try:
            np.linalg.cholesky(information)
        except np.linalg.LinAlgError:
            break
        step = np.zeros(len(point))
        step[free] = np.linalg.solve(information, gradient[free])
        converged = bool(0.5 * gradient @ step < TOLERANCE)
        trial = np.clip(point + step, lower, upper)
        if converged:
            reached = surface.slope(trial)[0]
            return (trial, reached, True) if reached > loglik else (point, loglik, True)
        there = surface.curvature(trial)
        if not (there[0] > loglik and np.isfinite(there[0] + there[2].sum())):
            break
        point, (loglik, gradient, hessian) = trial, there
    return point, loglik, False


def _quasi_newton(surface: Surface, point: Floats, lower: Floats, upper: Floats) -> Floats:
    """SciPy's bounded optimiser, on coordinates scaled by their curvature. It never descends."""
    from scipy.optimize import Bounds, minimize

    loglik, _, hessian = surface.curvature(point)
    sizes = np.sqrt(np.maximum(np.abs(np.diag(hessian)), 1.0))
    reach = np.where(np.arange(len(point)) < surface.dynamics.size, np.inf, _REACH)
    low = (np.maximum(lower, point - reach) - point) * sizes
    high = (np.minimum(upper, point + reach) - point) * sizes

    def cost(move: Floats) -> tuple[float, Floats]:
        value, gradient = surface.slope(np.clip(point + move / sizes, lower, upper))
        if not np.isfinite(value + gradient.sum()):
            return 1e10, np.zeros(len(point))
        return loglik - value, -gradient / sizes

    found = minimize(
        cost,
        np.zeros(len(point)),
        jac=True,
        method="SLSQP",
        bounds=Bounds(low, high),
        options={"maxiter": 300, "ftol": 1e-8},
    )
    if not found.fun < 0.0:
        return point
    reached = point + found.x / sizes
    for bound in (lower, upper):  # What stopped within rounding of a bound is on it.
        reached = np.where(np.abs(reached - bound) * sizes < 1e-8, bound, reached)
    return reached


def _redundant(point: Floats, gradient: Floats, first: int) -> Flags:
    """The three coordinates that stay put, as in `kernels.mixture_map.hold_redundant`."""
    logits, _, log_sds = point[first:].reshape(3, -1)
    size = len(logits)
    heaviest = first + np.lexsort((gradient[first : first + size], logits))[-1]
    widest = first + np.argmax(np.exp(logits) * (np.exp(2.0 * log_sds) - SD_FLOOR**2))
    held = np.zeros(len(point), dtype=bool)
    held[[heaviest, heaviest + size, widest + 2 * size]] = True
    return held
