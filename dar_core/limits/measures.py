"""The measures on which a fund can have a limit. A new one is one entry in `MEASURES`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from ..basics.phrases import level_name
from ..holdings.analytics.relative import relative_var
from ..holdings.book import Portfolio
from ..market.returns import ReturnData
from ..risk.result import Backtest

LEVEL = 0.01


@dataclass(frozen=True)
class Limit:
    """``most`` is money, or a share ``of_value``. For a relative VaR it is a ratio."""

    measure: str
    most: float
    of_value: bool = False
    level: float = LEVEL
    horizon: int = 1


class Measured(Protocol):
    """A fund at one close. What cannot be had raises `DataError`, and leaves its limit unchecked."""

    book: Portfolio
    run: Backtest

    @property
    def nav(self) -> float:
        """It is positive."""

    @property
    def worst_stress_loss(self) -> float: ...

    @property
    def benchmark(self) -> tuple[ReturnData, float]:
        """Its P&L, and the value on which that is made."""


class Measure(NamedTuple):
    """``figure`` gives what is held against a limit's maximum: a positive loss, or a ratio."""

    name: str
    figure: Callable[[Measured, Limit], float]
    is_money: bool = True
    has_level: bool = True


def _tail(column: str) -> Callable[[Measured, Limit], float]:
    return lambda fund, limit: -float(fund.run.next_over(limit.horizon).at[limit.level, column])


def _relative_var(fund: Measured, limit: Limit) -> float:
    benchmark, its_value = fund.benchmark
    return relative_var(fund.book.pnl, benchmark, limit.level, limit.horizon) * its_value / fund.nav


MEASURES = {
    "var": Measure("VaR", _tail("quantile")),
    "es": Measure("ES", _tail("shortfall")),
    "stress": Measure("Worst stress loss", lambda fund, _: fund.worst_stress_loss, has_level=False),
    "relative_var": Measure("Relative VaR", _relative_var, is_money=False),
}


class Utilisation(NamedTuple):
    """One limit on one day. ``figure`` and ``maximum`` are money, or ratios for a relative VaR.

    Either is None where it could not be known. Unless nothing is at risk, so are `used` and `breached`.
    """

    measure: str
    level: float
    horizon: int
    figure: float | None
    maximum: float | None

    @property
    def used(self) -> float | None:
        if self.figure == 0:
            return 0.0
        return None if self.figure is None or self.maximum is None else self.figure / self.maximum

    @property
    def breached(self) -> bool | None:
        return None if self.used is None else self.used > 1

    @property
    def name(self) -> str:
        return limit_name(self.measure, self.level, self.horizon)


def limit_name(measure: str, level: float, horizon: int) -> str:
    name = MEASURES[measure].name
    if not MEASURES[measure].has_level:
        return name
    days = f" over {horizon} days" if horizon > 1 else ""
    return f"{name} at {level_name(level)}{days}"
