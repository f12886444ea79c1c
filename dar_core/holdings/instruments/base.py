"""What every instrument does, and what passes between it and a portfolio.

a sheet's rows -> NetHolding -> Position (instrument, quantity) -> values in scenarios -> P&L
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd

from ...basics.arrays import Floats
from ...basics.notes import DOUBT, Failure, Note, Weight
from ..factors.scenarios import Moves, RiskFactor, Scenarios
from ..factors.types import PRICE
from ..holding import Holding
from .quotes import Quote

if TYPE_CHECKING:
    from .market_today import MarketToday

INSTRUMENTS: dict[str, type["Instrument"]] = {}
"""Each class by its `Instrument.kind`. A class enters when it is defined."""

_BUMP = 1e-4


class NetHolding(NamedTuple):
    """The rows of a sheet that are one position.

    Attributes
    ----------
    key
        Its key in a portfolio's ``amounts`` or ``left_out``.
    row
        The rows' terms, with their net size.
    gross
        Their size without its sign. Two derivatives of one name may differ in strike or in month, so
        those do not cancel here.
    own, stand_in
        The names of its own prices, and of the series that moves it in their place.
    instrument
        The class that values it.
    """

    key: str
    row: Holding
    gross: float
    own: str | None
    stand_in: str | None
    instrument: type["Instrument"]

    @property
    def by_duration(self) -> bool:
        """Whether its stand-in is to be a yield."""
        has_terms = bool(self.row.duration and self.stand_in) and self.row.proxy_type != PRICE
        return has_terms and self.instrument.takes_duration(self)


class Caveat(NamedTuple):
    """What a note says of one position. Those with the same ``text`` become one note.

    The ``text`` has "{}" where the positions are listed, each by its ``detail`` or else by its name.
    """

    code: str
    text: str
    weight: Weight = DOUBT
    detail: str = ""


class Position(NamedTuple):
    """An instrument, and how much of it is held.

    Attributes
    ----------
    quantity
        The size in the sheet. Where sizes are money or weights, the instrument is as much as a size of
        1 stands for.
    currency
        That of its price, even if it is hedged, or "" where that is not known.
    unit_price
        The exposure of one share, contract or unit of face value in the base, or NaN.
    quote
        Its own last price, where it is valued at that.
    is_proxied
        Whether it is an asset that another series stands for.
    """

    instrument: "Instrument"
    quantity: float
    currency: str = ""
    unit_price: float = np.nan
    quote: Quote | None = None
    is_proxied: bool = False
    caveats: tuple[Caveat, ...] = ()


class LeftOut(Exception):
    """A row cannot be valued. The text says why, and what would mend that."""

    def __init__(self, code: str, text: str) -> None:
        super().__init__(code, text)
        self.code, self.text = code, text

    def failure(self, key: str) -> Failure:
        return Failure(self.code, self.text, positions=[key])


class Instrument(ABC):
    """Something that can be held. A subclass is a frozen dataclass of its terms.

    It must define `kind`, `position`, `factors`, `value` and `exposure`. The rest have defaults, which
    are those of a derivative on the series that its row names as Proxy.

    Attributes
    ----------
    kind
        What a sheet's Kind column calls it.
    is_derivative, is_cash
        A derivative's size is not its worth. Cash in the base carries no risk, and pays for trades.
    moves_as_stand_in
        Whether a shock that names the position is a shock to the series behind it.
    in_stress
        What the stress test must say of its losses.
    """

    kind: ClassVar[str]
    is_derivative: ClassVar[bool] = True
    is_cash: ClassVar[bool] = False
    moves_as_stand_in: ClassVar[bool] = False
    in_stress: ClassVar[Note | None] = None

    def __init_subclass__(cls, **settings: Any) -> None:
        super().__init_subclass__(**settings)
        if "kind" in vars(cls):
            INSTRUMENTS[cls.kind] = cls

    @classmethod
    @abstractmethod
    def position(cls, holding: NetHolding, market: "MarketToday") -> Position | None:
        """The position that these rows hold, or None if it carries no risk. It may raise `LeftOut`."""

    @abstractmethod
    def factors(self) -> frozenset[RiskFactor]:
        """All on which its value depends."""

    @abstractmethod
    def value(self, scenarios: Scenarios) -> Floats:
        """The worth of one unit in the base, in each scenario. Today's counts towards the NAV."""

    @abstractmethod
    def exposure(self, today: Scenarios) -> float:
        """The money in one unit that counts towards the gross amount and the coverage. Never 0."""

    def delta(self, today: Scenarios) -> float:
        """What one unit makes for each 100% by which all its prices rise, to the first order.

        For an instrument that depends on no price, such as a bond, it is the exposure.
        """
        series = [factor for factor in self.factors() if factor.kind != "fx"]
        if not any(factor.kind == "price" for factor in series):
            return self.exposure(today)
        bumps = {factor.name: np.array([_BUMP, -_BUMP]) * (factor.kind == "price") for factor in series}
        moves = Moves(pd.DataFrame(bumps, range(2)), pd.DataFrame(index=range(2)))
        up, down = self.value(Scenarios(today.levels, moves))
        return float(up - down) / (2 * _BUMP)

    def exposure_beyond_model(self) -> float:
        """The money in one unit whose main risk `value` does not capture."""
        return 0.0

    @classmethod
    def has_own_prices(cls, row: Holding) -> bool:
        """Whether a series under the name of a row that is among the sizes is the row's own."""
        return True

    @classmethod
    def stand_in(cls, row: Holding, base: str | None) -> str | None:
        """The series that moves the row in place of its own prices. ``base`` is the sheet's."""
        return row.proxy

    @classmethod
    def further_factors(cls, row: Holding) -> tuple[RiskFactor, ...]:
        """The series that it needs besides its stand-in, so that they are looked for too."""
        return ()

    @classmethod
    def further_terms(cls, row: Holding) -> tuple[object, ...]:
        """What must agree, besides the fields of a `Holding`, for rows of one name to be added up."""
        return row.details

    @classmethod
    def takes_duration(cls, holding: NetHolding) -> bool:
        """Whether a Duration beside the stand-in means that the stand-in is a yield."""
        return holding.stand_in == holding.row.proxy

    @classmethod
    def label(cls, row: Holding) -> str:
        """What tells the row from another of the same name."""
        return row.kind

    @classmethod
    def may_carry_risk(cls, row: Holding) -> bool:
        """Whether a row that is not among the sizes can be a position."""
        return bool(row.size)

    @classmethod
    def exposure_by_sheet(cls, holding: NetHolding, market: "MarketToday") -> float | None:
        """The gross money in rows that are left out, or None if the sheet does not give it.

        A derivative counts at its notional, and never at its market value.
        """
        notional = holding.row.notional
        return abs(notional) * market.worth if notional and not market.in_units else None

    @classmethod
    def value_by_sheet(cls, holding: NetHolding, market: "MarketToday") -> float:
        """What rows that are left out or riskless add to the NAV, or NaN if the sheet does not say."""
        return holding.row.size * market.per_size(np.nan) if holding.row.size else 0.0


@dataclass(frozen=True)
class Linear(Instrument):
    """An instrument whose P&L in its own currency is in proportion to the move of one factor.

    Attributes
    ----------
    amount
        The exposure of one unit, in the base.
    factor, sensitivity
        The amount's return is the factor's move times the sensitivity, which is 1 for a price and minus
        the duration for a yield. Cash has no factor.
    currency
        The exchange rate to which it is exposed: None in the base, and where it is hedged.
    """

    amount: float
    factor: RiskFactor | None
    sensitivity: float
    currency: RiskFactor | None

    def factors(self) -> frozenset[RiskFactor]:
        return frozenset(filter(None, (self.factor, self.currency)))

    def exposure(self, today: Scenarios) -> float:
        return self.amount

    def delta(self, today: Scenarios) -> float:
        return self.amount

    @classmethod
    def further_terms(cls, row: Holding) -> tuple[object, ...]:
        return ()

    def profit(self, scenarios: Scenarios) -> Floats:
        """What one unit makes from its factor's move, at today's exchange rate."""
        return self.amount * self.sensitivity * scenarios.move(self.factor)
