"""The result of a backtest."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..basics.arrays import Floats
from ..basics.days import Day, position
from ..basics.errors import DataError
from ..basics.levels import LEVELS
from ..basics.notes import DOUBT, Note
from ..dar.fit import Fit
from ..dar.outlook import Tails
from ..market.returns import ReturnData
from ..runtime.progress import Progress
from ..validation.forecasts import Forecasts
from ..validation.verdict import DOUBTFUL_DAYS
from .contract import NO_FIT, Model
from .horizons import check_horizon, period_totals
from .intervals import Question, check_interval, interval_table
from .models.dar_family import as_dar
from .plausibility import history_warnings, lossless_exceptions, next_forecast_warnings
from .workings import Workings


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Backtest(Forecasts):
    """A model's forecasts, in the units of ``returns``, with the fits behind them.

    With a ``horizon`` above 1, a row is a period of that many days, dated by its first.

    Attributes
    ----------
    quantiles, shortfalls
        A row for each day and a column for each level; negative for a loss.
    volatility
        The forecast standard deviation of each day's return.
    next_quantiles, next_shortfalls
        By level, for the period after the last return.
    fits
        The fit behind each day's forecast: its parameters, ``loglik``, ``window_start`` and
        ``window_end``. Where ``converged`` is false the day's own fit failed, and the row is the last
        good one.
    failures
        How many fits failed.
    corrections
        In a calibrated run, each day's ``factor`` on the VaR, and that on the ``gap`` from VaR to ES.
    warnings
        What to know before relying on the run, in plain sentences.
    next_warnings
        Those of the warnings that say that the next forecast cannot be right, or rests on doubtful
        days, with the data's faults.
    """

    model: Model
    returns: pd.Series
    window: int | None
    refit_every: int
    quantile: str
    shortfalls: pd.DataFrame
    volatility: pd.Series
    next_quantiles: pd.Series
    next_shortfalls: pd.Series
    fits: pd.DataFrame
    failures: int
    corrections: pd.DataFrame | None
    next_warnings: tuple[Note, ...]
    _workings: Workings

    def __post_init__(self) -> None:
        """A model's own forecasts need no checks at the door, and are tested however bad they are."""

    @property
    def description(self) -> str:
        return self.model.description + (", calibrated" if self.calibrate else "")

    @property
    def calibrate(self) -> bool:
        return self.corrections is not None

    @property
    def realised(self) -> pd.Series:
        """The returns of the days forecast."""
        return self.outcomes

    @property
    def next_params(self) -> pd.Series:
        """The parameters behind the next forecast; empty where the model estimates none."""
        about = ["loglik", "converged", "window_start", "window_end"]
        return self._workings.made.fits.drop(columns=about).iloc[-1].astype(float).rename(None)

    @property
    def next_correction(self) -> tuple[float, float]:
        """The factors on the next VaR and on its gap to the ES. Both are 1 without calibration."""
        correction = self._workings.correction
        return (float(correction.factor[-1]), float(correction.gap[-1])) if correction else (1.0, 1.0)

    @property
    def next_change(self) -> pd.Series:
        """By level, the next quantile less the last one tested. Below zero, the VaR has risen."""
        return self.next_quantiles - self.quantiles.iloc[-1]

    def forecast(
        self, interval: float | None = None, *, progress: Progress | None = None
    ) -> pd.DataFrame:
        """The next forecast as `dar_core.forecast` gives it, with a bootstrap ``interval`` if asked."""
        check_interval(interval, self.model.has_fit)
        work = self._workings
        figures = self.next_quantiles.to_numpy(), self.next_shortfalls.to_numpy()
        table = forecast_table(self.levels, *figures, work.next_tails(1).quantiles, self.horizon)
        if interval is None:
            return table
        fit, values, options = self.fit_as_of(), self.returns.to_numpy(), work.history.options
        dynamics, since = fit.model.dynamics, work.made.fits["window_start"].iloc[-1]
        history = dynamics.problem(values[since:], 0, dynamics.drivers(values, options.ranges)[since:])
        question = Question(history, self.levels, self.horizon, options)
        correction = work.correction and work.correction.at(slice(-1, None))
        return table.join(interval_table(fit, question, interval, correction, progress))

    def next_over(self, horizon: int) -> pd.DataFrame:
        """The next ``quantile`` and ``shortfall`` at another horizon, without `over`'s past ones."""
        check_horizon(horizon, self._workings.history.options.from_mixture)
        quantiles, shortfalls, _ = self._workings.next_tails(horizon)
        return forecast_table(self.levels, quantiles, shortfalls, quantiles, 1)

    def over(self, horizon: int) -> "Backtest":
        """The same run at another horizon. Nothing is refitted."""
        return self if horizon == self.horizon else self._rebuilt(self._workings, horizon)

    def calibrated(self) -> "Backtest":
        """The run that ``calibrate=True`` gives, with no refit. It needs the standard levels."""
        if self.calibrate:
            return self
        self.require_levels(LEVELS)
        return self._rebuilt(self._workings.calibrated(), self.horizon)

    def term_structure(self, longest: int = 20) -> pd.DataFrame:
        """How the next forecast grows: the columns of `forecast`, by horizon and level."""
        check_horizon(longest, self._workings.history.options.from_mixture)
        found = {horizon: self._workings.next_tails(horizon) for horizon in range(1, longest + 1)}
        tables = {
            horizon: forecast_table(self.levels, *tails[:2], found[1].quantiles, horizon)
            for horizon, tails in found.items()
        }
        tables[1]["root_time"] = tables[1]["quantile"]
        return pd.concat(tables, names=["horizon"])

    def fit_as_of(self, day: Day | None = None) -> Fit:
        """The fit in use after the close of a day; by default, the one behind the next forecast."""
        if (model := as_dar(self.model)) is None:
            raise DataError(NO_FIT)
        work, index = self._workings, self.returns.index
        known = len(index) if day is None else min(position(index, day, after=True), len(index))
        if known < work.first:
            raise DataError("That day precedes the first fit. Choose one inside the backtest.")
        fit = work.made.fits.iloc[known - work.first]
        converged = work.made.fits["converged"].iloc[fit["window_end"] + 1 - work.first]
        restored = model.restore_fit(self.returns, work.history.options, fit, bool(converged))
        return replace(restored, kind=self.kind)

    def _rebuilt(self, work: Workings, horizon: int) -> "Backtest":
        names = "window", "refit_every", "quantile", "failures"
        return backtest_over(work, horizon, **{name: getattr(self, name) for name in names})

    @property
    def _way_to_more_forecasts(self) -> str:
        first, length = self._workings.first, len(self.returns)
        if self.window is None or first != min(self.window, length - 1):
            return super()._way_to_more_forecasts
        return (
            f"The rolling window of {self.window:,} takes up {first:,} of the {length:,} returns. "
            "Choose a shorter window."
        )

    def _row_of(self, day: Day, after: bool) -> int:
        """A position counts from the first of the ``returns``, not from the first forecast."""
        return math.ceil(
            (position(self.returns.index, day, after) - self._workings.first) / self.horizon
        )

    def __repr__(self) -> str:
        rows = "days" if self.horizon == 1 else f"periods of {self.horizon}"
        return f"<Backtest of {self.description} on {len(self.quantiles):,} {rows}>"


