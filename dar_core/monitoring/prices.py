"""The prices and rates that a workspace's funds share. Each is got once, and cut to the day."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..basics.errors import DataError
from ..holdings.assembly import PortfolioInputs
from ..holdings.positions import Positions
from ..holdings.stress.shocked_factors import SP500
from ..market.rates import Rates
from ..market.returns import ReturnData
from ..market.sample import sample_returns
from ..runs import outside
from ..runs.loader import Loader, Watch
from ..runs.spec import Spec
from .calendar import DAY
from .funds import Fund, placed, source_of

_UNDATED = "The daily run needs daily closes with their dates. Give a file of those."


class Market:
    def __init__(self, folder: Path, watch: Watch) -> None:
        self._folder, self._watch = folder, watch
        self._loaders: dict[Any, Loader] = {}
        self._ecb = Loader(watch)
        self._rates: Rates | None = None
        self._cuts: dict[int, tuple[Any, pd.Timestamp, Any]] = {}

    def whole(self, spec: Spec) -> PortfolioInputs:
        """With every price that there is, later ones too."""
        spec = placed(replace(spec, until=None), self._folder)
        recipe = self._loader(spec).recipe(source_of(spec), spec)
        return replace(recipe, ecb=self._rates)

    def benchmark(self, fund: Fund, positions: Positions) -> PortfolioInputs:
        recipe = self.whole(replace(fund, value=None).spec(positions))
        if fund.prices == "sample" and list(positions.sizes) == [SP500]:
            return replace(recipe, prices={SP500: self._sample_index})
        return recipe

    def shocked(self, spec: Spec, day: pd.Timestamp) -> dict[str, Any]:
        """The series that the Spec's shocks name and its positions do not."""
        spec = placed(replace(spec, until=None), self._folder)
        source, loader = source_of(spec), self._loader(spec)
        shocks = list(outside.not_among(spec, list(source.positions.series), source.positions))
        if source.prices == "yahoo":
            found = loader.prices(source, {shock.symbol: shock.symbol for shock in shocks}, spec)[1]
        else:
            found = loader.shocked(shocks, spec)
        return self._each_until(found, day)

    def until(self, recipe: PortfolioInputs, day: pd.Timestamp) -> PortfolioInputs:
        return replace(recipe, prices=self._each_until(recipe.prices, day), period=(None, day))

    def rates(self) -> Rates:
        """The ECB is asked only once some fund has turned out to need it. Later recipes have them."""
        self._rates = self._ecb.ecb()
        return self._rates

    @cached_property
    def _sample_index(self) -> ReturnData:
        return sample_returns()

    def _loader(self, spec: Spec) -> Loader:
        return self._loaders.setdefault(source_of(spec).prices, Loader(self._watch))

    def _each_until(self, prices: Mapping[str, Any], day: pd.Timestamp) -> dict[str, Any]:
        """Funds get the very same cut, so what is worked out from it is worked out once."""
        for whole in prices.values():
            if id(whole) not in self._cuts or self._cuts[id(whole)][1] != day:
                self._cuts[id(whole)] = whole, day, _until(whole, day)
        return {name: self._cuts[id(whole)][2] for name, whole in prices.items()}


def require_daily(pnl: ReturnData) -> None:
    if not pnl.dated or pnl.frequency.period != "day":
        raise DataError(_UNDATED)


def closes_around(recipe: PortfolioInputs, day: pd.Timestamp) -> pd.DataFrame:
    """For each series that has prices, its ``last`` close up to the day, and its ``next``, or NaT."""
    found, midnight = {}, (day + DAY).to_datetime64()
    for name, whole in recipe.prices.items():
        if isinstance(whole, DataError):
            continue
        index = whole.returns.index if isinstance(whole, ReturnData) else whole.index
        if not isinstance(index, pd.DatetimeIndex):
            raise DataError(_UNDATED)
        stop = (days := index.to_numpy()).searchsorted(midnight.astype(days.dtype))
        found[name] = [days[i] if 0 <= i < len(days) else None for i in (stop - 1, stop)]
    table = np.array(list(found.values()), "M8[D]").reshape(-1, 2)
    return pd.DataFrame(table, list(found), ["last", "next"], "M8[us]")


def _until(whole: Any, day: pd.Timestamp) -> Any:
    if isinstance(whole, pd.Series):
        return whole.loc[:day]
    if isinstance(whole, DataError):
        return whole
    try:
        cut = whole if whole.returns.index[-1] <= day else whole.between(None, day)
    except DataError as error:
        return error
    cut = replace(cut, preview=None)  # Nobody reads it here, and it is slow to send to a worker.
    _ = cut.notes  # They are kept with the data, so no worker has to find them again.
    return cut
