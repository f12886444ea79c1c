"""Innovation densities on a block of residuals z.

Each fills ``score`` with (log f)'(z) and returns its part of the log-likelihood. ``factor`` comes in
as 1 / sqrt(h), and a density may multiply it: the caller adds the sum of its logarithms.
"""

import math

from ...arrays import Floats
from .jit import helper
from .mixture_map import MEAN, VARIANCE, WEIGHT
from .vector import exp_negative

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
