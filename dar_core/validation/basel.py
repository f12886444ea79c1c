"""The Basel Committee's traffic light (1996)."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Flags, Ints
from .frequency import binomial_chances

DAYS, LEVEL = 250, 0.01
ZONES = ("green", "yellow", "red")
TONES = dict(zip(ZONES, ("good", "fair", "bad"), strict=True))

_ZONE_STARTS = (0.95, 0.9999)
_PLUS_FACTORS = (0.0, 0.0, 0.0, 0.0, 0.0, 0.4, 0.5, 0.65, 0.75, 0.85, 1.0)


class Light(NamedTuple):
    zone: str
    probability: float  # P(X <= x) under a correct model.
    plus_factor: float  # Basel sets one only for 250 days at 1%; NaN otherwise.


def main_level(levels: Collection[float]) -> float:
    """Basel's own level where the forecasts have it, or else their lowest."""
    return LEVEL if LEVEL in levels else float(min(levels))


def zone_starts(days: int, level: float) -> tuple[int, int]:
    """The counts from which the light is yellow, and red. With no exception it is always green."""
    yellow, red = np.searchsorted(np.cumsum(binomial_chances(days, level)), _ZONE_STARTS)
    return max(int(yellow), 1), max(int(red), 1)


def traffic_light(days: int, exceptions: int, level: float) -> Light:
    zone = ZONES[sum(exceptions >= start for start in zone_starts(days, level))]
    probability = min(float(binomial_chances(days, level)[: exceptions + 1].sum()), 1.0)
    plus = _PLUS_FACTORS[min(exceptions, 10)] if (days, level) == (DAYS, LEVEL) else math.nan
    return Light(zone, probability, plus)


def rolling_counts(hits: Flags) -> Ints:
    """The exceptions in the 250 days up to each day, from the 250th on."""
    totals = np.concatenate([[0], np.cumsum(hits)])
    return totals[DAYS:] - totals[:-DAYS]


def chance_of_reaching(exceptions: int, days: int, level: float) -> float:
    """The chance that a correct model has this many exceptions in some 250 of these days.

    It is Alm's approximation for a scan statistic, which is close for counts in the red zone.
    """
    chances = binomial_chances(DAYS, level)
    crossings = chances[exceptions] * (exceptions / DAYS - level) * max(days - DAYS, 0)
    return float(1.0 - chances[:exceptions].sum() * math.exp(-max(crossings, 0.0)))
