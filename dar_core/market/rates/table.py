"""A table of exchange rates, with what a reader should know of it."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from ...basics.notes import Note


@dataclass(frozen=True, eq=False)
class Rates:
    """``table`` has a column for each currency, in units per euro, oldest first.

    It holds NaN on a day without a rate. ``source`` says in words where the rates come from.
    """

    table: pd.DataFrame
    source: str
    notes: tuple[Note, ...] = ()

    @property
    def until(self) -> pd.Timestamp:
        """The last day with any rate. A single currency may end sooner: see `until_for`."""
        return self.table.index[-1]

    def until_for(self, currencies: Iterable[str]) -> pd.Timestamp:
        """The day on which the first of these columns ends."""
        return min((self.table[code].last_valid_index() for code in currencies), default=self.until)
