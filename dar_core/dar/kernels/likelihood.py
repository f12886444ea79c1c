"""The log-likelihood ``sum log f((y - m) / s) - log s``, and its derivatives; s is sqrt(h), or h."""

import math

import numpy as np

from ...basics.arrays import Floats
from ...runtime.jit import helper, kernel
from .densities import normal_mixture, skew_normal, skewed_t, two_normals
from .mixture_map import MEAN, VARIANCE, pull_back, unpack
from .problem import MIXTURE, SKEWED_T, Problem
from .variance import dynamic_count, variance_slopes
from .vector import ZERO, add_dots, combine, dot, sum_of_logs, weighted_dot

_BLOCK = 256
_ROW = _BLOCK + 8  # Rows a power of two apart would compete for the same cache sets.

# The rows of the work area. SCORE and BEND are the first two derivatives of log f at Z. BY_* are
# those of the log-likelihood by m and h, and SD_SLOPE is that of s by h.
_Z, _INVERSE_SD, _SD_SLOPE, _FACTOR, _SCORE, _BEND, _BY_M, _BY_H, _BY_MM, _BY_MH, _BY_HH = range(11)
_FALLS = 11  # The rest hold how fast Z falls with each parameter of the mean and the variance.


@kernel
def evaluate(
    problem: Problem,
    theta: Floats,
    start: int,
    first: int,
    stop: int,
    gradients: Floats,
    hessian: Floats,
) -> float:
    """The log-likelihood of days ``first:stop`` in the window ``start:stop``.

    ``gradients`` has one row, for the sum, or a row for each day. ``hessian`` is filled unless it is
    empty, and needs the single row.
    """
    means, variances = len(problem.mean_terms), len(problem.variance_terms)
    dynamic = dynamic_count(problem)
    slopes, bends, origin = variance_slopes(problem, theta, start, stop, len(hessian) > 0)
    mixture = unpack(theta[dynamic:])
    size = mixture.shape[1]
    work, shares = np.empty((_FALLS + dynamic, _ROW)), np.empty((size + 2, _ROW))
    hermite = np.empty((4 * size if len(hessian) else 0, _ROW))
    z, inverse_sd, factor, score = work[_Z], work[_INVERSE_SD], work[_FACTOR], work[_SCORE]
    by_m, by_h, sd_slope = work[_BY_M], work[_BY_H], work[_SD_SLOPE]
    power = 1.0 if problem.in_sd else 2.0
    gradients.fill(0.0)
    hessian.fill(0.0)
    loglik = 0.0
    daily = len(gradients) > 1
    block = 1 if daily else _BLOCK
    for day in range(first, stop, block):
        count = min(block, stop - day)
        gradient = gradients[day - first if daily else 0]
        returns = problem.returns[day:]
        combine(theta[:means], problem.mean_terms, day, count, z)
        combine(theta[means : means + variances], slopes, day - origin, count, inverse_sd)
        if problem.in_sd:
            for i in range(count):
                inverse_sd[i] *= inverse_sd[i]
        for i in range(count):
            inverse_sd[i] = factor[i] = 1.0 / math.sqrt(inverse_sd[i])
            sd_slope[i] = 1.0 if problem.in_sd else 0.5 * inverse_sd[i]
            z[i] = (returns[i] - z[i]) * inverse_sd[i]

        if size == 2:
            loglik += two_normals(mixture, z, count, score, factor, shares, gradient[dynamic:])
        elif problem.family == MIXTURE:
            loglik += normal_mixture(mixture, z, count, score, factor, shares, gradient[dynamic:])
        elif problem.family == SKEWED_T:
            loglik += skewed_t(problem.shape, z, count, score, work[_BEND])
        else:
            loglik += skew_normal(problem.shape, z, count, score, work[_BEND])
        loglik += sum_of_logs(factor, count)

        for i in range(count):
            by_m[i] = -score[i] * inverse_sd[i]
            by_h[i] = -(1.0 + z[i] * score[i]) * inverse_sd[i] * sd_slope[i]
        for j in range(means):
            gradient[j] += dot(by_m, problem.mean_terms[j, day:], count)
        for j in range(len(slopes)):
            gradient[means + j] += dot(by_h, slopes[j, day - origin :], count)

        if len(hessian):
            if size:
                _add_mixture_hessian(mixture, work, shares, count, hermite, hessian)
                _add_cross_hessian(
                    problem.mean_terms, day, slopes, day - origin, work, count, hermite, hessian
                )
            _add_dynamic_hessian(
                problem.mean_terms, day, slopes, day - origin, power, work, count, hessian
            )
            if problem.persistent:
                for j in range(len(bends)):
                    hessian[dynamic - 1, means + j] += dot(by_h, bends[j, day - origin :], count)
    for i in range(len(hessian)):
        for j in range(i):
            hessian[j, i] = hessian[i, j]
    if size:
        pull_back(mixture, gradients, hessian)
    return loglik


