"""Whether a fund's prices are the day's own, and whether its forecast comes too late."""

import numpy as np
import pandas as pd

from ...basics.days import day_label
from ...basics.notes import CAVEAT, DOUBT, FAULT, Note
from ...holdings.book import Portfolio
from ...holdings.notes import names
from .calendar import DAY, first_unexplained
from .funds import FILE
from .task import Task

OLD_PRICES = "old-prices"

_LONGEST_CLOSURE = 5  # Days of the portfolio on which a market may be shut while others trade.
_COMPARED = 250  # Days on which two series must agree, to be taken for one market's.


def notes(task: Task, book: Portfolio) -> list[Note]:
    days, close, found = book.pnl.returns.index, day_label(task.close), []
    if (missing := first_unexplained(days, task.asked, task.fund.holidays, task.resumed)) is not None:
        text = (
            f"The prices end on {close}, so the figures are that day's. Bring them up to "
            f"{day_label(task.asked)} and run again. If {day_label(missing)} was a holiday, add it to "
            f"“holidays” in {FILE}."
        )
        found.append(Note(OLD_PRICES, text, FAULT))
    elif len(pd.bdate_range(task.close + DAY, task.asked)):
        text = f"{day_label(task.asked)} was taken for a holiday. The figures are those of {close}."
        found.append(Note("market-shut", text, CAVEAT))
    if task.fund.prices == "sample":
        text = "The prices are the bundled sample's, so the figures are not today's."
        found.append(Note("sample-prices", text, CAVEAT))
    return found + _behind(book, close)


def is_late(task: Task, book: Portfolio) -> bool:
    """Whether the prices show the next day's outcome, or that day has passed."""
    passed = first_unexplained(book.pnl.returns.index, task.today - DAY, task.fund.holidays)
    return task.resumed is not None or passed is not None


def _behind(book: Portfolio, close: str) -> list[Note]:
    """A series without the last close may have a holiday, unless another of its market has traded."""
    assert book.history is not None
    days = book.pnl.returns.index[-_COMPARED:]
    own = {name: asset.levels.index for name, asset in book.history.assets.items()}
    if not (behind := [name for name, index in own.items() if index[-1] < days[-1]]):
        return []
    traded = {name: days.isin(index[-2 * _COMPARED :]) for name, index in own.items()}
    current = np.array([marks for marks in traded.values() if marks[-1]])
    old = []
    for name in behind:
        first, stop = days.searchsorted([own[name][0], own[name][-1] + DAY])
        has_company = (current[:, first:stop] == traded[name][first:stop]).all(axis=1).any()
        if has_company or len(days) - stop > _LONGEST_CLOSURE:
            old.append(name)
    found = []
    if old:
        text = (
            f"There is no close on {close} for {names(old)}, so the P&L and the VaR miss the latest "
            "moves. Bring the prices up to date, and run again."
        )
        found.append(Note("prices-behind", text, FAULT))
    if shut := [name for name in behind if name not in old]:
        text = f"There is no close on {close} for {names(shut)}, perhaps for a holiday."
        found.append(Note("prices-shut", text, DOUBT))
    return found
