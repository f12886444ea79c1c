"""arch's maximum likelihood fit, in less time.

The likelihood, the start, the bounds and the optimiser are arch's, and so are the steps that it takes.
Its own ``fit`` spends most of its time on SciPy's general differences, which are set up anew for
each constraint at each step. Here one plain loop takes the same differences. That relies on
arch's internals, so a version that was not checked is left to its own ``fit``.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from arch import univariate
from scipy.linalg import block_diag
from scipy.optimize import minimize

from ...basics.arrays import Floats
from ...basics.internals import usable

_STEP = np.sqrt(np.finfo(float).eps)  # SLSQP's own.
_INTERNALS = {
    "arch.univariate:recursions": "garch_recursion",
    "arch.univariate:GARCH": (
        "_gaussian_loglikelihood backcast bounds compute_variance constraints o p q starting_values "
        "variance_bounds"
    ),
    "arch.univariate:Distribution": "bounds constraints loglikelihood starting_values",
}


class Estimate(NamedTuple):
    """``params`` holds the mean's, the variance's and the law's, in arch's order."""

    params: Floats
    loglik: float
    variances: Floats
    succeeded: bool


class _QuickVolatility(univariate.GARCH):
    """arch's recursion for the variance, without the checks of its arguments at each of many calls."""

    def compute_variance(
        self, parameters: Any, resids: Any, sigma2: Any, backcast: Any, var_bounds: Any
    ) -> Any:
        orders = self.p, self.o, self.q
        # Of its third argument, the recursion reads only the signs.
        return univariate.recursions.garch_recursion(
            parameters, resids * resids, resids, sigma2, *orders, len(resids), backcast, var_bounds
        )

    def starting_values(self, resids: Any) -> Any:
        """Without leverage, arch's grid of starts holds each point four times. Once is enough."""
        self._tried: dict[bytes, float] = {}
        return super().starting_values(resids)

    def _gaussian_loglikelihood(
        self, parameters: Any, resids: Any, backcast: Any, var_bounds: Any
    ) -> float:
        if (point := parameters.tobytes()) not in self._tried:
            self._tried[point] = super()._gaussian_loglikelihood(
                parameters, resids, backcast, var_bounds
            )
        return self._tried[point]


Volatility = _QuickVolatility if usable(_INTERNALS) else univariate.GARCH


def maximise_likelihood(returns: Floats, autoregression: bool, volatility: Any, law: Any) -> Estimate:
    """Fit a constant or AR(1) mean with one of arch's volatility processes and distributions."""
    fit = _quick_fit if isinstance(volatility, _QuickVolatility) else _archs_own_fit
    return fit(returns, autoregression, volatility, law)


def _archs_own_fit(returns: Floats, autoregression: bool, volatility: Any, law: Any) -> Estimate:
    lags = int(autoregression)
    model = univariate.ARX(returns, lags=lags, volatility=volatility, distribution=law, rescale=False)
    found = model.fit(disp="off", show_warning=False)
    variances = np.asarray(found.conditional_volatility)[lags:] ** 2
    return Estimate(
        found.params.to_numpy(), found.loglikelihood, variances, found.convergence_flag == 0
    )


def _quick_fit(returns: Floats, autoregression: bool, volatility: Any, law: Any) -> Estimate:
    outcomes = returns[1:] if autoregression else returns
    terms = np.column_stack([np.ones(len(outcomes)), *([returns[:-1]] if autoregression else [])])
    first_of_variance = terms.shape[1]
    first_of_law = first_of_variance + volatility.num_params

    mean_start = np.linalg.pinv(terms).dot(outcomes)
    residuals = outcomes - terms.dot(mean_start)
    backcast, limits = volatility.backcast(residuals), volatility.variance_bounds(residuals)

    @lru_cache(maxsize=first_of_law + 1)  # The differences by the law's parameters reuse a point's.
    def filtered(*params: float) -> tuple[Floats, Floats]:
        mean, variance = np.array(params[:first_of_variance]), np.array(params[first_of_variance:])
        shocks = outcomes - terms.dot(mean)
        variances = np.empty(len(shocks))
        return shocks, volatility.compute_variance(variance, shocks, variances, backcast, limits)

    @lru_cache(maxsize=1)  # The gradient starts from the point that was tried last.
    def loss_at(*params: float) -> float:
        shapes = np.array(params[first_of_law:])
        return -float(law.loglikelihood(shapes, *filtered(*params[:first_of_law])))

    def loss(params: Floats) -> float:
        return loss_at(*params.tolist())

    start = np.append(mean_start, volatility.starting_values(residuals))
    standardised = residuals / np.sqrt(filtered(*start)[1])
    free = [(-np.inf, np.inf)] * first_of_variance
    bounds = np.array([*free, *volatility.bounds(residuals), *law.bounds(standardised)], dtype=float)
    slack = _slack(first_of_variance, volatility, law)
    found = minimize(
        loss,
        np.append(start, law.starting_values(standardised)),
        method="SLSQP",
        jac=_differences(loss, bounds),
        bounds=bounds,
        constraints={"type": "ineq", "fun": slack, "jac": _differences(slack, bounds)},
    )
    return Estimate(found.x, -found.fun, filtered(*found.x[:first_of_law])[1], found.status == 0)


def _slack(free: int, volatility: Any, law: Any) -> Callable[[Floats], Floats]:
    """How far parameters are inside each linear constraint. The first ``free`` are in none."""
    weights, floors = zip(volatility.constraints(), law.constraints(), strict=True)
    rows = block_diag(np.empty((0, free)), *(np.atleast_2d(part) for part in weights if len(part)))
    floor = np.concatenate(floors)
    # A matrix product would round differently from arch's product of each row.
    return lambda params: np.vecdot(rows, params) - floor


def _differences(function: Callable[[Floats], Any], bounds: Floats) -> Callable[[Floats], Floats]:
    """The derivatives by forward differences, or backward ones at an upper bound."""
    lower, upper = bounds.T

    def derivatives(params: Floats) -> Floats:
        params = params.clip(lower, upper)
        steps = np.where(params + _STEP > upper, -_STEP, _STEP)
        here = function(params)
        changes = np.array([function(moved) - here for moved in params + np.diag(steps)])
        return changes.T / ((params + steps) - params)

    return derivatives