@helper
def _add_mixture_hessian(
    mixture: Floats, work: Floats, shares: Floats, count: int, hermite: Floats, hessian: Floats
) -> None:
    """Add the mixture's own block (lower triangle), and fill ``hermite`` and the BEND row.

    Row ``j K + k`` of ``hermite`` is G_j = (d/dmu)^j of component k's term, over the mixture's
    density. A normal's derivative by sigma^2 / 2 is its second by mu, so G_0, G_1 and G_2 are the
    scores of (log w, mu, sigma^2 / 2), and the second derivative by the i-th and j-th is G_(i+j).
    """
    size = mixture.shape[1]
    first = len(hessian) - 3 * size
    z, score, bend = work[_Z], work[_SCORE], work[_BEND]
    for i in range(count):
        bend[i] = -(score[i] ** 2)
    for k in range(size):
        mean, precision = mixture[MEAN, k], 1.0 / mixture[VARIANCE, k]
        sum0, sum1, sum2, sum3, sum4 = 0.0, 0.0, 0.0, 0.0, 0.0
        for i in range(count):
            pull = (z[i] - mean) * precision
            g0 = shares[k, i]
            g1 = pull * g0
            g2 = pull * g1 - precision * g0
            g3 = pull * g2 - 2.0 * precision * g1
            hermite[k, i], hermite[size + k, i] = g0, g1
            hermite[2 * size + k, i], hermite[3 * size + k, i] = g2, g3
            bend[i] += g2
            sum0, sum1, sum2, sum3 = sum0 + g0, sum1 + g1, sum2 + g2, sum3 + g3
            sum4 += pull * g3 - 3.0 * precision * g2
        sums = (sum0, sum1, sum2, sum3, sum4)
        for a in range(3):
            for b in range(a + 1):
                hessian[first + a * size + k, first + b * size + k] += sums[a + b]
    add_dots(hermite[: 3 * size], hermite[: 3 * size], count, -1.0, hessian[first:, first:], ZERO)


@helper
def _add_cross_hessian(
    mean_terms: Floats,
    day: int,
    slopes: Floats,
    column: int,
    work: Floats,
    count: int,
    hermite: Floats,
    hessian: Floats,
) -> None:
    """Add the derivatives by one parameter of the mixture and one of the mean or variance.

    It overwrites ``hermite``.
    """
    size, means = len(hermite) // 4, len(mean_terms)
    first = len(hessian) - 3 * size
    z, inverse_sd, score = work[_Z], work[_INVERSE_SD], work[_SCORE]
    sd_slope, falls = work[_SD_SLOPE], work[_FALLS:]
    for j in range(means):
        terms = mean_terms[j, day:]
        for i in range(count):
            falls[j, i] = terms[i] * inverse_sd[i]
    for j in range(len(slopes)):
        terms = slopes[j, column:]
        for i in range(count):
            falls[means + j, i] = terms[i] * inverse_sd[i] * z[i] * sd_slope[i]
    for a in range(3 * size):
        row, above = hermite[a], hermite[a + size]
        for i in range(count):
            row[i] = above[i] + score[i] * row[i]
    add_dots(hermite[: 3 * size], falls, count, 1.0, hessian[first:, :first], first)


@helper
def _add_dynamic_hessian(
    mean_terms: Floats,
    day: int,
    slopes: Floats,
    column: int,
    power: float,
    work: Floats,
    count: int,
    hessian: Floats,
) -> None:
    """Add the block of the mean's and the variance's parameters (lower triangle); h is s^power."""
    means = len(mean_terms)
    z, inverse_sd, score, bend = work[_Z], work[_INVERSE_SD], work[_SCORE], work[_BEND]
    by_mm, by_mh, by_hh = work[_BY_MM], work[_BY_MH], work[_BY_HH]
    for i in range(count):
        log_sd_slope, mixed = inverse_sd[i] * work[_SD_SLOPE, i], bend[i] * z[i] + score[i]
        by_mm[i] = bend[i] * inverse_sd[i] ** 2
        by_mh[i] = mixed * inverse_sd[i] * log_sd_slope
        by_hh[i] = (z[i] * mixed + power * (1.0 + z[i] * score[i])) * log_sd_slope**2
    for a in range(means):
        for b in range(a + 1):
            hessian[a, b] += weighted_dot(by_mm, mean_terms[a, day:], mean_terms[b, day:], count)
    for a in range(len(slopes)):
        slope = slopes[a, column:]
        for b in range(means):
            hessian[means + a, b] += weighted_dot(by_mh, slope, mean_terms[b, day:], count)
        for b in range(a + 1):
            hessian[means + a, means + b] += weighted_dot(by_hh, slope, slopes[b, column:], count)
