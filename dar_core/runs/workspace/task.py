"""All that the work on one fund's day needs. It names no file, so a worker needs no shared disk."""

from typing import Any, NamedTuple

import pandas as pd

from ...basics.notes import Note
from ...holdings.assembly import Recipe
from ..spec import Spec
from .entry import Book, Entry
from .funds import Fund


class Previous(NamedTuple):
    """The last recorded day. ``recipe`` has its positions with today's prices, or why it cannot."""

    entry: Entry
    book: Book
    spec: Spec
    recipe: Recipe | str


class Task(NamedTuple):
    """One fund, with prices up to the ``close``.

    Attributes
    ----------
    asked
        The day up to which there should be closes.
    today, resumed
        The day of the run, and that on which most prices go on after the close, if they do.
    benchmark
        Its recipe, or why there is none.
    shocked
        The prices of series that the fund's shocks name.
    recorded, held
        The day's entry and its book, where only its result is to be worked out anew.
    """

    fund: Fund
    close: pd.Timestamp
    asked: pd.Timestamp
    today: pd.Timestamp
    resumed: pd.Timestamp | None
    spec: Spec
    recipe: Recipe
    previous: Previous | None
    benchmark: Recipe | str = ""
    shocked: dict[str, Any] | None = None
    notes: tuple[Note, ...] = ()
    recorded: Entry | None = None
    held: Book | None = None


class Done(NamedTuple):
    entry: Entry
    book: Book | None = None


class Again(Exception):
    """What only building a portfolio shows: that it needs the ECB's rates, or an earlier close."""

    def __init__(self, close: pd.Timestamp | None = None) -> None:
        super().__init__(close)
        self.close = close


def needs_rates() -> Any:
    raise Again
