"""Where each fund stands, which of them need someone, and what one run found."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ..basics.days import day_label
from ..limits.measures import Utilisation
from ..record.entry import Entry
from ..record.reported import exceptions_in
from ..record.store import Record
from ..runs.stress import STRESS_IN_DOUBT
from ..validation.basel import DAYS
from ..validation.supervisors import UCITS_LIMIT
from ..validation.verdict import DOUBTFUL_DAYS
from ..version import VERSION
from .calendar import DAY
from .freshness import BEHIND, OLD_PRICES
from .funds import Fund

NEAR = 0.9  # The share of a limit from which its use is pointed out.
# The warnings on which a day is not called quiet, though its figures may well be right.
_TO_CHECK = {
    DOUBTFUL_DAYS: "Doubtful prices",
    STRESS_IN_DOUBT: "Doubtful stress loss",
    "last-close-left-out": "Close left out",
    "earlier-fault": "Earlier gaps",
    "missed-days": "Missed days",
    "no-close": "Closes missing",
    "sheet-of-another-day": "Check the sheet",
    "mixed-currencies": "No base currency",
    "only-cash": "Only cash",
    "value-differs": "Check the value",
    "old-benchmark": "Old benchmark",
    "stress-episodes": "Crises missing",
}
FORMAT = 1
BREACH, INCOMPLETE = 3, 1


class Flag(NamedTuple):
    """A reason to look at a fund. The lowest ``rank`` is the most urgent."""

    rank: int
    text: str
    tone: str


@dataclass(frozen=True)
class Standing:
    """A fund's latest ``entry``, if any, and its ``exceptions`` at 1% in the last ``tested`` days.

    ``overdue`` says that it should have been run since.
    """

    name: str
    entry: Entry | None
    exceptions: int = 0
    tested: int = 0
    overdue: bool = False

    @property
    def tightest(self) -> Utilisation | None:
        """The limit that is used most."""
        measured = [use for use in self.entry.limits if use.used is not None] if self.entry else []
        return max(measured, key=lambda use: use.used or 0.0, default=None)

    @property
    def most_used(self) -> float:
        """The share of the `tightest` limit that is used, or zero."""
        return (self.tightest and self.tightest.used) or 0.0

    @property
    def flags(self) -> list[Flag]:
        """The most urgent first. A quiet fund has none."""
        if (entry := self.entry) is None:
            return [Flag(4, "Never run", "fair")]
        codes = entry.codes
        is_old = not codes.isdisjoint([OLD_PRICES, BEHIND])
        raised = [
            (entry.breaches, "Breach", "bad"),
            (entry.status == "failed", "Failed", "bad"),
            (entry.status == "incomplete", "Old prices" if is_old else "Incomplete", "bad"),
            ("earlier-breach" in codes, "Earlier breach", "bad"),
            (self.overdue, f"Not run since {day_label(entry.asked)}", "fair"),
            (entry.exception or "missed-exception" in codes, "Exception", "fair"),
            (NEAR <= self.most_used <= 1, "Near a limit", "fair"),
            (self.exceptions > UCITS_LIMIT, "Many exceptions", "fair"),
            *((code in codes, text, "fair") for code, text in _TO_CHECK.items()),
        ]
        return [Flag(rank, text, tone) for rank, (holds, text, tone) in enumerate(raised) if holds]


def standing_of(record: Record, name: str, entry: Entry | None, overdue: bool = False) -> Standing:
    """The exceptions are counted up to the entry's day."""
    if entry is None:
        return Standing(name, None)
    return Standing(name, entry, *exceptions_in(record, name, entry.date, DAYS), overdue)


def is_overdue(fund: Fund, entry: Entry | None, due: pd.Timestamp) -> bool:
    while due.day_of_week > 4 or due.date() in fund.holidays:
        due -= DAY
    return entry is not None and entry.asked < due


def by_urgency(standings: Iterable[Standing]) -> list[Standing]:
    """Funds that are equally urgent go by the use of their limits."""

    def key(standing: Standing) -> tuple[float, float]:
        rank = min((flag.rank for flag in standing.flags), default=math.inf)
        return rank, -standing.most_used

    return sorted(standings, key=key)


@dataclass(frozen=True)
class Morning:
    """``funds`` has an entry for each, in the order of funds.toml.

    ``standings`` has the same with the most urgent first, and ``caught_up`` the entries of missed days.
    ``sheet`` is the page that was written.
    """

    funds: tuple[Entry, ...]
    standings: tuple[Standing, ...]
    caught_up: tuple[Entry, ...] = ()
    sheet: Path | None = None

    @property
    def date(self) -> pd.Timestamp:
        return date_of(self.funds)

    @property
    def exit_status(self) -> int:
        """3 for a breach, or else 1 if a fund failed or is incomplete, on any day that was run."""
        entries = (*self.funds, *self.caught_up)
        if any(entry.breaches for entry in entries):
            return BREACH
        return INCOMPLETE if any(entry.status != "ok" for entry in entries) else 0

    def to_dict(self) -> dict[str, Any]:
        """As the command's JSON."""
        return {
            "format": FORMAT,
            "version": VERSION,
            "date": day_label(self.date),
            "funds": [_plain(entry) for entry in self.funds],
            "caught_up": [_plain(entry) for entry in self.caught_up],
            "sheet": self.sheet and str(self.sheet),
        }


def date_of(entries: tuple[Entry, ...]) -> pd.Timestamp:
    """The latest close, or the day that a fund with old prices should have had."""
    ran = [entry for entry in entries if entry.status != "failed"] or entries
    return max(own.asked if OLD_PRICES in own.codes else own.date for own in ran)


def _plain(entry: Entry) -> dict[str, Any]:
    change = entry.change
    as_they_are = "status coverage base value var es pnl exception late revision stands"
    return {
        "name": entry.name,
        "date": day_label(entry.date),
        **{name: getattr(entry, name) for name in as_they_are.split()},
        "since": entry.result and day_label(entry.result.since),
        "change": change and {"market": change.market, "trades": change.trades},
        "change_by_position": change and {"market": change.by_market, "trades": change.by_trades},
        "limits": [
            use._asdict() | {"used": use.used, "breached": use.breached} for use in entry.limits
        ],
        "warnings": [note.text for note in entry.warnings],
        "warning_codes": [note.code for note in entry.warnings],
    }
