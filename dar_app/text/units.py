"""How a series' values are named and written: returns as percent, and amounts in their own units."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from dar_core.basics.figures import amount, decimals_for, percent
from dar_core.basics.units import Units
from dar_core.market.returns import ReturnData
from dar_core.runs.assessment import Assessment
from dar_core.validation.forecasts import Forecasts


class _Words(NamedTuple):
    title: str  # Of one value, as on an axis.
    heading: str  # Of the whole series.
    plural: str  # As in "500 daily returns".
    long_losses: str  # What the VaR and ES are, as a sentence, on either side.
    short_losses: str


def _of_returns(kind: str) -> _Words:
    losses = (f"Losses of a {side} position, as {kind} returns." for side in ("long", "short"))
    return _Words("Return", f"{kind.title()} returns", "returns", *losses)


_WORDS = {
    "log": _of_returns("log"),
    "simple": _of_returns("simple"),
    "pnl": _Words(
        "P&L",
        "Profit and loss",
        "P&L figures",
        "Losses in money, in the data's own units.",
        "Losses of the opposite position, in the file's own units.",
    ),
    "levels": _Words(
        "Change",
        "Changes",
        "changes",
        "Falls of the level, in the file's own units. If you lose when it rises, as a bond does when "
        "its yield rises, take the short side.",
        "Rises of the level, in the file's own units.",
    ),
}


@dataclass(frozen=True)
class ShownUnits(Units):
    """`Units` with their words, and the ``decimals`` that show a typical amount to three digits."""

    decimals: int = 0

    @property
    def title(self) -> str:
        return self._words.title + self._whose + self.in_currency

    @property
    def heading(self) -> str:
        return self._words.heading + self._whose

    @property
    def plural(self) -> str:
        return self._words.plural

    @property
    def losses(self) -> str:
        if self.in_currency and not self.short:
            return f"Losses{self.in_currency}."
        return self._words.short_losses if self.short else self._words.long_losses

    @property
    def in_currency(self) -> str:
        """Such as " in EUR", where the values are money in a known currency."""
        return f" in {self.currency}" if self.kind == "pnl" and self.currency else ""

    @property
    def loss_factor(self) -> int:
        """What a quantile loss is multiplied by, to be read."""
        return 1 if self.in_amounts else 100

    def outcome_name(self, value: float) -> str:
        """A level rises or falls whichever side holds it."""
        if self.kind == "levels":
            return "fall" if (value < 0) != self.short else "rise"
        return "loss" if value < 0 else "gain"

    def show(self, value: float, more_digits: int = 0) -> str:
        if self.in_amounts:
            return amount(value, self.decimals + more_digits)
        return percent(value, 2 + more_digits)

    def money(self, value: float) -> str:
        """As `show`, with the currency where there is one."""
        return f"{self.show(value)} {self.currency}" if self.in_currency else self.show(value)

    @property
    def _words(self) -> _Words:
        return _WORDS.get(self.kind or "", _WORDS["log"])

    @property
    def _whose(self) -> str:
        return " of the short" if self.short else ""


def shown(units: Units, values: pd.Series) -> ShownUnits:
    return ShownUnits(**vars(units), decimals=decimals_for(float(values.abs().mean())))


def units_in(assessment: Assessment) -> ShownUnits:
    return shown(assessment.units, assessment.forecasts.outcomes)


def units_of(forecasts: Forecasts) -> ShownUnits:
    return shown(forecasts.units, forecasts.outcomes)


def units_of_data(data: ReturnData) -> ShownUnits:
    return shown(data.units, data.returns)
