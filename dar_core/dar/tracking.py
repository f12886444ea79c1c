"""Fit a run of overlapping windows, keeping to the highest mode."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Flags, Floats, Ints
from .dynamics import Dynamics
from .kernels.newton import follow
from .kernels.problem import Problem
from .search import CONVERGED_BONUS, Mode, climb, distinct, search

_RIVALS = 3  # Lower modes followed beside the best, in case they overtake it.
_WITHIN_REACH = 6.0  # How far behind, in log-likelihood, a rival may be.
_BATCH_WORK = 200_000_000  # Observations x parameters^2 between two chances to interrupt.


class Track(NamedTuple):
    """The fits of a run of windows, a row for each."""

    thetas: Floats
    logliks: Floats
    converged: Flags


def track(
    dynamics: Dynamics,
    problem: Problem,
    starts: Ints,
    stops: Ints,
    tick: Callable[[int], None],
) -> Track:
    """Fit every window ``starts[i]:stops[i]``; ``tick`` hears of the observations fitted.

    Warm starts alone would stay on a mode after another has overtaken it. So the close rivals are
    followed too, and the search from all starts is repeated on a schedule and after each shock. What
    happens on one window depends on no later one.
    """
    size = len(problem.lower)
    best = _empty(len(stops), size)
    modes: list[Mode] = []
    done = search_at = 0
    while done < len(stops):
        start, stop = int(starts[done]), int(stops[done])
        modes = [climb(problem, mode.theta, start, stop) for mode in modes]
        if done == search_at:
            modes += search(dynamics, problem, start, stop, lambda: tick(0))
            search_at = int(np.searchsorted(stops, stop + days_between_searches(stop - start)))
        modes = distinct(modes)
        leader, rivals = modes[0], close_rivals(modes)
        end = min(search_at, done + 1 + _BATCH_WORK // ((stop - start) * size**2))
        fits = [_follow(problem, leader, starts[done:end], stops[done:end], True)]
        if (reached := done + len(fits[0].logliks)) < end:
            search_at = end = reached
        fits += [_follow(problem, mode, starts[done:end], stops[done:end], False) for mode in rivals]
        winners = np.argmax([_merit(fit) - 1e-6 * rank for rank, fit in enumerate(fits)], axis=0)
        for column, candidates in zip(best, zip(*fits, strict=True), strict=True):
            column[done:end] = np.array(candidates)[winners, np.arange(end - done)]
        modes = [Mode(fit.thetas[-1], fit.logliks[-1], fit.converged[-1]) for fit in fits]
        tick(int((stops[done:end] - starts[done:end]).sum()))
        done = end
    return best


def _follow(problem: Problem, mode: Mode, starts: Ints, stops: Ints, stop_at_shock: bool) -> Track:
    fits = _empty(len(stops), len(mode.theta))
    count = follow(problem, mode.theta, starts, stops, stop_at_shock, *fits)
    return Track(fits.thetas[:count], fits.logliks[:count], fits.converged[:count])


def close_rivals(modes: list[Mode]) -> list[Mode]:
    """Of distinct modes, best first, those that may yet overtake the first."""
    least = modes[0].loglik - _WITHIN_REACH
    return [mode for mode in modes[1:] if mode.converged and mode.loglik > least][:_RIVALS]


def days_between_searches(window: int) -> int:
    """Modes come and go in short windows, and stand still in long ones."""
    return max(20, window**2 // 12_500)


def _merit(fits: Track) -> Floats:
    return fits.logliks + CONVERGED_BONUS * fits.converged


def _empty(windows: int, size: int) -> Track:
    return Track(np.empty((windows, size)), np.empty(windows), np.empty(windows, dtype=bool))
