"""A table of exchange rates, with what a reader should know of it."""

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
        """The last day with any rate. A single currency may end sooner."""
        return self.table.index[-1]
