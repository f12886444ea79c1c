"""What looks wrong in a series. Values are flagged, never altered."""

from typing import NamedTuple

import pandas as pd

from ..errors import listed
from .frequency import Frequency, label


class Note(NamedTuple):
    text: str
    serious: bool = False


def some_days(days: pd.Index, most: int = 5) -> str:
    """The first few days, and how many more there are."""
    return listed([label(day) for day in days[:most]] + [""] * (len(days) - most), most)


def findings(returns: pd.Series, kind: str, frequency: Frequency) -> list[Note]:
    zeros = float((returns == 0).mean())
    return [Note(f"{zeros:.0%} of the returns are exactly zero.", True)] if zeros > 0.1 else []
