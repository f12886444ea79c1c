"""The shortcuts through numba, and the ordinary way that other versions take, on small kernels."""

import gc

import numba
import numpy as np
import pytest
from numba import types

from dar_core.runtime import kernel_linking
from dar_core.runtime.jit import helper, kernel, parameter_helper


@pytest.fixture(autouse=True)
def undecided(monkeypatch, tmp_path):
    """Start with an empty cache, and with the guard yet to be asked, as in a new installation."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    kernel_linking.takes_shortcuts.cache_clear()
    yield
    kernel_linking.takes_shortcuts.cache_clear()


@pytest.mark.parametrize("checked", [True, False], ids=["this version", "an unknown version"])
def test_linked_kernels_give_their_results_and_their_errors(monkeypatch, checked):
    if not checked:
        monkeypatch.setattr(numba, "__version__", "0.999.0")
        assert kernel_linking.helper_options(short_loops=True) == {}

    @helper
    def square(x):
        return x * x

    @parameter_helper
    def sum_of_squares(values):
        total = 0.0
        for value in values:
            total += square(value)
        return total

    @kernel
    def inner(values, first):
        if first < 0:
            raise ValueError("before the start")
        return sum_of_squares(values[first:])

    address, call = kernel_linking.link_to(inner, types.float64(types.float64[::1], types.int64))

    @kernel
    def outer(place, values, first):
        return 1.0 + call(place, (values, first))

    assert outer(address(), np.arange(4.0), 2) == 14.0
    assert bool(address()) == kernel_linking.takes_shortcuts()
    with pytest.raises(ValueError, match="before the start"):
        outer(address(), np.arange(4.0), -1)
    assert gc.isenabled()
