"""One p-value for whether the exceptions cluster, at all levels together."""

import math
from functools import lru_cache

import numpy as np

from ..basics.arrays import Flags, Floats
from .draws import Places, scatter
from .scattering import fullest, places_of, spell_logs

SCATTERINGS = 1999
_STRETCHES = (10, 60, 250)


def joint_cluster_test(hits: Flags, scatterings: int = SCATTERINGS) -> float:
    """``hits`` has a column for each level. The result is NaN where no level has two exceptions.

    Each level is measured in four ways: how short the spells between its exceptions are, and the most
    exceptions in any 10, 60 and 250 days. The same numbers of exceptions are then scattered at random,
    each level's among the next one's. The p-value is the share of scatterings whose most unusual
    measure is as unusual as the backtest's, so it is exact at any length and whatever the counts are.
    """
    days, places = len(hits), [places_of(column) for column in hits.T if column.sum() > 1]
    if not places:
        return math.nan
    seen = np.hstack([_measures(found[None], days) for found in places])
    measures = np.vstack([seen, _scattered(days, tuple(map(len, places)), scatterings)])
    reached = [len(column) - np.searchsorted(np.sort(column), column - 1e-9) for column in measures.T]
    rarest = np.min(reached, axis=0)
    # Each measure has a scattering that comes first. Of those, the one that stands out most leads.
    furthest = ((measures - measures.mean(axis=0)) / np.maximum(measures.std(axis=0), 1e-9)).max(axis=1)
    as_unusual = (rarest < rarest[0]) | ((rarest == rarest[0]) & (furthest >= furthest[0] - 1e-9))
    return float(as_unusual.mean())


@lru_cache(maxsize=32)
def _scattered(days: int, counts: tuple[int, ...], scatterings: int) -> Floats:
    batches = []
    for places in scatter(days, max(counts), scatterings, shuffle=True):
        batches.append(np.hstack([_measures(np.sort(places[:, :size]), days) for size in counts]))
    return np.vstack(batches)


def _measures(places: Places, days: int) -> Floats:
    """A row for each row of exceptions. Every measure grows with clustering."""
    shortness = -spell_logs(np.diff(places), days).sum(axis=1)
    return np.column_stack([shortness, *(fullest(places, stretch) for stretch in _STRETCHES)])
