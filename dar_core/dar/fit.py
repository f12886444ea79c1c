"""A fitted model."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..basics.arrays import Floats
from ..basics.days import day_label
from ..basics.notes import CAVEAT, DOUBT, Note
from ..basics.units import AMOUNTS
from ..market.frequency import frequency_of
from ..runtime.progress import Progress
from .dynamics import Dynamics, on_weight_floor, residuals_and_sds
from .estimation import estimate
from .inference import on_bound, standard_errors
from .kernels.penalty import prior_on
from .kernels.problem import SD_FLOOR, Problem
from .mixture import Mixture
from .prior import frequency_doubts
from .series import require_variation, typical_size
from .specification import Specification

SHORT_SAMPLE = 250
FLOOR_CAUSE = (
    f"the floor of {SD_FLOOR} on its standard deviation: it has settled on a few points or on tied "
    "values, such as zero returns"
)
STALE_CAUSE = (
    "so many returns are zero that the mixture's weights are held by a floor too, and it no longer "
    "describes the innovations. Use a period with more trading, or the Gaussian estimator"
)


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The result of `DAR.fit`, in the units of its ``returns``.

    ``loglik`` is conditional on the first p returns. ``converged`` says that the fit is a local
    maximum within the bounds: a full Newton step would add less than 1e-6 to the log-likelihood.
    ``drivers`` has what else moved the volatility on each day, such as its range. ``kind`` is as in
    `ReturnData`, or None for a bare series.
    """

    model: Specification
    returns: pd.Series
    params: pd.Series
    loglik: float
    converged: bool
    drivers: Floats | None = None
    kind: str | None = None

    @cached_property
    def dynamics(self) -> Dynamics:
        """The model's equations, in the form that suits these data."""
        dynamics = self.model.dynamics
        return dynamics if self.drivers is None else dynamics.suited_to(self.drivers)

    @cached_property
    def typical(self) -> pd.Series | None:
        """What a pooled fit was drawn towards, for returns of this size. Other fits have None."""
        problem = self.dynamics.resize(self._problem, self.model.mixture_size)
        if not problem.prior.size:
            return None
        params = self.dynamics.to_params(prior_on(problem, 0, self.observations)[0][None], 1.0)
        return pd.Series(self.dynamics.sort_components(params)[0], self.params.index)

    @property
    def phi(self) -> Floats:
        return self.params.filter(like="phi").to_numpy()

    @property
    def omega(self) -> float:
        return float(self.params["omega"])

    @property
    def alpha(self) -> Floats:
        return self.params.filter(like="alpha").to_numpy()

    @property
    def constant(self) -> float:
        return float(self.params.get("constant", 0.0))

    @property
    def gamma(self) -> float:
        return float(self.params.get("gamma", 0.0))

    @property
    def beta(self) -> float:
        return float(self.params.get("beta", 0.0))

    @property
    def mixture(self) -> Mixture | None:
        """Mean 0, variance 1, ordered by sd. The three-step estimator fits none."""
        if not self.model.mixture_size:
            return None
        return self.model.dynamics.mixture(self.params.to_numpy())

    @property
    def observations(self) -> int:
        """The number of terms in the likelihood."""
        return len(self.returns) - self.model.order

    @property
    def residuals(self) -> pd.Series:
        """``(y_t - m_t) / sqrt(h_t)``."""
        return pd.Series(self._filtered[0], self.returns.index[self.model.order :], name="residual")

    @property
    def volatility(self) -> pd.Series:
        """``sqrt(h_t)``."""
        return pd.Series(self._filtered[1], self.returns.index[self.model.order :], name="volatility")

    @property
    def aic(self) -> float:
        return -2.0 * self.loglik + 2.0 * self._free_parameters

    @property
    def bic(self) -> float:
        return -2.0 * self.loglik + self._free_parameters * float(np.log(self.observations))

    @property
    def icl(self) -> float:
        """BIC plus twice the entropy of assigning the residuals to components."""
        mixture = self.mixture
        return self.bic + (2.0 * mixture.entropy(self._filtered[0]) if mixture else 0.0)

    @cached_property
    def stationarity_radius(self) -> float:
        """Below 1, the fitted process is stationary with a finite volatility. It is not imposed."""
        return self.model.dynamics.radius(self.params.to_numpy(), self._problem)

    @cached_property
    def on_bound(self) -> pd.Series:
        """Which parameters sit on a bound, where the usual standard errors do not hold."""
        scale = typical_size(self.returns.to_numpy())
        flags = on_bound(self.model.dynamics, self.params.to_numpy(), scale)
        return pd.Series(flags, self.params.index)

    @property
    def on_ceiling(self) -> pd.Series:
        """Which parameters are alphas held down by the model's ``max_alpha``. They are `on_bound`."""
        return pd.Series(self.model.dynamics.on_ceiling(self.params.to_numpy()), self.params.index)

    @cached_property
    def std_errors(self) -> pd.Series:
        """Sandwich standard errors. Where one is NaN, `table` gives the reason."""
        if not self.converged:
            return pd.Series(np.nan, self.params.index)
        dynamics, returns = self.dynamics, self.returns.to_numpy()
        drivers = dynamics.drivers(returns, None) if self.drivers is None else self.drivers
        errors = standard_errors(dynamics, self.params.to_numpy(), returns, drivers)
        return pd.Series(errors, self.params.index)

    @property
    def warnings(self) -> tuple[Note, ...]:
        """What to know before relying on this fit, in plain sentences."""
        return warnings_on(self)

    @property
    def units(self) -> str:
        """A sentence on the units of the estimates, which are those of the returns as they are held."""
        if self.kind is None or self.kind in AMOUNTS:
            square = "their square" if self.dynamics.power == 2 else "those too"
            return f"The estimates are for values in the series' own units, and omega is in {square}."
        in_percent = f"omega would be {self.omega * 100**self.dynamics.power:.4g}"
        if "constant" in self.params:
            in_percent += f" and the constant {100 * self.constant:.4g}"
        returns = "simple returns" if self.kind == "simple" else "log returns"
        return f"The estimates are for {returns} as decimals, so 0.01 is 1%. In percent, {in_percent}."

    def unit_of(self, parameter: str) -> str:
        """That of one estimate, or an empty text for one that is the same at any scale."""
        unit = "unit of the series" if self.kind is None or self.kind in AMOUNTS else "decimal return"
        omega = f"{unit}, squared" if self.dynamics.power == 2 else unit
        return {"constant": unit, "omega": omega}.get(parameter, "")

    def table(self) -> pd.DataFrame:
        """Each parameter's estimate and standard error, with a note where there is none.

        A pooled fit has its `typical` values too, and leaves out the terms that it lacks the data for.
        """
        missing = "not identified" if self.converged else "not converged"
        notes = np.where(self.on_bound, "on a bound", np.where(self.std_errors.isna(), missing, ""))
        notes = np.where(self.on_ceiling, "on the ceiling", notes)
        table = pd.DataFrame({"estimate": self.params, "std_error": self.std_errors, "note": notes})
        if self.typical is None:
            return table
        return table.assign(typical=self.typical).drop(list(self.dynamics.unused))

    def summary(self) -> str:
        """The fit as text."""
        first, last = (day_label(self.returns.index[i]) for i in (0, -1))
        rows = [
            f"{name:<10}{estimate:>14.6g}{note or format(error, '.4g'):>16}"
            + "".join(f"{value:>14.4g}" for value in typical)
            for name, estimate, error, note, *typical in self.table().itertuples()
        ]
        return "\n".join(
            [
                self.model.description,
                f"{len(self.returns):,} returns, {first} to {last}",
                *textwrap.wrap(self.units, 100),
                "",
                f"{'Parameter':<10}{'Estimate':>14}{'Std. error':>16}"
                + ("" if self.typical is None else f"{'Typical':>14}"),
                *rows,
                "",
                f"Log-likelihood {self.loglik:.4f} on {self.observations:,} terms, "
                + ("converged" if self.converged else "NOT converged"),
                f"AIC {self.aic:.2f}, BIC {self.bic:.2f}, ICL {self.icl:.2f}",
                f"Stationarity radius {self.stationarity_radius:.4f}",
                *(f"Warning: {warning}" for warning in self.warnings),
            ]
        )

    def __repr__(self) -> str:
        return f"<Fit of {self.model.description} on {len(self.returns):,} returns>"

    @property
    def _free_parameters(self) -> int:
        return self.model.free_parameters - len(self.dynamics.unused)

    @cached_property
    def _problem(self) -> Problem:
        return self.model.dynamics.problem(self.returns.to_numpy(), 0, self.drivers)

    @cached_property
    def _filtered(self) -> tuple[Floats, Floats]:
        theta = self.model.dynamics.to_theta(self.params.to_numpy())
        return residuals_and_sds(self._problem, theta, 0, self.observations)


