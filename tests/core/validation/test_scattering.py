import numpy as np
import pytest

from dar_core.validation.scattering import fullest, scatter


@pytest.mark.parametrize("shuffle", [False, True])
@pytest.mark.parametrize(
    ("days", "count"), [(4300, 215), (50, 50), (5, 1), (10_000, 900), (9999, 3000), (10_001, 600)]
)
def test_the_draws_are_numpys_own(days, count, shuffle):
    """The released p-values came from these draws. With 3,000 a row, some need a second word."""
    rng = np.random.default_rng(0)
    expected = [rng.choice(days, count, False, shuffle=shuffle) for _ in range(600)]
    assert np.array_equal(np.vstack(list(scatter(days, count, 600, shuffle))), expected)


@pytest.mark.parametrize("days", [40, 256, 300, 70_000])
@pytest.mark.parametrize("stretch", [10, 250])
def test_the_fullest_stretch_is_that_of_a_direct_count(days, stretch):
    places = np.sort(next(scatter(days, 30, 20, False)))
    expected = [max(((row >= day) & (row < day + stretch)).sum() for day in row) for row in places]
    assert fullest(places, stretch).tolist() == expected
