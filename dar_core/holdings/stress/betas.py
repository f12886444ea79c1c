"""How series follow one another, by their betas over five days."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...basics.arrays import Floats
from ...market.frequency import INTRADAY, frequency_of
from ..factors.history import History
from ..factors.scenarios import Moves
from ..factors.series import Asset

DAYS = 5  # Daily betas miss most of the link between markets that close hours apart.
_CLOSED = 10  # Days of the longest holiday. An older close is not a day's price.
_LONG_WEEKEND = np.timedelta64(4, "D")
_FEWEST = 15  # Overlapping moves, for each series that is followed.
_ALIKE = 0.1  # The eigenvalue of two series whose correlation is 0.9.


class Track(NamedTuple):
    """A series on the scale on which its moves add up: a price's log, or a yield itself."""

    days: np.ndarray
    values: Floats

    @classmethod
    def of(cls, levels: pd.Series, is_yield: bool = False, days: np.ndarray | None = None) -> "Track":
        """``days`` are those of the levels, where another track has them already."""
        values = levels.to_numpy(float)
        own = levels.index.to_numpy().astype("M8[D]") if days is None else days
        return cls(own, values if is_yield else np.log(values))


def closes_on(tracks: Sequence[Track], days: np.ndarray, oldest: int = _CLOSED) -> Floats:
    """A row for each track: each day's last close, or the one before a holiday, or else NaN."""
    closes, asked, before = np.empty((len(tracks), len(days))), days.view(np.int64), None
    for row, track in zip(closes, tracks, strict=True):
        if track.days is not before:
            before, own = track.days, track.days.view(np.int64)  # Far quicker than dates.
            latest = own.searchsorted(asked, side="right") - 1
            unknown = np.flatnonzero((latest < 0) | (asked - own[latest] > oldest))
        row[:] = track.values[latest]
        row[unknown] = np.nan
    return closes


class Followed(NamedTuple):
    """Each follower's move, and the share of its variance that is explained. NaN with too few days.

    ``damped`` says whether a difference between leaders that are nearly the same was played down.
    """

    moves: Floats
    explained: Floats
    damped: bool


class Market:
    """A portfolio's factors and then its currencies, with only their real closes."""

    def __init__(self, history: History) -> None:
        self.assets: dict[str, Asset] = dict(history.assets)
        self.codes: list[str] = list(history.rates.columns)
        self.tracks: list[Track] = []
        index = pd.Index([])
        for asset in self.assets.values():
            days = self.tracks[-1].days if asset.levels.index.equals(index) else None
            self.tracks.append(Track.of(asset.levels, asset.by_difference, days))
            index = asset.levels.index
        self.tracks += [Track.of(history.rates[code].dropna()) for code in self.codes]
        yields = [asset.by_difference for asset in self.assets.values()]
        self.is_yield = np.array(yields + [False] * len(self.codes))
        self._labels = pd.Index(list(self.assets)), pd.Index(self.codes)
        self._rows = history.moves.factors.index
        self.frequency = frequency_of(self._rows)
        self.is_daily = self.frequency.period == "day" or self.frequency == INTRADAY
        self.first_day = min(track.days[0] for track in self.tracks[: len(self.assets) or None])
        self.last_day = np.datetime64(self._rows[-1], "D")

    def between(self, start: np.datetime64, end: np.datetime64) -> Floats:
        """Each series' move from one close to another, or NaN where its data do not reach both."""
        if np.busday_offset(end, 0, roll="backward") > self.last_day:
            return np.full(len(self.tracks), np.nan)
        days, oldest = np.array([start, end]), _CLOSED if self.is_daily else 0
        closes = closes_on(self.tracks, days, oldest)
        lasts = np.array([track.days[-1] for track in self.tracks])
        has_ended = (lasts <= start) | (lasts < end - _LONG_WEEKEND)
        return np.where(has_ended, np.nan, closes[:, 1] - closes[:, 0])

    @cached_property
    def changes(self) -> Floats:
        return self.changes_of(self.tracks)

    def changes_of(self, tracks: Iterable[Track]) -> Floats:
        """A column of overlapping five-day moves for each. Slower data give one period's moves."""
        step = DAYS if self.is_daily else 1
        closes = closes_on(list(tracks), self._calendar)
        return (closes[:, step:] - closes[:, :-step]).T

    def as_moves(self, changes: Floats) -> Moves:
        """One scenario, from a move of each track."""
        row, split = np.where(self.is_yield, changes, np.expm1(changes))[None], len(self.assets)
        factors, codes = self._labels
        return Moves(
            pd.DataFrame(row[:, :split], columns=factors), pd.DataFrame(row[:, split:], columns=codes)
        )

    def unknown(self, changes: Floats) -> tuple[set[str], set[str]]:
        """The factors and the currencies whose move is NaN."""
        factors, codes = np.split(np.isnan(changes), [len(self.assets)])
        return set(compress(self.assets, factors)), set(compress(self.codes, codes))

    @cached_property
    def _calendar(self) -> np.ndarray:
        if not self.is_daily:
            return self._rows.to_numpy().astype("M8[D]")
        days = np.arange(self.first_day, self.last_day + np.timedelta64(1, "D"))
        return days[np.is_busday(days)]


def follow(followers: Floats, leaders: Floats, moves: Floats) -> Followed:
    """Regress each follower's past moves on the leaders', on the days it has, and apply ``moves``.

    Where leaders are nearly the same, the past says little of what their difference brings. The
    smaller an eigenvalue of their correlations is, below `_ALIKE`, the less its direction counts.
    """
    shared = ~np.isnan(leaders).any(axis=1, keepdims=True)
    x, size = np.where(shared, leaders, 0.0), leaders.shape[1]
    has = ~np.isnan(followers) & shared
    y, counts = np.where(has, followers, 0.0), has.sum(axis=0)
    days = np.maximum(counts, 1)
    weights = has.T / days[:, None]
    mean_x, mean_y = weights @ x, y.sum(axis=0) / days
    products = (x[:, :, None] * x[:, None, :]).reshape(len(x), size * size)
    among = (weights @ products).reshape(-1, size, size) - mean_x[:, :, None] * mean_x[:, None, :]
    across = y.T @ x / days[:, None] - mean_y[:, None] * mean_x
    sds = np.sqrt(np.maximum(np.einsum("nii->ni", among), 1e-20))
    roots, axes = np.linalg.eigh(among / sds[:, :, None] / sds[:, None, :])
    gains = roots / np.maximum(roots, _ALIKE) ** 2
    loadings, asked = (np.einsum("nij,ni->nj", axes, part / sds) for part in (across, moves))
    variances = np.maximum(np.einsum("tn,tn->n", y, y) / days - mean_y**2, 1e-300)
    enough = (counts >= _FEWEST * size) & (sds > 1e-9).all(axis=1)
    apart = (roots < _ALIKE) & (np.abs(asked) > 0.02 * np.abs(asked).max(axis=1, keepdims=True))
    return Followed(
        np.where(enough, (loadings * gains * asked).sum(axis=1), np.nan),
        np.where(enough, np.minimum((loadings**2 * gains).sum(axis=1) / variances, 1.0), np.nan),
        bool(apart[enough].any(axis=1).mean() > 0.5) if enough.any() else False,
    )
