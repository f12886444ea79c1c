"""What the models that are fitted by NM-QMLE have in common."""

from dataclasses import replace
from typing import ClassVar, Self, cast

import numpy as np
import pandas as pd

from ...basics.arrays import Floats, Ints
from ...dar.fit import Fit, fit_model
from ...dar.outlook import PATHS, Tails, outcomes_ahead, past_days, tails_of
from ...dar.specification import Specification
from ...market.inputs import Returns, as_returns
from ...market.returns import ReturnData
from ...runtime.parallel import Tick, map_threads
from ...runtime.progress import Progress
from ..contract import DEFAULT_OPTIONS, Model, Options, Predictions, ranges_for, refuse_ceiling
from ..schedule import Schedule
from .dar_forecasts import dar_forecasts


class DarFamily(Specification, Model):
    """A specification that meets the contract for models, with all that only such a model can do."""

    one_estimator: ClassVar[bool] = False  # Neither its estimator nor its components can be chosen.
    has_fit = True
    horizon_rule = f"runs its own equations forward on {PATHS:,} paths of resampled days"

    @property
    def family(self) -> str:
        """The name without the order. It labels the model in the sidebar and in the URL."""
        return self.name.replace(f"({self.order})", "")

    def fit(self, returns: Returns, *, progress: Progress | None = None) -> Fit:
        """Estimate the model on all the returns, at any scale; results are in their units."""
        series, drivers = self.series_and_drivers(returns)
        fit = fit_model(self, series, progress, drivers)
        return replace(fit, kind=returns.kind) if isinstance(returns, ReturnData) else fit

    def series_and_drivers(self, returns: Returns) -> tuple[pd.Series, Floats]:
        series = as_returns(returns)
        return series, self.dynamics.drivers(series.to_numpy(), ranges_for(self, returns))

    def forecasts(
        self,
        returns: Floats,
        schedule: Schedule,
        levels: tuple[float, ...],
        progress: Progress,
        options: Options = DEFAULT_OPTIONS,
    ) -> Predictions:
        return dar_forecasts(self, returns, schedule, levels, options, progress)

    def ahead(
        self,
        returns: Floats,
        made: Predictions,
        rows: Ints,
        levels: tuple[float, ...],
        horizon: int,
        options: Options = DEFAULT_OPTIONS,
    ) -> Tails:
        if horizon == 1:
            return super().ahead(returns, made, rows, levels, horizon, options)
        dynamics, fits = self.dynamics, made.fits.iloc[rows]
        drivers = dynamics.drivers(returns, options.ranges)
        problem = dynamics.problem(returns, 0, drivers)
        thetas = dynamics.to_theta(np.ascontiguousarray(fits[dynamics.names()], dtype=float))
        starts, stops = fits["window_start"].tolist(), (fits["window_end"] + 1 - self.order).tolist()
        days = (rows + len(problem.returns) - len(made.fits)).tolist()

        def simulate(i: int, report: Tick) -> Tails:
            form = dynamics.suited_to(drivers[starts[i] : stops[i] + self.order])
            past = past_days(form, problem, thetas[i], starts[i], stops[i])
            totals = outcomes_ahead(
                dynamics, problem, thetas[i], starts[i], days[i], past, horizon, options.compounding
            )
            return tails_of(totals, levels)

        found = map_threads(simulate, range(len(rows)), options.jobs, lambda _: None)
        return Tails(*map(np.array, zip(*found, strict=True)))

    def sized(self, order: int, components: int, estimator: str) -> Self:
        return replace(self, order=order, components=components, estimator=estimator)

    def sized_near(self, order: int, components: int, estimator: str) -> Self:
        """`sized`, for sizes that were chosen with another model in mind."""
        if self.one_estimator:
            components, estimator = self.components, self.estimator
        return self.sized(order, components, estimator)

    def with_ceiling(self, max_alpha: float | None) -> Self:
        """The same model with this ceiling on its alphas. One that cannot take a ceiling says so."""
        refuse_ceiling(self, max_alpha)
        return self

    def restore_fit(self, returns: pd.Series, options: Options, row: pd.Series, converged: bool) -> Fit:
        """The fit behind a row of ``Predictions.fits``."""
        params = row[self.dynamics.names(self.mixture_size)].astype(float).rename(None)
        window = slice(row["window_start"], row["window_end"] + 1)
        drivers = self.dynamics.drivers(returns.to_numpy(), options.ranges)[window]
        return Fit(self, returns.iloc[window], params, float(row["loglik"]), converged, drivers)


def as_dar(model: Model) -> DarFamily | None:
    """The model with its DAR members in view, or None where it has none."""
    return cast(DarFamily, model) if model.has_fit else None


def fits_mixture(model: Model) -> bool:
    return bool((dar := as_dar(model)) and dar.mixture_size)
