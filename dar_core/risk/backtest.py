"""Forecast each day from the days before it."""

from collections.abc import Iterable

import numpy as np

from ..basics.days import Day
from ..basics.errors import DataError, require_whole
from ..basics.levels import LEVELS, check_levels
from ..basics.notes import CAVEAT, DOUBT, Note, as_notes
from ..dar.series import require_variation
from ..market.inputs import Returns
from ..market.returns import ReturnData
from ..runtime.progress import Progress
from .calibration import Correction, track_correction
from .contract import Model, Predictions
from .doubts import alternatives
from .history import History
from .horizons import check_horizon
from .models.dar import DAR
from .models.dar_family import fits_mixture
from .result import Backtest, backtest_over
from .schedule import Schedule, default_first, first_position
from .workings import Workings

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
    calibrate: bool = False,
    horizon: int = 1,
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
        `DAR`, `RangeDAR`, `PooledDAR`, `HistoricalSimulation`, `EWMA` or `GARCH`; by default the
        paper's DAR(1).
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
    calibrate
        Correct the VaR and ES from the model's own past one-day exceptions.
    horizon
        The days that each forecast spans. The periods do not overlap.
    jobs
        Threads; all cores by default. The results do not depend on it.
    progress
        Called with the work done and the total. An exception that it raises stops the run.
    """
    model = DAR() if model is None else model
    check_settings(model, window, refit_every, quantile, jobs, horizon)
    levels, report = check_levels(levels), progress or (lambda done, total: None)

    def worked_out(data: Returns, start: Day | None) -> Workings:
        history = History.of(data, model, quantile == "mixture", jobs)
        schedule = _schedule(history, start, window, refit_every)
        return _workings(history, schedule, levels, calibrate, report)

    work = worked_out(returns, start)
    days = work.history.returns.index

    def again(data: ReturnData) -> Workings:
        """It begins on the same day, unless that is the default, which moves with the length."""
        if work.first == default_first(days, model.fewest_returns, window):
            return worked_out(data, None)
        is_same_index = data.returns.index.dtype == days.dtype
        first = int(data.returns.index.searchsorted(days[work.first])) if is_same_index else work.first
        return worked_out(data, min(max(first, model.fewest_returns), len(data.returns) - 1))

    others = alternatives(returns, work.history.returns, work.next_tails(1), again)
    return backtest_over(
        work._replace(alternatives=others),
        horizon,
        window=window,
        refit_every=refit_every,
        quantile=quantile,
        failures=_failures(work.made, refit_every),
    )


def check_settings(
    model: Model,
    window: int | None,
    refit_every: int,
    quantile: str,
    jobs: int | None = None,
    horizon: int = 1,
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
    if quantile == "mixture" and not fits_mixture(model):
        raise DataError("This model fits no mixture. Take the quantile from the residuals.")
    check_horizon(horizon, quantile == "mixture")


def _schedule(history: History, start: Day | None, window: int | None, refit_every: int) -> Schedule:
    series, fewest = history.returns, history.model.fewest_returns
    if len(series) > MAX_RETURNS:
        raise DataError(
            f"There are {len(series):,} returns and one backtest takes at most {MAX_RETURNS:,}. "
            "Choose a shorter period."
        )
    require_variation(series.to_numpy(), fewest + 1)
    return Schedule(
        len(series), first_position(series.index, start, fewest, window), window, refit_every
    )


def _workings(
    history: History, schedule: Schedule, levels: tuple[float, ...], calibrate: bool, progress: Progress
) -> Workings:
    model, values = history.model, history.returns.to_numpy()
    if calibrate:
        made, correction = _with_correction(model, history, schedule, levels, progress)
    else:
        made, correction = model.forecasts(values, schedule, levels, progress, history.options), None
    warnings = (*_schedule_warnings(model, made, schedule, levels), *as_notes(made.warnings))
    return Workings(model, history, levels, made, correction, warnings)


def _with_correction(
    model: Model, history: History, schedule: Schedule, levels: tuple[float, ...], progress: Progress
) -> tuple[Predictions, Correction]:
    """The correction is tracked on the three standard levels, so those are forecast too."""
    values, both = history.returns.to_numpy(), check_levels([*levels, *LEVELS])
    made = model.forecasts(values, schedule, both, progress, history.options)
    correction = track_correction(values[schedule.first :], made.quantiles, made.shortfalls, both)
    asked = np.searchsorted(both, levels)
    made = made._replace(quantiles=made.quantiles[:, asked], shortfalls=made.shortfalls[:, asked])
    return made, correction


def _failures(made: Predictions, refit_every: int) -> int:
    return int((~made.fits["converged"].to_numpy()[::refit_every]).sum())


def _schedule_warnings(
    model: Model, made: Predictions, schedule: Schedule, levels: tuple[float, ...]
) -> list[Note]:
    found = []
    if failures := _failures(made, schedule.refit_every):
        text = (
            f"{failures:,} of {len(schedule.stops):,} fits failed. Those days are flagged, and are "
            "forecast from the last good fit where there is one."
            + ("" if made.fits["converged"].iloc[-1] else " The next forecast is one of them.")
        )
        found.append(Note("failed-fits", text, DOUBT))
    sizes = (made.fits["window_end"] - made.fits["window_start"] + 1).to_numpy()
    if schedule.window and schedule.window >= schedule.length:
        text = (
            f"The rolling window of {schedule.window:,} is never full, since there are only "
            f"{schedule.length:,} returns. Choose a shorter window."
        )
        found.append(Note("window-too-long", text, DOUBT))
    elif schedule.window and schedule.first < schedule.window:
        text = (
            f"The rolling window of {schedule.window:,} starts with the {schedule.first:,} returns "
            "before the first forecast, and grows until it is full."
        )
        found.append(Note("growing-window", text, CAVEAT))
    if (sizes[0] + model.typical_days) * levels[0] < 2:
        text = (
            f"The first window has only {sizes[0]:,} returns: too few to place a "
            f"{100 * levels[0]:g}% quantile well."
        )
        found.append(Note("small-window", text, CAVEAT))
    return found
