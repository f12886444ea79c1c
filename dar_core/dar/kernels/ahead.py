"""Compile the model's other kernels into the cache, while another process compiles the likelihood."""

from typing import Any

from numba import boolean, float64, int64

from .forecast import forecast_windows, moments
from .newton import _follow
from .problem import PROBLEM_TYPE

_ROW, _TABLE, _DAYS, _DAY_TABLE = float64[::1], float64[:, ::1], int64[::1], int64[:, ::1]

SIGNATURES: dict[Any, tuple[Any, ...]] = {
    _follow: (int64, PROBLEM_TYPE, _ROW, _DAYS, _DAYS, boolean, _TABLE, _ROW, boolean[::1]),
    moments: (PROBLEM_TYPE, _ROW, int64, int64, int64, _ROW, _ROW),
    forecast_windows: (PROBLEM_TYPE, _TABLE, _DAY_TABLE, _DAY_TABLE, _ROW, _ROW, _ROW, _TABLE, _TABLE),
}

if __name__ == "__main__":
    for kernel, signature in SIGNATURES.items():
        kernel.compile(signature)
