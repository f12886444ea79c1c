"""Seeded random draws for the tests that find their p-values by scattering or resampling.

Every function gives what NumPy's ``default_rng(0)`` would, so a p-value is the same on every run. They
are faster because all start from the same random words, which are made once.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..basics.arrays import Flags, Floats
from ..runtime.jit import helper, kernel

Places = NDArray[np.int32]
"""Days, counted from 0. In 32 bits they sort twice as fast as in 64."""

Words = NDArray[np.uint32]

_MOST_ROWS, _MOST_DRAWS = 500, 30_000  # A batch stays in the processor's cache.
_MOST_DAYS = 10_000  # Beyond this NumPy may draw in another way, and its cost for a call matters less.
_BLOCK = 2**16


def scatter(days: int, count: int, rows: int, shuffle: bool) -> Iterator[Places]:
    """Rows of ``count`` different days, in batches. ``shuffle`` mixes the order of each too.

    The rows are those that ``rng.choice`` would give one at a time.
    """
    if days > _MOST_DAYS:
        rng = np.random.default_rng(0)
        for size in _batch_sizes(rows, count):
            drawn = [rng.choice(days, count, False, shuffle=shuffle) for _ in range(size)]
            yield np.array(drawn, np.int32)
        return
    used, draws = 0, 2 * count - 1 if shuffle else count
    for size in _batch_sizes(rows, count):
        places = np.empty((size, count), np.int32)
        used += _choose(_words(used, size * draws), shuffle, np.zeros(days, bool), places)
        yield places


def resample(values: Floats, rows: int) -> Iterator[Floats]:
    """Rows of as many values, drawn with replacement as ``rng.integers`` would, in batches."""
    used, values = 0, np.array(values, float)
    for size in _batch_sizes(rows, len(values)):
        samples = np.empty(size * len(values))
        used += _pick(_words(used, len(samples)), values, samples)
        yield samples.reshape(size, -1)


def _batch_sizes(rows: int, width: int) -> list[int]:
    step = min(max(_MOST_DRAWS // width, 1), _MOST_ROWS)
    return [min(step, rows - done) for done in range(0, rows, step)]


def _words(first: int, draws: int) -> Words:
    """Enough random words for a number of draws, from the ``first`` on. A rare draw takes two."""
    stop = first + draws + draws // 8 + 1000
    starts = range(first - first % _BLOCK, stop, _BLOCK)
    return np.concatenate([_block(start)[max(first - start, 0) : stop - start] for start in starts])


@lru_cache(maxsize=24)  # That is 6 MB, and enough for thirty years of days.
def _block(start: int) -> Words:
    bits = np.random.PCG64(0).advance(start // 2)  # Each of its steps makes two words.
    return np.random.Generator(bits).integers(2**32, size=_BLOCK, dtype=np.uint32)


@kernel
def _pick(words: Words, values: Floats, samples: Floats) -> int:
    """Fill ``samples`` with values from random words, and return how many words were used."""
    used = 0
    for place in range(len(samples)):
        drawn, used = _draw(words, used, len(values) - 1)
        samples[place] = values[np.uint64(drawn)]
    return used


@kernel
def _choose(words: Words, shuffle: bool, taken: Flags, places: Places) -> int:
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
def _draw(words: Words, used: int, highest: int) -> tuple[int, int]:
    """A whole number up to ``highest``, by Lemire's method, and the number of words used after it."""
    choices = highest + 1
    product = words[np.uint64(used)] * choices
    if product & 0xFFFFFFFF < choices:  # This is rare, and spares the other draws a division.
        while product & 0xFFFFFFFF < 2**32 % choices:
            used += 1
            product = words[np.uint64(used)] * choices
    return product >> 32, used + (highest > 0)
