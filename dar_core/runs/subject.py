"""What a run is about, once its source has been read."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ..basics.errors import DataError
from ..basics.notes import Failure, Note
from ..holdings.analytics.hedging import Hedge
from ..holdings.book import Portfolio
from ..holdings.trading import TradesInMoney
from ..market.returns import ReturnData
from ..readers.forecasts.records import DeskRecord
from ..validation.forecasts import Forecasts

NO_TRADES = Failure("no-trades", "")
"""None were asked for, so there is nothing to say."""


@dataclass(frozen=True, eq=False)
class Subject:
    """``data`` are the source's own, whichever side is held, and so is their checksum.

    ``book`` is the portfolio whose P&L they are. ``records`` are all of a desk's forecasts, with those
    to test first. ``notes`` are on how the data were come by.

    ``after`` is the portfolio after the ``trades``, which include any ``hedge``. Where some were asked
    for and cannot be tried, it is None and ``no_after`` says why.
    """

    data: ReturnData
    book: Portfolio | None = None
    records: tuple[DeskRecord, ...] = ()
    notes: tuple[Note, ...] = ()
    after: Portfolio | None = None
    trades: TradesInMoney = ()
    hedge: Hedge | None = None
    no_after: Failure = NO_TRADES
    outside: Mapping[str, Any] | None = None  # The prices of series that are shocked but not held.
    quantities: Mapping[str, float] = field(default_factory=dict)  # Of the trades that were given so.

    @property
    def desk(self) -> Forecasts | None:
        return self.records[0].forecasts if self.records else None

    def in_full(self) -> "Subject":
        """For a caller who has no use for the portfolio without its trades."""
        if self.no_after:
            raise DataError(self.no_after)
        return self

    def held(self, short: bool) -> ReturnData:
        """The outcomes of the holder."""
        return self._shorted if short else self.data

    def without(self, days: Sequence[str]) -> "Subject":
        """The series or the portfolio with these days left out. It has no trades."""
        if self.book is None:
            return Subject(self.data.without(days), outside=self.outside)
        book = self.book.without(days)
        return Subject(book.pnl, book, outside=self.outside)

    def with_first(self, record: DeskRecord) -> "Subject":
        others = (other for other in self.records if other is not record)
        return replace(self, data=record.data, records=(record, *others))

    def each_record(self) -> Iterator["Subject"]:
        return map(self.with_first, self.records)

    def on_same_outcomes(self) -> list[DeskRecord]:
        return [record for record in self.records if record.data.checksum == self.data.checksum]

    @cached_property
    def _shorted(self) -> ReturnData:
        return self.data.shorted()


def record_names(records: tuple[DeskRecord, ...]) -> list[str]:
    """A name for each record that tells it from the others."""
    names = [record.forecasts.name for record in records]
    if len(set(names)) == len(names):
        return names
    return [f"{record.forecasts.name}, on {record.outcome}" for record in records]
