"""What the values of a series are, whose side they are on, and what they come to in money."""

import math
from dataclasses import dataclass

AMOUNTS = ("pnl", "levels")  # The kinds of series that keep their own units.


@dataclass(frozen=True)
class Units:
    """How to read a series' outcomes and their forecasts.

    Attributes
    ----------
    kind
        As in `ReturnData.kind`. None is a bare series, which is taken for log returns.
    short
        Whether the values are a short position's: the asset's, with their signs turned.
    currency
        That in which the values were measured, where it is known.
    size
        The money held, on either side, where it is known.
    """

    kind: str | None = None
    short: bool = False
    currency: str | None = None
    size: float | None = None

    @property
    def in_amounts(self) -> bool:
        """Whether the values are money or changes of a level, which are never shown as percent."""
        return self.kind in AMOUNTS

    @property
    def compounding(self) -> int:
        """0 where the values add up over a horizon, 1 where they compound, -1 for a short in those."""
        if self.kind != "simple":
            return 0
        return -1 if self.short else 1

    @property
    def position(self) -> float | None:
        """The signed money that the returns are earned on. Amounts need none."""
        if self.size is None or self.in_amounts:
            return None
        return -self.size if self.short else self.size

    def money_loss(self, value: float) -> float:
        """What the holder loses at this outcome. A log return is made a simple one first."""
        # Each is taken from zero, since negating would show no position as "-0".
        if self.in_amounts:
            return 0.0 - value
        if self.position is None:
            raise ValueError("Returns become money only on a position of a known size.")
        if self.kind == "simple":
            return 0.0 - abs(self.position) * value
        return 0.0 - self.position * math.expm1(-value if self.short else value)
