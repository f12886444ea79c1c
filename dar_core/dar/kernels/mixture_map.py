"""From the optimiser's coordinates to a normal mixture with mean zero and floored sds.

Each component has a logit ``l``, a raw mean ``r`` and a log sd ``u >= log(SD_FLOOR)``::

    w = softmax(l)
    mu = r - w.r
    e = exp(2u) - SD_FLOOR^2
    sigma^2 = e + SD_FLOOR^2 V,    V = w.(mu^2 + e) / (1 - SD_FLOOR^2)

V is then the mixture's variance, and the floor ``sigma >= SD_FLOOR sqrt(V)`` is a plain bound on
``u``. V itself is free, and is moved into omega and alpha afterwards. Three directions change
nothing (a shift of ``l``, a shift of ``r`` and the common scale); `hold_redundant` removes them.

The likelihood is differentiated in the natural coordinates (log w, mu, sigma^2 / 2), and `pull_back`
applies the chain rule.
"""

import math

import numpy as np

from ...basics.arrays import Flags, Floats
from ...runtime.jit import helper, parameter_helper
from .problem import SD_FLOOR

_FLOOR = SD_FLOOR**2
_LIFT = _FLOOR / (1.0 - _FLOOR)

WEIGHT, MEAN, VARIANCE, EXCESS = range(4)


@parameter_helper
def unpack(coordinates: Floats) -> Floats:
    """The rows WEIGHT, MEAN, VARIANCE and EXCESS (``e``), a column for each component."""
    size = len(coordinates) // 3
    mixture = np.empty((4, size))
    top, total, centre, spread = -math.inf, 0.0, 0.0, 0.0
    for k in range(size):
        top = max(top, coordinates[k])
    for k in range(size):
        mixture[WEIGHT, k] = math.exp(coordinates[k] - top)
        total += mixture[WEIGHT, k]
    for k in range(size):
        mixture[WEIGHT, k] /= total
        centre += mixture[WEIGHT, k] * coordinates[size + k]
    for k in range(size):
        mixture[MEAN, k] = coordinates[size + k] - centre
        mixture[EXCESS, k] = math.exp(2.0 * coordinates[2 * size + k]) - _FLOOR
        spread += mixture[WEIGHT, k] * (mixture[MEAN, k] ** 2 + mixture[EXCESS, k])
    for k in range(size):
        mixture[VARIANCE, k] = mixture[EXCESS, k] + _LIFT * spread
    return mixture


@helper
def hold_redundant(coordinates: Floats, gradient: Floats, held: Flags) -> None:
    """Mark the three coordinates that stay put: those of the best determined components."""
    size = len(coordinates) // 3
    heaviest, widest, most = 0, 0, -math.inf
    for k in range(size):
        level = coordinates[k] == coordinates[heaviest]
        if coordinates[k] > coordinates[heaviest] or (level and gradient[k] > gradient[heaviest]):
            heaviest = k
        excess = math.exp(2.0 * coordinates[2 * size + k]) - _FLOOR
        bulk = coordinates[k] + 0.5 * math.log(max(excess, 1e-300))
        if bulk > most:
            widest, most = k, bulk
    if size:
        held[heaviest] = held[size + heaviest] = held[2 * size + widest] = True


@parameter_helper
def pull_back(mixture: Floats, gradients: Floats, hessian: Floats) -> None:
    """Turn derivatives in natural coordinates into the optimiser's, in place.

    The mixture has the last 3K places. An empty ``hessian`` is left out.
    """
    size = mixture.shape[1]
    first = gradients.shape[1] - 3 * size
    jacobian = _jacobian(mixture)
    scratch = np.empty(3 * size)
    if len(hessian):
        for _ in range(2):  # H J, transposed, and again: J' H J.
            _multiply_rows(hessian, first, jacobian, scratch)
            for i in range(len(hessian)):
                for j in range(i):
                    hessian[i, j], hessian[j, i] = hessian[j, i], hessian[i, j]
        _add_bend(mixture, gradients[0, first:], hessian, first)
    _multiply_rows(gradients, first, jacobian, scratch)


