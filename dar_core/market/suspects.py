"""The days and stretches of a series that may be wrong, judged from the series alone.

Each finding is a `Note` whose ``days`` would leave them out. A warning is very likely a fault of the
data. A remark may well be real, and becomes a warning only where a forecast turns out to rest on it.
"""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import pandas as pd

from ..basics.arrays import Flags, Floats
from ..basics.notes import DOUBT, FAULT, REMARK, Note
from ..basics.phrases import listed
from ..basics.units import AMOUNTS
from .frequency import Frequency, label, steps_in_days
from .omissions import LEFT_OUT, additive_moves, undone_by_next, written
from .quality import runs_of, some_days

AT_ZERO = "prices-at-zero"

_SPLITS = (1.5, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 30, 40, 50, 100, 1000)
_MOST_LEFT_OUT = 20  # More faults of one kind than this are mended at their source, not one by one.
_LONGEST_SPIKE = 10  # Rows for which a wrong level may last before it is undone.
_RECENT = 60  # Rows. An older standstill of a few days no longer lowers any forecast.
_LARGE_MOVES = "large-moves"
_OVER_12 = "Moves of over 12 times the usual size"


def suspects(returns: pd.Series, kind: str, frequency: Frequency, adjusted: bool = False) -> list[Note]:
    """The arguments are as the fields of `ReturnData`."""
    moves, index = additive_moves(returns, kind), returns.index
    multiples = np.abs(moves) / usual_size(moves)
    other_unit = _in_another_unit(returns.to_numpy()) if kind in ("log", "simple") else range(0)
    spacing = _other_spacing(index, frequency)
    stretches = [
        spacing or (_recent_gaps(index, frequency) if kind in ("prices", "levels") else None),
        _unit_note(index, other_unit),
        *_standstills(moves, multiples, index, kind),
    ]
    multiples[other_unit] = 0.0  # Its moves are explained.
    return [*filter(None, stretches), *_jumps(returns, kind, multiples, adjusted)]


def is_suspect(note: Note) -> bool:
    """Whether a note doubts days that are still in the series.

    A fault's days are gone already, and so are those of prices at zero, whatever their weight.
    """
    return bool(note.days) and note.weight < FAULT and note.code not in (LEFT_OUT, AT_ZERO)


def unless_a_crash(notes: Iterable[Note]) -> list[str]:
    """The days of these suspects, but for lone jumps: a crisis is made of such days."""
    return list(dict.fromkeys(day for note in notes if note.code != _LARGE_MOVES for day in note.days))


def usual_size(moves: Floats) -> Floats:
    """For each move, about the standard deviation in the weeks around it. No single move sways it."""
    sizes = np.where(moves != 0, np.abs(moves), np.nan)
    overall = np.nanmedian(sizes) if not np.isnan(sizes).all() else np.nan
    nearby = pd.Series(sizes).rolling(31, center=True, min_periods=5).median().to_numpy()
    return np.asarray(np.maximum(1.5 * np.where(np.isnan(nearby), overall, nearby), 0.75 * overall))


def is_split_ratio(moves: Floats) -> Flags:
    """Whether each log return is about that of a split or a reverse split."""
    return np.asarray(np.abs(np.abs(moves[:, None]) - np.log(_SPLITS)).min(axis=1) < 0.04)


def spikes_left_alone(returns: pd.Series, kind: str, kept: pd.Index) -> list[Note]:
    """A warning where the day that undid a spike was left out, and the spike itself was ``kept``."""
    moves, is_kept = additive_moves(returns, kind), returns.index.isin(kept)
    is_spike = undone_by_next(moves) & (np.abs(moves) > 6 * usual_size(moves))
    is_spike[1:] &= ~is_spike[:-1].copy()
    days = returns.index[is_spike & is_kept & ~np.roll(is_kept, -1)]
    if days.empty:
        return []
    text = (
        f"The large move of {some_days(days)} was undone by the next, which was left out. If the first "
        "close is the wrong one, leave that out."
    )
    return [Note("bad-ticks", text, DOUBT, single_days(days))]


def single_days(index: pd.Index) -> tuple[str, ...]:
    """These labels as a note's ``days``, or none where they are too many to leave out one by one."""
    return tuple(map(written, index)) if len(index) <= _MOST_LEFT_OUT else ()


