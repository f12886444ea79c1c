"""The range-driven equations, with each fit drawn towards what is typical of other assets."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..basics.arrays import Floats, Ints
from .dynamics import Dynamics
from .kernels.penalty import CENTRE
from .kernels.problem import Problem
from .prior import UNIT, Prior, Priors, bundled_priors
from .range_dynamics import RangeDynamics
from .series import runs_of

OVERSHOOT = 0.5  # Of a day's move. A random walk's range is twice its move on average.
_FLOORED = "fall", "down", "range", "slow"
_ENOUGH_RANGES = 0.2  # The share of a window's days that must have a high and low.


@dataclass(frozen=True)
class PooledDynamics(RangeDynamics):
    """A window without highs and lows has a prior of its own, and no terms for up, down and range.

    The choice is made for each window, so that highs and lows which begin later change no earlier fit.
    Each term that a fall moves keeps ``least_response`` of its typical size. Years of calm can outweigh
    the penalty, and would otherwise leave a model that ignores a crash.
    """

    priors: Priors = field(default_factory=bundled_priors)
    with_ranges: bool = True
    least_response: float = 0.25

    @property
    def prior(self) -> Prior:
        return self.priors.ranges if self.with_ranges else self.priors.closes

    @property
    def unused(self) -> tuple[str, ...]:
        return () if self.with_ranges else ("up", "down", "range")

    @property
    def typical_days(self) -> Floats:
        return self.prior.days

    def drivers(self, returns: Floats, ranges: Floats | None) -> Floats:
        """A day without a high and low takes typical ones. A last column is 0 on such days."""
        ranges = np.full((len(returns), 2), np.nan) if ranges is None else ranges
        known, beyond = ~np.isnan(ranges.sum(axis=1)), OVERSHOOT * np.abs(returns)
        usual = np.column_stack([np.maximum(returns, 0.0) + beyond, np.minimum(returns, 0.0) - beyond])
        filled = np.where(known[:, None], ranges, usual)
        return np.column_stack([super().drivers(returns, filled), known])

    def by_window(self, drivers: Floats, starts: Ints, stops: Ints) -> list[tuple[slice, Dynamics]]:
        known = np.append(0, np.cumsum(drivers[:, -1] > 0))
        enough = (known[stops] - known[starts] >= _ENOUGH_RANGES * (stops - starts)).tolist()
        return [(run, replace(self, with_ranges=enough[run.start])) for run in runs_of(enough)]

    def problem(self, returns: Floats, components: int = 0, drivers: Floats | None = None) -> Problem:
        assert drivers is not None
        problem = super().problem(returns, components, drivers[:, :-1])
        sizes = np.append(0.0, np.cumsum(UNIT * np.abs(problem.returns[:-1])))
        return self.resize(problem._replace(sizes=sizes), components)

    def resize(self, problem: Problem, components: int) -> Problem:
        """On stale prices the mixture is held at the typical one, or it would collapse on the zeros."""
        (lower, upper), names = self.bounds(components, False), self.names(components)
        prior = self._table()[:, : len(names)].copy()
        floored = np.isin(names, _FLOORED)
        lower[floored] = self.least_response * prior[CENTRE, floored]
        upper[np.isin(names, self.unused)] = 0.0
        if problem.stale:
            lower[self.size :] = upper[self.size :] = prior[CENTRE, self.size :]
        return problem._replace(lower=lower, upper=upper, prior=prior)

    def _table(self) -> Floats:
        """As ``Problem.prior``. Further lags are centred on 0, with the spread of the first."""
        further = [2] * (self.order - 1)
        centre = np.insert(self.prior.centre, further, 0.0)
        spread = np.insert(self.prior.spread, further, self.prior.spread[1])
        return np.array([centre, spread, np.isin(np.arange(len(centre)), [0, self.omega])])
