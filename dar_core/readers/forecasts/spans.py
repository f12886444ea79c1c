"""How many days a file's figures span, and which of its rows can then be tested."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...basics.notes import CAVEAT, DOUBT, Note
from ...basics.phrases import quoted
from ...validation.overlap import overlap_of
from .conventions import size_ratio

_SHORTEST_WINDOW = 10


class Span(NamedTuple):
    """Each outcome covers ``days`` days, and every ``step``-th row shares none with the one before."""

    days: int = 1
    step: int = 1


def span_of(outcomes: pd.Series, stated: int, outcome_says: bool) -> Span:
    """``stated`` is what a title or a header says. ``outcome_says`` is whether it is the outcome's own.

    A VaR's header alone is not believed, since it may name a window, or stand beside one-day outcomes.
    """
    if (rows := overlap_of(outcomes.to_numpy(), stated)) > 1:
        return Span(max(round(rows * _days_apart(outcomes.index)), rows), rows)
    apart = _days_apart(outcomes.dropna().index)
    if stated > 1 and (apart >= 0.9 * stated or (outcome_says and not apart)):
        return Span(stated)
    return Span()


def separate_rows(values: pd.DataFrame, complete: pd.Series, span: Span) -> pd.DataFrame:
    """The rows that do not overlap, in step with the first that is ``complete``."""
    return values.iloc[int(complete.to_numpy().argmax()) % span.step :: span.step]


def overlap_note(span: Span, rows: int) -> Note:
    text = (
        f"Each outcome spans {span.days} days, so the {rows:,} rows overlap and their exceptions would "
        f"come in runs. One row in {span.step} is tested, and the one-day rules do not apply."
    )
    return Note("overlap-left-out", text, CAVEAT)


def mismatch_notes(
    outcomes: pd.Series, var: pd.Series, level: float, stated: int, span: Span
) -> list[Note]:
    """Where a VaR is said to be for ``stated`` days, and the outcomes span another number."""
    if stated in (1, span.days):
        return []
    name, daily = quoted(var.name), span.days == 1 and _days_apart(outcomes.index) == 1
    # A VaR for h days is about the root of h times one day's. Halfway there, in logs, is the line.
    if daily and stated >= _SHORTEST_WINDOW and size_ratio(outcomes, var, level) < stated**0.25:
        text = f"{name} has the size of a one-day VaR, so its {stated} days were taken as its window."
        return [Note("window-assumed", text)]
    text = (
        f"{name} is given as a forecast for {stated} days. The tests hold only if each outcome spans "
        f"{stated} days too, and no two overlap."
    )
    return [Note("several-days", text, DOUBT)]


def _days_apart(index: pd.Index) -> float:
    """The usual number of weekdays from a row to the next, or 0 without dates."""
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return 0.0
    days = index.tz_localize(None).to_numpy().astype("M8[D]")
    return float(np.median(np.busday_count(days[:-1], days[1:])))
