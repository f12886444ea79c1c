"""One fund's day, as the record keeps it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from ..basics.notes import FAULT, Note, weightiest_first
from ..limits.measures import LEVEL, Utilisation
from ..version import VERSION

ASSUMED = "positions-assumed"


class Change(NamedTuple):
    """The two parts of the change from the last recorded VaR, and each of them by position."""

    market: float
    trades: float
    by_market: Mapping[str, float]
    by_trades: Mapping[str, float]


@dataclass(frozen=True)
class Result:
    """What became of the positions and the forecast that were recorded for the close of ``since``.

    ``outcomes`` has what they made on each later close, or None where that is not known. There are
    several after missed days, and the forecast was for the first.
    """

    since: pd.Timestamp
    outcomes: Mapping[pd.Timestamp, float | None] = field(default_factory=dict)
    pnl: float | None = None
    exception: bool | None = None
    change: Change | None = None
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class Entry:
    """Losses are positive, and money is in the ``base``.

    Attributes
    ----------
    date, asked
        The close that the figures are as of, and the day that the run was for.
    tails
        By level, the VaR and the ES for the next day. A fund that could not be run has none.
    result
        None on a first day.
    late
        Whether the next day's outcome could be known when the forecast was made.
    stands
        Whether it replaced the day's earlier revisions in the history and the backtest.
    """

    name: str
    date: pd.Timestamp
    asked: pd.Timestamp
    tails: Mapping[float, tuple[float, float]] = field(default_factory=dict)
    base: str | None = None
    value: float | None = None
    coverage: float | None = None
    limits: tuple[Utilisation, ...] = ()
    result: Result | None = None
    own_notes: tuple[Note, ...] = ()
    late: bool = False
    stands: bool = False
    revision: int = 0
    made: str = ""
    version: str = VERSION

    @property
    def notes(self) -> tuple[Note, ...]:
        return weightiest_first([*self.own_notes, *(self.result.notes if self.result else ())])

    @property
    def warnings(self) -> tuple[Note, ...]:
        return tuple(note for note in self.notes if note.serious)

    @property
    def faults(self) -> tuple[Note, ...]:
        """Why the `status` is not "ok"."""
        return tuple(note for note in self.notes if note.weight == FAULT)

    @property
    def codes(self) -> set[str]:
        return {note.code for note in self.notes}

    @property
    def status(self) -> str:
        return "failed" if not self.tails else "incomplete" if self.faults else "ok"

    @property
    def var(self) -> float | None:
        return self.tails[LEVEL][0] if self.tails else None

    @property
    def es(self) -> float | None:
        return self.tails[LEVEL][1] if self.tails else None

    @property
    def pnl(self) -> float | None:
        return self.result.pnl if self.result else None

    @property
    def exception(self) -> bool | None:
        return self.result.exception if self.result else None

    @property
    def change(self) -> Change | None:
        return self.result.change if self.result else None

    @property
    def breaches(self) -> tuple[Utilisation, ...]:
        return tuple(use for use in self.limits if use.breached)


def failed(name: str, asked: pd.Timestamp, reason: str) -> Entry:
    return Entry(name, asked, asked, own_notes=(Note("not-run", reason, FAULT),))
