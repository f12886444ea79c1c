"""What the kernels are given: the data of one estimation problem and its bounds."""

from typing import NamedTuple

import numpy as np
from numba import types

from ...basics.arrays import Floats

MIXTURE, SKEWED_T, SKEW_NORMAL = range(3)

SD_FLOOR = 0.05
"""No component's sd falls below this share of the mixture's: the likelihood is unbounded at 0."""


class Problem(NamedTuple):
    """A model with conditional mean and variance that are linear in given terms.

    ``m_t = theta_m . mean_terms[:, t]`` and ``h_t = theta_v . variance_terms[:, t] + beta h_(t-1)``.

    h_t is the variance, or where ``in_sd`` is true the standard deviation.

    The parameter vector ``theta`` is theta_m, theta_v, beta (if persistent) and then, for the
    mixture family, the 3K coordinates of `mixture_map`.
    """

    returns: Floats
    mean_terms: Floats
    variance_terms: Floats
    persistent: bool
    family: int
    shape: Floats  # The constants of a density of known shape; see `densities`.
    lower: Floats
    upper: Floats
    stale: bool  # Whether the weights have a floor too; see `dynamics.least_weight`.
    in_sd: bool
    prior: Floats = np.empty((3, 0))  # A column for each parameter, or none; see `penalty`.
    sizes: Floats = np.empty(0)  # A running total, whose mean step over a window is the prior's unit.


_ROW, _ROWS, _FLAG = types.float64[::1], types.float64[:, ::1], types.boolean
PROBLEM_TYPE = types.NamedTuple(
    (_ROW, _ROWS, _ROWS, _FLAG, types.int64, _ROW, _ROW, _ROW, _FLAG, _FLAG, _ROWS, _ROW), Problem
)
"""The same fields as numba sees them. The optimiser takes only contiguous, writable arrays."""
