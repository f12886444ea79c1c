"""Run a fitted recursion forward on resampled days."""

import math
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats
from ...runtime.jit import kernel

_BLOCK = 500


class Recursion(NamedTuple):
    """A model's equations, in a form that all of the family share. s is ``sqrt(h)``, or h itself.

    ``y = constant + phi . lags + s residuals[k]`` on a day that resamples past day k. The next h is
    ``omega + beta h``, plus ``rises`` or ``falls`` times each lag's size (squared, unless ``in_sd``),
    plus ``s pushes[k]``, plus ``slow``, which itself becomes ``decay slow + s feeds[k]``.
    """

    constant: float
    phi: Floats
    omega: float
    beta: float
    rises: Floats
    falls: Floats
    in_sd: bool
    residuals: Floats
    pushes: Floats
    feeds: Floats
    decay: float
    slow: float  # On the first day.


@kernel
def run_paths(
    model: Recursion,
    first_lags: Floats,
    first_h: float,
    draws: Floats,
    compounding: float,
    totals: Floats,
) -> None:
    """Put each path's total in ``totals``. ``draws`` has a row of uniforms for each day.

    ``compounding`` is 0 where the days add up, 1 where they compound, and -1 for a short of those.
    Paths go in blocks, and each loop does one thing, so that the loops vectorise.
    """
    constant, phi, omega, beta, rises, falls, in_sd, residuals, pushes, feeds, decay, first_slow = model
    order, days = len(phi), len(residuals)
    lags, work = np.empty((order, _BLOCK)), np.empty((4, _BLOCK))
    h, sd, slow, y = work[0], work[1], work[2], work[3]
    for first in range(0, len(totals), _BLOCK):
        total = totals[first : first + _BLOCK]
        count = len(total)
        for i in range(count):
            total[i], h[i], slow[i] = 0.0, first_h, first_slow
        for j in range(order):
            for i in range(count):
                lags[j, i] = first_lags[j]
        for step in range(len(draws)):
            uniforms = draws[step, first:]
            for i in range(count):
                sd[i] = h[i] if in_sd else math.sqrt(h[i])
            for i in range(count):
                k = np.uint32(uniforms[i] * days)
                y[i] = constant + sd[i] * residuals[k]
                slow[i] = decay * slow[i] + sd[i] * feeds[k]
                h[i] = omega + beta * h[i] + sd[i] * pushes[k] + slow[i]
            for j in range(order):
                lag, weight = lags[j], phi[j]
                for i in range(count):
                    y[i] += weight * lag[i]
            for j in range(order - 1, -1, -1):
                lag, newer, on_rise, on_fall = lags[j], lags[j - 1] if j else y, rises[j], falls[j]
                for i in range(count):
                    size = abs(newer[i]) if in_sd else newer[i] * newer[i]
                    h[i] += size * (on_fall if newer[i] < 0.0 else on_rise)
                    lag[i] = newer[i]
            for i in range(count):
                move = -compounding if compounding * y[i] < -1.0 else y[i]  # A price stops at zero.
                total[i] += move + compounding * total[i] * move
