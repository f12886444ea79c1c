"""Fit a Weibull law to the spells between exceptions, for many rows of exceptions at once."""

import math

import numpy as np

from ..basics.arrays import Floats
from ..runtime.exponential import exp_negative
from ..runtime.jit import kernel
from .draws import Places
from .scattering import spell_logs

_LARGEST_SHAPE = 10.0


def fit_weibull(places: Places, days: int) -> tuple[Floats, Floats, Floats]:
    """For each row of exceptions' days: the best shape, its log-likelihood, and that of shape 1.

    The spells before the first exception and after the last are censored. The scale is solved for, and
    what remains is concave in the shape.
    """
    spells = np.diff(places, prepend=np.int32(-1), append=np.int32(days - 1))
    spells[places[:, 0] == 0, 0] = 0
    logs = spell_logs(spells, days)
    whole, total = places.shape[1] - 1, logs[:, 1:-1].sum(axis=1)
    shapes, log_masses = np.empty((2, len(places)))
    _best_shapes(logs, logs.max(axis=1), total / whole, shapes, log_masses)

    def loglik(shape: Floats | float, log_mass: Floats) -> Floats:
        return whole * (np.log(shape * whole) - log_mass - 1.0) + (shape - 1.0) * total

    return shapes, loglik(shapes, log_masses), loglik(1.0, np.log(spells.sum(axis=1)))


@kernel
def _best_shapes(
    logs: Floats, longest: Floats, whole_means: Floats, shapes: Floats, log_masses: Floats
) -> None:
    """Newton's method, row by row. A row's mass is the sum of its spells, each raised to the shape."""
    for row in range(len(logs)):
        moved, top = 1.0, longest[row]
        for _ in range(50):
            shape, mass, first, second = moved, 0.0, 0.0, 0.0
            for i in range(logs.shape[1]):
                log = logs[row, i] if logs[row, i] >= 0.0 else 0.0
                power = exp_negative(shape * (log - top)) if logs[row, i] >= 0.0 else 0.0
                mass += power
                first += power * log
                second += power * log * log
            mean = first / mass
            spread = second / mass - mean * mean
            step = (1.0 / shape + whole_means[row] - mean) / (1.0 / (shape * shape) + spread)
            moved = min(max(shape + step, shape / 2.0), min(2.0 * shape, _LARGEST_SHAPE))
            shapes[row], log_masses[row] = shape, math.log(mass) + shape * top
            if abs(moved - shape) < 1e-7:
                break
