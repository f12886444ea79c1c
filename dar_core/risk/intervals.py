"""Forecast from a fit, and say how much of that forecast is estimation error."""

from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import Floats
from ..basics.errors import DataError
from ..dar.bootstrap import refitter
from ..dar.fit import Fit
from ..dar.kernels.problem import Problem
from ..dar.mixture import lower_tails
from ..dar.outlook import PATHS, PastDays, Tails, mean_and_sd, outcomes_ahead, past_days, tails_of
from ..runtime.parallel import Tick, map_threads
from ..runtime.progress import Progress
from .calibration import Correction
from .contract import Options

REFITS = 399
_PATHS_OF_A_REFIT = 20_000
_FEWEST_CONVERGED = 0.8


class Question(NamedTuple):
    """What is to be forecast: the ``horizon`` after the returns of ``history``, at these levels."""

    history: Problem
    levels: tuple[float, ...]
    horizon: int
    options: Options


def forecast_from(fit: Fit, question: Question) -> Tails:
    """The fit's parameters and residuals, on the question's history."""
    dynamics, params = fit.dynamics, fit.params.to_numpy()
    own = dynamics.problem(fit.returns.to_numpy(), 0, fit.drivers)
    past = past_days(dynamics, own, dynamics.to_theta(params), 0, fit.observations)
    return _answer(fit, params, past, question, PATHS)


def interval_table(
    fit: Fit,
    question: Question,
    interval: float,
    correction: Correction | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """The percentiles of the refits' forecasts, a row for each level. "Low" is the larger loss."""
    refit, done = refitter(fit), 0

    def forecast(seed: int, report: Tick) -> Tails | None:
        report(1)
        found = refit(seed)
        return found and _answer(fit, *found, question, _PATHS_OF_A_REFIT)

    def tick(refits: int) -> None:
        nonlocal done
        done += refits
        if progress:
            progress(done, REFITS)

    forecasts = list(filter(None, map_threads(forecast, range(REFITS), question.options.jobs, tick)))
    if not fit.converged or len(forecasts) < _FEWEST_CONVERGED * REFITS:
        raise DataError(
            "There is no interval, because the fit or too many of its refits did not converge. Try "
            "fewer components or a longer series."
        )
    quantiles, shortfalls, _ = map(np.array, zip(*forecasts, strict=True))
    if correction:
        quantiles, shortfalls = correction.apply(quantiles, shortfalls)
    ends = {"low": (1.0 - interval) / 2.0, "high": (1.0 + interval) / 2.0}
    columns = {
        f"{name}_{end}": np.quantile(values, share, axis=0)
        for name, values in (("quantile", quantiles), ("shortfall", shortfalls))
        for end, share in ends.items()
    }
    return pd.DataFrame(columns, pd.Index(question.levels, name="level"))


def check_interval(interval: float | None, has_fit: bool) -> None:
    if interval is None:
        return
    if not isinstance(interval, Real) or not 0.0 < interval <= 0.99:
        raise DataError(f"An interval lies above 0 and at most 0.99, such as 0.9, not {interval!r}.")
    if not has_fit:
        raise DataError("Only the DAR models have intervals. Choose one, or ask for no interval.")


def _answer(fit: Fit, params: Floats, past: PastDays, question: Question, paths: int) -> Tails:
    dynamics, (history, levels, horizon, options) = fit.model.dynamics, question
    theta, day = dynamics.to_theta(params), len(history.returns) - 1
    if options.from_mixture:
        mean, sd = mean_and_sd(history, theta, 0, day)
        mixture = params[dynamics.size :].reshape(3, 1, -1)
        tails = np.array([lower_tails(mixture[0], mixture[1], mixture[2], level) for level in levels])
        return Tails(mean + sd * tails[:, 0, 0], mean + sd * tails[:, 1, 0], np.asarray(sd))
    outcomes = outcomes_ahead(
        dynamics, history, theta, 0, day, past, horizon, options.compounding, paths
    )
    return tails_of(outcomes, levels)