def fit_model(
    model: Specification,
    returns: pd.Series,
    progress: Progress | None = None,
    drivers: Floats | None = None,
) -> Fit:
    require_variation(returns.to_numpy(), model.fewest_returns)
    terms = len(returns) - model.order
    params, logliks, converged = estimate(
        model.dynamics,
        model.mixture_size,
        returns.to_numpy(),
        np.array([0]),
        np.array([len(returns)]),
        lambda done: progress(done, terms) if progress else None,
        drivers,
    )
    labelled = pd.Series(params[0], model.dynamics.names(model.mixture_size))
    return Fit(model, returns, labelled, float(logliks[0]), bool(converged[0]), drivers)


def warnings_on(fit: Fit, name_of: Callable[[str], str] = str) -> tuple[Note, ...]:
    """Return the fit's warnings. ``name_of`` turns a label such as "alpha1" into the name to show."""
    found = []
    if not fit.converged:
        text = "The fit did not converge. Try fewer components or a lower order."
        found.append(Note("not-converged", text, DOUBT))
    elif (fit.std_errors.isna() & ~fit.on_bound).any():
        text = (
            "There are no standard errors: the likelihood is flat in some direction, so the "
            "data cannot tell all the parameters apart. Try a smaller model."
        )
        found.append(Note("flat-likelihood", text, CAVEAT))
    if (mixture := fit.mixture) and mixture.at_floor:
        found.append(Note("sd-floor", f"A mixture component is held up by {FLOOR_CAUSE}.", CAVEAT))
    if mixture and on_weight_floor(mixture.weights).any():
        found.append(Note("weight-floor", f"In this fit {STALE_CAUSE}.", CAVEAT))
    if fit.on_ceiling.any():
        text = (
            f"On the ceiling of {fit.model.dynamics.max_alpha:g}: "
            f"{', '.join(map(name_of, fit.params.index[fit.on_ceiling]))}. The data ask for a "
            "larger value, so this one is the ceiling's and not theirs. It has no standard error, and "
            "the others take it as known."
        )
        found.append(Note("ceiling", text, CAVEAT))
    held = fit.params.index[fit.on_bound & ~fit.on_ceiling]
    held = held.difference(fit.model.dynamics.optional, sort=False)
    if bound := [str(name) for name in held if name[:2] != "sd"]:
        effect = "The VaR may then be slow to follow a change: compare it with another model's."
        if all(name.startswith(("alpha", "gamma")) or fit.params[name] == 0 for name in bound):
            effect = "The data show no such effect, which does the VaR no harm."
        text = (
            f"On a bound: {', '.join(map(name_of, bound))}. {effect} The usual standard errors do "
            "not hold there, and the others take the bound as known."
        )
        found.append(Note("on-bound", text, CAVEAT))
    if fit.stationarity_radius >= 1.0:
        text = (
            f"The stationarity radius is {fit.stationarity_radius:.3f}. At 1 or more the fitted "
            "process has no finite variance, and the theory behind the standard errors may fail."
        )
        found.append(Note("not-stationary", text, CAVEAT))
    if len(fit.returns) < SHORT_SAMPLE:
        quality = "rough" if fit.typical is None else "mostly the typical values"
        text = f"With only {len(fit.returns)} returns, the estimates are {quality}."
        found.append(Note("short-sample", text, CAVEAT))
    if fit.typical is not None:
        found += frequency_doubts(frequency_of(fit.returns.index))
    return tuple(found)
