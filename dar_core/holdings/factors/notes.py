"""What in a portfolio's prices bends its risk, and which way."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd

from ...basics.notes import DOUBT, REMARK, Note
from ...basics.phrases import count, listed, names, quoted
from ...market.frequency import frequency_of, label
from .series import Asset, Panel

_SOUND_HISTORY = 500
_LONGEST_HOLIDAY = 10
_STALE = 5
_LEAST_LEAD = 0.15
_MOST_COMPARED = 100  # Assets, each of which is compared with each other.
_SMALL_SHARE = 0.05


Holders: TypeAlias = Callable[[Iterable[str]], list[str]]
"""Given the names of some series, it gives the positions that move with them."""


def short_history(assets: Mapping[str, Asset], panel: Panel, holders: Holders) -> list[Note]:
    firsts = {name: asset.first_day for name, asset in assets.items()}
    start, kept = max(firsts.values()), len(panel.returns)
    lost = max(int(asset.levels.index.searchsorted(start)) for asset in assets.values())
    if not lost:
        return []
    late = [name for name, first in firsts.items() if first == start]
    text = (
        f"The history starts on {label(start)}, with the first price of {names(late)}. That leaves "
        f"{count(kept, 'return')}, and other assets lose up to {count(lost, 'earlier return')}."
    )
    if lost <= _LONGEST_HOLIDAY:
        return [Note("short-history", text, positions=holders(late))]
    text += (
        " The VaR knows nothing of the losses before then. For a longer history, fill young holdings' "
        "past (in the sidebar, with --fill-history, or with fill_history=True), or name an older "
        "asset as the Proxy."
    )
    a_year = frequency_of(panel.returns.index).per_year or 252
    serious = kept < _SOUND_HISTORY or lost >= a_year
    return [Note("short-history", text, DOUBT if serious else REMARK, positions=holders(late))]


def closed_days(panel: Panel, holders: Holders) -> list[Note]:
    """Holidays, and prices that stop before the others do."""
    returns, traded = panel.returns, panel.traded.to_numpy()
    moved = returns.to_numpy() != 0
    moves = moved.any(axis=0)
    still = moved[::-1].argmax(axis=0)
    notes = []
    if not moves.all():
        text = f"No price of {names(returns.columns[~moves])} moves, so it adds no risk."
        notes.append(Note("no-moves", text, positions=holders(returns.columns[~moves])))
    if (stale := still >= _STALE).any():
        since = [
            f"{quoted(name)} since {label(returns.index[-days - 1])}"
            for name, days in zip(returns.columns[stale], still[stale], strict=True)
        ]
        text = (
            f"Stale prices, which have not moved or are missing: {listed(since)}. Such a position "
            "looks riskless on those days, so the VaR is too small, or too large if it is a hedge."
        )
        notes.append(Note("stale-prices", text, DOUBT, positions=holders(returns.columns[stale])))
    if (behind := ~traded[-1] & ~stale & moves).any():
        text = (
            f"There is no price of {names(returns.columns[behind])} for the last day, "
            f"{label(returns.index[-1])}. The forecast does not know of any move since its last one."
        )
        notes.append(Note("no-last-price", text, positions=holders(returns.columns[behind])))
    if holidays := int((~traded[:, ~stale]).any(axis=1).sum()):
        text = (
            f"On {holidays:,} of {len(returns):,} days, some assets have no price. Each keeps its last "
            "one, and its next return spans the gap, so no gain or loss is lost."
        )
        closed = returns.columns[~traded.all(axis=0) & ~stale]
        notes.append(Note("holidays", text, positions=holders(closed)))
    return notes


def closing_times(
    assets: Mapping[str, Asset], panel: Panel, amounts: pd.Series, pnl: pd.Series, base: str | None
) -> list[Note]:
    """A market that closes earlier answers today's news tomorrow, which shows in the returns."""
    largest = panel.returns[amounts.abs().nlargest(_MOST_COMPARED).index]
    signs = np.sign(largest.to_numpy(), dtype=np.float32)
    signs -= signs.mean(axis=0)
    signs /= np.maximum(np.linalg.norm(signs, axis=0), 1e-9)
    # The correlation of signs, which no crash can sway, as the plain correlation that it implies.
    follows = np.sin(np.pi / 2 * (signs[1:].T @ signs[:-1]))
    np.fill_diagonal(follows, 0.0)
    late, early = np.unravel_index(np.argmax(follows), follows.shape)
    by_chance = np.pi / 2 * np.sqrt((2 * np.log(follows.size) + 10) / len(signs))
    if follows[late, early] < max(_LEAST_LEAD, by_chance):
        return []
    ratio = pnl.rolling(5).sum().std() / (np.sqrt(5) * pnl.std())
    follower, leader = (quoted(largest.columns[i]) for i in (late, early))
    text = (
        f"Some markets seem to close hours apart: {follower} follows the move of {leader} a day later. "
        "Daily returns then understate how far they move together, so the one-day VaR is too small "
        "for positions on the same side, and too large for a hedge. Over five days this portfolio "
        f"moves {ratio:.2f} times as far as its daily moves imply."
    )
    if not base and not any(asset.currency for asset in assets.values()):
        text += " If their currencies differ too, the VaR leaves out the exchange rates."
    return [Note("closing-times", text, DOUBT if not 0.9 < ratio < 1.1 else REMARK)]


def days_of_asset(name: str, note: Note) -> list[str]:
    """The days that a note on one asset doubts, as a portfolio leaves them out."""
    return [f"{name}:{day}" for day in note.days]


def of_assets(assets: Mapping[str, Asset], amounts: pd.Series, holders: Holders) -> list[Note]:
    """What looks wrong in the assets' own series: each kind once, in its largest position's words."""
    shares = (amounts.abs() / amounts.abs().sum()).sort_values(ascending=False, kind="stable")
    kinds: dict[str, dict[str, Note]] = {}
    for name in shares.index:
        for note in assets[name].warnings:
            kinds.setdefault(note.code, {}).setdefault(name, note)
    found = []
    for code, notes in kinds.items():
        first, *others = notes
        text = f"{quoted(first)}: {notes[first]}"
        if others:
            text += f" The like holds for {names(others)}."
        weight = max(note.weight for note in notes.values())
        if shares[list(notes)].sum() < _SMALL_SHARE:
            weight = min(weight, DOUBT)
        days = days_of_asset(first, notes[first])
        found.append(Note(f"asset-{code}", text, weight, days, holders(notes)))
    return found
