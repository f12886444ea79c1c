"""What is typical of daily returns: the file that the pooled model starts from."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Floats
from ..basics.notes import DOUBT, Note
from ..market.frequency import UNDATED, Frequency

FILE = Path(__file__).with_name("prior.json")
TYPICAL_DAYS = 1000
UNIT = 1.3  # The prior is for returns over this many times their mean absolute value: about their sd.


@dataclass(frozen=True, eq=False)
class Prior:
    """A normal law for each parameter, and days that are typical of a fit's residuals.

    ``centre`` and ``spread`` are in the order of theta, with one lag in the mean. ``days`` has the
    residuals in rising order, and then the rows of `RangeDynamics.moves`.
    """

    centre: Floats
    spread: Floats
    days: Floats


class Priors(NamedTuple):
    ranges: Prior
    closes: Prior


@cache
def bundled_priors() -> Priors:
    saved = json.loads(FILE.read_text(encoding="utf-8"))
    parts = "centre", "spread", "days"
    return Priors(*(Prior(*(np.array(saved[kind][part]) for part in parts)) for kind in Priors._fields))


def frequency_doubts(frequency: Frequency) -> list[Note]:
    """Data without dates are taken to be daily."""
    if frequency.period == "day" or frequency == UNDATED:
        return []
    text = (
        f"The pooled model starts from what is typical of daily returns, and these are "
        f"{frequency.adjective}. Use daily data, or compare it with the extended model."
    )
    return [Note("not-daily", text, DOUBT)]
