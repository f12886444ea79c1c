"""The series that a shock names, whether it is held or not."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats
from ...basics.errors import DataError
from ...basics.notes import FAULT, Note
from ...basics.phrases import listed, quoted
from ...market.frequency import UNDATED
from ...market.rates import Rates
from ...market.sample import sample_returns
from ..assembly import PortfolioInputs
from ..factors.currencies import Converter
from ..factors.labels import Labels, proxy_symbol
from ..factors.lookup import TYPE_IN_DOUBT, Factors
from ..factors.series import Asset, Prices, closes_of
from ..factors.types import Need, names_a_yield
from ..positions import Positions
from .betas import Market, Track
from .wording import Shock

SP500 = "^GSPC"
_MAJORS = ("USD", "EUR", "JPY", "GBP")
_LARGEST_YIELD_MOVE, _LARGEST_RISE = 0.25, 10.0


class ShockedFactor(NamedTuple):
    """A shocked series: its ``past`` five-day moves, and its ``change`` on their scale.

    ``sets`` has the change of each of the market's own tracks that it fixes, by its place.
    """

    past: Floats
    change: float
    sets: dict[int, float]
    is_yield: bool = False
    note: Note | None = None
    faults: tuple[Note, ...] = ()


def need_of(shock: Shock) -> Need:
    """How a shocked series that is not held is read. A move in basis points makes it a yield."""
    return Need(shock.symbol, "rate" if shock.in_points or names_a_yield(shock.symbol) else "price")


class ShockedFactors:
    """``outside`` has prices beyond the recipe's, by the shocks' symbols."""

    def __init__(
        self,
        market: Market,
        recipe: PortfolioInputs,
        base: str | None,
        outside: Prices,
        ecb: Callable[[], Rates],
    ) -> None:
        self._market, self._recipe, self._base, self._outside = market, recipe, base, outside
        self._money = Converter(base or "USD", recipe.rates, lambda: recipe.ecb or ecb(), None)

    def find(self, shock: Shock) -> ShockedFactor:
        market = self._market
        if (name := held_name(shock, list(market.assets), self._recipe.positions)) is not None:
            place, is_yield = list(market.assets).index(name), market.assets[name].by_difference
            change = _change(shock, is_yield)
            # A future may know an index by one name, and an option by another.
            series = self._recipe.positions.series
            symbols = [proxy_symbol(series.get(held) or held) for held in market.assets]
            same = [
                i
                for i, asset in enumerate(market.assets.values())
                if symbols[i] == symbols[place] and asset.by_difference == is_yield
            ]
            return ShockedFactor(
                market.changes[:, place], change, dict.fromkeys(same, change), is_yield
            )
        if shock.currency:
            return self._currency(shock.currency, _change(shock, False))
        asset, note = self._not_held(shock)
        frequency = asset.frequency
        if frequency == UNDATED or (market.is_daily and frequency.period not in ("day", "period")):
            raise DataError(
                f"The prices of {quoted(shock.name)} are {frequency.adjective}, and the holdings' "
                f"{market.frequency.adjective}, so they give no betas. Give them at one frequency."
            )
        past = market.changes_of([Track.of(asset.levels, asset.by_difference)])[:, 0]
        doubts = tuple(
            doubt.about(quoted(shock.name)) for doubt in asset.warnings if doubt.weight == FAULT
        )
        return ShockedFactor(
            past, _change(shock, asset.by_difference), {}, asset.by_difference, note, doubts
        )

    def _currency(self, code: str, change: float) -> ShockedFactor:
        """A foreign one moves against the base. The base moves against all the others."""
        market = self._market
        places = {held: len(market.assets) + i for i, held in enumerate(market.codes)}
        if code in places:
            return ShockedFactor(market.changes[:, places[code]], change, {places[code]: change})
        if code == self._base and places:
            others, past = list(places), -market.changes[:, list(places.values())].mean(axis=1)
            sets = dict.fromkeys(places.values(), -change)
        else:
            is_foreign = self._base not in (None, code)
            others = [str(self._base)] if is_foreign else [one for one in _MAJORS if one != code]
            table = self._money.rates.table.reindex(columns=[code, *others])
            pairs = [(table[one] / table[code]).dropna() for one in others]
            if any(pair.empty for pair in pairs):
                raise DataError(f"There are no exchange rates for {code}. Give a file of rates.")
            past, sets = market.changes_of(map(Track.of, pairs)).mean(axis=1), {}
        text = f"{code} moves against {listed(others, 8)}."
        if self._base is None:
            text += " With no base currency nothing is converted, so it acts only through the betas."
        return ShockedFactor(past, change, sets, note=Note("shock-currency", text))

    def _not_held(self, shock: Shock) -> tuple[Asset, Note | None]:
        symbol, wanted, reason = shock.symbol, {shock.symbol: need_of(shock)}, ""
        own = closes_of(self._recipe.prices)
        label = Labels(own.keys(), {}).find(shock.name, symbol)
        for prices in ({} if label is None else {symbol: own[label]}, self._outside):
            factors = Factors(prices, wanted, {})
            if symbol in factors.assets:
                text = f"{quoted(shock.name)} is not held, and was taken to be {quoted(symbol)}."
                note = Note("shock-series", text) if symbol != shock.name else None
                return factors.lined_up([symbol], True)[0][symbol], note
            if factors.lacking[symbol].code in TYPE_IN_DOUBT:
                raise DataError(
                    f"{quoted(shock.name)} may be a price, and bp are for yields. Give its move in %. "
                    "If it is a yield, name it so in the prices, with its unit: “Bund yield (%)” or "
                    "“Bund yield (bp)”."
                )
            if len(prices):
                reason = reason or factors.lacking[symbol]
        if symbol == SP500 and not shock.in_points:
            closes = sample_returns().prices
            assert closes is not None
            text = f"The betas on the S&P 500 use the bundled sample, to {closes.index[-1]:%Y-%m-%d}."
            return Asset(closes, True, "USD", ()), Note("shock-sample", text)
        raise DataError(
            f"There are no prices for the shock to {quoted(shock.name)}. "
            f"{reason or Labels(own.keys(), {}).lacks(shock.name)} Name a holding, or add "
            f"{quoted(symbol)} to the file of prices."
        )


def held_name(shock: Shock, factors: list[str], positions: Positions) -> str | None:
    """The portfolio's own series that a shock names, by the sheet's name or by Yahoo's symbol."""
    if shock.currency and shock.name not in factors:
        return None
    if (name := Labels(factors, {}).find(shock.name, shock.symbol)) is not None:
        return str(name)
    symbols = positions.series
    by_symbol = {symbols[name]: name for name in factors if symbols.get(name)}
    if (name := by_symbol.get(Labels(by_symbol, {}).find(shock.symbol))) is not None:
        return str(name)
    moved_by = {
        line.key: line.stand_in
        for line in positions.lines
        if line.stand_in in factors and line.instrument.moves_as_stand_in and not line.by_duration
    }
    key = Labels(moved_by, {}).find(shock.name)
    return None if key is None else moved_by[key]


def _change(shock: Shock, is_yield: bool) -> float:
    name = quoted(shock.name)
    if is_yield:
        if abs(shock.move) > _LARGEST_YIELD_MOVE:
            raise DataError(
                f"The yield {name} would move by {abs(shock.move):.0%} points. Give its change in bp, "
                "or as a decimal: 0.01 is 100 bp."
            )
        return shock.move
    if shock.in_points:
        raise DataError(f"{name} counts as a price here, and bp are for yields. Give its move in %.")
    if not -1 < shock.move <= _LARGEST_RISE:
        raise DataError(
            f"{name} cannot move by {shock.move:+,.0%}. Give a fall of under 100%, or a rise of up to "
            "1,000%. As a number, a fall of 20% is -0.2."
        )
    return float(np.log1p(shock.move))
