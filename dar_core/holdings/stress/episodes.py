"""Past crises, replayed on today's positions."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...basics.arrays import Floats
from ...basics.errors import DataError
from ...basics.phrases import listed, quoted
from ...market.frequency import label
from ...market.returns import Date, as_day
from ..valuation import Exposures
from .betas import Market, follow

_LEAST_REAL = 1 / 3  # Of the gross amount. With less, a replay would be mostly an estimate.


class Episode(NamedTuple):
    """From the close of ``start`` to that of ``end``."""

    name: str
    start: pd.Timestamp
    end: pd.Timestamp


def episode(start: Date, end: Date, name: str = "Your dates") -> Episode:
    first, last = as_day(start), as_day(end, last=True)
    if first is None or last is None or first >= last:
        raise DataError(
            "A replay needs two dates, the earlier first, such as 2020-02-19 and 2020-03-23."
        )
    return Episode(name, first, last)


EPISODES = (
    episode("2007-10-09", "2009-03-09", "Financial crisis"),
    episode("2008-09-12", "2008-11-20", "Lehman"),
    episode("2011-07-22", "2011-10-03", "US downgrade, euro crisis"),
    episode("2015-08-17", "2015-08-25", "China's devaluation"),
    episode("2016-06-23", "2016-06-27", "Brexit"),
    episode("2018-01-26", "2018-02-08", "Volatility spike"),
    episode("2018-09-20", "2018-12-24", "Late 2018"),
    episode("2020-02-19", "2020-03-23", "Covid"),
    episode("2022-01-03", "2022-10-12", "Rising rates"),
    episode("2024-07-31", "2024-08-05", "Yen carry trade"),
    episode("2025-04-02", "2025-04-08", "Tariffs"),
)


@dataclass(frozen=True, eq=False)
class Replay:
    """What each position makes, if bought at the episode's first close and held to its last.

    Attributes
    ----------
    by_position
        None where the data do not reach the episode. ``problem`` then says why.
    coverage
        The share of the gross amount, with any that was left out, whose series have both closes.
    proxied
        The share of the replayed amount that rests on a proxy: the one that the sheet names, or an
        estimate from the other holdings.
    estimated
        The positions with such an estimate.
    """

    episode: Episode
    by_position: pd.Series | None
    coverage: float
    proxied: float = np.nan
    estimated: tuple[str, ...] = ()
    problem: str = ""

    @property
    def pnl(self) -> float:
        return np.nan if self.by_position is None else float(self.by_position.sum())


def replay(exposures: Exposures, market: Market, when: Episode) -> Replay:
    changes = market.between(np.datetime64(when.start, "D"), np.datetime64(when.end, "D"))
    lacking, shares = (
        exposures.depending_on(*market.unknown(changes)),
        exposures.notionals.abs() / exposures.gross,
    )
    real = float(1.0 - shares[lacking].sum()) if not lacking.all() else 0.0
    if real < _LEAST_REAL:
        return Replay(when, None, real, problem=_not_reached(market, when, real))
    if lacking.any():
        changes = _with_estimates(market, changes)
        if (unknown := exposures.depending_on(*market.unknown(changes))).any():
            names = listed([quoted(name) for name in shares.index[unknown]])
            text = f"There are no prices for {names} then, and too few later ones to estimate from."
            return Replay(when, None, real, problem=text)
    if not changes.any() and not _has_a_close(market, when):
        return Replay(when, None, 0.0, problem="No market closed between those days. Choose others.")
    made = exposures.under(market.as_moves(changes)).by_position.iloc[0].rename("pnl")
    is_proxied = [position.is_proxied for position in exposures.positions.values()]
    proxied = float(shares[lacking | np.array(is_proxied)].sum())
    return Replay(when, made, real, proxied, tuple(shares[lacking].sort_values().index[::-1]))


def _with_estimates(market: Market, changes: Floats) -> Floats:
    """A series without both closes follows the mean of the prices that have them, or of the rest."""
    known = ~np.isnan(changes)
    factors = known & (np.arange(len(known)) < len(market.assets))
    leaders = next(among for among in (factors & ~market.is_yield, factors, known) if among.any())
    past, whole = market.changes, changes.copy()
    mean = past[:, leaders].mean(axis=1, keepdims=True)
    whole[~known] = follow(past[:, ~known], mean, changes[leaders].mean(keepdims=True)).moves
    return whole


def _has_a_close(market: Market, when: Episode) -> bool:
    days = np.array([when.start, when.end], "M8[D]")
    return any(np.ptp(track.days.searchsorted(days, side="right")) for track in market.tracks)


def _not_reached(market: Market, when: Episode, real: float) -> str:
    first, last = pd.Timestamp(market.first_day), pd.Timestamp(market.last_day)
    if when.start < first or when.end > last:
        return f"The data run from {label(first)} to {label(last)}."
    if not market.is_daily:
        return f"The data are {market.frequency.adjective}, and lack those days' closes."
    if not real:
        return "The data have a gap there."
    return f"Only {real:.0%} of the gross amount has prices then. Name older assets as Proxies."
