"""Each asset's prices, and all of them on one calendar."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import Note
from ...basics.phrases import listed, names, quoted
from ...market.frequency import INTRADAY, SEVEN_DAY, Frequency, are_eastern_midnights, frequency_of
from ...market.inputs import as_series, dates_of
from ...market.omissions import Omission, remainder
from ...market.quality import findings, some_days, weight_of_prices_at_zero
from ...market.returns import ReturnData
from ...market.suspects import is_suspect, single_days, suspects
from .scenarios import BY_DIFFERENCE, FactorKind

Prices: TypeAlias = pd.DataFrame | Mapping[Any, ReturnData | pd.Series | DataError]


@dataclass(frozen=True, eq=False)
class Asset:
    """``levels`` are its prices or, where it is not ``priced``, an index built from its returns.

    ``kind`` is that of its risk factor. A yield's levels are decimals, whatever the ``unit`` in which
    they came. ``overshoots`` has how far each day's high lay above both closes, and its low below them,
    as simple returns. ``suspects`` are as in `ReturnData`.
    """

    levels: pd.Series
    priced: bool
    currency: str | None
    warnings: tuple[Note, ...]
    kind: FactorKind = "price"
    overshoots: pd.DataFrame | None = None
    suspects: tuple[Note, ...] = ()
    unit: str = ""

    @property
    def by_difference(self) -> bool:
        return self.kind in BY_DIFFERENCE

    @cached_property
    def frequency(self) -> Frequency:
        return frequency_of(self.levels.index)

    @cached_property
    def first_day(self) -> Any:
        return self.levels.index[0]

    @cached_property
    def last_level(self) -> float:
        return float(self.levels.iloc[-1])


# Many funds hold the same series. Each becomes an asset once, and is forgotten along with its data.
_ASSETS: WeakKeyDictionary[ReturnData, Asset] = WeakKeyDictionary()


class Panel(NamedTuple):
    """Simple returns, a column for each asset. They are zero on a day when it was not ``traded``.

    ``days`` are those of the returns, after the one from which the first is measured.
    """

    returns: pd.DataFrame
    traded: pd.DataFrame
    notes: list[Note]
    days: pd.Index


def closes_of(prices: Prices) -> Prices:
    """Of a table with fields and tickers in two levels, as yfinance's, the closes: adjusted, if any."""
    if not isinstance(prices, pd.DataFrame) or prices.columns.nlevels == 1:
        return prices
    for wanted in ("adj close", "close") if prices.columns.nlevels == 2 else ():
        for level in (0, 1):
            for field in prices.columns.unique(level):
                if str(field).casefold().replace("_", " ") == wanted:
                    return prices.xs(field, axis=1, level=level)
    raise DataError(
        "The prices' columns have several levels, and none has a field named Close. Give one column "
        "for each asset."
    )


def as_asset(name: str, source: Any) -> Asset:
    """The ``name`` is only for messages."""
    if not isinstance(source, ReturnData):
        return by_date(_from_prices(name, source))
    if source not in _ASSETS:
        _ASSETS[source] = by_date(_from_data(name, source))
    return _ASSETS[source]


def by_date(asset: Asset) -> Asset:
    """A close counts by its date alone: two markets' times of day would make two days of one."""
    index = asset.levels.index
    if isinstance(index, pd.DatetimeIndex) and not index.is_normalized and asset.frequency != INTRADAY:
        beyond = None if asset.overshoots is None else _last_of_each_date(asset.overshoots)
        return replace(asset, levels=_last_of_each_date(asset.levels), overshoots=beyond)
    return asset


def _last_of_each_date(values: Any) -> Any:
    dates = values.index.normalize()
    return values.set_axis(dates)[~dates.duplicated(keep="last")]


def require_same_rows(sources: Iterable[Any]) -> None:
    """A series that was read without dates has closed up its gaps, so its rows may have shifted."""
    if len({len(s.returns) for s in sources if isinstance(s, ReturnData) and not s.dated}) > 1:
        raise DataError(
            "The prices have no dates and their series differ in length, so their days cannot be "
            "matched. Add a column of dates."
        )


def on_one_calendar(
    assets: Mapping[str, Asset], start: Any, holders: Callable[[Iterable[str]], list[str]]
) -> Panel:
    """Every day on which any asset has a price, from ``start`` on.

    A closed market keeps its last price, so its next return spans the holiday and none is lost.
    ``holders`` gives the positions that move with some of the assets, for the notes.
    """
    indexes = [asset.levels.index for asset in assets.values()]
    days = indexes[0]
    for index in indexes[1:]:
        if not index.equals(days) and days.get_indexer_for(index).min() < 0:
            days = days.union(index)
    notes = []
    every_day = [name for name, asset in assets.items() if asset.frequency == SEVEN_DAY]
    if 0 < len(every_day) < len(assets):
        days = days[days.day_of_week < 5]
        text = (
            f"Weekend moves of {names(every_day)} are counted in "
            "Monday's, since days on which the rest cannot move would make the VaR too small."
        )
        notes.append(Note("weekend-moves", text, positions=holders(every_day)))
    days = days[days >= start]
    returns = np.empty((max(len(days) - 1, 0), len(assets)), order="F")
    traded = np.empty(returns.shape, bool, order="F")
    for i, asset in enumerate(assets.values()):
        if i == 0 or not indexes[i].equals(indexes[i - 1]):
            latest = np.maximum(indexes[i].searchsorted(days, side="right") - 1, 0)
            is_new = np.diff(latest) > 0
        levels = asset.levels.to_numpy()[latest]
        returns[:, i] = np.diff(levels) if asset.by_difference else levels[1:] / levels[:-1] - 1.0
        traded[:, i] = is_new
    columns = pd.Index(list(assets), name="asset")
    tables = [pd.DataFrame(values, days[1:], columns, copy=False) for values in (returns, traded)]
    return Panel(tables[0], tables[1], notes, days)


