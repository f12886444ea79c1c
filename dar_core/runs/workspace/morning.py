"""What one run of a workspace found."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ...basics.days import day_label
from ...version import VERSION
from .entry import Entry
from .freshness import OLD_PRICES
from .standing import Standing

FORMAT = 1
BREACH, INCOMPLETE = 3, 1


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
