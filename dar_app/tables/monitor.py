"""A fund's record, in tables."""

from collections.abc import Iterable

import pandas as pd

from dar_core.basics.days import day_label
from dar_core.basics.figures import amount, decimals_for
from dar_core.basics.markup import Cell, Row, table
from dar_core.limits.measures import LEVEL
from dar_core.monitoring.standing import Standing
from dar_core.monitoring.wording import HEADER, money, row, signed
from dar_core.record.entry import Entry
from dar_core.validation.forecasts import Forecasts

MOST_REVISIONS = 250

_NONE = "–"
_LATE = "The forecast was made after its outcome was known."


def funds_table(standings: Iterable[Standing]) -> str:
    return table(HEADER, map(row, standings), "funds folding")


def change_table(entry: Entry) -> str:
    """The largest change first."""
    change = entry.change
    assert change is not None
    parts = change.by_market, change.by_trades
    names = dict.fromkeys([*change.by_market, *change.by_trades])
    sums = {name: sum(part.get(name, 0.0) for part in parts) for name in names}
    rows = [
        [
            name,
            *(signed(entry, part[name]) if name in part else _NONE for part in parts),
            signed(entry, sums[name]),
        ]
        for name in sorted(sums, key=lambda name: -abs(sums[name]))
    ]
    whole = change.market, change.trades, change.market + change.trades
    total = ["Fund", *(signed(entry, part) for part in whole)]
    return table(["Position", "Market", "Trades", "Change"], [*rows, total], "summed named")


def exceptions_table(entry: Entry, days: pd.Index, history: pd.DataFrame, forecasts: Forecasts) -> str:
    """A day's forecast is that of the ``history``'s close before it."""
    late = history["late"].to_numpy()[history.index.searchsorted(days) - 1]
    rows: list[Row] = [
        [
            Cell(day_label(day), "late" if is_late else "", _LATE if is_late else ""),
            money(entry, -forecasts.outcomes[day]),
            money(entry, -forecasts.quantiles.at[day, LEVEL]),
            forecasts.comments.get(day) or Cell("No comment yet", tone="none"),
        ]
        for day, is_late in zip(days, late, strict=True)
    ]
    return table(["Day", "Loss", "VaR", "Comment"], rows, "commented")


def revisions_table(revisions: pd.DataFrame) -> str:
    """The latest runs, the last made first. Of a day's revisions, the last that stands counts."""
    runs = revisions.reset_index()
    counting = runs[runs["stands"]].drop_duplicates("date", keep="last").index
    runs = runs.sort_values("made", kind="stable")[::-1].head(MOST_REVISIONS)
    rows: list[Row] = [
        [
            day_label(run["date"]),
            str(run["revision"]),
            Cell(run["made"], "late" if run["late"] else ""),
            "OK" if run["status"] == "ok" else Cell(run["status"].title(), tone="bad"),
            _NONE if pd.isna(run["var"]) else amount(run["var"], decimals_for(abs(run["var"]))),
            "Yes" if place in counting else "No",
        ]
        for place, run in runs.iterrows()
    ]
    return table(["Close", "Revision", "Made, in UTC", "State", "VaR", "Counts"], rows, "dense")
