"""Densities of known shape, standardised to mean 0 and variance 1, as the kernels take them."""

import math

import numpy as np

from .kernels.problem import SKEW_NORMAL, SKEWED_T, Problem


def hansen_constants(freedom: float, skewness: float) -> tuple[float, float, float]:
    """a, b and c of Hansen's (1994) skewed t."""
    c = math.exp(math.lgamma((freedom + 1) / 2) - math.lgamma(freedom / 2))
    c /= math.sqrt(math.pi * (freedom - 2))
    a = 4 * skewness * c * (freedom - 2) / (freedom - 1)
    return a, math.sqrt(1 + 3 * skewness**2 - a**2), c


def skew_normal_moments(slant: float) -> tuple[float, float]:
    """The mean and sd of the density ``2 phi(x) Phi(slant x)``."""
    mean = slant * math.sqrt(2 / math.pi / (1 + slant**2))
    return mean, math.sqrt(1 - mean**2)


def under_skewed_t(problem: Problem, freedom: float, skewness: float = 0.0) -> Problem:
    """The same data under Hansen's skewed t; with no skewness, Student's."""
    a, b, c = hansen_constants(freedom, skewness)
    shape = np.array([freedom, skewness, a, b, math.log(b * c)])
    return problem._replace(family=SKEWED_T, shape=shape)


def under_skew_normal(problem: Problem, slant: float) -> Problem:
    return problem._replace(family=SKEW_NORMAL, shape=np.array([slant, *skew_normal_moments(slant)]))
