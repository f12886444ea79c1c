"""Small loops that LLVM vectorises, where the library's versions would not."""

import math
from typing import cast

import numpy as np

from ...basics.arrays import Floats
from ...runtime.jit import helper

_FOLD = 16

ZERO = cast(int, np.int64(0))
"""An argument in the place of a literal 0, for which numba would compile the callee a second time."""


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
def add_dots(left: Floats, right: Floats, count: int, sign: float, out: Floats, above: int) -> None:
    """``out[a, b] += sign * dot(left[a], right[b])``, at least wherever ``b <= a + above``.

    Reading the rows takes longer than multiplying them, so two of each are taken at a time.
    """
    for a in range(0, len(left), 2):
        for b in range(0, min(a + above + 1, len(right)), 2):
            next_a, next_b = min(a + 1, len(left) - 1), min(b + 1, len(right) - 1)
            first = second = third = fourth = 0.0
            for i in range(count):
                first += left[a, i] * right[b, i]
                second += left[a, i] * right[next_b, i]
                third += left[next_a, i] * right[b, i]
                fourth += left[next_a, i] * right[next_b, i]
            out[a, b] += sign * first
            out[a, next_b] += sign * second if next_b > b else 0.0
            out[next_a, b] += sign * third if next_a > a else 0.0
            out[next_a, next_b] += sign * fourth if next_a > a and next_b > b else 0.0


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
