"""The fixed-design residual bootstrap of Beutner, Heinemann and Smeekes (2024).

New returns are made from the fitted means and sds with resampled residuals. Each refit keeps the real
data's lagged terms, so it needs no new recursion, and starts close to its maximum.

What a pooled fit borrows is uncertain too, so each refit draws a centre from the prior, and resamples
the typical days.
"""

from collections.abc import Callable

import numpy as np

from ..basics.arrays import Floats
from .ceiling import search_under
from .ceiling_climb import climb_under
from .dynamics import residuals_and_sds
from .estimation import in_three_steps
from .fit import Fit
from .kernels.penalty import CENTRE, SPREAD
from .kernels.problem import Problem
from .outlook import PastDays
from .search import Mode, climb
from .series import typical_size
from .shapes import under_skewed_t
from .three_step import FREEDOM


def refitter(fit: Fit) -> Callable[[int], tuple[Floats, PastDays] | None]:
    """A function from a seed to a refit's params and past days; None where it does not converge."""
    dynamics, components, days = fit.dynamics, fit.model.mixture_size, fit.observations
    scale = typical_size(fit.returns.to_numpy())
    drivers = None if fit.drivers is None else fit.drivers / scale
    problem = dynamics.problem(fit.returns.to_numpy() / scale, components, drivers)
    theta = dynamics.to_theta(fit.params.to_numpy(), scale)
    residuals, sds = residuals_and_sds(problem, theta, 0, days)
    means, moves = problem.returns[:days] - sds * residuals, dynamics.moves(problem, 0, sds)
    if fit.mixture:
        theta = np.append(theta, fit.mixture.coordinates())
    elif dynamics.max_alpha is None:
        # The three-step estimator's scale cancels between the sd and the residuals' quantile.
        problem = under_skewed_t(problem, FREEDOM)

    def maximise(resampled: Problem) -> Mode:
        if not components and dynamics.max_alpha is not None:  # The scale says where the ceiling is.
            fits = in_three_steps(dynamics, resampled, np.array([0]), np.array([days]), lambda _: None)
            return Mode(fits.thetas[0], fits.logliks[0], fits.converged[0])
        mode = climb(resampled, theta, 0, days)
        if dynamics.over_ceiling(mode.theta):
            mode = climb_under(dynamics, resampled, theta, 0, days)
        if not mode.converged:  # A component that sat on a few points has lost them.
            mode = search_under(dynamics, resampled, 0, days)[0]
        return mode

    def refit(seed: int) -> tuple[Floats, PastDays] | None:
        random, prior, typical = (
            np.random.default_rng(seed),
            problem.prior.copy(),
            dynamics.typical_days,
        )
        picks = random.integers(days, size=days)
        prior[CENTRE] = random.normal(prior[CENTRE], prior[SPREAD])
        typical = random.choice(typical, typical.shape[1], axis=1)
        resampled = problem._replace(
            returns=np.append(means + sds * residuals[picks], np.nan), prior=prior
        )
        mode = maximise(resampled)
        if not mode.converged:
            return None
        params = dynamics.to_params(mode.theta, scale)
        new_residuals, new_sds = residuals_and_sds(resampled, dynamics.to_theta(params, scale), 0, days)
        return params, PastDays(new_residuals, moves[:, picks] * sds / new_sds).joined(typical)

    return refit
