"""Innovation densities on a block of residuals z.

Each fills ``score`` with (log f)'(z) and returns its part of the log-likelihood. ``factor`` comes in
as 1 / sqrt(h), and a density may multiply it: the caller adds the sum of its logarithms.
"""

import math

from ...basics.arrays import Floats
from ...runtime.exponential import exp_negative
from ...runtime.jit import helper
from .mixture_map import MEAN, VARIANCE, WEIGHT

_LOG_SQRT_2PI = 0.5 * math.log(2.0 * math.pi)


@helper
def normal_mixture(
    mixture: Floats,
    z: Floats,
    count: int,
    score: Floats,
    factor: Floats,
    shares: Floats,
    gradient: Floats,
) -> float:
    """Also leaves each component's posterior probability in ``shares[k]``, and adds the
    derivatives by (log w, mu, sigma^2 / 2) to ``gradient``. ``shares`` has two spare rows."""
    size = mixture.shape[1]
    top, total = shares[size], shares[size + 1]
    for i in range(count):
        top[i], total[i], score[i] = -1e300, 0.0, 0.0
    for k in range(size):
        mean, precision = mixture[MEAN, k], 1.0 / mixture[VARIANCE, k]
        height = math.log(mixture[WEIGHT, k] * math.sqrt(precision))
        for i in range(count):
            exponent = height - 0.5 * precision * (z[i] - mean) ** 2
            shares[k, i] = exponent
            top[i] = max(exponent, top[i])
    for k in range(size):
        for i in range(count):
            share = exp_negative(shares[k, i] - top[i])
            shares[k, i] = share
            total[i] += share
    loglik = -count * _LOG_SQRT_2PI
    for i in range(count):
        loglik += top[i]
        factor[i] *= total[i]
        total[i] = 1.0 / total[i]
    for k in range(size):
        mean, precision = mixture[MEAN, k], 1.0 / mixture[VARIANCE, k]
        mass, first, second = 0.0, 0.0, 0.0
        for i in range(count):
            share = shares[k, i] * total[i]
            pull = (z[i] - mean) * precision
            shares[k, i] = share
            score[i] -= share * pull
            mass += share
            first += share * pull
            second += share * pull * pull
        gradient[k] += mass
        gradient[size + k] += first
        gradient[2 * size + k] += second - mass * precision
    return loglik


@helper
def two_normals(
    mixture: Floats,
    z: Floats,
    count: int,
    score: Floats,
    factor: Floats,
    shares: Floats,
    gradient: Floats,
) -> float:
    """`normal_mixture` for the usual two components, which need only one exponential a day."""
    mean0, precision0 = mixture[MEAN, 0], 1.0 / mixture[VARIANCE, 0]
    mean1, precision1 = mixture[MEAN, 1], 1.0 / mixture[VARIANCE, 1]
    height0 = math.log(mixture[WEIGHT, 0] * math.sqrt(precision0))
    height1 = math.log(mixture[WEIGHT, 1] * math.sqrt(precision1))
    shares0, shares1 = shares[0], shares[1]
    loglik = -count * _LOG_SQRT_2PI
    for i in range(count):
        exponent0 = height0 - 0.5 * precision0 * (z[i] - mean0) ** 2
        exponent1 = height1 - 0.5 * precision1 * (z[i] - mean1) ** 2
        loglik += exponent0 if exponent0 > exponent1 else exponent1
        score[i] = exponent0 - exponent1
    for i in range(count):
        shares0[i] = exp_negative(-abs(score[i]))
    mass0 = mass1 = first0 = first1 = second0 = second1 = 0.0
    for i in range(count):
        ratio, ahead = shares0[i], score[i] > 0.0
        factor[i] *= 1.0 + ratio
        larger = 1.0 / (1.0 + ratio)
        shares0[i] = share0 = larger if ahead else ratio * larger
        shares1[i] = share1 = ratio * larger if ahead else larger
        pull0, pull1 = (z[i] - mean0) * precision0, (z[i] - mean1) * precision1
        score[i] = -share0 * pull0 - share1 * pull1
        mass0, mass1 = mass0 + share0, mass1 + share1
        first0, first1 = first0 + share0 * pull0, first1 + share1 * pull1
        second0, second1 = second0 + share0 * pull0 * pull0, second1 + share1 * pull1 * pull1
    sums = mass0, mass1, first0, first1, second0 - mass0 * precision0, second1 - mass1 * precision1
    for j in range(6):
        gradient[j] += sums[j]
    return loglik


@helper
def skewed_t(shape: Floats, z: Floats, count: int, score: Floats, bend: Floats) -> float:
    """Hansen's skewed t, with (log f)'' in ``bend``.

    ``shape`` is (degrees of freedom, skewness, a, b, log bc), in Hansen's notation.
    """
    freedom, skewness, a, b, log_height = shape[0], shape[1], shape[2], shape[3], shape[4]
    loglik = count * log_height
    for i in range(count):
        x = b * z[i] + a
        width = (freedom - 2.0) * (1.0 + math.copysign(1.0, x) * skewness) ** 2
        loglik -= 0.5 * (freedom + 1.0) * math.log(1.0 + x * x / width)
        score[i] = -(freedom + 1.0) * b * x / (width + x * x)
        bend[i] = -(freedom + 1.0) * b * b * (width - x * x) / (width + x * x) ** 2
    return loglik


@helper
def skew_normal(shape: Floats, z: Floats, count: int, score: Floats, bend: Floats) -> float:
    """The standardised skew normal, with (log f)'' in ``bend``.

    ``shape`` is (slant, mean, sd), the last two those of the law before it is standardised.
    """
    slant, mean, sd = shape[0], shape[1], shape[2]
    loglik = count * (math.log(2.0 * sd) - _LOG_SQRT_2PI)
    for i in range(count):
        x = mean + sd * z[i]
        s = slant * x
        log_pdf = -0.5 * s * s - _LOG_SQRT_2PI
        if s > -30.0:
            log_cdf = math.log(0.5 * math.erfc(-s / math.sqrt(2.0)))
            hazard = math.exp(log_pdf - log_cdf)
        else:  # erfc underflows: use Laplace's continued fraction.
            hazard = -s - 1.0 / (s + 2.0 / (s + 3.0 / (s + 4.0 / s)))
            log_cdf = log_pdf - math.log(hazard)
        loglik += log_cdf - 0.5 * x * x
        score[i] = sd * (slant * hazard - x)
        bend[i] = -sd * sd * (1.0 + slant * slant * hazard * (s + hazard))
    return loglik
