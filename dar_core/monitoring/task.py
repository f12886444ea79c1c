"""All that the work on one fund's day needs. It names no file, so a worker needs no shared disk."""

from typing import Any, NamedTuple

import pandas as pd

from ..basics.notes import Failure, Note
from ..holdings.assembly import PortfolioInputs
from ..record.entry import Entry
from ..record.snapshot import Snapshot
from ..runs.spec import Spec
from .funds import Fund


class Previous(NamedTuple):
    """The last recorded day. ``recipe`` has its positions with today's prices, or why it cannot."""

    entry: Entry
    snapshot: Snapshot
    spec: Spec
    recipe: PortfolioInputs | Failure


class Task(NamedTuple):
    """One fund, with prices up to the ``close``.

    Attributes
    ----------
    asked
        The day up to which there should be closes.
    today
        The day of the run.
    closes
        The days of each series' ``last`` price up to the close, and of its ``next``, if any.
    only_cash
        Whether it holds nothing else. The Spec and the recipe then have its last positions.
    benchmark
        Its inputs, or why they cannot be had. None where no limit needs it.
    shocked
        The prices of series that the fund's shocks name.
    recorded
        The day's entry and its snapshot, where only its result is to be worked out anew.
    """

    fund: Fund
    close: pd.Timestamp
    asked: pd.Timestamp
    today: pd.Timestamp
    closes: pd.DataFrame
    spec: Spec
    recipe: PortfolioInputs
    previous: Previous | None
    only_cash: bool = False
    benchmark: PortfolioInputs | Failure | None = None
    shocked: dict[str, Any] | None = None
    notes: tuple[Note, ...] = ()
    recorded: tuple[Entry, Snapshot] | None = None

    @property
    def resumed(self) -> pd.Timestamp | None:
        """The day by which most series have a later close. One early market gives no day away."""
        nexts = self.closes["next"].sort_values()
        return None if nexts.empty or pd.isna(middle := nexts.iloc[len(nexts) // 2]) else middle


class Done(NamedTuple):
    entry: Entry
    snapshot: Snapshot | None = None


class Again(Exception):
    """What only building a portfolio shows: that it needs the ECB's rates, or an earlier close."""

    def __init__(self, close: pd.Timestamp | None = None) -> None:
        super().__init__(close)
        self.close = close


def needs_rates() -> Any:
    raise Again
