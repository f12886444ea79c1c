"""An exponential that LLVM vectorises inside a kernel's loop, where the library's would not."""

import math

import numpy as np

from .jit import helper

_C2, _C3, _C4, _C5, _C6, _C7, _C8, _C9, _C10, _C11 = (1.0 / math.factorial(n) for n in range(2, 12))
_LOG_2 = math.log(2.0)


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
