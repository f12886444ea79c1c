"""Whether a fund's prices are the day's own, and whether its forecast comes too late."""

from functools import cache

import numpy as np
import pandas as pd

from ..basics.days import day_label
from ..basics.notes import CAVEAT, DOUBT, FAULT, Note
from ..basics.phrases import names
from ..holdings.book import Portfolio
from .calendar import DAY, is_hole, unexplained
from .funds import FILE
from .task import Task

OLD_PRICES, BEHIND = "old-prices", "prices-behind"

_COMPARED = 750  # Days on which two series must agree, to be taken for one market's.
_BY_CHANCE = 2  # Repeated closes, of one series or of several, that may be real.
_STALE, _MATERIAL = 5, 0.05  # Repeated closes, and the share of the book at which they matter.
_LIST_IT = f"If that was a holiday, add it to “holidays” in {FILE}."
# The likely causes of a missing last close. Each has the sentence that ends the note.
_NOT_UPDATED = Note(BEHIND, f"Bring the prices up to date, and run again. {_LIST_IT}", FAULT)
_MAYBE_SHUT = Note("no-close", "Check that their market was shut.", DOUBT)
_OWN_HOLIDAY = Note("holiday", "It was taken for a holiday of theirs.", CAVEAT)


def notes(task: Task, book: Portfolio) -> list[Note]:
    days, close, holidays = book.pnl.returns.index, day_label(task.close), task.fund.holidays
    found, missing = [], unexplained(days, task.asked, holidays)
    if missing and (task.resumed is None or is_hole(days, task.resumed, holidays)):
        text = (
            f"The prices end on {close}, so the figures are that day's. Bring them up to "
            f"{day_label(task.asked)}, and run again. {day_label(missing[0])} is missing. {_LIST_IT}"
        )
        found.append(Note(OLD_PRICES, text, FAULT))
    elif len(pd.bdate_range(task.close + DAY, task.asked)):
        text = f"{day_label(task.asked)} was taken for a holiday. The figures are those of {close}."
        found.append(Note("market-shut", text, CAVEAT))
    if task.fund.prices == "sample":
        text = "The prices are the bundled sample's, so the figures are not today's."
        found.append(Note("sample-prices", text, CAVEAT))
    if task.resumed is not None and _has_adjusted_quantities(task):
        text = (
            "The quantities were valued at closes that are adjusted for later dividends and splits. "
            "If there were any, the amounts are too small."
        )
        found.append(Note("adjusted-since", text, DOUBT))
    return found + _behind(task, book) + _repeated(task, book)


def is_late(task: Task, book: Portfolio) -> bool:
    """Whether the prices show the next day's outcome, or that day has passed."""
    days = book.pnl.returns.index
    return task.resumed is not None or bool(unexplained(days, task.today - DAY, task.fund.holidays))


def _has_adjusted_quantities(task: Task) -> bool:
    adjusted = (getattr(prices, "adjusted", False) for _, prices in task.recipe.prices.items())
    return task.recipe.positions.measure == "quantity" and any(adjusted)


def _behind(task: Task, book: Portfolio) -> list[Note]:
    """Series without the last close. One such day may be a holiday, unless their market has traded."""
    assert book.history is not None
    own = {name: asset.levels.index for name, asset in book.history.assets.items()}
    if not (
        behind := [name for name in task.closes.index[task.closes["last"] < task.close] if name in own]
    ):
        return []
    days = book.pnl.returns.index[-_COMPARED:]
    traded = {name: days.isin(index[-2 * _COMPARED :]) for name, index in own.items()}
    current = np.array([marks for marks in traded.values() if marks[-1]])

    @cache
    def cause_of(name: str, resumed: pd.Timestamp) -> Note:
        if (missing := days.intersection(unexplained(own[name], task.close, task.fund.holidays))).empty:
            return _OWN_HOLIDAY
        if pd.notna(resumed):
            return _NOT_UPDATED if is_hole(own[name], resumed, task.fund.holidays) else _OWN_HOLIDAY
        first, stop = days.searchsorted([own[name][0], own[name][-1] + DAY])
        has_company = (current[:, first:stop] == traded[name][first:stop]).all(axis=1).any()
        return _NOT_UPDATED if has_company or len(missing) > 1 else _MAYBE_SHUT

    # Series with the same days have the same answer.
    first_of_kind: dict[bytes, str] = {}
    groups: dict[Note, list[str]] = {}
    for name in behind:
        like = first_of_kind.setdefault(traded[name].tobytes(), name)
        groups.setdefault(cause_of(like, task.closes.at[name, "next"]), []).append(name)
    start = f"The P&L and the VaR lack the close of {day_label(task.close)} for"
    return [
        Note(
            cause.code,
            f"{start} {names(group)}. {cause}",
            cause.weight,
            positions=book.history.holders_of(group),
        )
        for cause, group in groups.items()
    ]


def _repeated(task: Task, book: Portfolio) -> list[Note]:
    """A feed that has stopped may go on writing its last prices under new dates."""
    assert book.history is not None
    moves, sizes = book.history.moves.factors, book.history.sizes
    moved = moves.to_numpy() != 0
    still = pd.Series(moved[::-1].argmax(axis=0), moves.columns)
    still = still[[asset.levels.index[-1] == task.close for asset in book.history.assets.values()]]
    frozen, long_frozen = still.index[still > 0], still.index[still >= _STALE]
    is_all = len(frozen) == len(sizes) > 1
    if sizes[long_frozen].sum() > _MATERIAL * sizes.sum():
        frozen = long_frozen
    elif not is_all and (still.sum() <= _BY_CHANCE or sizes[frozen].sum() <= sizes.sum() / 2):
        return []
    days = moves.index[(moves[frozen] != 0).any(axis=1)]
    if not (missing := unexplained(days, task.close, task.fund.holidays)):
        return []
    text = (
        f"The prices of {names(frozen)} repeat from {day_label(missing[0])} on, so the P&L and the VaR "
        f"miss their moves. Bring them up to date, and run again. {_LIST_IT}"
    )
    return [Note(BEHIND, text, FAULT, positions=book.history.holders_of(frozen))]
