"""Which positions a fund held at a close: the day's own sheet, or else the nearest that is known."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ...basics.days import day_label
from ...basics.errors import DataError
from ...basics.notes import DOUBT, Note
from ...holdings.lines import cash_currency
from ...holdings.positions import Positions, is_all_cash
from ...holdings.quotes import main_unit
from ...readers.positions.books import stated_day
from ..spec import Spec
from . import sheets
from .calendar import DAY
from .carrying import holds_the_same
from .entry import ASSUMED, Entry
from .funds import Fund, source_of
from .record import Record

_A_LONG_WEEKEND = pd.Timedelta(days=4)


class Choice(NamedTuple):
    """``day`` is as in `sheets.Read`.

    A fund with ``only_cash`` has the ``positions`` that it held before, whose prices give its days.
    """

    positions: Positions
    day: pd.Timestamp | None = None
    only_cash: bool = False
    notes: tuple[Note, ...] = ()

    def with_doubt(self, code: str, text: str) -> "Choice":
        return self._replace(notes=(*self.notes, Note(code, text, DOUBT)))


class Chooser:
    def __init__(self, folder: Path, fund: Fund) -> None:
        self._folder, self._fund, self._record = folder, fund, Record(folder)

    def newest(self, until: pd.Timestamp) -> Choice:
        positions, day = sheets.newest(self._folder, self._fund.positions, until)
        if positions is not None and not self._is_home_cash(positions):
            return Choice(positions, day)
        last = self._record.before(self._fund.name, until)
        before = self._recorded(last).positions if last else self._last_invested(day)
        return Choice(before, day, only_cash=True)

    def for_close(self, newest: Choice, close: pd.Timestamp) -> Choice:
        """``newest`` was read before the close was known."""
        if newest.day is None:
            return self._undated(newest, close)
        if newest.day < close:
            raise sheets.no_sheet(self._fund.positions, close)
        if newest.day == close:
            return newest
        with suppress(sheets.NoSheet):
            if (own := self.newest(close)).day == close:
                return own
        text = f"The positions are those of {day_label(newest.day)}, after the last close."
        return newest.with_doubt("sheet-of-another-day", text)

    def for_missed(self, day: pd.Timestamp) -> Choice:
        """A missed day without a sheet of its own keeps the positions before it."""
        last = self._record.before(self._fund.name, day)
        try:
            found = self.newest(day)
        except sheets.NoSheet:
            if last is None:
                raise
            return self._kept(self._recorded(last))
        if found.day == day:
            return found
        if last and (found.day is None or found.day <= last.date):
            return self._kept(self._recorded(last))
        if found.day is None:
            return found.with_doubt(ASSUMED, "The sheet names no day, so today's positions stand in.")
        return self._kept(found)

    def _last_invested(self, day: pd.Timestamp | None) -> Positions:
        """Those of the last sheet before ``day`` that has more than cash."""
        with suppress(sheets.NoSheet):
            while day is not None:
                positions, earlier = sheets.newest(self._folder, self._fund.positions, day - DAY)
                if positions is not None and not self._is_home_cash(positions):
                    return positions
                day = earlier
        raise DataError("The sheet has only cash, which carries no risk. Run it once it has positions.")

    def _undated(self, sheet: Choice, close: pd.Timestamp) -> Choice:
        name = self._fund.name
        if self._record.goes_past(name, close) and self._record.on(name, close) is None:
            # A file that nobody has touched since a later run holds that later day's positions.
            latest = self._record.last(name)
            if latest and holds_the_same(self._recorded(latest).positions, sheet.positions):
                return self.for_missed(close)
        stated = None if sheet.only_cash else stated_day(sheet.positions.holdings)
        if stated is not None and abs(stated - close) > _A_LONG_WEEKEND:
            text = f"The sheet is dated {day_label(stated)}. Check that its positions are this day's."
            return sheet.with_doubt("sheet-of-another-day", text)
        return sheet

    def _recorded(self, entry: Entry) -> Choice:
        book = self._record.book(entry)
        return Choice(source_of(Spec.from_json(book.spec)).positions, entry.date, book.only_cash)

    def _kept(self, earlier: Choice) -> Choice:
        text = f"This day has no sheet, so the positions of {day_label(earlier.day)} were kept."
        return earlier.with_doubt(ASSUMED, text)

    def _is_home_cash(self, positions: Positions) -> bool:
        rows = positions.listing
        if not is_all_cash(rows, positions.remarks):
            return False
        codes = {main_unit(cash_currency(row))[0] for row in rows if row.size and not row.hedged} - {""}
        base = self._fund.base or positions.base
        return codes <= {base} if base else len(codes) <= 1
