"""RiskMetrics: an exponentially weighted variance under a normal law."""

import itertools
import math
from dataclasses import dataclass
from numbers import Real
from statistics import NormalDist

import numpy as np

from ...basics.arrays import Floats
from ...basics.errors import DataError
from ...dar.series import FEWEST_RETURNS
from ...runtime.progress import Progress
from ..contract import DEFAULT_OPTIONS, Model, Options, Predictions
from ..schedule import Schedule


@dataclass(frozen=True)
class EWMA(Model):
    """RiskMetrics: a normal with mean 0 and ``h_t = decay h_(t-1) + (1 - decay) y_(t-1)^2``.

    h starts from the mean square of the first 50 returns. Nothing is fitted, so the backtest's window
    and refit interval change nothing.
    """

    decay: float = 0.94

    name = "EWMA"
    fewest_returns = FEWEST_RETURNS
    estimates = False
    refits = False

    def __post_init__(self) -> None:
        if not isinstance(self.decay, Real) or not 0.0 < self.decay < 1.0:
            raise DataError(f"The decay must lie between 0 and 1, such as 0.94, not {self.decay!r}.")

    @property
    def description(self) -> str:
        return f"{self.name} with decay {self.decay:g}, normal"

    def forecasts(
        self,
        returns: Floats,
        schedule: Schedule,
        levels: tuple[float, ...],
        progress: Progress,
        options: Options = DEFAULT_OPTIONS,
    ) -> Predictions:
        variances = itertools.accumulate(
            (returns**2).tolist(),
            lambda variance, square: self.decay * variance + (1.0 - self.decay) * square,
            initial=float(np.mean(returns[:FEWEST_RETURNS] ** 2)),
        )
        sds = np.sqrt(np.fromiter(variances, float)[schedule.first :])
        quantiles = np.array([NormalDist().inv_cdf(level) for level in levels])
        shortfalls = -np.exp(-0.5 * quantiles**2) / (math.sqrt(2.0 * math.pi) * np.array(levels))
        tails = np.outer(sds, quantiles), np.outer(sds, shortfalls)
        return Predictions.without_parameters(schedule, *tails, sds)
