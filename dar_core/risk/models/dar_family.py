"""What the models that are fitted by NM-QMLE have in common."""

from dataclasses import replace
from typing import Self

import pandas as pd

from ...arrays import Floats
from ...inputs import Returns, as_returns
from ...model.fit import Fit, fit_model
from ...model.specification import Specification
from ...runtime.progress import Progress
from ..contract import DEFAULT_OPTIONS, Model, Options, Predictions
from ..schedule import Schedule
from .dar_forecasts import dar_forecasts


class DarFamily(Specification, Model):
    """A specification that meets the contract for models."""

    has_fit = True

    def fit(self, returns: Returns, *, progress: Progress | None = None) -> Fit:
        """Estimate the model on all the returns, at any scale; results are in their units."""
        return fit_model(self, as_returns(returns), progress)

    def forecasts(
        self,
        returns: Floats,
        schedule: Schedule,
        levels: tuple[float, ...],
        progress: Progress,
        options: Options = DEFAULT_OPTIONS,
    ) -> Predictions:
        return dar_forecasts(
            self, returns, schedule, levels, options.from_mixture, options.jobs, progress
        )

    def sized(self, order: int, components: int, estimator: str) -> Self:
        return replace(self, order=order, components=components, estimator=estimator)

    def restore_fit(self, returns: pd.Series, row: pd.Series, converged: bool) -> Fit:
        params = row[self.dynamics.names(self.mixture_size)].astype(float).rename(None)
        return Fit(self, returns, params, float(row["loglik"]), converged)
