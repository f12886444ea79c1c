"""Bring a file's forecasts to the sign and the unit of its outcomes, and say what was done."""

from statistics import NormalDist

import pandas as pd

from ...basics.notes import DOUBT, Note
from ...basics.phrases import count, quoted
from ...market.quality import some_days

_NEAR = 4.0  # A VaR within this factor of what the outcomes suggest is in their unit.


def size_ratio(outcomes: pd.Series, var: pd.Series, level: float) -> float:
    """A typical VaR over the one that the outcomes' spread suggests."""
    moves = outcomes[(outcomes != 0) & var.notna()].abs().dropna()
    if moves.empty or level > 0.25 or not var.abs().median() > 0:
        return 1.0
    return float(var.abs().median() / (1.5 * moves.median() * -NormalDist().inv_cdf(level)))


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
    both = values.notna() & outcomes.notna()
    positive = bool(values.median() > 0 and (outcomes < values)[both].mean() > 0.5)
    values = -values if positive else values
    odd = values >= 0
    if odd.any() and values.median() < 0:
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
    """The outcomes before the first complete day and after the last, which are no missing days."""
    days, notes = outcomes.dropna().index, []
    if before := int((days < tested[0]).sum()):
        text = f"The tests leave out {count(before, 'day')} before the first forecast."
        notes.append(Note("before-first-forecast", text))
    if len(after := days[days > tested[-1]]):
        text = f"The forecasts end {count(len(after), 'day')} before the outcomes: {some_days(after)}."
        notes.append(Note("forecasts-end-early", text, DOUBT))
    return notes
