"""The next VaR and ES, without a backtest."""

import warnings
from collections.abc import Iterable
from typing import cast

import numpy as np
import pandas as pd

from ..basics.errors import DataError, DataWarning
from ..basics.levels import LEVELS, check_levels
from ..basics.notes import DOUBT, Note
from ..dar.fit import Fit
from ..dar.outlook import Tails
from ..dar.series import FEWEST_RETURNS, require_variation, typical_size
from ..market.inputs import Returns
from ..validation.verdict import DOUBTFUL_DAYS
from .backtest import backtest, check_settings
from .contract import Model
from .doubts import alternatives, weighed
from .history import History
from .intervals import Question, check_interval, forecast_from, interval_table
from .models.dar import DAR
from .models.dar_family import as_dar
from .plausibility import next_forecast_warnings
from .result import forecast_table
from .schedule import Schedule


def forecast(
    returns: Returns,
    model: Model | Fit | None = None,
    levels: Iterable[float] | float = LEVELS,
    horizon: int = 1,
    interval: float | None = None,
    *,
    calibrate: bool = False,
    jobs: int | None = None,
) -> pd.DataFrame:
    """The ``quantile`` and ``shortfall`` of the periods after the last return, a row for each level.

    A forecast that cannot be right, or that rests on doubtful days, raises a `DataWarning`.

    Parameters
    ----------
    model
        A model, which is fitted on all the returns; or a `Fit`, whose parameters and residuals are
        used on these returns without a refit.
    horizon
        How many periods the forecast spans. Above 1, ``root_time`` has the one-period quantile times
        the square root of the horizon.
    interval
        Such as 0.9. It adds a bootstrap interval for the estimation error of a DAR model:
        ``quantile_low``, ``quantile_high``, ``shortfall_low`` and ``shortfall_high``.
    calibrate
        Correct the forecast from the model's past exceptions. That takes a whole backtest.
    """
    given = model if isinstance(model, Fit) else None
    model = cast(Model, given.model if given else model or DAR())
    check_settings(model, None, 1, "residuals", jobs, horizon)
    check_interval(interval, model.has_fit)
    levels, history = check_levels(levels), History.of(returns, model, jobs=jobs)
    if calibrate:
        if given:
            raise DataError("Calibration needs the model's past forecasts. Pass the model, not a fit.")
        every = 20 if model.slow else 1
        run = backtest(
            returns, model, None, levels, None, every, calibrate=True, horizon=horizon, jobs=jobs
        )
        table, doubts = run.forecast(interval), list(run.next_warnings)
    else:
        table, doubts = _uncalibrated(history, model, given, levels, horizon, interval)

        def again(data: Returns) -> Tails:
            own = History.of(data, model, jobs=jobs)
            return _tails(_uncalibrated(own, model, given, levels, horizon, None)[0])

        doubts = [*history.faults, *doubts]
        one_period = _tails(table / horizon**0.5)
        others = alternatives(returns, history.returns, one_period, again)
        on_days = weighed(others, _tails(table), levels, history.units)
        doubts += [note for note in on_days if note.code == DOUBTFUL_DAYS]
    for doubt in doubts:
        warnings.warn(doubt, DataWarning, stacklevel=2)
    return table


def next_forecast(
    returns: Returns, model: Model, levels: tuple[float, ...], horizon: int
) -> tuple[pd.DataFrame, list[Note]]:
    """`forecast` from checked levels, with its doubts as sentences instead of warnings."""
    check_settings(model, None, 1, "residuals", None, horizon)
    return _uncalibrated(History.of(returns, model), model, None, levels, horizon, None)


def _uncalibrated(
    history: History,
    model: Model,
    fit: Fit | None,
    levels: tuple[float, ...],
    horizon: int,
    interval: float | None,
) -> tuple[pd.DataFrame, list[Note]]:
    values, options = history.returns.to_numpy(), history.options
    if fit:
        _require_like(values, fit)
    else:
        require_variation(values, model.fewest_returns)
        schedule = Schedule(len(values), len(values), None, 1)
        made = model.forecasts(values, schedule, levels, lambda done, total: None, options)
        converged = bool(made.fits["converged"].iloc[0])
        if dar := as_dar(model):
            fit = dar.restore_fit(history.returns, options, made.fits.iloc[0], converged)
    if fit:
        dynamics, converged = fit.model.dynamics, fit.converged
        problem = dynamics.problem(values, 0, dynamics.drivers(values, options.ranges))
        question = Question(problem, levels, horizon, options)
        one, tails = (forecast_from(fit, question._replace(horizon=h)) for h in (1, horizon))
    else:
        ahead = (model.ahead(values, made, np.array([0]), levels, h, options) for h in (1, horizon))
        one, tails = (Tails(*(part[0] for part in found)) for found in ahead)
    table = forecast_table(levels, tails.quantiles, tails.shortfalls, one.quantiles, horizon)
    if fit and interval:
        table = table.join(interval_table(fit, question, interval))
    doubts = next_forecast_warnings(history, tails.quantiles, tails.shortfalls, levels, horizon)
    if not converged:
        doubts.insert(0, Note("not-converged", "The fit did not converge. Try a smaller model.", DOUBT))
    return table, doubts


def _tails(table: pd.DataFrame) -> Tails:
    return Tails(table["quantile"].to_numpy(), table["shortfall"].to_numpy(), np.array(np.nan))


def _require_like(values: np.ndarray, fit: Fit) -> None:
    if len(values) < FEWEST_RETURNS:
        raise DataError(
            f"A fit needs at least {FEWEST_RETURNS} returns to find today's volatility, and there are "
            f"{len(values)}. Pass the history too, not only the new days."
        )
    ratio = typical_size(values) / typical_size(fit.returns.to_numpy())
    if not 0.05 < ratio < 20:
        raise DataError(
            f"These returns are {ratio:.2g} times the size of those that were fitted. Give them in the "
            "same units, or fit the model again."
        )
