"""Whether returns are in decimals or in percent. A guess on weak evidence is asked or warned about."""

import numpy as np
import pandas as pd

from ...basics.errors import ChoiceNeeded, DataError
from ...basics.notes import DOUBT, Note
from ...basics.phrases import quoted
from ...market.frequency import INTRADAY, frequency_of, steps_in_days
from ..grid.table import Column
from .amounts import in_basis_points

UNITS = ("decimal", "percent")

_SESSION = 6.5 / 24  # In days.


def typical_size(values: pd.Series) -> float:
    """About the standard deviation, but unmoved by a few wild values."""
    sizes = values.abs()
    return 1.25 * float(sizes.clip(upper=sizes.quantile(0.99)).mean())


def stretch(index: pd.Index) -> float:
    """How much larger than a day's the moves of this series' period may be."""
    frequency = frequency_of(index)
    if frequency == INTRADAY:
        return float(np.clip(np.median(steps_in_days(index)) / _SESSION, 1 / 390, 1) ** 0.5)
    return float((252 / min(frequency.per_year or 100, 252)) ** 0.25)


def judge_unit(values: pd.Series, column: Column, signs: bool, notes: list[Note]) -> str:
    """``signs`` says that the cells have percent signs."""
    if signs:
        return "percent"
    name, size, scale = quoted(column.name), typical_size(values), stretch(values.index)
    if size > 40 or in_basis_points(column.name):
        raise DataError(
            f"The values in column {name} look like amounts or basis points, not returns in decimals "
            'or percent. Choose the kind "pnl" to keep them as they are, or turn them into returns.'
        )
    unit, sure = _guess(values, size, scale, column.meaning.percent)
    typical = f"A typical return in column {name} is {size:.2g}"
    if unit is None:
        raise ChoiceNeeded(
            f"{typical}, which may mean {size:.2g}% or {100 * size:.3g}%. Choose the unit: percent or "
            "decimal.",
            "unit",
            UNITS,
        )
    if not sure:
        taken, other = f"{100 * size:.3g}%", f"If it means {size:.2g}%, choose the unit percent."
        if unit == "percent":
            taken, other = (
                f"{size:.3g}%",
                "If the values are money or basis points, choose the kind pnl.",
            )
        text = f"{typical}, which was taken to mean {taken}. {other}"
        notes.append(Note("unit-assumed", text, DOUBT))
    return unit


def _guess(values: pd.Series, size: float, scale: float, headed: bool) -> tuple[str | None, bool]:
    """Hardly an asset moves by over 7% on a typical day, or by under 0.15%."""
    if headed:
        return ("percent" if size > 0.03 * min(scale, 1) else None), True
    if size < 0.07 * scale:
        # Nobody rounds decimals to whole percent, but a quiet fund's percent has two places.
        coarse = len(values) >= 50 and bool((values.round(2) == values).all())
        return (None if coarse else "decimal"), size < 0.045 * scale
    if size > 0.15 * scale or (values <= -1).sum() > 1:
        return "percent", size < 7 * max(scale, 1) ** 2
    return None, False
