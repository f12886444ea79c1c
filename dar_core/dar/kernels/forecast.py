"""Conditional moments, and the lower tail of each window's residuals."""

import math

import numpy as np

from ...basics.arrays import Floats, Ints
from ...runtime.jit import helper, kernel
from .problem import Problem
from .variance import variances
from .vector import ZERO, combine


@kernel
def moments(
    problem: Problem, theta: Floats, start: int, stop: int, until: int, mean: Floats, variance: Floats
) -> None:
    """The mean and the variance on days ``start:until``, for a model fitted on ``start:stop``."""
    combine(theta[: len(problem.mean_terms)], problem.mean_terms, start, until - start, mean)
    variances(problem, theta, start, stop, until, variance)
    if problem.in_sd:
        for t in range(until - start):
            variance[t] *= variance[t]


@kernel
def forecast_windows(
    problem: Problem,
    thetas: Floats,
    windows: Ints,
    ranks: Ints,
    typical: Floats,
    location: Floats,
    scale: Floats,
    quantiles: Floats,
    shortfalls: Floats,
) -> None:
    """Forecast from each fit; a row of ``windows`` is (start, stop, until).

    ``location`` and ``scale`` get m_t and sqrt(h_t) at the places ``stop:until``. Row w of
    ``quantiles`` gets the ``ranks[w]``-th smallest residuals (ranks ascend), and of ``shortfalls``
    the means of the residuals up to them. The ``typical`` residuals, which ascend, count among each
    window's own.
    """
    days = len(problem.returns)
    mean, variance = np.empty(days), np.empty(days)
    lowest, values = np.empty(days, np.int64), np.empty(days)
    kept = seen = ZERO
    for w in range(len(windows)):
        start, stop, until = windows[w, 0], windows[w, 1], windows[w, 2]
        moments(problem, thetas[w], start, stop, until, mean, variance)
        for t in range(stop, until):
            location[t], scale[t] = mean[t - start], math.sqrt(variance[t - start])
        returns = problem.returns[start:stop]

        # Yesterday's lowest residuals are nearly always today's, and nearly in order. Sort those and
        # the new days, and start afresh only where a count shows that another has slipped in.
        deepest = min(ranks[w, ranks.shape[1] - 1], stop - start)
        room = min(deepest + deepest // 8 + 8, stop - start)
        old, kept = kept, ZERO
        for i in range(old):
            if lowest[i] >= start:
                residual = _residual(returns, mean, variance, lowest[i] - start)
                kept = _insert(lowest[i], residual, lowest, values, kept, room)
        for t in range(max(seen, start), stop):
            residual = _residual(returns, mean, variance, t - start)
            kept = _insert(t, residual, lowest, values, kept, room)
        seen = stop
        if kept < deepest or _any_missed(returns, mean, variance, values[:kept], values[deepest - 1]):
            kept = ZERO
            for t in range(start, stop):
                residual = _residual(returns, mean, variance, t - start)
                kept = _insert(t, residual, lowest, values, kept, room)

        total, last, own, lent = 0.0, 0.0, 0, 0
        for j in range(ranks.shape[1]):
            while own + lent < ranks[w, j]:
                if lent < len(typical) and (own == deepest or typical[lent] < values[own]):
                    last, lent = typical[lent], lent + 1
                else:
                    last, own = values[own], own + 1
                total += last
            quantiles[w, j], shortfalls[w, j] = last, total / (own + lent)


@helper
def _insert(day: int, value: float, days: Ints, values: Floats, kept: int, room: int) -> int:
    """Insert into a sorted list of at most ``room`` values; return its new length."""
    if kept == room:
        if value >= values[kept - 1]:
            return kept
        kept -= 1
    place = kept
    while place > 0 and values[place - 1] > value:
        values[place], days[place] = values[place - 1], days[place - 1]
        place -= 1
    values[place], days[place] = value, day
    return kept + 1


@helper
def _residual(returns: Floats, mean: Floats, variance: Floats, day: int) -> float:
    return (returns[day] - mean[day]) / math.sqrt(variance[day])


@helper
def _any_missed(returns: Floats, mean: Floats, variance: Floats, kept: Floats, limit: float) -> bool:
    """Whether the window has more residuals below a limit than were kept.

    Signed squares have the residuals' order, and need no root or division. The limit is itself a
    residual, so it is lowered a little: rounding could put it on either side of its own square.
    """
    square = limit * abs(limit) - 1e-14 * limit * limit
    surplus = 0
    for i in range(len(returns)):
        deviation = returns[i] - mean[i]
        surplus += deviation * abs(deviation) < square * variance[i]
    for i in range(len(kept)):
        surplus -= kept[i] * abs(kept[i]) < square
    return surplus != 0