@helper
def _multiply_rows(rows: Floats, first: int, matrix: Floats, scratch: Floats) -> None:
    """rows[:, first:] @= matrix."""
    for row in range(len(rows)):
        for j in range(len(matrix)):
            scratch[j] = 0.0
        for i in range(len(matrix)):
            entry = rows[row, first + i]
            for j in range(len(matrix)):
                scratch[j] += entry * matrix[i, j]
        for j in range(len(matrix)):
            rows[row, first + j] = scratch[j]


@helper
def _jacobian(mixture: Floats) -> Floats:
    """d(log w, mu, sigma^2 / 2) / d(l, r, u)."""
    size = mixture.shape[1]
    w, mu, excess = mixture[WEIGHT], mixture[MEAN], mixture[EXCESS]
    spread = (mixture[VARIANCE, 0] - excess[0]) / _LIFT
    jacobian = np.empty((3 * size, 3 * size))
    jacobian.fill(0.0)
    for k in range(size):
        log_weight, mean, half_variance = jacobian[k], jacobian[size + k], jacobian[2 * size + k]
        for j in range(size):
            log_weight[j] = -w[j]
            mean[j] = -w[j] * mu[j]
            mean[size + j] = -w[j]
            half_variance[j] = 0.5 * _LIFT * w[j] * (mu[j] ** 2 + excess[j] - spread)
            half_variance[size + j] = _LIFT * w[j] * mu[j]
            half_variance[2 * size + j] = _LIFT * w[j] * (excess[j] + _FLOOR)
        log_weight[k] += 1.0
        mean[size + k] += 1.0
        half_variance[2 * size + k] += excess[k] + _FLOOR
    return jacobian


@helper
def _add_bend(mixture: Floats, gradient: Floats, hessian: Floats, first: int) -> None:
    """Add the map's own second derivatives, each weighted by the natural gradient.

    All components share three terms: the softmax's normaliser, the centre ``w.r`` and the spread
    ``w.(mu^2 + e)``. The last two enter as one weighted mean ``w.x``, less the centre's square.
    """
    size = mixture.shape[1]
    w, mu, excess = mixture[WEIGHT], mixture[MEAN], mixture[EXCESS]
    on_normaliser, on_centre, on_spread, mean_x = 0.0, 0.0, 0.0, 0.0
    for k in range(size):
        on_normaliser -= gradient[k]
        on_centre -= gradient[size + k]
        on_spread += 0.5 * _LIFT * gradient[2 * size + k]
    x = np.empty(size)
    for k in range(size):
        x[k] = on_centre * mu[k] + on_spread * (mu[k] ** 2 + excess[k])
        mean_x += w[k] * x[k]
    logit, raw, log_sd = first, first + size, first + 2 * size
    for i in range(size):
        for j in range(size):
            softmax = w[j] * ((1.0 if i == j else 0.0) - w[i])
            square = -2.0 * on_spread * w[i] * w[j]
            hessian[logit + i, logit + j] += (
                softmax * (on_normaliser + x[j] - mean_x)
                - w[i] * w[j] * (x[i] - mean_x)
                + square * mu[i] * mu[j]
            )
            with_raw = softmax * (on_centre + 2.0 * on_spread * mu[j]) + square * mu[i]
            hessian[logit + i, raw + j] += with_raw
            hessian[raw + j, logit + i] += with_raw
            with_log_sd = softmax * 2.0 * on_spread * (excess[j] + _FLOOR)
            hessian[logit + i, log_sd + j] += with_log_sd
            hessian[log_sd + j, logit + i] += with_log_sd
            hessian[raw + i, raw + j] += square
        hessian[raw + i, raw + i] += 2.0 * on_spread * w[i]
        own = 2.0 * gradient[2 * size + i] + 4.0 * on_spread * w[i]
        hessian[log_sd + i, log_sd + i] += own * (excess[i] + _FLOOR)
