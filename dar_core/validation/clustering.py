"""Tests of whether exceptions come in clusters."""

import functools
import math
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Flags, Floats
from ..basics.distributions import chi2_tail
from .draws import scatter
from .frequency import bernoulli_loglik
from .scattering import fullest, places_of
from .weibull import fit_weibull

FEWEST_EXCEPTIONS = 3
BURST_DAYS = 60
_LAGS = 4
_SCATTERINGS = 1998


def independence(hits: Flags) -> float:
    """Christoffersen's LR_CCI on the transitions between days: chi-squared with 1 degree of freedom."""

    def loglik(days: Flags) -> float:
        return bernoulli_loglik(len(days), int(days.sum()))

    before, after = hits[:-1], hits[1:]
    return max(2.0 * (loglik(after[before]) + loglik(after[~before]) - loglik(after)), 0.0)


def dynamic_quantile(
    hits: Flags, returns: Floats, quantiles: Floats, level: float
) -> tuple[float, float]:
    """Engle and Manganelli's statistic and its p-value: could the exceptions have been foreseen?

    The regressors are a constant, the forecast, four lagged hits and the lagged squared return. There
    are 7 degrees of freedom, less any regressor that repeats another, as a constant forecast does.
    """
    days = len(hits) - _LAGS
    if hits[_LAGS:].sum() < FEWEST_EXCEPTIONS or days < 20:
        return math.nan, math.nan
    surprise = hits - level
    lagged = [surprise[lag : lag + days] for lag in range(_LAGS)]
    terms = np.array([np.ones(days), quantiles[_LAGS:], returns[_LAGS - 1 : -1] ** 2, *lagged]).T
    terms /= np.maximum(np.abs(terms).max(axis=0), 1e-300)
    slopes, _, rank, _ = np.linalg.lstsq(terms, surprise[_LAGS:], rcond=1e-9)
    statistic = float(np.sum((terms @ slopes) ** 2)) / (level * (1.0 - level))
    return statistic, chi2_tail(statistic, int(rank))


class Durations(NamedTuple):
    """A Weibull law for the spells between exceptions. A shape below 1 means clusters."""

    shape: float
    loglik: float
    exponential_loglik: float
    statistic: float
    p: float


def duration_test(hits: Flags) -> Durations:
    """Christoffersen and Pelletier's test that the spells between exceptions have no memory.

    The p-value comes from scattering as many exceptions at random. The chi-squared law would not do:
    spells are whole days and the Weibull is continuous, so a long sample rejects a correct model.
    """
    days, places = len(hits), places_of(hits)
    count = len(places)
    if count < FEWEST_EXCEPTIONS:
        return Durations(*[math.nan] * 5)
    shape, loglik, exponential = (float(value[0]) for value in fit_weibull(places[None], days))
    statistic = max(2.0 * (loglik - exponential), 0.0)
    p = _share_reaching(_scattered(days, count)[0], statistic)
    return Durations(shape, loglik, exponential, statistic, p)


def burst_test(hits: Flags) -> tuple[float, float]:
    """The most exceptions in any 60 days, and its p-value from scattering as many at random.

    It finds the one bad quarter that the other tests, which average over all exceptions, can miss.
    """
    days, places = len(hits), places_of(hits)
    if len(places) < FEWEST_EXCEPTIONS:
        return math.nan, math.nan
    most = float(fullest(places[None], BURST_DAYS)[0])
    return most, _share_reaching(_scattered(days, len(places))[1], most)


def _share_reaching(scattered: Floats, statistic: float) -> float:
    return float(1 + np.sum(scattered >= statistic - 1e-9)) / (1 + len(scattered))


@functools.lru_cache(maxsize=256)
def _scattered(days: int, count: int) -> Floats:
    """The duration and burst statistics, a row each, of exceptions that fall anywhere alike."""
    statistics = []
    for places in scatter(days, count, _SCATTERINGS, shuffle=False):
        places.sort()
        _, loglik, exponential = fit_weibull(places, days)
        statistics.append([2.0 * (loglik - exponential), fullest(places, BURST_DAYS)])
    return np.hstack(statistics)
