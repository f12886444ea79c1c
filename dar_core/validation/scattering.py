"""What is measured on the days of exceptions, whether they are real or scattered at random."""

from functools import lru_cache

import numpy as np

from ..basics.arrays import Flags, Floats, Ints
from ..runtime.jit import kernel
from .draws import Places


def places_of(hits: Flags) -> Places:
    return np.flatnonzero(hits).astype(np.int32)


def spell_logs(spells: Places, days: int) -> Floats:
    """The logarithms of spells of up to ``days`` days, and minus infinity where there is no spell."""
    return _logarithms(days).take(spells)


@lru_cache(maxsize=4)
def _logarithms(days: int) -> Floats:
    """Looking a logarithm up is several times faster than working it out."""
    return np.append(-np.inf, np.log(np.arange(1, days + 1)))


def fullest(places: Places, stretch: int) -> Ints:
    """For each row of exceptions' days, in rising order, the most that lie in one stretch of days."""
    most = np.ones(len(places), np.int64)
    _count_fullest(np.ascontiguousarray(places, np.int32), stretch, most)
    return most


@kernel
def _count_fullest(places: Places, stretch: int, most: Ints) -> None:
    """Each further exception can raise its row's record by one at most."""
    for last in range(1, places.shape[1]):
        for row in range(len(places)):
            most[row] += places[row, last] - places[row, np.uint64(last - most[row])] < stretch
