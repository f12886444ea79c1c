"""Exceptions scattered over the days at random, for the tests that find their p-values that way."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..arrays import Flags, Floats, Ints
from ..runtime.jit import helper, kernel

Places = NDArray[np.int32]
"""Days, counted from 0. In 32 bits they sort twice as fast as in 64."""

_MOST_ROWS, _MOST_PLACES = 500, 30_000  # A batch stays in the processor's cache.
_MOST_DAYS = 10_000  # Beyond this NumPy may draw in another way, and its cost for a call matters less.
_SPARE_WORDS = 1000  # A few draws in a million need a second word.


def scatter(days: int, count: int, rows: int, shuffle: bool) -> Iterator[Places]:
    """Seeded rows of ``count`` different days, in batches. ``shuffle`` mixes the order of each too.

    The rows are those that ``rng.choice`` would give one at a time, which takes far longer.
    """
    rng, step = np.random.default_rng(0), min(max(_MOST_PLACES // count, 1), _MOST_ROWS)
    words, draws = np.empty(0, np.uint32), 2 * count - 1 if shuffle else count
    for done in range(0, rows, step):
        size = min(step, rows - done)
        if days > _MOST_DAYS:
            drawn = [rng.choice(days, count, False, shuffle=shuffle) for _ in range(size)]
            yield np.array(drawn, np.int32)
            continue
        missing = max(size * draws + _SPARE_WORDS - len(words), 0)
        words = np.append(words, rng.integers(2**32, size=missing, dtype=np.uint32))
        places = np.empty((size, count), np.int32)
        words = words[_choose(words, shuffle, np.zeros(days, bool), places) :]
        yield places


@kernel
def _choose(words: NDArray[np.uint32], shuffle: bool, taken: Flags, places: Places) -> int:
    """Fill each row of ``places`` from random words, and return how many words were used.

    The days are picked by Floyd's algorithm, and shuffled by Fisher and Yates's.
    """
    days, count, used = len(taken), places.shape[1], 0
    for row in range(len(places)):
        chosen = places[row]
        for place in range(count):
            highest = days - count + place
            drawn, used = _draw(words, used, highest)
            repeated = taken[np.uint64(drawn)]
            chosen[place] = highest if repeated else drawn
            taken[np.uint64(highest)], taken[np.uint64(drawn)] = repeated, True
        for place in range(count):
            taken[np.uint64(chosen[place])] = False
        for place in range(count - 1 if shuffle else 0, 0, -1):
            drawn, used = _draw(words, used, place)
            chosen[np.uint64(drawn)], chosen[place] = chosen[place], chosen[np.uint64(drawn)]
    return used


@helper
def _draw(words: NDArray[np.uint32], used: int, highest: int) -> tuple[int, int]:
    """A whole number up to ``highest``, by Lemire's method, and the number of words used after it."""
    choices = highest + 1
    product = words[np.uint64(used)] * choices
    if product & 0xFFFFFFFF < choices:  # This is rare, and spares the other draws a division.
        while product & 0xFFFFFFFF < 2**32 % choices:
            used += 1
            product = words[np.uint64(used)] * choices
    return product >> 32, used + (highest > 0)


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
