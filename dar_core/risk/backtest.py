"""Forecast each day from the days before it."""

from collections.abc import Iterable

import pandas as pd

from ..data.returns import ReturnData
from ..days import Day
from ..errors import DataError
from ..inputs import Returns, as_returns, require_whole
from ..levels import LEVELS, check_levels
from ..model.series import require_variation
from ..runtime.progress import Progress
from .contract import Model, Options, Predictions
from .models.dar import DAR
from .plausibility import history_warnings, next_forecast_warnings
from .result import Backtest
from .schedule import Schedule, first_position

MAX_RETURNS = 100_000


def backtest(
    returns: Returns,
    model: Model | None = None,
    start: Day | None = None,
    levels: Iterable[float] | float = LEVELS,
    window: int | None = None,
    refit_every: int = 1,
    *,
    quantile: str = "residuals",
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Backtest:
    """Forecast the lower quantiles of each day's return from the returns before it.

    For a DAR model the forecast is ``q_t = m_t + sqrt(h_t) e``, where e is the ``ceil(level n)``-th
    smallest of the window's n residuals. The shortfall takes the mean of the lowest ``level n`` of
    them, in which e has its fractional weight.

    Parameters
    ----------
    returns
        A `ReturnData`, or a Series or an array that runs oldest first, at any scale.
    model
        `DAR`, `HistoricalSimulation`, `EWMA` or `GARCH`; by default the paper's DAR(1).
    start
        The first day forecast: a date or a position. By default it follows about 500 returns, or half
        of a shorter series.
    levels
        The chances of an exception.
    window
        None expands the window; a number rolls one of that many returns.
    refit_every
        Days from one fit to the next. In between, the parameters and e stand while m and h move.
    quantile
        "mixture" takes e from the fitted mixture instead of the "residuals".
    jobs
        Threads; all cores by default. The results do not depend on it.
    progress
        Called with the work done and the total. An exception that it raises stops the run.
    """
    model = DAR() if model is None else model
    series, levels = as_returns(returns), check_levels(levels)
    kind = returns.kind if isinstance(returns, ReturnData) else None
    check_settings(model, window, refit_every, quantile, jobs)
    if len(series) > MAX_RETURNS:
        raise DataError(
            f"There are {len(series):,} returns and one backtest takes at most {MAX_RETURNS:,}. "
            "Choose a shorter period."
        )
    values = series.to_numpy()
    require_variation(values, model.fewest_returns + 1)
    first = first_position(series.index, start, model.fewest_returns, window)
    schedule = Schedule(len(series), first, window, refit_every)
    report = progress or (lambda done, total: None)
    made = model.forecasts(values, schedule, levels, report, Options(quantile == "mixture", jobs))

    days, columns = series.index[first:], pd.Index(levels, name="level")
    fits = made.fits.assign(
        window_start=series.index[made.fits["window_start"]],
        window_end=series.index[made.fits["window_end"]],
    )
    doubts = next_forecast_warnings(series, kind, made.quantiles[-1], made.shortfalls[-1], levels)
    history = history_warnings(series, kind, made.quantiles[:-1], levels)
    return Backtest(
        kind=kind,
        outcomes=series.iloc[first:],
        name=model.name,
        model=model,
        returns=series,
        window=window,
        refit_every=refit_every,
        quantile=quantile,
        quantiles=pd.DataFrame(made.quantiles[:-1], days, columns),
        shortfalls=pd.DataFrame(made.shortfalls[:-1], days, columns),
        volatility=pd.Series(made.volatility[:-1], days, name="volatility"),
        next_quantiles=pd.Series(made.quantiles[-1], columns),
        next_shortfalls=pd.Series(made.shortfalls[-1], columns),
        fits=fits.iloc[:-1].set_axis(days),
        failures=_failures(made, schedule),
        warnings=(*_schedule_warnings(made, schedule, levels), *doubts, *history, *made.warnings),
        next_warnings=tuple(doubts),
        _all_fits=made.fits,
    )


def check_settings(
    model: Model, window: int | None, refit_every: int, quantile: str, jobs: int | None = None
) -> None:
    if not isinstance(model, Model):
        raise DataError(f"{model!r} is not a model. Pass one such as DAR().")
    if window is not None:
        require_whole("rolling window", window, model.fewest_returns)
    require_whole("refit interval", refit_every, 1)
    if jobs is not None:
        require_whole("number of jobs", jobs, 1)
    if quantile not in ("residuals", "mixture"):
        raise DataError(f"The quantile comes from the 'residuals' or the 'mixture', not {quantile!r}.")
    if quantile == "mixture" and not model.mixture_size:
        raise DataError("This model fits no mixture. Take the quantile from the residuals.")


def _failures(made: Predictions, schedule: Schedule) -> int:
    return int((~made.fits["converged"].to_numpy()[:: schedule.refit_every]).sum())


def _schedule_warnings(made: Predictions, schedule: Schedule, levels: tuple[float, ...]) -> list[str]:
    found = []
    if failures := _failures(made, schedule):
        found.append(
            f"{failures:,} of {len(schedule.stops):,} fits failed. Those days are flagged, and are "
            "forecast from the last good fit where there is one."
            + ("" if made.fits["converged"].iloc[-1] else " The next forecast is one of them.")
        )
    sizes = (made.fits["window_end"] - made.fits["window_start"] + 1).to_numpy()
    if schedule.window and schedule.first < schedule.window:
        found.append(
            f"The rolling window of {schedule.window:,} starts with the {schedule.first:,} returns "
            "before the first forecast, and grows until it is full."
        )
    if sizes[0] * levels[0] < 2:
        found.append(
            f"The first window has only {sizes[0]:,} returns: too few to place a "
            f"{100 * levels[0]:g}% quantile well."
        )
    return found
