"""The one place where what is held meets the market's moves."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd


@dataclass(frozen=True, eq=False)
class Revaluation:
    """What some exposures make under some moves, whether those are past days or scenarios.

    ``exposures`` has the money in each position. ``moves`` has a column of simple returns for each
    position, in the same order, and a row for each day or scenario.
    """

    exposures: pd.Series
    moves: pd.DataFrame

    @cached_property
    def by_position(self) -> pd.DataFrame:
        return self.moves * self.exposures

    @property
    def total(self) -> pd.Series:
        """The sums of the rows of `by_position`, without the memory for that table."""
        return self.moves @ self.exposures
