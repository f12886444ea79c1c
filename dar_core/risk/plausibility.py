"""Forecasts that cannot be right, or that rest on doubtful data, in plain sentences."""

import numpy as np

from ..basics.arrays import Floats
from ..basics.notes import CAVEAT, DOUBT, FAULT, Note
from ..basics.phrases import count, level_name, listed
from ..dar.prior import frequency_doubts
from ..market.inputs import wanders
from ..validation.scores import is_exception
from .history import History

_FAR_BEYOND = 3.0
_RECENT = 10


def next_forecast_warnings(
    history: History, quantiles: Floats, shortfalls: Floats, levels: tuple[float, ...], horizon: int = 1
) -> list[Note]:
    """What is wrong with the forecast for the next period. It must be shown beside that forecast."""
    found, worst = [], history.returns.min() * horizon**0.5
    if _is_share_of_position(history):
        for name, values in (("VaR", quantiles), ("ES", shortfalls)):
            if beyond := [level_name(level) for level, x in zip(levels, values, strict=True) if x < -1]:
                text = (
                    f"The next {name} at {listed(beyond)} is a loss of over 100%, which a long "
                    "position cannot suffer. Do not use it: check the latest returns and their unit."
                )
                found.append(Note("loss-over-all", text, FAULT))
                break
    if gains := [
        level_name(level) for level, x in zip(levels, quantiles, strict=True) if x >= 0 and level < 0.25
    ]:
        text = f"The next VaR at {listed(gains)} is no loss at all."
        if _always_gains(history.returns.to_numpy()):
            cause = "The series has never lost, so its past cannot show what it may lose."
            found.append(Note("never-lost", f"{text} {cause}", FAULT))
        else:
            advice = "Do not use it: check the latest returns for a jump or for stale prices."
            found.append(Note("no-loss", f"{text} {advice}", FAULT))
    if not found and -quantiles[0] > _FAR_BEYOND * max(-worst, 0.0) > 0:
        text = (
            f"The next VaR at {level_name(levels[0])} is {quantiles[0] / worst:,.0f} times the "
            "worst loss in the data. Check the latest returns for a bad tick before you use it."
        )
        found.append(Note("far-beyond-worst", text, FAULT))
    if history.model.needs_ranges and (missing := _missing_ranges(history.options.ranges)):
        found.append(Note("recent-ranges-missing", missing, FAULT))
    if history.model.typical_days:
        found += frequency_doubts(history.frequency)
    return found


def history_warnings(history: History, quantiles: Floats, levels: tuple[float, ...]) -> list[Note]:
    """What is wrong with the series, or with the forecasts for its past days."""
    found, lowest = [], level_name(levels[0])
    is_cash = _always_gains(history.returns.to_numpy()) and history.units.kind in ("simple", "log")
    if is_cash:
        return []  # Its returns wander and its VaR is a gain, which the next forecast's warning says.
    if gains := int(np.sum(quantiles[:, 0] >= 0)):
        text = (
            f"On {count(gains, 'day')} the {lowest} VaR is no loss at all. Check that the series holds "
            "returns, and that its prices are not stale."
        )
        found.append(Note("past-no-loss", text, CAVEAT))
    if _is_share_of_position(history) and (beyond := int(np.sum(quantiles[:, 0] < -1))):
        text = (
            f"On {count(beyond, 'day')} the {lowest} VaR is a loss of over 100%, which a long position "
            "cannot suffer."
        )
        found.append(Note("past-loss-over-all", text, CAVEAT))
    if wanders(history.returns):
        text = (
            "Each value is close to the last, as with prices, rates or a running total of profit and "
            "loss. If that is what they are, forecast their changes instead."
        )
        found.append(Note("not-returns", text, CAVEAT))
    return found


def lossless_exceptions(outcomes: Floats, quantiles: Floats, levels: tuple[float, ...]) -> list[Note]:
    """Where a VaR is a gain, a day without a loss can be an exception, and the verdict counts it."""
    counts = (is_exception(outcomes[:, None], quantiles) & (outcomes >= 0)[:, None]).sum(axis=0)
    counts[np.array(levels) >= 0.25] = 0  # So near the median, a gain is a proper forecast.
    if not counts[worst := int(counts.argmax())] or _always_gains(outcomes):
        return []
    gains, lossless = int(np.sum(quantiles[:, worst] > 0)), int(counts[worst])
    text = (
        f"The {level_name(levels[worst])} VaR is a gain on {count(gains, 'day')}, so its exceptions "
        f"include {count(lossless, 'day')} without a loss, and the verdict counts those. Check whether "
        "the price often stands still, as an illiquid one does."
    )
    return [Note("exceptions-without-loss", text, DOUBT)]


def _always_gains(returns: Floats) -> bool:
    """As cash does. A price that stands still has many returns of zero instead."""
    return bool(returns.min(initial=0.0) >= 0 and np.mean(returns > 0) > 0.8)


def _missing_ranges(ranges: Floats | None) -> str:
    """The closes imply a range of about half the real one, which lowers a range-driven forecast."""
    if ranges is None:
        return ""
    missing = np.isnan(ranges[:, 0])
    recent = missing[-_RECENT:]
    if recent.mean() - missing.mean() < 0.35:
        return ""
    return (
        f"{recent.sum()} of the last {len(recent)} periods have no usable high and low, so the next "
        "VaR may be too small. Complete them, or use the extended model."
    )


def _is_share_of_position(history: History) -> bool:
    """Whether -1 is the loss of everything. A bare series with no such loss is taken as decimals."""
    if history.units.kind is None:
        return bool(history.returns.min() >= -1 and history.returns.abs().median() < 0.15)
    return history.units.kind == "simple" and not history.units.short
