"""The mean and variance equations: their terms, and their parameters' names, units and bounds."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..basics.arrays import Flags, Floats, Ints
from .kernels.forecast import moments
from .kernels.paths import Recursion
from .kernels.problem import MIXTURE, SD_FLOOR, Problem
from .mixture import Mixture, standardise
from .series import are_stale
from .stationarity import stationarity_radius

OMEGA_FLOOR = 1e-8  # For returns of typical size 1.
BETA_CEILING = 0.999


def least_weight(components: int) -> float:
    """For stale returns, the floor on each weight, as a share of the largest.

    The floor on the sds is relative to the mixture's own. Where most days are tied, the likelihood
    gets round it: the wide component's weight goes to zero, and takes the mixture's sd with it.
    """
    return 0.5 / max(components - 1, 1)


def on_weight_floor(weights: Floats) -> Flags:
    """Which weights (the last axis) are held at `least_weight`."""
    floor = least_weight(weights.shape[-1]) * weights.max(axis=-1, keepdims=True, initial=0.0)
    return np.abs(weights - floor) <= 1e-12


@dataclass(frozen=True)
class Dynamics:
    """``m_t = c + sum phi_j y_(t-j)`` and
    ``h_t = omega + sum alpha_j y_(t-j)^2 + gamma y_(t-1)^2 [y_(t-1) < 0] + beta h_(t-1)``.

    There are two parameter vectors. *Params* are what users see: in the returns' units, with the
    mixture as weights, means and sds at variance 1. *Theta* is the optimiser's: for scaled returns,
    with the mixture's scale free, and with ``alpha_1 + gamma`` in the place of gamma, so that a
    positive variance is a matter of plain bounds.

    ``max_alpha`` is a ceiling on each alpha among the params. In theta it is no plain bound, so it
    is left to `ceiling`.
    """

    order: int = 1
    constant: bool = False
    leverage: bool = False
    persistence: bool = False
    max_alpha: float | None = None

    power: ClassVar[int] = 2  # h_t is the standard deviation to this power.
    optional: ClassVar[tuple[str, ...]] = ()  # Terms whose coefficient is often 0, with no harm.

    @property
    def unused(self) -> tuple[str, ...]:
        """The terms that are held at 0, for want of their data."""
        return ()

    @property
    def typical_days(self) -> Floats:
        """Other assets' days, which join a fit's own: a row of rising residuals, then their `moves`."""
        return np.empty((1, 0))

    @property
    def omega(self) -> int:
        """The place of omega, after the mean's parameters."""
        return self.constant + self.order

    @property
    def gamma(self) -> int:
        """The place of gamma, after the alphas."""
        return self.omega + 1 + self.order

    @property
    def alphas(self) -> slice:
        return slice(self.omega + 1, self.gamma)

    @property
    def size(self) -> int:
        return self.gamma + self.leverage + self.persistence

    def names(self, components: int = 0) -> list[str]:
        lags, parts = range(1, self.order + 1), range(1, components + 1)
        return [
            *(["constant"] if self.constant else []),
            *(f"phi{lag}" for lag in lags),
            "omega",
            *self._response_names(),
            *(["beta"] if self.persistence else []),
            *(f"{name}{part}" for name in ("weight", "mean", "sd") for part in parts),
        ]

    def drivers(self, returns: Floats, ranges: Floats | None) -> Floats:
        """What moves the volatility besides the returns: a row for each day, in the returns' units."""
        return np.empty((len(returns), 0))

    def by_window(self, drivers: Floats, starts: Ints, stops: Ints) -> list[tuple[slice, "Dynamics"]]:
        """Runs of the windows ``starts[i]:stops[i]``, each with the form that suits its drivers."""
        return [(slice(0, len(stops)), self)]

    def suited_to(self, drivers: Floats) -> "Dynamics":
        """The form for one window with these drivers."""
        return self.by_window(drivers, np.array([0]), np.array([len(drivers)]))[0][1]

    def problem(self, returns: Floats, components: int = 0, drivers: Floats | None = None) -> Problem:
        """Column i is return ``order + i``. A last column is the day after, whose return is unknown."""
        days = len(returns) - self.order + 1
        lags = [returns[self.order - lag :][:days] for lag in range(1, self.order + 1)]
        ones = np.ones(days)
        stale = bool(are_stale(returns, np.array([0]), np.array([len(returns)]))[0])
        return Problem(
            np.append(returns[self.order :], np.nan),
            np.array([ones, *lags] if self.constant else lags),
            np.array([ones, *self._response_terms(lags, drivers)]),
            self.persistence,
            MIXTURE,
            np.empty(0),
            *self.bounds(components, stale),
            stale,
            self.power == 1,
        )

    def starts(self) -> list[Floats]:
        """Thetas to search from: no mean, and a variance that reacts little or much to returns."""
        shapes = [(0.9, 0.1, 0.0), (0.5, 0.6, 0.0)]
        if self.persistence:
            shapes = [(0.05, 0.08, 0.88), (0.01, 0.02, 0.975), (0.5, 0.2, 0.4)]
        starts = []
        for omega, alpha, beta in shapes:
            theta = np.zeros(self.size)
            theta[self.omega] = omega
            theta[self.omega + 1 :] = alpha / self.order
            if self.persistence:
                theta[-1] = beta
            starts.append(theta)
        return starts

    def radius(self, params: Floats, problem: Problem) -> float:
        """The stationarity radius of these params, on the problem's returns."""
        returns = problem.returns[:-1]
        squares = residuals_and_sds(problem, self.to_theta(params), 0, len(returns))[0] ** 2
        return stationarity_radius(
            params[self.constant : self.omega],
            params[self.omega + 1 : self.gamma],
            params[self.gamma] if self.leverage else 0.0,
            params[self.size - 1] if self.persistence else 0.0,
            squares[returns < 0].sum() / squares.sum(),
        )

    def moves(self, problem: Problem, start: int, sds: Floats) -> Floats:
        """What the days from ``start`` did besides their returns, each over its sd; a column a day."""
        return np.empty((0, len(sds)))

    def recursion(
        self, problem: Problem, theta: Floats, day: int, residuals: Floats, moves: Floats
    ) -> Recursion:
        """The equations, to be run forward from ``day`` on past days with these residuals and moves."""
        rises, none = theta[self.omega + 1 : self.gamma].copy(), np.zeros(len(residuals))
        falls = rises.copy()
        if self.leverage:
            falls[0] = theta[self.gamma]
        return Recursion(
            constant=float(theta[0]) if self.constant else 0.0,
            phi=theta[self.constant : self.omega].copy(),
            omega=float(theta[self.omega]),
            beta=float(theta[self.size - 1]) if self.persistence else 0.0,
            rises=rises,
            falls=falls,
            in_sd=False,
            residuals=residuals,
            pushes=none,
            feeds=none,
            decay=0.0,
            slow=0.0,
        )

    def bounds(self, components: int, stale: bool) -> tuple[Floats, Floats]:
        lower, upper = np.full((2, self.size + 3 * components), [[-np.inf], [np.inf]])
        lower[self.omega : self.size] = 0.0
        lower[self.omega] = OMEGA_FLOOR
        lower[self.size + 2 * components :] = np.log(SD_FLOOR)
        if self.persistence:
            upper[self.size - 1] = BETA_CEILING
        if stale and components > 1:
            logits = slice(self.size, self.size + components)
            lower[logits], upper[logits] = np.log(least_weight(components)), 0.0
        return lower, upper

    def resize(self, problem: Problem, components: int) -> Problem:
        """The same data under a mixture of another size."""
        lower, upper = self.bounds(components, problem.stale)
        return problem._replace(lower=lower, upper=upper)

    def rescale_variance(self, values: Floats, factor: Floats | float) -> None:
        """Multiply the variance by a factor, in place, in theta or in params."""
        values[..., self.omega : self.size - self.persistence] *= factor ** (self.power / 2)

    def to_params(self, theta: Floats, scale: float) -> Floats:
        """Params from theta (the last axis), with the components in theta's order."""
        params = theta[..., : self.size] * self._units(scale)
        if self.leverage:
            params[..., self.gamma] -= params[..., self.omega + 1]
        if theta.shape[-1] > self.size:
            *mixture, variance = standardise(theta[..., self.size :])
            self.rescale_variance(params, variance)
            params = np.concatenate([params, *mixture], axis=-1)
        if self.max_alpha is not None:  # The change of scale leaves a rounding error.
            params[self.on_ceiling(params)] = self.max_alpha
        return params

    def on_ceiling(self, params: Floats) -> Flags:
        """Which params (the last axis) are alphas at ``max_alpha``."""
        flags = np.zeros(params.shape, dtype=bool)
        if self.max_alpha is not None:
            flags[..., self.alphas] = np.abs(params[..., self.alphas] / self.max_alpha - 1.0) < 1e-10
        return flags

    def over_ceiling(self, theta: Floats) -> Flags:
        """Whether each theta (the last axis) has an alpha above ``max_alpha``, at unit variance."""
        if self.max_alpha is None:
            return np.zeros(theta.shape[:-1], dtype=bool)
        return np.asarray((self.to_params(theta, 1.0)[..., self.alphas] > self.max_alpha).any(axis=-1))

    def to_theta(self, params: Floats, scale: float = 1.0) -> Floats:
        """Theta from the mean's and variance's params (the last axis), without the mixture."""
        theta = params[..., : self.size] / self._units(scale)
        if self.leverage:
            theta[..., self.gamma] += theta[..., self.omega + 1]
        return theta

    def sort_components(self, params: Floats) -> Floats:
        """Rows of params with each mixture ordered by sd, and by mean among those on the floor."""
        mixture = params[:, self.size :].reshape(len(params), 3, -1)
        order = np.lexsort((mixture[:, 1], mixture[:, 2].round(9)))
        mixture = np.take_along_axis(mixture, order[:, None, :], axis=2)
        return np.hstack([params[:, : self.size], mixture.reshape(len(params), -1)])

    def mixture(self, params: Floats) -> Mixture:
        return Mixture(*params[self.size :].reshape(3, -1))

    def _response_names(self) -> list[str]:
        alphas = [f"alpha{lag}" for lag in range(1, self.order + 1)]
        return [*alphas, "gamma"] if self.leverage else alphas

    def _response_terms(self, lags: list[Floats], drivers: Floats | None) -> list[Floats]:
        squares = [lag**2 for lag in lags]
        if not self.leverage:
            return squares
        falls = lags[0] < 0
        return [squares[0] * ~falls, *squares[1:], squares[0] * falls]

    def _units(self, scale: float) -> Floats:
        units = np.ones(self.size)
        units[: self.constant], units[self.omega] = scale, scale**self.power
        return units


def residuals_and_sds(problem: Problem, theta: Floats, start: int, stop: int) -> tuple[Floats, Floats]:
    """``(y_t - m_t) / sqrt(h_t)`` and ``sqrt(h_t)`` on a window."""
    mean, variance = np.empty((2, stop - start))
    moments(problem, theta, start, stop, stop, mean, variance)
    sds = np.sqrt(variance)
    return (problem.returns[start:stop] - mean) / sds, sds
