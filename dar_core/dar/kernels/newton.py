"""Maximise the likelihood on one window, and follow that maximum through later ones."""

import functools
import math
import threading
from contextlib import nullcontext

import numpy as np
from numba import types

from ...basics.arrays import Flags, Floats, Ints
from ...runtime.jit import awaits_compiling, helper, kernel
from ...runtime.kernel_linking import link_to, takes_shortcuts
from ...runtime.second_process import meanwhile
from .likelihood import evaluate
from .penalty import penalise
from .problem import PROBLEM_TYPE, Problem
from .step import RIDGE, bounded_step, settle
from .variance import dynamic_count
from .vector import copy

_MAX_PASSES = 400
_LONGEST_MIXTURE_STEP = 1.5  # In logits and log sds; the quadratic model never holds further out.
_SHOCK = 1.0  # New data that moves the maximum by this much log-likelihood may open another mode.

# The likelihood is most of the code, so the optimiser calls it by its address and holds no copy.
_EVALUATE = types.float64(
    PROBLEM_TYPE, types.float64[::1], *[types.int64] * 3, *[types.float64[:, ::1]] * 2
)
_address, _evaluate = link_to(evaluate, _EVALUATE)
_FIRST_USE = threading.Lock()


@functools.cache
def _likelihood() -> int:
    """The likelihood's address. While it is first compiled, a second core compiles the rest."""
    with _FIRST_USE:
        shared = takes_shortcuts() and awaits_compiling(evaluate)
        with meanwhile(f"{__package__}.ahead") if shared else nullcontext():
            return _address()


def follow(
    problem: Problem,
    theta: Floats,
    starts: Ints,
    stops: Ints,
    stop_at_shock: bool,
    thetas: Floats,
    logliks: Floats,
    converged: Flags,
) -> int:
    """Fit the windows ``starts[i]:stops[i]`` in turn, the first from ``theta``; return how many.

    The derivatives at the last maximum, with those of the days that enter and leave, predict the next
    one. One pass over the window then gives the exact gradient there, and most days that passes the
    test of convergence. Otherwise the full optimiser takes over, and renews the Hessian.

    With ``stop_at_shock`` it returns before a window that calls for a search from other starts.
    Under a prior, what is maximised and put in ``logliks`` is the likelihood with its penalty.
    """
    return _follow(
        _likelihood(), problem, theta, starts, stops, stop_at_shock, thetas, logliks, converged
    )


@kernel
def _follow(
    likelihood: int,
    problem: Problem,
    theta: Floats,
    starts: Ints,
    stops: Ints,
    stop_at_shock: bool,
    thetas: Floats,
    logliks: Floats,
    converged: Flags,
) -> int:
    size = len(theta)
    gradient, hessian = np.empty((1, size)), np.empty((size, size))
    day_gradient, day_hessian = np.empty((1, size)), np.empty((size, size))
    no_hessian, trial = np.empty((0, 0)), np.empty(size)
    loglik = 0.0
    for w in range(len(stops)):
        start, stop, current = starts[w], stops[w], thetas[w]
        copy(thetas[w - 1] if w else theta, current)
        converged[w] = False
        if w and converged[w - 1] and start < stops[w - 1]:
            for sign, origin, first, last in (
                (1.0, start, stops[w - 1], stop),
                (-1.0, starts[w - 1], starts[w - 1], start),
            ):
                if first < last:
                    change = _evaluate(
                        likelihood, (problem, current, origin, first, last, day_gradient, day_hessian)
                    )
                    loglik += sign * change
                    for i in range(size):
                        gradient[0, i] += sign * day_gradient[0, i]
                        for j in range(size):
                            hessian[i, j] += sign * day_hessian[i, j]
            if bounded_step(problem, current, gradient[0], hessian, RIDGE, trial) >= 0.0:
                reached = _evaluate(
                    likelihood, (problem, trial, start, start, stop, gradient, no_hessian)
                )
                reached += penalise(problem, trial, start, stop, gradient, no_hessian)
                # With persistence the start of a rolling window moves every h, so ``loglik`` is rough.
                if reached >= loglik - 0.01 and math.isfinite(reached):
                    copy(trial, current)
                    gain = settle(problem, current, gradient[0], hessian)
                    logliks[w], converged[w] = reached + gain, gain >= 0.0
        if not converged[w]:
            damping = 1e-4 if w else 1e-2
            logliks[w], converged[w] = _maximise(
                likelihood, problem, current, start, stop, damping, gradient, hessian
            )
        if w and stop_at_shock and converged[w - 1]:
            shocked = logliks[w] - loglik > _SHOCK * (stop - stops[w - 1])
            if shocked or not converged[w]:
                return w
        loglik = logliks[w]
    return len(stops)


@helper
def _maximise(
    likelihood: int,
    problem: Problem,
    theta: Floats,
    start: int,
    stop: int,
    damping: float,
    gradient: Floats,
    hessian: Floats,
) -> tuple[float, bool]:
    """Newton's method with Levenberg-Marquardt damping; it moves ``theta`` and never descends."""
    size = len(theta)
    trial, trial_gradient, trial_hessian = np.empty(size), np.empty((1, size)), np.empty((size, size))
    loglik = _evaluate(likelihood, (problem, theta, start, start, stop, gradient, hessian))
    loglik += penalise(problem, theta, start, stop, gradient, hessian)
    if not math.isfinite(loglik):
        return -math.inf, False
    for _ in range(_MAX_PASSES):
        gain = settle(problem, theta, gradient[0], hessian)
        if gain >= 0.0:
            return loglik + gain, True
        while True:
            gain = bounded_step(problem, theta, gradient[0], hessian, damping, trial)
            longest = 0.0
            for i in range(dynamic_count(problem), size):
                longest = max(longest, abs(trial[i] - theta[i]))
            if gain >= 0.0 and longest <= _LONGEST_MIXTURE_STEP:
                break
            damping *= 3.0
            if damping > 1e12:
                return loglik, False
        reached = _evaluate(
            likelihood, (problem, trial, start, start, stop, trial_gradient, trial_hessian)
        )
        reached += penalise(problem, trial, start, stop, trial_gradient, trial_hessian)
        if reached > loglik and math.isfinite(reached):
            achieved = (reached - loglik) / gain
            damping *= 0.1 if achieved > 0.75 else 0.5 if achieved > 0.25 else 2.0
            damping, loglik = max(damping, RIDGE), reached
            copy(trial, theta)
            copy(trial_gradient[0], gradient[0])
            for i in range(size):
                copy(trial_hessian[i], hessian[i])
        elif gain < 1e-11:
            break
        else:
            damping = max(6.0 * damping, 1e-4)
    return loglik, False


def compiled() -> bool:
    """Whether this process has compiled the optimiser, or loaded it from the cache."""
    return bool(getattr(_follow, "signatures", True))
