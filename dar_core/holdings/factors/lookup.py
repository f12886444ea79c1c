"""The series that positions move with, found among some prices."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import FAULT, Failure
from ...basics.phrases import quoted
from ...dar.series import FEWEST_RETURNS
from ...market.omissions import Omission
from ...market.returns import ReturnData
from ...market.yahoo import YahooError, fx
from . import types
from .labels import Labels, is_without_exchange
from .scenarios import BY_DIFFERENCE
from .series import (
    Asset,
    Prices,
    as_asset,
    by_date,
    closes_of,
    dated_values,
    require_same_rows,
    without_days,
)
from .types import Need

_TOO_FEW = Failure(
    "too-few-prices",
    f"A model needs at least {FEWEST_RETURNS} returns, and there are fewer. Name an older asset as its "
    "Proxy.",
)
# Whoever reports this names the series. Without the name, it is one reason for many positions.
_UNKNOWN_TICKER = Failure(
    "no-prices", "Yahoo has no prices for such a ticker. Check its spelling and suffix."
)
TYPE_IN_DOUBT = ("factor-type-unknown", "factor-unit-unknown")
_SAY_WHICH = "in a Proxy type column"


class Factors:
    """The series that can be used, and why each of the others cannot.

    Attributes
    ----------
    assets, lacking
        Each series that is needed is in one of the two, under its name.
    unit_assumed
        The yields that were read in decimals, though nobody said so.
    without_exchange
        The series that were found under a bare ticker, though their symbol names an exchange.
    omitted, ended_early
        Those of the days to leave out that were found, and the series that lost their last close by it.
    """

    def __init__(
        self,
        prices: Prices,
        needs: Mapping[str, Need],
        currencies: Mapping[Any, str],
        without: Sequence[Omission] = (),
    ) -> None:
        """``currencies`` are those of the prices, by their names or their labels."""
        if not isinstance(prices, pd.DataFrame | Mapping):
            raise DataError(
                "Give the prices as a DataFrame with a column for each asset, or as a series for each "
                "name. To read them from a file, use read_prices."
            )
        prices, self.symbols = closes_of(prices), {name: need.symbol for name, need in needs.items()}
        known = Labels(prices.keys(), self.symbols)
        labels = {name: known.find(name, symbol) for name, symbol in self.symbols.items()}
        sources = {name: prices[label] for name, label in labels.items() if label is not None}
        require_same_rows(sources.values())
        self.assets: dict[str, Asset] = {}
        self.lacking: dict[str, Failure] = {}
        self.unit_assumed: set[str] = set()
        self.without_exchange: set[str] = set()
        self.omitted: set[Omission] = set()
        self.ended_early: list[str] = []
        stated = {str(name).casefold(): code for name, code in currencies.items()}
        for name, need in needs.items():
            if name not in sources:
                self.lacking[name] = Failure("no-prices", known.lacks(name))
            elif isinstance(
                asset := self._read(name, labels[name], sources[name], need, without), Failure
            ):
                self.lacking[name] = asset
            else:
                code = stated.get(name.casefold()) or stated.get(str(labels[name]).casefold())
                self.assets[name] = (
                    replace(asset, currency=code) if code and not asset.currency else asset
                )
                if is_without_exchange(need.symbol, labels[name], getattr(sources[name], "name", "")):
                    self.without_exchange.add(name)

    def _read(
        self, name: str, label: Any, source: Any, need: Need, without: Sequence[Omission]
    ) -> Asset | Failure:
        if isinstance(source, YahooError) and source.cause == "ticker" and need.symbol == name:
            return _UNKNOWN_TICKER
        if isinstance(source, DataError):
            return Failure("no-prices", str(source))
        is_rate = need.kind in BY_DIFFERENCE
        try:
            source = self._without(name, label, source, without, is_rate)
            asset = self._yield(name, source, need) if is_rate else as_asset(name, source)
        except DataError as error:
            if need.is_held:
                raise
            way_out = "" if is_rate else " For a yield, give the position's Duration."
            return Failure("unusable-prices", f"{error}{way_out}")
        if isinstance(asset, Failure):
            return asset
        if len(asset.levels) <= FEWEST_RETURNS:
            return _TOO_FEW
        return asset if asset.kind == need.kind else replace(asset, kind=need.kind)

    def _yield(self, name: str, source: Any, need: Need) -> Asset | Failure:
        """Where its type or its unit is in doubt, the failure asks for it."""
        is_read = isinstance(source, ReturnData)
        if (levels := source.prices if is_read else dated_values(name, source)) is None:
            raise DataError(f"{quoted(name)} came as returns. Give the yield itself, in percent.")
        if not need.stated and types.may_be_a_price(name, levels):
            return Failure(
                "factor-type-unknown",
                f"{quoted(name)} may be a yield or a fund's price. Write “yield” or “price” "
                f"{_SAY_WHICH}.",
            )
        if (unit := types.stated_unit(name, need.stated)) is None:
            if (unit := types.unit_by_moves(levels)) is None:
                return Failure(
                    "factor-unit-unknown",
                    f"{quoted(name)} moves too much for a yield in percent. Write “yield in basis "
                    f"points”, “yield in percent” or “price” {_SAY_WHICH}.",
                )
            if unit != types.PERCENT:
                self.unit_assumed.add(name)
        # Lesser warnings are on its log returns, which are not used.
        faults = tuple(note for note in source.warnings if note.weight == FAULT) if is_read else ()
        return by_date(
            Asset(levels / types.PER_DECIMAL[unit], False, None, faults, need.kind, unit=unit)
        )

    def lined_up(self, names: list[str], beside_rates: bool) -> tuple[dict[str, Asset], list[str]]:
        """These series, and which of them are Yahoo's exchange rates that were moved back a day."""
        assets = {name: self.assets[name] for name in names}
        late = [
            name
            for name, asset in assets.items()
            if fx.is_fx(self.symbols[name] or name)
            and asset.frequency.period == "day"
            and asset.levels.index[-1] >= fx.LATE_FROM
        ]
        if len(late) == len(assets) and not beside_rates:
            return assets, []
        for name in late:
            kept = tuple(note for note in assets[name].warnings if note.code != "fx-day-late")
            assets[name] = replace(assets[name], levels=fx.lined_up(assets[name].levels), warnings=kept)
        return assets, late

    def _without(
        self, name: str, label: Any, source: Any, omissions: Sequence[Omission], is_yield: bool
    ) -> Any:
        spellings = {"", *(str(text).casefold() for text in (name, self.symbols[name] or name, label))}
        own = {
            omission: omission._replace(asset="")
            for omission in omissions
            if omission.asset.casefold() in spellings
        }
        if not own:
            return source
        left, used = without_days(name, source, list(set(own.values())), is_yield)
        self.omitted |= {omission for omission, days in own.items() if str(days) in used}
        ends = [
            (each.returns if isinstance(each, ReturnData) else dated_values(name, each)).index[-1:]
            for each in (source, left)
        ]
        if not ends[0].equals(ends[1]):
            self.ended_early.append(name)
        return left
