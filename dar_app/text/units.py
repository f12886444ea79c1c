"""How a series' values are named and written: returns as percent, and amounts in their own units."""

from typing import NamedTuple

import pandas as pd

from dar_core.basics.units import AMOUNTS
from dar_core.market.returns import ReturnData
from dar_core.validation.forecasts import Forecasts

from .formats import amount, decimals_for, percent


class Units(NamedTuple):
    title: str  # Of one value, as on an axis.
    heading: str  # Of the whole series.
    plural: str  # As in "500 daily returns".
    losses: str  # What the VaR and ES are, as a sentence.
    decimals: int | None = None  # Of an amount. Returns have none: they are shown as percent.
    loss: str = "loss"  # What one outcome below zero is called, and one above it.
    gain: str = "gain"

    @property
    def in_amounts(self) -> bool:
        return self.decimals is not None

    @property
    def loss_factor(self) -> int:
        """What a quantile loss is multiplied by, to be read."""
        return 1 if self.in_amounts else 100

    def show(self, value: float, more_digits: int = 0) -> str:
        if self.decimals is None:
            return percent(value, 2 + more_digits)
        return amount(value, self.decimals + more_digits)


_LOG = Units("Return", "Log returns", "returns", "Losses of a long position, as log returns.")
_UNITS = {
    "simple": Units(
        "Return", "Simple returns", "returns", "Losses of a long position, as simple returns."
    ),
    "pnl": Units("P&L", "Profit and loss", "P&L figures", "Losses in money, in the data's own units."),
    "levels": Units(
        "Change",
        "Changes",
        "changes",
        "Falls of the level, in the file's own units. If you lose when it rises, as a bond does when "
        "its yield rises, take the short side.",
        loss="fall",
        gain="rise",
    ),
}


def _of_a_short(units: Units, kind: str | None) -> Units:
    short = units._replace(title=f"{units.title} of the short", heading=f"{units.heading} of the short")
    if kind == "levels":
        losses = "Rises of the level, in the file's own units."
        return short._replace(losses=losses, loss=units.gain, gain=units.loss)
    if kind == "pnl":
        return short._replace(losses="Losses of the opposite position, in the file's own units.")
    return short._replace(losses=units.losses.replace("a long position", "a short position"))


def units_for(kind: str | None, values: pd.Series, short: bool) -> Units:
    """An amount gets enough decimals to show a typical one to three digits."""
    units = _UNITS.get(kind or "", _LOG)
    if short:
        units = _of_a_short(units, kind)
    if kind not in AMOUNTS:
        return units
    return units._replace(decimals=decimals_for(float(values.abs().mean())))


def units_of(run: Forecasts) -> Units:
    return units_for(run.kind, run.outcomes, run.short)


def units_of_data(data: ReturnData) -> Units:
    return units_for(data.kind, data.returns, data.short)
