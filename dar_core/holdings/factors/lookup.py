"""The series that positions move with, found among some prices."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import FAULT
from ...basics.phrases import quoted
from ...dar.series import FEWEST_RETURNS
from ...market.frequency import frequency_of
from ...market.omissions import Omission
from ...market.returns import ReturnData
from ...market.yahoo import fx
from ..positions import Positions
from .labels import Labels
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

_HIGHEST_YIELD = 60  # Percent. Above it are prices, and basis points.
_HIGHEST_DECIMAL, _LARGEST_DECIMAL_MOVE = 0.6, 0.0015
_TOO_FEW = (
    f"A model needs at least {FEWEST_RETURNS} returns, and there are fewer. Name an older asset as "
    "its Proxy."
)


class Factors:
    """The series that can be used, and why each of the others cannot."""

    def __init__(
        self,
        prices: Prices,
        positions: Positions,
        currencies: Mapping[Any, str],
        without: Sequence[Omission] = (),
    ) -> None:
        """``currencies`` are those of the prices, by their names or their labels.

        Of the days to go ``without``, `omitted` has those that were found, and `ended_early` the series
        that lost their last close by it.
        """
        if not isinstance(prices, pd.DataFrame | Mapping):
            raise DataError(
                "Give the prices as a DataFrame with a column for each asset, or as a series for each "
                "name. To read them from a file, use read_prices."
            )
        prices, self.symbols = closes_of(prices), positions.series
        known = Labels(prices.keys(), self.symbols)
        labels = {name: known.find(name, symbol) for name, symbol in self.symbols.items()}
        sources = {name: prices[label] for name, label in labels.items() if label is not None}
        require_same_rows(sources.values())
        self.assets: dict[str, Asset] = {}
        self.lacking: dict[str, str] = {}
        self.in_decimals: set[str] = set()
        self.omitted: set[Omission] = set()
        self.ended_early: list[str] = []
        yields, owned = positions.yields, {line.own for line in positions.lines}
        stated = {str(name).casefold(): code for name, code in currencies.items()}
        for name in self.symbols:
            if name not in sources:
                self.lacking[name] = known.lacks(name)
            elif isinstance(source := sources[name], DataError):
                self.lacking[name] = str(source)
            else:
                try:
                    source = self._without(name, labels[name], source, without, name in yields)
                    asset = self._yield(name, source) if name in yields else as_asset(name, source)
                except DataError as error:
                    if name in owned:
                        raise
                    self.lacking[name] = f"{error} For a yield, give the position's Duration."
                    if name in yields:
                        self.lacking[name] = str(error)
                    continue
                code = stated.get(name.casefold()) or stated.get(str(labels[name]).casefold())
                if len(asset.levels) <= FEWEST_RETURNS:
                    self.lacking[name] = _TOO_FEW
                elif code and not asset.currency:
                    self.assets[name] = replace(asset, currency=code)
                else:
                    self.assets[name] = asset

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

    def _yield(self, name: str, source: Any) -> Asset:
        is_read = isinstance(source, ReturnData)
        levels = source.prices if is_read else dated_values(name, source)
        if levels is None or levels.abs().median() > _HIGHEST_YIELD:
            raise DataError(
                f"{quoted(name)} does not look like a yield. Give one in percent, or leave out the "
                "Duration to use it as a price."
            )
        # A yield in percent can stay near zero for years, but its steps are a hundred times as large.
        steps = np.abs(np.diff(levels.to_numpy()))
        days = 252 / (frequency_of(levels.index).per_year or 252)
        step = steps[steps > 0].mean() / np.sqrt(days) if steps.any() else 0.0
        if levels.abs().max() < _HIGHEST_DECIMAL and step < _LARGEST_DECIMAL_MOVE:
            self.in_decimals.add(name)
        # Lesser warnings are on its log returns, which are not used.
        faults = tuple(note for note in source.warnings if note.weight == FAULT) if is_read else ()
        scale = 1 if name in self.in_decimals else 100
        return by_date(Asset(levels / scale, False, None, faults, is_yield=True))
