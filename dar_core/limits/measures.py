"""A fund's limits, and how much of each is used."""

from dataclasses import dataclass
from typing import NamedTuple

from ..basics.phrases import level_name

MEASURES = {"var": "VaR", "es": "ES", "stress": "Worst stress loss", "relative_var": "Relative VaR"}
LEVEL = 0.01


@dataclass(frozen=True)
class Limit:
    """``most`` is money, or a share ``of_value``. For a relative VaR it is a ratio."""

    measure: str
    most: float
    of_value: bool = False
    level: float = LEVEL
    horizon: int = 1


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
    if measure == "stress":
        return MEASURES[measure]
    days = f" over {horizon} days" if horizon > 1 else ""
    return f"{MEASURES[measure]} at {level_name(level)}{days}"