def _from_data(name: str, data: ReturnData) -> Asset:
    if data.in_amounts:
        raise DataError(
            f"{quoted(name)} was read as {'profit and loss' if data.kind == 'pnl' else 'levels'}, on "
            "which an amount cannot be revalued. Give its prices or its returns, or "
            'choose the kind "prices".'
        )
    if data.short:
        raise DataError(f"{quoted(name)} is already a short. Give its prices, and a negative amount.")
    if data.prices is not None:
        return _with_notes_of(data, data.prices, priced=True)
    values, index = data.returns.to_numpy(), data.returns.index
    if data.kind == "simple" and values.min() <= -1:
        raise DataError(
            f"{quoted(name)} has a loss of 100% or more, on {some_days(index[values <= -1], 3)}. Check "
            "the unit of its returns, or leave that out."
        )
    growth = np.cumprod(1.0 + values) if data.kind == "simple" else np.exp(np.cumsum(values))
    step = (index[1:] - index[:-1]).min() if len(index) > 1 else pd.Timedelta(days=1)
    levels = pd.Series(np.append(1.0, growth), index.insert(0, index[0] - (step if data.dated else 1)))
    return _with_notes_of(data, levels, priced=False)


def _with_notes_of(data: ReturnData, levels: pd.Series, priced: bool) -> Asset:
    overshoots = _overshoots(data)
    return Asset(levels, priced, data.currency, data.warnings, "price", overshoots, data.suspects)


def _overshoots(data: ReturnData) -> pd.DataFrame | None:
    if data.ranges is None:
        return None
    day = np.array([data.returns, data.ranges["high"], data.ranges["low"]])
    close, high, low = day if data.kind == "simple" else np.expm1(day)
    sides = [high - np.maximum(close, 0.0), np.minimum(close, 0.0) - low]
    return pd.DataFrame(np.maximum(sides, 0.0).T, data.returns.index, ["above", "below"])


def dated_values(name: str, source: Any) -> pd.Series:
    """A bare series without its gaps, by date if it has dates."""
    prices = as_series(source, f"prices of {quoted(name)}", gaps=True)
    in_order = [days for days in dates_of(prices.index) if days.is_monotonic_increasing]
    if in_order:
        days = pd.DatetimeIndex(in_order[0]).tz_localize(None).as_unit("us")
        if _in_utc(prices.index):
            off_midnight = prices.notna().to_numpy() & (days != days.normalize())
            days = days.ceil("D") if are_eastern_midnights(days[off_midnight]) else days
        prices = prices.set_axis(days)
    elif not (prices.index.is_monotonic_increasing and prices.index.is_unique):
        prices = prices.reset_index(drop=True)
    return prices.dropna()


def _from_prices(name: str, source: Any) -> Asset:
    prices, notes = dated_values(name, source), []
    unpriced = prices.to_numpy() <= 0
    if unpriced.sum() > 0.3 * len(prices):
        raise DataError(
            f"{unpriced.mean():.0%} of the values of {quoted(name)} are at or below zero, so they are "
            "not prices. For returns, pass (1 + returns).cumprod()."
        )
    if unpriced.any():
        text = (
            f"Prices at or below zero were left out: {some_days(prices.index[unpriced])}. The loss "
            "on those days is missing from the VaR."
        )
        weight = weight_of_prices_at_zero(prices.index[unpriced], prices.index[~unpriced])
        notes.append(Note("prices-at-zero", text, weight, single_days(prices.index[unpriced])))
        prices = prices[~unpriced]
    moves = pd.Series(np.diff(np.log(prices.to_numpy())), prices.index[1:])
    if moves.to_numpy().any():
        frequency = frequency_of(prices.index)
        notes += [*findings(moves, "prices", frequency), *suspects(moves, "prices", frequency)]
    warnings = tuple(note for note in notes if note.serious)
    return Asset(prices, True, None, warnings, suspects=tuple(filter(is_suspect, notes)))


def without_days(
    name: str, source: Any, omissions: Sequence[Omission], is_yield: bool
) -> tuple[Any, set[str]]:
    """An asset's prices without these days, and those omissions that touched them, as text."""
    if isinstance(source, ReturnData):
        data = source.omitting(omissions)
        return data, set(data.days_left_out)
    levels = dated_values(name, source)
    named = np.any([omission.rows(levels.index) for omission in omissions], axis=0)
    if not named.any():
        return source, set()
    # A price of zero has no return to lose. Any that was not named stays, to be warned of.
    unpriced = (levels <= 0) & (not is_yield)
    priced = levels[~unpriced]
    moves = (priced if is_yield else np.log(priced)).diff().iloc[1:]
    left = remainder(omissions, "levels" if is_yield else "prices", moves, priced).prices
    used = {str(omission) for omission in omissions if omission.rows(levels.index).any()}
    return pd.concat([left, levels[unpriced & ~named]]).sort_index(), used


def _in_utc(index: pd.Index) -> bool:
    """Text that names any zone is read in UTC."""
    if isinstance(index, pd.DatetimeIndex):
        return str(index.tz) == "UTC"
    return len(index) > 0 and bool(re.search(r":\d\d ?(Z|UTC|\+[\d:]+)$", str(index[0])))


def require_alike(assets: Mapping[str, Asset]) -> None:
    kinds = {}
    for name, asset in assets.items():
        kinds["daily" if asset.frequency.period == "day" else asset.frequency.adjective] = name
    if len(kinds) > 1:
        found = listed([f"{quoted(name)} is {kind}" for kind, name in kinds.items()])
        raise DataError(f"The prices do not share a calendar: {found}. Give them all at one frequency.")