def with_notes_of(run: Backtest, data: ReturnData) -> Backtest:
    """The run on the same figures and doubtful days, from data with other notes, without a refit."""
    work = run._workings
    return run._rebuilt(work._replace(history=work.history.with_notes_of(data)), run.horizon)


def has_notes_of(run: Backtest, data: ReturnData) -> bool:
    history = run._workings.history
    return history.data_notes == history.with_notes_of(data).data_notes


def backtest_over(work: Workings, horizon: int, **settings: Any) -> Backtest:
    """The run that these workings give at a horizon."""
    history, levels, series = work.history, work.levels, work.history.returns
    check_horizon(horizon, history.options.from_mixture)
    outcomes = series.iloc[work.first :]
    if horizon > 1:
        outcomes = period_totals(outcomes, horizon, history.options.compounding)
    rows, days, columns = (
        horizon * np.arange(len(outcomes)),
        outcomes.index,
        pd.Index(levels, name="level"),
    )
    quantiles, shortfalls, volatility = work.tails(np.append(rows, work.last_row), horizon)
    fits = work.made.fits.iloc[rows].set_axis(days)
    on_days = work.doubtful_days(Tails(quantiles[-1], shortfalls[-1], volatility[-1]), horizon)
    doubts = [
        *history.faults,
        *next_forecast_warnings(history, quantiles[-1], shortfalls[-1], levels, horizon),
        *(note for note in on_days if note.code == DOUBTFUL_DAYS),
    ]
    warnings = (
        *work.warnings,
        *doubts,
        *(note for note in on_days if note.code != DOUBTFUL_DAYS),
        *history_warnings(history, quantiles[:-1], levels),
        *lossless_exceptions(outcomes.to_numpy(), quantiles[:-1], levels),
    )
    return Backtest(
        kind=history.units.kind,
        short=history.units.short,
        horizon=horizon,
        outcomes=outcomes,
        name=work.model.name,
        model=work.model,
        returns=series,
        quantiles=pd.DataFrame(quantiles[:-1], days, columns),
        shortfalls=pd.DataFrame(shortfalls[:-1], days, columns),
        volatility=pd.Series(volatility[:-1], days, name="volatility"),
        next_quantiles=pd.Series(quantiles[-1], columns),
        next_shortfalls=pd.Series(shortfalls[-1], columns),
        fits=fits.assign(**{end: series.index[fits[end]] for end in ("window_start", "window_end")}),
        corrections=pd.DataFrame(work.correction.at(rows)._asdict(), days) if work.correction else None,
        warnings=tuple(sorted(warnings, key=lambda note: note.weight < DOUBT)),
        next_warnings=tuple(doubts),
        data_notes=history.data_notes,
        _workings=work,
        **settings,
    )


def forecast_table(
    levels: tuple[float, ...], quantiles: Floats, shortfalls: Floats, one_period: Floats, horizon: int
) -> pd.DataFrame:
    table = pd.DataFrame(
        {"quantile": quantiles, "shortfall": shortfalls}, pd.Index(levels, name="level")
    )
    return table if horizon == 1 else table.assign(root_time=math.sqrt(horizon) * one_period)
