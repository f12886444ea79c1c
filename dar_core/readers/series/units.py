"""Whether returns are in decimals or in percent. A guess on weak evidence is asked or warned about."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from ...basics.errors import ChoiceNeeded, DataError
from ...basics.notes import DOUBT, Note
from ...basics.phrases import quoted
from ...market.frequency import INTRADAY, frequency_of, steps_in_days
from ...market.quality import some_days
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


class OtherReturns(NamedTuple):
    """Another series of returns in a table, of which neither the header nor the cells name the unit.

    ``unit`` is the one that its `typical_size` shows, or None if that is in doubt. ``is_certain`` says
    that it has losses of 100% or more as decimals, so that it can only be in percent.
    """

    name: str
    size: float
    unit: str | None
    is_certain: bool

    @classmethod
    def of(cls, name: str, values: pd.Series) -> Self:
        size = typical_size(values)
        unit, sure = _guess(values, size, stretch(values.index), headed=False)
        return cls(name, size, unit if sure else None, bool((values <= -1).sum() > 1))


class Setting(NamedTuple):
    """What the rest of a table shows of one series. Each part is worked out only if it is asked for."""

    unit_by_closes: Callable[[], str | None]
    other_returns: Callable[[], list[OtherReturns]]
    is_mostly_returns: Callable[[], bool]
    has_prices: Callable[[], bool]
    has_flows: Callable[[], bool]


def judge_unit(
    values: pd.Series, column: Column, signs: bool, notes: list[Note], setting: Setting | None = None
) -> str:
    """By the cells' percent ``signs``, the closes beside them, the header, and the size of the returns.

    One table has one unit, so the size of its other returns counts too.
    """
    if signs:
        return "percent"
    if setting and (by_closes := setting.unit_by_closes()):
        return by_closes
    name, size, scale = quoted(column.name), typical_size(values), stretch(values.index)
    if size > 40 or in_basis_points(column.name):
        raise DataError(
            f"The values in column {name} look like amounts or basis points, not returns in decimals "
            'or percent. Choose the kind "pnl" to keep them as they are, or turn them into returns.'
        )
    unit, sure = _guess(values, size, scale, column.meaning.percent)
    if setting and not column.meaning.percent:
        own = OtherReturns.of(column.name, values)
        if of_table := _unit_of_table(own, setting.other_returns(), notes):
            return of_table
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


def _unit_of_table(own: OtherReturns, others: list[OtherReturns], notes: list[Note]) -> str | None:
    """The unit that a series takes from the others, or None where it keeps its own."""
    units = [other.unit for other in others if other.unit]
    if own.is_certain or not set(units) - {own.unit}:
        return None
    if own.unit is None and len(set(units)) == 1:
        return units[0]
    in_percent = [other for other in others if other.unit == "percent"]
    if 2 * len(in_percent) < len(units):
        raise mixed_units([(one.name, one.unit) for one in (own, *others)])
    if own.unit != "percent":
        witness = max(in_percent, key=lambda other: other.is_certain)
        text = (
            f"The returns of {quoted(own.name)} are small, but were read in percent like those of "
            f"{quoted(witness.name)}. If they are decimals, choose that unit."
        )
        notes.append(Note("unit-of-file", text, DOUBT))
    return "percent"


def mixed_units(units: Iterable[tuple[str, str | None]]) -> ChoiceNeeded:
    """The question on a table of returns, from each column's name and the unit that its size shows."""
    example = {unit: name for name, unit in reversed(list(units))}
    return ChoiceNeeded(
        f"By their sizes, the returns of {quoted(example['decimal'])} are decimals and those of "
        f"{quoted(example['percent'])} are in percent, but one table has one unit. Choose the unit: "
        "percent or decimal.",
        "unit",
        UNITS,
    )


def with_one_notation(values: pd.Series, cells: list[str], notes: list[Note]) -> pd.Series:
    """Decimal returns, with the few that are written with a percent sign brought to decimals too."""
    signed = np.array(["%" in cell or "％" in cell for cell in cells])
    if not signed.any():
        return values
    text = f"The returns of {some_days(values.index[signed])} have a percent sign, and were read so."
    notes.append(Note("some-in-percent", text))
    return values.mask(signed, values / 100)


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
