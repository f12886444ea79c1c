import numpy as np
import pytest

from dar_core.validation.draws import resample, scatter


@pytest.mark.parametrize("shuffle", [False, True])
@pytest.mark.parametrize(
    ("days", "count"), [(4300, 215), (50, 50), (5, 1), (10_000, 900), (9999, 3000), (10_001, 600)]
)
def test_the_scattered_days_are_numpys_own(days, count, shuffle):
    """The released p-values came from these draws. With 3,000 a row, some need a second word."""
    rng = np.random.default_rng(0)
    expected = [rng.choice(days, count, False, shuffle=shuffle) for _ in range(600)]
    assert np.array_equal(np.vstack(list(scatter(days, count, 600, shuffle))), expected)


@pytest.mark.parametrize(("count", "rows"), [(1, 3), (5, 1999), (215, 1999), (50_000, 40)])
def test_the_resamples_are_numpys_own(count, rows):
    """With 50,000 a row, some draws need a second word, and more words are used than are kept."""
    values = np.random.default_rng(1).normal(size=count)
    expected = values[np.random.default_rng(0).integers(count, size=(rows, count))]
    assert np.array_equal(np.vstack(list(resample(values, rows))), expected)
