"""Exceptions scattered over the days at random, for the tests that find their p-values that way."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..arrays import Flags, Ints
from ..runtime.jit import kernel

_MOST_ROWS, _MOST_PLACES = 500, 250_000  # A batch stays in the processor's cache.
_MOST_DAYS = 10_000  # Beyond this NumPy may draw in another way, and its cost for a call matters less.
_SPARE_WORDS = 1000  # A few draws in a million need a second word.


def scatter(days: int, count: int, rows: int, shuffle: bool) -> Iterator[Ints]:
    """Seeded rows of ``count`` different days, in batches. ``shuffle`` mixes the order of each too.

    The rows are those that ``rng.choice`` would give one at a time, which takes far longer.
    """
    rng, step = np.random.default_rng(0), min(max(_MOST_PLACES // count, 1), _MOST_ROWS)
    words, draws = np.empty(0, np.uint32), 2 * count - 1 if shuffle else count
    for done in range(0, rows, step):
        size = min(step, rows - done)
        if days > _MOST_DAYS:
            yield np.array([rng.choice(days, count, False, shuffle=shuffle) for _ in range(size)])
            continue
        missing = max(size * draws + _SPARE_WORDS - len(words), 0)
        words = np.append(words, rng.integers(2**32, size=missing, dtype=np.uint32))
        places = np.empty((size, count), np.int64)
        words = words[_choose(words, draws, np.zeros(days, bool), places) :]
        yield places


@kernel
def _choose(words: NDArray[np.uint32], draws: int, taken: Flags, places: Ints) -> int:
    """Fill each row of ``places`` from random words, and return how many words were used.

    The first draws pick the days, by Floyd's algorithm. Any further ones shuffle them, by Fisher and
    Yates's. Each is a whole number up to ``highest``, by Lemire's method.
    """
    days, count, used = len(taken), places.shape[1], 0
    for row in range(len(places)):
        for draw in range(draws):
            highest = days - count + draw if draw < count else 2 * count - 1 - draw
            product, choices = 0, highest + 1
            while highest:
                product = words[used] * choices
                used += 1
                remainder = product & 0xFFFFFFFF
                if remainder >= choices or remainder >= 2**32 % choices:
                    break
            drawn = product >> 32
            if draw < count:
                places[row, draw] = day = highest if taken[drawn] else drawn
                taken[day] = True
            else:
                places[row, drawn], places[row, highest] = places[row, highest], places[row, drawn]
        for place in range(count):
            taken[places[row, place]] = False
    return used


def fullest(places: Ints, stretch: int) -> Ints:
    """For each row of exceptions' days, in rising order, the most that lie in one stretch of days."""
    most = np.ones(len(places), np.int64)
    _count_fullest(np.ascontiguousarray(places, np.int64), stretch, most)
    return most


@kernel
def _count_fullest(places: Ints, stretch: int, most: Ints) -> None:
    """Each further exception can raise its row's record by one at most."""
    for last in range(1, places.shape[1]):
        for row in range(len(places)):
            most[row] += places[row, last] - places[row, last - most[row]] < stretch
