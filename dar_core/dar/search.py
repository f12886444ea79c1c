"""The search for the highest of the likelihood's modes on one window."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Floats
from .dynamics import Dynamics, residuals_and_sds
from .kernels.newton import follow
from .kernels.penalty import prior_on
from .kernels.problem import MIXTURE, Problem
from .mixture import Mixture
from .starts import (
    duplicate_start,
    grown_starts,
    outlier_start,
    patched_starts,
    tie_start,
    two_component_starts,
)

CONVERGED_BONUS = 1e-3
"""A converged fit ranks above one that stopped short unless that one is higher by more than this."""

_SAME_MODE = 1e-4
_PATCHES_UP_TO = 2000  # In a longer window, a cluster of a few points cannot outweigh the tails.
_HUGE = 20.0  # A return, in typical sizes.
_FAINT, _RAISED = 0.05, 0.1  # Responses of the variance to a return, as shares of omega.


class Mode(NamedTuple):
    """Where the optimiser ended from one start."""

    theta: Floats
    loglik: float
    converged: bool


def climb(problem: Problem, theta: Floats, start: int, stop: int) -> Mode:
    """Maximise the likelihood of the window ``start:stop`` from one starting point."""
    thetas, logliks, converged = np.empty((1, len(theta))), np.empty(1), np.empty(1, dtype=bool)
    if problem.stale and problem.family == MIXTURE:  # The logits' bounds take the largest to be 0.
        first = len(problem.mean_terms) + len(problem.variance_terms) + problem.persistent
        theta, logits = theta.copy(), slice(first, first + (len(theta) - first) // 3)
        theta[logits] -= theta[logits].max()
    theta = np.minimum(np.maximum(theta, problem.lower), problem.upper)
    follow(problem, theta, np.array([start]), np.array([stop]), False, thetas, logliks, converged)
    return Mode(thetas[0], float(logliks[0]), bool(converged[0]))


def distinct(modes: Iterable[Mode]) -> list[Mode]:
    """The modes without repeats, best first. Of two that tie, the earlier is kept."""
    kept: list[Mode] = []
    for mode in sorted(modes, key=lambda mode: not mode.converged):
        if not any(abs(mode.loglik - other.loglik) < _SAME_MODE for other in kept):
            kept.append(mode)
    return sorted(kept, key=lambda mode: -mode.loglik - CONVERGED_BONUS * mode.converged)


def search(
    dynamics: Dynamics,
    problem: Problem,
    start: int,
    stop: int,
    pulse: Callable[[], None] = lambda: None,
) -> list[Mode]:
    """The distinct modes found from all starts, best first. ``pulse`` is a chance to interrupt."""
    if problem.prior.size:  # The penalty keeps the maximum near the centre.
        return [climb(problem, prior_on(problem, start, stop)[0], start, stop)]
    if problem.family != MIXTURE:
        return distinct(climb(problem, theta, start, stop) for theta in dynamics.starts())
    components = (len(problem.lower) - dynamics.size) // 3
    rungs = []
    for modes in ladder(dynamics, problem, start, stop, components):
        rungs.append(modes)
        pulse()
    return rungs[-1]


def ladder(
    dynamics: Dynamics, problem: Problem, start: int, stop: int, components: int
) -> Iterator[list[Mode]]:
    """The modes for K = 1, 2, ... in turn, each K started from the fit before it.

    The best log-likelihood never falls from one K to the next.
    """
    plain = dynamics.starts()
    problem = dynamics.resize(problem, 1)
    modes = distinct(climb(problem, np.append(theta, [0, 0, 0]), start, stop) for theta in plain)
    yield modes
    for size in range(2, components + 1):
        below = modes[0]
        thetas = rung_starts(dynamics, problem, below, start, stop)
        problem = dynamics.resize(problem, size)
        modes = distinct(climb(problem, theta, start, stop) for theta in thetas)
        modes = distinct([*modes, *_beyond_zero(dynamics, problem, modes[0], start, stop)])
        if not modes[0].loglik >= below.loglik:
            modes = [climb(problem, same_density(dynamics, below), start, stop)]
        yield modes


def rung_starts(
    dynamics: Dynamics, problem: Problem, below: Mode, start: int, stop: int
) -> list[Floats]:
    """The starts for a mixture with one more component than this mode's."""
    params = dynamics.to_params(below.theta, 1.0)
    mixture, fitted = dynamics.mixture(params), dynamics.to_theta(params)
    residuals, _ = residuals_and_sds(problem, fitted, start, stop)
    if len(mixture.weights) == 1:
        return _second_rung(dynamics.starts(), fitted, mixture, residuals, problem.returns[start:stop])
    return [np.append(fitted, shape) for shape in grown_starts(mixture, residuals)]


def same_density(dynamics: Dynamics, below: Mode) -> Floats:
    """This mode with one more component, as a start from which the likelihood cannot fall."""
    params = dynamics.to_params(below.theta, 1.0)
    return np.append(dynamics.to_theta(params), duplicate_start(dynamics.mixture(params)))


def _beyond_zero(dynamics: Dynamics, problem: Problem, best: Mode, start: int, stop: int) -> list[Mode]:
    """The mode that is reached from the best one when its alphas at or near 0 are raised.

    A huge return can make a narrow mode at 0: the mean fits the next day closely, and the least alpha
    would blur that day. Long steps land on that bound even from beside a higher mode, so it is fenced
    off for a first climb.
    """
    if dynamics.power != 2 or not np.abs(problem.returns[start:stop]).max() > _HUGE:
        return []
    theta, lower = best.theta.copy(), problem.lower.copy()
    if dynamics.persistence:  # With no alpha, beta only scales omega.
        theta[dynamics.omega] /= 1.0 - theta[dynamics.size - 1]
        theta[dynamics.size - 1] = 0.0
    responses = np.arange(dynamics.omega + 1, dynamics.size - dynamics.persistence)
    faint = responses[theta[responses] < _FAINT * theta[dynamics.omega]]
    if not len(faint):
        return []
    lower[faint] = _RAISED * theta[dynamics.omega]
    fenced = climb(problem._replace(lower=lower), theta, start, stop)
    return [climb(problem, fenced.theta, start, stop)]


def _second_rung(
    plain: list[Floats], gaussian: Floats, normal: Mixture, residuals: Floats, returns: Floats
) -> list[Floats]:
    """The starts for K = 2. One outlier can ruin the Gaussian fit, so some do without it."""
    shapes = two_component_starts()
    if len(residuals) <= _PATCHES_UP_TO:
        shapes = [*shapes, *patched_starts(normal, residuals, 3), outlier_start(normal, residuals)]
    thetas = [np.append(theta, shapes[i % 2]) for i, theta in enumerate(plain)]
    if (ties := float(np.mean(returns == 0.0))) > 0.02:
        thetas += [np.append(theta, tie_start(ties)) for theta in plain]
    return thetas + [np.append(gaussian, shape) for shape in shapes]