def _jumps(returns: pd.Series, kind: str, multiples: Floats, adjusted: bool) -> list[Note]:
    """``multiples`` has each move's size over the usual one. A real crash seldom reaches 12."""
    moves, is_amount = additive_moves(returns, kind), kind in AMOUNTS
    sizes = np.abs(moves)
    # An amount has no natural scale, so only its size beside the others counts.
    large, huge = (is_amount | (sizes > least) for least in (0.03, 0.1))
    undone = (multiples > (8 if is_amount else 6)) & undone_by_next(moves)
    undone[1:] &= ~undone[:-1].copy()
    # A whole market can fall by ten times its usual move, and recover the next day.
    ticks = undone & (((multiples > 15) & large) | ((multiples > 10) & huge))
    # A real crash seldom comes out of a calm week, and a faulty cell does.
    sound = np.where(ticks | np.roll(ticks, 1), np.nan, sizes)
    week_before = pd.Series(np.append(0.0, sound[:-1])).rolling(5, min_periods=1)
    undone &= ticks | (sizes > 4 * week_before.mean().to_numpy())
    # Even in a wild week, a real move that is undone does not dwarf all the others.
    undone |= undone_by_next(moves) & ~np.roll(undone, 1) & (sizes > 2 * np.sort(sizes)[-3:].min())
    undone[1:] &= ~undone[:-1].copy()
    unexplained = ~undone & ~np.roll(undone, 1)
    total_losses = unexplained & (kind == "simple") & (returns.to_numpy() < -0.995) & (multiples > 0)
    unexplained &= ~total_losses
    wrong_levels = _undone_later(moves, multiples, unexplained)
    unexplained &= ~wrong_levels
    splits = unexplained & (multiples > 8) & (not is_amount)
    splits[splits] = is_split_ratio(moves[splits])
    rescaled = splits & adjusted & (sizes > np.log(90))
    if adjusted:  # A source can miss a split. But shares do lose a third or a half in a day.
        splits &= ~rescaled & (sizes > np.log(2.5))
    jumps = unexplained & ~splits & ~rescaled & (multiples > 12)
    fifth_largest = np.sort(sizes[~jumps])[-5:].min(initial=np.inf)
    # Less will do for a record in the last days, which no later close has borne out yet.
    is_new = np.arange(len(sizes)) >= len(sizes) - _LONGEST_SPIKE
    new_record = is_new & (multiples > 15) & (sizes > sizes[~is_new].max(initial=0.0))
    lone = jumps & (new_record | (sizes > 4 * fifth_largest))
    lone &= sizes > 5 * week_before.max().to_numpy()
    findings = [
        ("bad-ticks", ticks, DOUBT, "Likely bad ticks, where a large move is undone at once"),
        (
            "undone-moves",
            undone & ~ticks,
            REMARK,
            "Large moves that are undone at once, and may be real",
        ),
        ("undone-later", wrong_levels, REMARK, "Jumps to another level and back again, within days"),
        ("splits", splits, DOUBT, "Likely splits, where the price moves by a round ratio"),
        (
            "unit-change",
            rescaled,
            DOUBT,
            "Likely changes of unit, where the price moves a hundredfold or more",
        ),
        (
            "loss-over-all",
            total_losses,
            DOUBT,
            "Losses of 100% or more, which suggest a faulty cell or a wrong unit",
        ),
        (_LARGE_MOVES, lone, REMARK, _OVER_12),
    ]
    index, notes = returns.index, []
    for code, marked, weight, what in findings:
        if marked.any():
            text = f"{what}: {_kept(index[marked])}"
            notes.append(Note(code, text, weight, single_days(index[marked])))
    if (others := jumps & huge & ~lone).any():  # The series has their like, so nothing doubts them.
        text = f"{_OVER_12}: {_kept(index[others])}"
        notes.append(Note(_LARGE_MOVES, text))
    return notes


def _kept(days: pd.Index) -> str:
    kept = "It was kept as it is." if len(days) == 1 else "They were kept as they are."
    return f"{some_days(days, 8)}. {kept}"


def _undone_later(moves: Floats, multiples: Floats, unexplained: Flags) -> Flags:
    """Both ends of a few calm days at another level, as when a feed gives another listing's closes."""
    marked = np.zeros(len(moves), bool)
    jumps = np.flatnonzero(unexplained & (multiples > 8))
    for out, back in pairwise(jumps):
        is_undone = abs(moves[out] + moves[back]) < 0.25 * abs(moves[out])
        if is_undone and back - out <= _LONGEST_SPIKE and not (multiples[out + 1 : back] > 4).any():
            marked[[out, back]] = True
    return marked


