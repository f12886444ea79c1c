"""The equations of the range-driven DAR, whose standard deviation follows each day's high and low."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from ..basics.arrays import Floats
from .dynamics import Dynamics, residuals_and_sds
from .kernels.paths import Recursion
from .kernels.problem import Problem
from .kernels.variance import BACKCAST

SLOW_DECAY = 0.5 ** (1 / 60)  # A half-life of 60 days.
_TERMS = ("rise", "fall", "up", "down", "range", "slow")


@dataclass(frozen=True)
class RangeDynamics(Dynamics):
    """``m_t = c + sum phi_j y_(t-j)``, and a standard deviation that is linear in the last day's moves.

    They are its rise and its fall from close to close, the moves up to its high and down to its low,
    its range, a slow mean of up plus down, and its standard deviation.
    """

    constant: bool = True
    persistence: bool = True

    power: ClassVar[int] = 1
    optional: ClassVar[tuple[str, ...]] = ("omega", *_TERMS)

    @property
    def size(self) -> int:
        return self.omega + len(_TERMS) + 2

    def drivers(self, returns: Floats, ranges: Floats | None) -> Floats:
        """Up, down, range and slow. A day without a high and low takes those that its closes imply."""
        assert ranges is not None
        known = ~np.isnan(ranges).any(axis=1)
        high = np.where(known, ranges[:, 0], np.maximum(returns, 0.0))
        low = np.where(known, ranges[:, 1], np.minimum(returns, 0.0))
        up, down = np.maximum(high, 0.0), np.maximum(-low, 0.0)
        swings = pd.Series(np.append((up + down)[:BACKCAST].mean(), up + down))
        slow = swings.ewm(alpha=1.0 - SLOW_DECAY, adjust=False).mean().to_numpy()[1:]
        return np.column_stack([up, down, high - low, slow])

    def starts(self) -> list[Floats]:
        shapes = (
            (0.03, 0.01, 0.03, 0.01, 0.05, 0.04, 0.02, 0.8),
            (0.01, 0.005, 0.01, 0.005, 0.01, 0.015, 0.005, 0.94),
            (0.2, 0.02, 0.05, 0.02, 0.08, 0.08, 0.15, 0.35),
        )
        return [np.append(np.zeros(self.omega), shape) for shape in shapes]

    def radius(self, params: Floats, problem: Problem) -> float:
        """How much of a lasting rise in the standard deviation comes back the next day.

        Below 1, the standard deviation has a finite mean.
        """
        days = len(problem.returns) - 1
        sds = residuals_and_sds(problem, self.to_theta(params), 0, days)[1]
        moves = (problem.variance_terms[1:-1, 1:] / sds).mean(axis=1)
        responses = params[self.omega + 1 : self.size - 1]
        return float(responses @ np.append(moves, moves[2] + moves[3]) + params[self.size - 1])

    def moves(self, problem: Problem, start: int, sds: Floats) -> Floats:
        """Up, down and range. They are among the terms of the day after."""
        return problem.variance_terms[3:6, start + 1 : start + 1 + len(sds)] / sds

    def recursion(
        self, problem: Problem, theta: Floats, day: int, residuals: Floats, moves: Floats
    ) -> Recursion:
        omega, rise, fall, up, down, spread, slow, beta = map(float, theta[self.omega : self.size])
        latest = np.eye(1, self.order)[0]
        return Recursion(
            constant=float(theta[0]),
            phi=theta[1 : self.omega].copy(),
            omega=omega,
            beta=beta,
            rises=rise * latest,
            falls=fall * latest,
            in_sd=True,
            residuals=residuals,
            pushes=up * moves[0] + down * moves[1] + spread * moves[2],
            feeds=slow * (1.0 - SLOW_DECAY) * (moves[0] + moves[1]),
            decay=SLOW_DECAY,
            slow=slow * float(problem.variance_terms[-1, day]),
        )

    def _response_names(self) -> list[str]:
        return list(_TERMS)

    def _response_terms(self, lags: list[Floats], drivers: Floats | None) -> list[Floats]:
        assert drivers is not None
        return [np.maximum(lags[0], 0.0), np.maximum(-lags[0], 0.0), *drivers[self.order - 1 :].T]
