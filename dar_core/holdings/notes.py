"""What in a portfolio's prices bends its risk, and which way."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..basics.notes import DOUBT, REMARK, Note
from ..basics.phrases import count, listed, quoted
from ..market.frequency import frequency_of, label
from .factors.series import Asset, Panel
from .instruments.quotes import Quote

_SOUND_HISTORY = 500
_LONGEST_HOLIDAY = 10
_STALE = 5
_LEAST_LEAD = 0.15
_MOST_COMPARED = 100  # Assets, each of which is compared with each other.
_SMALL_SHARE = 0.05
_MOST_WARNINGS = 10


class Said(NamedTuple):
    """A note, and the assets whose figures it bends. By default that is all of them."""

    note: Note
    assets: Sequence[str] | None = None


def by_effect(found: Iterable[Said], amounts: pd.Series, factors: pd.Series) -> list[Note]:
    """By weight, and then by the money concerned. Like warnings are one, and so are the least.

    A note may concern positions, or the ``factors`` that some money moves with.
    """
    sizes = pd.concat([amounts.abs(), factors.drop(amounts.index, errors="ignore")])

    def effect(said: Said) -> tuple[int, float]:
        return -said.note.weight, -(sizes if said.assets is None else sizes[list(said.assets)]).sum()

    notes = [said.note for said in sorted(found, key=effect)]
    alike: dict[str, list[Note]] = {}
    for note in notes:
        if note.serious:
            alike.setdefault(note.code, []).append(note)
    warnings = [_joined(code, group, 2) for code, group in alike.items()]
    if len(warnings) > _MOST_WARNINGS:
        least = warnings[_MOST_WARNINGS - 1 :]
        warnings[_MOST_WARNINGS - 1 :] = [_joined("lesser-warnings", least, len(least))]
    return [*warnings, *(note for note in notes if not note.serious)]


def _joined(code: str, notes: Sequence[Note], most: int) -> Note:
    more = [f"There are {len(notes) - most:,} more like these."] if len(notes) > most + 1 else []
    named = notes[:most] if more else notes
    days = [day for note in named for day in note.days]
    return Note(code, " ".join([*named, *more]), notes[0].weight, days)


def names(assets: object) -> str:
    return listed([quoted(name) for name in pd.Index(assets)])


def prices(quotes: Mapping[str, Quote], amounts: pd.Series, measure: str) -> list[Said]:
    """Prices that are not the sheet's, and those in pence. The largest positions are named first."""
    ordered = {name: quotes[name] for name in amounts.abs().sort_values(ascending=False).index}
    notes = []
    if doubtful := [name for name, found in ordered.items() if found.doubt]:
        text = " ".join(f"{quoted(name)}: {ordered[name].doubt}" for name in doubtful[:2])
        if doubtful[2:]:
            text += f" The prices of {names(doubtful[2:])} differ too."
        text += " It may be another listing, another currency or an old sheet. Check the symbol."
        notes.append(Said(Note("price-differs", text, DOUBT), doubtful))
    if measure != "quantity":
        return notes
    if guessed := [name for name, found in ordered.items() if found.parts > 1 and found.assumed]:
        text = (
            f"The prices of {names(guessed)} do not say their unit, and were taken to be in pence or "
            "cents. If they are not, those amounts are far too small: give amounts instead."
        )
        notes.append(Said(Note("pence", text, DOUBT), guessed))
    if small := [name for name, found in ordered.items() if found.parts > 1 and not found.assumed]:
        text = f"The prices of {names(small)} are in pence or cents, and the amounts allow for that."
        notes.append(Said(Note("pence", text), small))
    return notes


def short_history(assets: Mapping[str, Asset], panel: Panel) -> list[Said]:
    firsts = {name: asset.first_day for name, asset in assets.items()}
    start, kept = max(firsts.values()), len(panel.returns)
    lost = max(int(asset.levels.index.searchsorted(start)) for asset in assets.values())
    if not lost:
        return []
    late = names([name for name, first in firsts.items() if first == start])
    text = (
        f"The history starts on {label(start)}, with the first price of {late}. That leaves "
        f"{count(kept, 'return')}, and other assets lose up to {count(lost, 'earlier return')}."
    )
    if lost <= _LONGEST_HOLIDAY:
        return [Said(Note("short-history", text))]
    text += (
        " The VaR knows nothing of the losses before then. For a longer history, fill young holdings' "
        "past (in the sidebar, with --fill-history, or with fill_history=True), or name an older "
        "asset as the Proxy."
    )
    a_year = frequency_of(panel.returns.index).per_year or 252
    serious = kept < _SOUND_HISTORY or lost >= a_year
    return [Said(Note("short-history", text, DOUBT if serious else REMARK))]


def closed_days(panel: Panel) -> list[Said]:
    """Holidays, and prices that stop before the others do."""
    returns, traded = panel.returns, panel.traded.to_numpy()
    moved = returns.to_numpy() != 0
    moves = moved.any(axis=0)
    still = moved[::-1].argmax(axis=0)
    notes = []
    if not moves.all():
        text = f"No price of {names(returns.columns[~moves])} moves, so it adds no risk."
        notes.append(Said(Note("no-moves", text)))
    if (stale := still >= _STALE).any():
        since = [
            f"{quoted(name)} since {label(returns.index[-days - 1])}"
            for name, days in zip(returns.columns[stale], still[stale], strict=True)
        ]
        text = (
            f"Stale prices, which have not moved or are missing: {listed(since)}. Such a position "
            "looks riskless on those days, so the VaR is too small, or too large if it is a hedge."
        )
        notes.append(Said(Note("stale-prices", text, DOUBT), list(returns.columns[stale])))
    if (behind := ~traded[-1] & ~stale & moves).any():
        text = (
            f"There is no price of {names(returns.columns[behind])} for the last day, "
            f"{label(returns.index[-1])}. The forecast does not know of any move since its last one."
        )
        notes.append(Said(Note("no-last-price", text)))
    if holidays := int((~traded[:, ~stale]).any(axis=1).sum()):
        text = (
            f"On {holidays:,} of {len(returns):,} days, some assets have no price. Each keeps its last "
            "one, and its next return spans the gap, so no gain or loss is lost."
        )
        notes.append(Said(Note("holidays", text)))
    return notes


def closing_times(
    assets: Mapping[str, Asset], panel: Panel, amounts: pd.Series, pnl: pd.Series, base: str | None
) -> list[Said]:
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
    return [Said(Note("closing-times", text, DOUBT if not 0.9 < ratio < 1.1 else REMARK))]


def days_of_asset(name: str, note: Note) -> list[str]:
    """The days that a note on one asset doubts, as a portfolio leaves them out."""
    return [f"{name}:{day}" for day in note.days]


def of_assets(assets: Mapping[str, Asset], amounts: pd.Series) -> list[Said]:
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
        weight = notes[first].weight if shares[list(notes)].sum() >= _SMALL_SHARE else DOUBT
        days = days_of_asset(first, notes[first])
        found.append(Said(Note(f"asset-{code}", text, weight, days), list(notes)))
    return found