def _standstills(moves: Floats, multiples: Floats, index: pd.Index, kind: str) -> list[Note]:
    """Runs of zeros, or of one repeated value, that are too long for this series to show by chance."""
    steps = np.abs(np.diff(moves, prepend=np.inf))
    still = (moves == 0) | (steps <= 1e-3 * np.median(steps))
    likely, possible = [], []
    for first, stop in runs_of(still, shortest=3):
        length, rows_after = stop - first, len(moves) - stop
        share_elsewhere = (still.sum() - length + 1) / (len(moves) - length + 2)
        places = len(moves) if rows_after else 1
        if places * share_elsewhere**length > 1e-3:
            continue
        # The move that ends a standstill catches up on all of its days.
        last = stop if rows_after and multiples[stop] > 4 else stop - 1
        if length >= (20 if rows_after else 5):
            likely.append((first, last))
        elif not rows_after or (length >= 5 and rows_after < _RECENT):
            possible.append((first, last))
    subject = "values" if kind in AMOUNTS else "prices"
    return [
        Note(
            "stale-prices",
            f"The {subject} stand still, or repeat one move, {_spans(index, runs)}. Stale {subject} "
            "can make the VaR too small.",
            weight,
            _as_days(index, runs),
        )
        for runs, weight in ((likely, DOUBT), (possible, REMARK))
        if runs
    ]


def _other_spacing(index: pd.Index, frequency: Frequency) -> Note | None:
    """Daily rows among monthly ones, or the reverse. No holidays give four such steps in a row."""
    if frequency.per_year is None:
        return None
    steps = steps_in_days(index)
    usual = float(np.median(steps))
    odd = [steps >= max(5, 2.5 * usual), steps < 0.45 * usual]
    runs = sorted(run for marked in odd for run in runs_of(marked, shortest=4))
    if not runs:
        return None
    apart = np.median(np.concatenate([steps[first:stop] for first, stop in runs]))
    spacing = f"about {apart:.0f} days" if apart >= 1.5 else "a day or less"
    rows = [(first + 1, stop) for first, stop in runs]
    text = (
        f"The values are {spacing} apart {_spans(index, rows)}, not {frequency.adjective}. Each such "
        f"move counts as one {frequency.period}'s, which bends the VaR. Give the file one spacing."
    )
    return Note("frequency-changes", text, DOUBT, _as_days(index, rows))


def _recent_gaps(index: pd.Index, frequency: Frequency) -> Note | None:
    """A move over several periods counts as one period's. No holiday lasts as long as these gaps."""
    if frequency.per_year is None:
        return None
    recent = index[-_RECENT:]
    ends = recent[1:][steps_in_days(recent) > 2 * frequency.longest_step]
    if ends.empty:
        return None
    text = f"A gap in the dates ends on {some_days(ends)}, and its whole move counts as one period's."
    return Note("move-over-gap", text, REMARK, single_days(ends))


def _in_another_unit(returns: Floats) -> range:
    """The rows of a stretch that is about a hundred times as large or as small as the rest, if any."""
    rows = np.flatnonzero(returns)
    if len(rows) < 40:
        return range(0)
    sizes, best, best_score = np.log10(np.abs(returns[rows])), range(0), 3.0
    quarter = len(sizes) // 4
    # Where half the series is in each unit, only its ends show what either looks like.
    for part in sizes, sizes[:quarter], sizes[-quarter:]:
        for direction in 1, -1:
            # Each value scores for lying nearer to a hundred times the usual size than to that size.
            total = np.append(0, np.clip(direction * (sizes - np.median(part)) - 1, -1, 1).cumsum())
            scores = total - np.minimum.accumulate(total)
            stop = int(scores.argmax())
            first = int(total[: stop + 1].argmin())
            if scores[stop] > best_score and 5 <= stop - first <= (len(sizes) + 10) / 2:
                rest = np.delete(sizes, slice(first, stop))
                if abs(np.median(sizes[first:stop]) - np.median(rest)) > np.log10(40):
                    best, best_score = range(rows[first], rows[stop - 1] + 1), scores[stop]
    return best


def _unit_note(index: pd.Index, rows: range) -> Note | None:
    if not rows:
        return None
    runs = [(rows[0], rows[-1])]
    text = (
        f"The returns {_spans(index, runs)} differ from the rest about a hundredfold in size, as "
        "percent does from decimals. Give the whole column one unit."
    )
    return Note("unit-change", text, DOUBT, _as_days(index, runs))


def _spans(index: pd.Index, runs: list[tuple[int, int]]) -> str:
    """``runs`` have the first and the last row of each stretch."""
    return listed([f"from {label(index[first])} to {label(index[last])}" for first, last in runs], 3)


def _as_days(index: pd.Index, runs: list[tuple[int, int]]) -> tuple[str, ...]:
    few = len(runs) <= _MOST_LEFT_OUT
    return tuple(written(index[first], index[last]) for first, last in runs) if few else ()
