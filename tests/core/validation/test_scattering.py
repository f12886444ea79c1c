import numpy as np
import pytest

from dar_core.validation.draws import scatter
from dar_core.validation.scattering import fullest


@pytest.mark.parametrize("days", [40, 256, 300, 70_000])
@pytest.mark.parametrize("stretch", [10, 250])
def test_the_fullest_stretch_is_that_of_a_direct_count(days, stretch):
    places = np.sort(next(scatter(days, 30, 20, False)))
    expected = [max(((row >= day) & (row < day + stretch)).sum() for day in row) for row in places]
    assert fullest(places, stretch).tolist() == expected
