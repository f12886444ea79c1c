"""Whether the next forecast rests on doubtful days. It is made again without them, and compared."""

from collections.abc import Callable, Iterable
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from ..basics.errors import DataError
from ..basics.figures import amount, decimals_for, percent
from ..basics.notes import DOUBT, FAULT, REMARK, Note
from ..basics.phrases import level_name
from ..basics.units import Units
from ..dar.outlook import Tails
from ..market.frequency import label
from ..market.inputs import Returns
from ..market.omissions import as_omissions, those_days, written
from ..market.returns import ReturnData
from ..validation.verdict import DOUBTFUL_DAYS, HARMLESS_DAYS

T = TypeVar("T")

# Days matter if a VaR or an ES changes by more than this share without them. A move that may be real
# must do more than a likely fault, since any real crash changes the figures a little.
_MATERIAL_FAULT, _MATERIAL_MOVE = 0.05, 0.1
_FAR_BEYOND = 3.0  # Times the largest move in the series.
_RECENT = 20  # Rows, among which the cause of such a forecast is looked for.


class Alternative(NamedTuple, Generic[T]):
    """A ``suspect``, and what was worked out ``without`` its days: None if too little was left."""

    suspect: Note
    without: T | None


def alternatives(
    returns: Returns, series: pd.Series, tails: Tails, work: Callable[[ReturnData], T]
) -> tuple[Alternative[T], ...]:
    """Do the ``work`` again without each group of doubtful days. Sound data need none.

    ``returns`` are the caller's data and ``series`` their values. ``tails`` is the forecast of the next
    period with every day kept. The likely faults go first, and then the moves that may be real too.
    """
    data = returns if isinstance(returns, ReturnData) else _as_amounts(series)
    likely = [_as_fault_if_last(note, data.returns.index) for note in data.suspects if note.serious]
    possible = [note for note in data.suspects if not note.serious]
    possible += _cause_of_a_forecast_far_beyond(data, tails)
    found, gone = [], list[str]()
    for suspect in [_joined(group) for group in (likely, possible) if group]:
        try:
            found.append(Alternative(suspect, work(data.without([*gone, *suspect.days]))))
            gone += suspect.days
        except DataError:
            found.append(Alternative(suspect, None))
    return tuple(found)


def weighed(
    others: Iterable[Alternative[Tails]], kept: Tails, levels: tuple[float, ...], units: Units
) -> list[Note]:
    """The warnings on doubtful days, from the next forecast with all ``kept`` and without each group.

    A move that may be real gets none unless it matters. A likely fault that matters is a `FAULT`.
    """
    notes: list[Note] = []
    for suspect, without in others:
        those = those_days(suspect.days) + (" too" if notes else "")
        notes += _on_one_group(suspect, those, kept, without, levels, units)
        kept = without or kept
    return notes


def least_change(suspect: Note) -> float:
    """The share by which a figure must change without these days, to rest on them."""
    return _MATERIAL_FAULT if suspect.serious else _MATERIAL_MOVE


def _on_one_group(
    suspect: Note,
    those: str,
    kept: Tails,
    without: Tails | None,
    levels: tuple[float, ...],
    units: Units,
) -> list[Note]:
    weight = FAULT if suspect.serious else DOUBT
    if without is None:
        text = f"{suspect} Without {those}, too little is left for a forecast."
        return [Note(DOUBTFUL_DAYS, text, weight, suspect.days, suspect.positions)]
    before, after = np.array(kept[:2]), np.array(without[:2])
    changes = np.abs(before - after) / np.maximum(np.minimum(np.abs(before), np.abs(after)), 1e-300)
    material = changes > least_change(suspect)
    matters = bool(material.any()) or suspect.weight == FAULT
    if not matters and not suspect.serious:
        return []
    # The lowest level is the one to quote, unless only another is moved.
    at = int(material.any(axis=0).argmax())
    (var, es), (clean_var, clean_es) = (_losses(figures[:, at], units) for figures in (before, after))
    effect = (
        f"the next {level_name(levels[at])} VaR would be {clean_var} instead of {var}, and the ES "
        f"{clean_es} instead of {es}."
    )
    if matters:
        text = f"{suspect} Without {those}, {effect}"
        return [Note(DOUBTFUL_DAYS, text, weight, suspect.days, suspect.positions)]
    if (var, es) == (clean_var, clean_es):
        effect = f"the next {level_name(levels[at])} VaR would still be {var}, and the ES {es}."
    text = f"{suspect} The next forecast hardly changes: without {those}, {effect}"
    return [Note(HARMLESS_DAYS, text, DOUBT, suspect.days, suspect.positions)]


def _as_fault_if_last(note: Note, index: pd.Index) -> Note:
    """A likely fault in the last value always matters: without it, the forecast is an older day's."""
    is_last = any(not own.asset and own.rows(index[-1:]).any() for own in as_omissions(note.days))
    return Note(note.code, note, FAULT, note.days, note.positions) if is_last else note


def _as_amounts(series: pd.Series) -> ReturnData:
    """A bare series may have any scale, so it is judged as amounts of money are."""
    if not isinstance(series.index, pd.DatetimeIndex):
        series = series.reset_index(drop=True)
    about: dict[str, Any] = {"name": "", "source": "", "reading": "", "prices": None, "unit": None}
    return ReturnData(returns=series, kind="pnl", **about)


def _cause_of_a_forecast_far_beyond(data: ReturnData, tails: Tails) -> list[Note]:
    """Where the ES dwarfs every move in the series, the largest recent move is a suspect too."""
    sizes = data.returns.abs()
    if not -tails.shortfalls[0] > _FAR_BEYOND * sizes.max() > 0:
        return []
    day = sizes.iloc[-_RECENT:].idxmax()
    with_the_day_before = sizes.loc[:day].index[-2:]  # A wrong close spoils two returns.
    named = as_omissions([own for note in data.suspects for own in note.days])
    if any(omission.rows(with_the_day_before).any() for omission in named):
        return []
    text = (
        f"The forecast is far beyond any move in the series. It follows from that of {label(day)}, the "
        "largest of late."
    )
    return [Note("far-beyond", text, REMARK, [written(day)])]


def _joined(notes: Iterable[Note]) -> Note:
    first, *_ = group = list(notes)
    days = dict.fromkeys(day for note in group for day in note.days)
    positions = [key for note in group for key in note.positions]
    return Note(first.code, " ".join(group), max(note.weight for note in group), days, positions)


def _losses(figures: Iterable[float], units: Units) -> list[str]:
    if units.kind is None or units.in_amounts:
        return [amount(-value, decimals_for(abs(value))) for value in figures]
    return [percent(-value) for value in figures]
