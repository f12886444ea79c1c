"""Correct a model's VaR and ES from its own past exceptions."""

import math
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Floats
from ..basics.levels import LEVELS

# In-sample residuals are narrower than those to come, so both corrections start a little above 1.
_FIRST_LOG_FACTOR = 0.03
_FIRST_DEPTH, _FIRST_WEIGHT = 1.1, 10.0
_GAIN = 0.002
_LOG_FACTOR_LIMITS = math.log(0.5), math.log(3.0)
_DEEPEST = 20.0  # In forecast gaps. One bad tick would otherwise swell the ES for decades.


class Correction(NamedTuple):
    """For each day, a ``factor`` on the VaR and ES, and a further one on the ``gap`` between them."""

    factor: Floats
    gap: Floats

    def at(self, rows: np.ndarray | slice) -> "Correction":
        return Correction(self.factor[rows], self.gap[rows])

    def apply(self, quantiles: Floats, shortfalls: Floats) -> tuple[Floats, Floats]:
        """Both have a row for each day. A factor above 1 lowers a quantile, also one above zero.

        The columns are levels in rising order. A wider gap can take a level's ES beyond that of a rarer
        one, which is then deepened to match.
        """
        factor, gap = self.factor[:, None], self.gap[:, None]
        corrected = quantiles - (factor - 1.0) * np.abs(quantiles)
        return _uncrossed(corrected), _uncrossed(corrected - factor * gap * (quantiles - shortfalls))


def _uncrossed(forecasts: Floats) -> Floats:
    return np.minimum.accumulate(forecasts[:, ::-1], axis=1)[:, ::-1]


def track_correction(
    outcomes: Floats, quantiles: Floats, shortfalls: Floats, levels: tuple[float, ...]
) -> Correction:
    """The correction for each day and the next, from the days before it alone.

    Of the ``levels`` it reads only `LEVELS`, so that no level's forecast depends on which others were
    asked for. The factor rises after an exception and falls a little on every other day. The gap's
    factor is the mean depth of the past exceptions, each over the gap that was forecast for it.
    """
    standard = np.searchsorted(levels, LEVELS)
    quantiles, shortfalls = quantiles[:, standard], shortfalls[:, standard]
    log_factor, depths, weight = _FIRST_LOG_FACTOR, _FIRST_DEPTH * _FIRST_WEIGHT, _FIRST_WEIGHT
    steps = [_GAIN / (len(LEVELS) * math.sqrt(level)) for level in LEVELS]
    lowest, highest = _LOG_FACTOR_LIMITS
    fall = sum(step * level for step, level in zip(steps, LEVELS, strict=True))
    # Most days are no exception even with the lowest factor, and need no closer look.
    loosest = (quantiles - (math.exp(lowest) - 1.0) * np.abs(quantiles))[: len(outcomes)]
    are_near = np.asarray((outcomes[:, None] <= loosest).any(axis=1))
    factors, gaps = [math.exp(log_factor)], [_FIRST_DEPTH]
    for day, is_near in enumerate(are_near.tolist()):
        log_factor -= fall
        if is_near:
            factor, outcome = factors[-1], float(outcomes[day])
            for step, q, es in zip(
                steps, quantiles[day].tolist(), shortfalls[day].tolist(), strict=True
            ):
                if (beyond := q - (factor - 1.0) * abs(q) - outcome) > 0:
                    log_factor += step
                    if q > es:
                        depths += min(beyond / (factor * (q - es)), _DEEPEST)
                        weight += 1.0
        log_factor = min(max(log_factor, lowest), highest)
        factors.append(math.exp(log_factor))
        gaps.append(depths / weight)
    return Correction(np.array(factors), np.array(gaps))
