"""Small loops that LLVM vectorises, where the library's versions would not."""

import math
from typing import cast

import numpy as np

from ...arrays import Floats
from ...runtime.jit import helper

_C2, _C3, _C4, _C5, _C6, _C7, _C8, _C9, _C10, _C11 = (1.0 / math.factorial(n) for n in range(2, 12))
_LOG_2 = math.log(2.0)
_FOLD = 16

ZERO = cast(int, np.int64(0))
"""An argument in the place of a literal 0, for which numba would compile the callee a second time."""


@helper
def exp_negative(x: float) -> float:
    """exp(x) for x <= 0, to 1e-14. It stops at exp(-100), which keeps denormals out of the sums."""
    x = max(x, -100.0)
    twos = np.floor(x * (1.0 / _LOG_2) + 0.5)
    r = x - twos * _LOG_2
    # Taylor's series in three parts, which the processor can work on side by side.
    r2 = r * r
    low = (1.0 + r) + r2 * (_C2 + r * _C3)
    middle = (_C4 + r * _C5) + r2 * (_C6 + r * _C7)
    high = (_C8 + r * _C9) + r2 * (_C10 + r * _C11)
    series = low + r2 * r2 * (middle + r2 * r2 * high)
    return series * np.int64((np.int32(twos) + 1023) << 52).view(np.float64)


@helper
def sum_of_logs(values: Floats, count: int) -> float:
    """The sum of log(values[:count]), with one logarithm for every 16 values."""
    total = 0.0
    whole = count - count % _FOLD
    for first in range(0, whole, _FOLD):
        product = 1.0
        for i in range(_FOLD):
            product *= values[np.uint64(first + i)]
        total += math.log(product)
    product = 1.0
    for i in range(whole, count):
        product *= values[i]
    return total + math.log(product)


@helper
def dot(a: Floats, b: Floats, count: int) -> float:
    total = 0.0
    for i in range(count):
        total += a[i] * b[i]
    return total


@helper
def weighted_dot(weights: Floats, a: Floats, b: Floats, count: int) -> float:
    total = 0.0
    for i in range(count):
        total += weights[i] * a[i] * b[i]
    return total


@helper
def combine(coefficients: Floats, terms: Floats, first: int, count: int, out: Floats) -> None:
    """out[:count] = coefficients @ terms[:, first:first + count]."""
    for i in range(count):
        out[i] = coefficients[0] * terms[0, np.uint64(first + i)]
    for j in range(1, len(coefficients)):
        coefficient = coefficients[j]
        for i in range(count):
            out[i] += coefficient * terms[j, np.uint64(first + i)]


@helper
def copy(source: Floats, target: Floats) -> None:
    """target[:] = source, without the shape checks that take numba seconds to compile."""
    for i in range(len(source)):
        target[i] = source[i]
