"""What only the dashboard says of a workspace. The rest is in the workspace's own wording."""

import math
from collections import Counter
from collections.abc import Sequence

import pandas as pd

from dar_core.basics.days import day_label
from dar_core.basics.phrases import count
from dar_core.limits.measures import LEVEL
from dar_core.monitoring.standing import Morning, Standing
from dar_core.monitoring.wording import money
from dar_core.record.entry import Entry
from dar_core.risk.result import Backtest

REPLAYED = (
    "The past here is a replay of the latest amounts, so the change and the last day's result can "
    "differ from the recorded ones on Monitor."
)

_ROUNDING = 1e-9


def what_was_run(morning: Morning) -> str:
    """The page's rows are each fund's latest day, so this names what went wrong on any other."""
    days = len({entry.date for entry in morning.caught_up})
    caught_up = f", and caught up {count(days, 'day')}" if days else ""
    said = f"Ran {count(len(morning.funds), 'fund')} for {day_label(morning.date)}{caught_up}."
    entries = [*morning.funds, *morning.caught_up]
    troubles = {
        "In breach": sum(bool(entry.breaches) for entry in entries),
        "Failed or incomplete": sum(entry.status != "ok" for entry in entries),
    }
    return " ".join([said, *(f"{name}: {count(n, 'run')}." for name, n in troubles.items() if n)])


def the_rest(standings: Sequence[Standing]) -> str:
    """The title of the funds that are folded away, which hides no trouble."""
    states = Counter(own.flags[0].text.lower() if own.flags else "quiet" for own in standings)
    each = ", ".join(f"{number:,} {state}" for state, number in states.items())
    return f"{count(len(standings), 'more fund')} ({each})"


def overdue(standing: Standing) -> list[str]:
    if not standing.overdue or standing.entry is None or standing.entry.status == "failed":
        return []
    since = day_label(standing.entry.asked)
    return [f"It has not been run since {since}, so these are not today's figures. Run the day."]


def late_note(late: pd.Series) -> str:
    if not late.any():
        return ""
    many = "Every forecast" if late.all() else f"{late.sum():,} of {count(len(late), 'forecast')}"
    return f"{many} came late: after the outcome was known."


def revisions_note(runs: int, most: int) -> str:
    cut = f" These are the last {most:,} of {count(runs, 'run')}." if runs > most else ""
    return f"A rerun adds a revision, and overwrites nothing.{cut}"


def departure(entry: Entry, run: Backtest) -> str:
    """Empty if the one-day ``run`` of a fund's recorded positions gives the recorded VaR again."""
    assert entry.var is not None
    if math.isclose(var := -run.next_quantiles[LEVEL], entry.var, rel_tol=_ROUNDING):
        return ""
    return (
        f"The VaR here is {money(entry, var)}, and the recorded one {money(entry, entry.var)}: the "
        "prices, the rates or the release have changed since that run. Run the day again to record it."
    )
