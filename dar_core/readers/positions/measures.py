"""Whether sizes are money, weights or quantities, and in what unit."""

import re

import numpy as np

from ...basics.arrays import Floats
from ...basics.errors import ChoiceNeeded
from ...basics.notes import DOUBT, Note
from ...basics.phrases import quoted
from ...holdings.positions import MEASURES
from ..cells.vocabulary import says
from .arithmetic import is_whole
from .sizes import Sizing
from .table import Column

_SCALED = re.compile(r"\b(thousands?|millions?|1?000s?|k|m|mm|mn|bn|lakhs?|lacs|crores?)\b")
_LARGEST_DECIMAL_WEIGHTS = 10.0


def measure_and_scale(sizing: Sizing, sizes: Floats, notes: list[Note]) -> tuple[str, float]:
    """The measure, and what turns the holdings' ``sizes`` into it."""
    column, measure = sizing.column, sizing.measure
    header = quoted(column.header)
    if not measure and says("percent", column.words):
        measure = "weight"
    if not measure and column.header:
        raise ChoiceNeeded(
            f"The column {header} could hold amounts of money, weights or quantities. Say "
            "which, or head it Amount, Weight or Quantity.",
            "measure",
            MEASURES,
        )
    if not measure:
        text = "The sheet has no headers, so its sizes are taken as amounts of money."
        notes.append(Note("measure-assumed", text, DOUBT))
    scale = _weight_scale(column, sizes, notes) if measure == "weight" else 1.0
    unit = "" if measure != "weight" else ", as decimals" if scale == 1 else ", in percent"
    if column.header:
        text = f"The column {header} was read as each position's {measure}{unit}."
        notes.insert(0, Note("measure", text))
    if measure == "amount" and _SCALED.search(column.words):
        notes.append(Note("size-units", f"The VaR and ES are in the same units as {header}."))
    return measure or "amount", scale


def _weight_scale(column: Column, sizes: Floats, notes: list[Note]) -> float:
    gross, header = float(np.abs(sizes).sum()), quoted(column.header)
    if any("%" in cell for cell in column.counts):
        return 0.01
    if says("bp bps", column.words):
        return 0.0001
    if says("percent", column.words):
        if abs(sizes.sum() - 1) > 0.03:
            return 0.01
        text = (
            f"The weights in {header} add up to 1, so they were read as decimals, and not as percent."
        )
        notes.append(Note("weight-units", text, DOUBT))
    elif gross > _LARGEST_DECIMAL_WEIGHTS:
        return 0.01
    elif gross > 3 and not is_whole(float(sizes.sum())):
        text = (
            f"The weights in {header} were read as decimals, and add up to {gross:.0%}. If they are in "
            "percent, put a % sign in the header."
        )
        notes.append(Note("weight-units", text, DOUBT))
    return 1.0
