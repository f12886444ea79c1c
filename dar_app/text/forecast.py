"""The next forecast, as rows of text and in sentences."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from dar_core.basics.figures import amount
from dar_core.basics.phrases import count, level_name, listed, quoted
from dar_core.market.frequency import frequency_of
from dar_core.risk.result import Backtest
from dar_core.validation.forecasts import Forecasts

from ..sections import Outlook
from .formats import day
from .units import ShownUnits

INTERVAL_NOTE = "The interval measures the error of estimation, not that of a wrong model."


def horizon_name(run: Backtest) -> str:
    """Such as "day", or "10 days"."""
    period = frequency_of(run.returns.index).period
    return period if run.horizon == 1 else count(run.horizon, period)


def forecast_title(run: Backtest) -> str:
    index = run.returns.index
    after = day(index[-1]) if isinstance(index, pd.DatetimeIndex) else "the last observation"
    return f"Forecast for the {horizon_name(run)} after {after}"


def last_period(forecasts: Forecasts, levels: Sequence[float], units: ShownUnits) -> str:
    """What the last period tested brought, and whether it was an exception, on each P&L."""
    last, other = forecasts.outcomes.index[-1], forecasts.beside
    subject = f"The last {forecasts.period}, {day(last)},"
    if forecasts.horizon > 1:
        subject = f"The last whole period, from {day(last)},"
    if other is None:
        return f"{subject} {_outcome_on(forecasts, last, levels, units)}."
    return (
        f"On {quoted(forecasts.outcome_name)}, {subject[0].lower()}{subject[1:]} "
        f"{_outcome_on(forecasts, last, levels, units)}. On {quoted(other.outcome_name)}, it "
        f"{_outcome_on(other, last, levels, units)}."
    )


def _outcome_on(forecasts: Forecasts, when: Any, levels: Sequence[float], units: ShownUnits) -> str:
    if when not in forecasts.outcomes.index:
        return "has no figure"
    row = forecasts.outcomes.index.get_indexer_for([when])[-1]
    outcome, hits = float(forecasts.outcomes.iloc[row]), forecasts.exceptions.iloc[row]
    result = f"a {units.outcome_name(outcome)} of {units.money(abs(outcome))}"
    if beyond := [level_name(level) for level in levels if hits.get(level)]:
        return f"was an exception: {result} went beyond the VaR at {listed(beyond)}"
    return f"brought {result}, and was no exception"


def change_text(change: float, units: ShownUnits) -> str:
    """A change of the quantile as one of the VaR, with its sign."""
    size = units.show(abs(change))
    if size == units.show(0.0):
        return "No change"
    return ("+" if change < 0 else "−") + size.replace("%", " points")


def change_basis(run: Backtest) -> str:
    """What the next forecast is set beside. Over a horizon, the last one tested may be weeks old."""
    if run.horizon == 1:
        return f"the {run.period} before"
    return f"that for {day(run.outcomes.index[-1])}"


def log_note(units: ShownUnits, quantile: float) -> str:
    """Why the money is not the position times the percentage."""
    if not units.position or units.kind == "simple":
        return ""
    share = units.money_loss(quantile) / abs(units.position)
    return f"A log return of {units.show(-quantile)} costs {units.show(share)} of the position."


def interval_text(row: pd.Series, column: str, units: ShownUnits) -> str:
    return f"{units.show(-row[f'{column}_high'])} to {units.show(-row[f'{column}_low'])}"


def forecast_rows(outlook: Outlook) -> list[list[str]]:
    """The VaR and ES as positive losses, with a column for each level."""
    table, units, run = outlook.assessment.next_forecast, outlook.units, outlook.run
    interval, rows = outlook.assessment.spec.interval, []
    for name, column in (("VaR", "quantile"), ("ES", "shortfall")):
        rows.append([name, *(units.money(-value) for value in table[column])])
        if units.position is not None:
            losses = table[f"{name.lower()}_amount"]
            rows.append([f"{name} on {amount(units.position)}", *map(amount, losses)])
        if interval and f"{column}_low" in table:
            ends = (interval_text(row, column, units) for _, row in table.iterrows())
            rows.append([f"{name}, {level_name(interval)} interval", *ends])
    changes = (change_text(change, units) for change in run.next_change)
    rows.append([f"VaR, change from {change_basis(run)}", *changes])
    if "root_time" in table:
        rows.append(["VaR by the square root of time", *(units.show(-q) for q in table["root_time"])])
    return rows


def horizon_note(run: Backtest) -> str:
    if run.horizon == 1:
        return ""
    return (
        f"To reach {horizon_name(run)}, {run.model.name} {run.model.horizon_rule}. The backtest uses "
        "periods that do not overlap, each dated by its start, and the supervisors' one-day counts do "
        "not apply to them."
    )


def calibration_note(run: Backtest) -> str:
    if not run.calibrate:
        return ""
    factor, gap = run.next_correction
    return (
        f"Calibration multiplies the model's next VaR by {factor:.2f}, and the gap from VaR to ES by a "
        f"further {gap:.2f}. It steers the long-run count of exceptions, so passing the tests of the "
        "count says little. The tests for clusters, and the loss, still tell."
    )


def forecast_notes(outlook: Outlook) -> str:
    assessment, run = outlook.assessment, outlook.run
    interval = INTERVAL_NOTE if "quantile_low" in assessment.next_forecast else assessment.no_interval
    last = last_period(run, run.levels, outlook.units)
    notes = outlook.units.losses, last, interval, horizon_note(run), calibration_note(run)
    return " ".join(filter(None, notes))
