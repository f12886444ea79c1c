"""Exceptions scattered over the days at random, for the tests that find their p-values that way."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Ints

_MOST_ROWS, _MOST_PLACES = 500, 250_000  # A batch stays in the processor's cache.
_MOST_DAYS = 10_000  # Beyond this NumPy may draw in another way, and its cost for a call matters less.


def scatter(days: int, count: int, rows: int, shuffle: bool) -> Iterator[Ints]:
    """Seeded rows of ``count`` different days, in batches. ``shuffle`` mixes the order of each too."""
    rng, step = np.random.default_rng(0), min(max(_MOST_PLACES // count, 1), _MOST_ROWS)
    for done in range(0, rows, step):
        size = min(step, rows - done)
        if days > _MOST_DAYS:
            yield np.array([rng.choice(days, count, False, shuffle=shuffle) for _ in range(size)])
        else:
            yield _choose(rng, days, count, size, shuffle)


def _choose(rng: np.random.Generator, days: int, count: int, rows: int, shuffle: bool) -> Ints:
    """The draws of ``rng.choice`` for each row in turn.

    That is Floyd's algorithm and then Fisher and Yates's, each step taken in all rows at once.
    """
    spares, swaps = np.arange(days - count, days), np.arange(count - 1 if shuffle else 0, 0, -1)
    highest = np.concatenate([spares, swaps])
    draws = rng.integers(highest, size=(rows, len(highest)), endpoint=True)
    # Each row's days and places are numbered on from the row before's, so that one index finds them.
    origins = np.arange(rows) * days
    places, taken = np.add(draws[:, :count].T, origins, order="C"), np.zeros(rows * days, bool)
    for place, spare in zip(places, spares, strict=True):
        np.putmask(place, taken[place], origins + spare)
        taken[place] = True
    places -= origins
    cells, others = places.reshape(-1), np.multiply(draws[:, count:].T, rows, order="C")
    others += np.arange(rows)
    for last, other in zip(swaps, others, strict=True):
        cells[other], places[last] = places[last].copy(), cells[other]
    return np.ascontiguousarray(places.T)
