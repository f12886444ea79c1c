"""Bring a file's forecasts to the sign and the unit of its outcomes, and say what was done."""

from statistics import NormalDist

import pandas as pd

from ...basics.notes import DOUBT, Note
from ...basics.phrases import count, quoted
from ...market.quality import some_days
from ...validation.pairing import typical_var

_NEAR = 4.0  # A VaR within this factor of what the outcomes suggest is in their unit.


def size_ratio(outcomes: pd.Series, var: pd.Series, level: float) -> float:
    """A typical VaR over the one that the outcomes' spread suggests."""
    moves = outcomes[(outcomes != 0) & var.notna()].abs().dropna()
    if moves.empty or level > 0.25 or not (typical := typical_var(var.to_numpy())):
        return 1.0
    return float(typical / (1.5 * moves.median() * -NormalDist().inv_cdf(level)))


def is_near(ratio: float) -> bool:
    return 1 / _NEAR < ratio < _NEAR


def divisor_for(ratio: float, usual: float) -> float:
    """What turns a VaR into decimals: the outcome's own divisor, unless only the other one fits."""
    other = 100.0 / usual
    return other if is_near(ratio / other) else usual


def as_quantiles(values: pd.Series, outcomes: pd.Series, notes: list[Note]) -> tuple[pd.Series, bool]:
    """A VaR or ES as negative for a loss, and whether the file had it positive."""
    name = quoted(values.name)
    waiting = (values.fillna(0) == 0).cummin() & (values == 0)
    if waiting.any():
        text = f"{name} begins with {count(int(waiting.sum()), 'zero')}, taken as blanks."
        notes.append(Note("leading-zeros", text))
        values = values.mask(waiting)
    signed = values.notna() & (values != 0)  # A zero says nothing of the sign.
    beyond = (outcomes < values)[signed & outcomes.notna()]
    positive = bool(values[signed].median() > 0 and beyond.mean() > 0.5)
    values = 0.0 - values if positive else values
    odd = values >= 0
    if odd.any() and values[signed].median() < 0:
        text = (
            f"{name} is zero or has the opposite sign on {count(int(odd.sum()), 'day')}, tested as "
            f"written: {some_days(values.index[odd])}. Leave a cell blank where there was no forecast."
        )
        notes.append(Note("odd-sign", text, DOUBT))
    return values, positive


def flag_notes(exceptions: pd.DataFrame, flags: pd.DataFrame) -> list[Note]:
    """Where the file marks exceptions of its own, say if they are not those of any VaR read."""
    notes = []
    for name in flags:
        differing = exceptions.ne(flags[name], axis=0) & exceptions.notna()
        if differences := int(differing[flags[name].notna()].sum().min()):
            text = (
                f"The file's own flags in {quoted(name)} differ from the exceptions found on "
                f"{count(differences, 'day')}. Check the outcome's sign, and the day of each VaR."
            )
            notes.append(Note("flags-differ", text, DOUBT))
    return notes


def edge_notes(outcomes: pd.Series, tested: pd.Index) -> list[Note]:
    """The outcomes before the first forecast, which are no missing days."""
    if before := int((outcomes.dropna().index < tested[0]).sum()):
        text = f"The tests leave out {count(before, 'day')} before the first forecast."
        return [Note("before-first-forecast", text)]
    return []


def without_days_to_come(values: pd.DataFrame, outcomes: list[str], notes: list[Note]) -> pd.DataFrame:
    """Blank last rows are missing days, unless their outcome cannot be known yet.

    That holds for dates in the future, and for one last row with only a VaR: the next day's forecast.
    """
    waiting = values[outcomes].isna().all(axis=1)[::-1].cummin()[::-1].to_numpy()
    if isinstance(values.index, pd.DatetimeIndex):
        kept = ~(waiting & (values.index.tz_localize(None) > pd.Timestamp.now()))
        values, waiting = values[kept], waiting[kept]
    if waiting.sum() == 1 and values.iloc[-1].notna().any():
        text = (
            f"The last row, {some_days(values.index[-1:])}, has no outcome yet. It was taken as the "
            "next forecast, and not as a missing day."
        )
        notes.append(Note("next-forecast", text))
        return values.iloc[:-1]
    return values
