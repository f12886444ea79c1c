"""The past moves of a portfolio's series and currencies, on one calendar."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import DOUBT, REMARK, Note
from ...basics.phrases import count, names
from ...dar.series import FEWEST_RETURNS
from ...market.frequency import label
from . import filling, notes
from .currencies import Converter
from .lookup import Factors
from .scenarios import Moves, RiskFactor
from .series import Asset, Panel, on_one_calendar, require_alike

_A_YEAR = 250


@dataclass(frozen=True, eq=False)
class History:
    """What the market did.

    Attributes
    ----------
    assets
        Each factor, with its real levels on its own whole calendar.
    rates
        The money in the base that one unit of each foreign currency was worth, on the rates' own days.
    moves
        Those of the days in the portfolio's history, whether real or filled.
    filled
        How many of each young factor's first moves were made up.
    sizes
        The gross money that moves with each factor.
    holders
        The positions that depend on each risk factor.
    """

    assets: Mapping[str, Asset]
    rates: pd.DataFrame
    moves: Moves
    filled: pd.Series
    sizes: pd.Series
    holders: Mapping[RiskFactor, Sequence[str]]
    _base: str | None
    _panel: Panel
    _notes: tuple[Note, ...]

    def traded(self, table: pd.DataFrame) -> pd.DataFrame:
        """Whether each position of `Exposures.table` had a new price or exchange rate on each day."""
        found = self._panel.traded.reindex(columns=table["factor"], fill_value=False)
        found = found.set_axis(table.index, axis=1)
        if self.moves.currencies.empty:
            return found
        moved = (self.moves.currencies != 0).reindex(columns=table["currency"], fill_value=False)
        return pd.DataFrame(found.to_numpy(bool) | moved.to_numpy(bool), found.index, found.columns)

    def holders_of(self, series: Iterable[str]) -> list[str]:
        """The positions that move with any of these series."""
        return _holders_of(series, self.assets, self.holders)

    def notes(self, pnl: pd.Series) -> list[Note]:
        if not self.assets:
            return list(self._notes)
        return [
            *self._notes,
            *notes.closing_times(self.assets, self._panel, self.sizes, pnl, self._base),
            *notes.closed_days(self._panel, self.holders_of),
            *notes.of_assets(self.assets, self.sizes, self.holders_of),
        ]


def history_of(
    holders: Mapping[RiskFactor, Sequence[str]],
    notionals: pd.Series,
    factors: Factors,
    money: Converter,
    fill: bool,
    since: pd.Timestamp | None,
) -> History:
    """A day on which only exchange rates move is no day of its own, unless all that is held is cash."""
    codes = sorted(
        factor.name for factor in holders if factor.kind == "fx" and money.is_foreign(factor.name)
    )
    exposed = {code: holders[RiskFactor("fx", code)] for code in codes}
    gross = notionals.abs().to_dict()
    sizes = pd.Series(
        {
            factor.name: sum(gross[key] for key in keys)
            for factor, keys in holders.items()
            if factor.kind != "fx"
        },
        dtype=float,
    )
    assets, late = factors.lined_up(list(sizes.index), bool(codes))
    holders_of = partial(_holders_of, assets=assets, holders=holders)
    rates = money.levels(codes)
    if assets:
        require_alike(assets)
        latest = max(asset.first_day for asset in assets.values())
        start, remarks = _start(
            assets, filling.first_day(assets, sizes) if fill else latest, exposed, money
        )
        panel = on_one_calendar(assets, start, holders_of)
    else:
        days, remarks = rates.loc[money.first_day(codes)[0] :].loc[since : money.last_day].index, []
        panel = Panel(pd.DataFrame(index=days[1:]), pd.DataFrame(index=days[1:]), [], days)
    if len(panel.returns) < FEWEST_RETURNS:
        what = "prices and exchange rates" if codes else "prices"
        raise DataError(f"The assets' {what} share too few days. Give them for the same period.")
    counts = pd.Series(dtype=int, name="days")
    if fill and assets:
        panel, counts = filling.filled(assets, panel)
        counts = counts.iloc[np.argsort(-(counts * sizes[counts.index]).to_numpy(), kind="stable")]
    if len(counts):
        remarks.append(filling.note(counts, panel.days, holders_of(counts.index)))
    if late:
        text = f"Yahoo's closes of {names(late)} are a day late, and were moved back a weekday."
        remarks.append(Note("fx-lined-up", text, positions=holders_of(late)))
    if ended := factors.ended_early:
        text = (
            f"The last close of {names(ended)} was left out on request, so the one before stands in "
            "for it."
        )
        keys = holders_of(name for name in ended if name in assets)
        remarks.append(Note("last-close-left-out", text, DOUBT, positions=keys))
    currencies, on_rates = money.moves(exposed, panel.days)
    remarks = [*panel.notes, *remarks, *money.notes(codes), *on_rates]
    if assets and not fill and start == latest:
        remarks += notes.short_history(assets, panel, holders_of)
    elif assets and fill and not (codes and start == money.first_day(codes)[0]):
        remarks += _before_filling(assets, panel)
    moves = Moves(panel.returns, currencies)
    return History(assets, rates, moves, counts, sizes, holders, money.base, panel, tuple(remarks))


def _holders_of(
    series: Iterable[str], assets: Mapping[str, Asset], holders: Mapping[RiskFactor, Sequence[str]]
) -> list[str]:
    return [key for name in series for key in holders[RiskFactor(assets[name].kind, name)]]


def _start(
    assets: Mapping[str, Asset], start: Any, exposed: Mapping[str, Sequence[str]], money: Converter
) -> tuple[Any, list[Note]]:
    """The prices' start, unless the exchange rates begin later.

    ``exposed`` has the keys of the positions that are exposed to each foreign currency.
    """
    if not exposed or (first := money.first_day(exposed))[0] <= start:
        return start, []
    day, code = first
    lost = max(np.ptp(asset.levels.index.searchsorted([start, day])) for asset in assets.values())
    text = (
        f"The history starts on {label(day)}, with the first rate for {code} against {money.base}. "
        f"That loses {count(lost, 'earlier return')}: a file of older rates would bring them in."
    )
    keys = [key for own in exposed if money.first_day([own])[0] == day for key in exposed[own]]
    return day, [Note("rates-start", text, DOUBT if lost >= _A_YEAR else REMARK, positions=keys)]


def _before_filling(assets: Mapping[str, Asset], panel: Panel) -> list[Note]:
    start = panel.days[0]
    older = [asset.levels.index for asset in assets.values() if asset.first_day < start]
    if all(days.searchsorted(start) < _A_YEAR for days in older):
        return []
    text = f"The history starts on {label(start)}. Too little of the portfolio is older."
    return [Note("short-history", text)]
