"""Which positions a fund held at a close: the day's own sheet, or else the nearest that is known."""

import glob
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..basics.days import day_label
from ..basics.errors import ChoiceNeeded, DataError
from ..basics.notes import DOUBT, Note
from ..basics.phrases import quoted
from ..holdings.factors.types import UNCONFIRMED, confirms_a_yield
from ..holdings.instruments.cash import cash_currency
from ..holdings.instruments.quotes import main_unit
from ..holdings.positions import OnlyCash, Positions, is_all_cash
from ..readers.cells.dates import parse_dates
from ..readers.positions.books import ALL, stated_day
from ..readers.positions.sheet import read_positions
from ..record.entry import ASSUMED, Entry
from ..record.store import Record
from ..runs.spec import Spec
from .calendar import DAY
from .funds import DATE, FILE, Fund, Sheet, source_of
from .untraded import holds_the_same

_A_DAY = r"\d{4}-\d\d-\d\d"
_A_LONG_WEEKEND = pd.Timedelta(days=4)


class NoSheet(DataError):
    """The positions are kept by day, and there are none for this one."""


class Read(NamedTuple):
    """``day`` is the one that the positions were picked for, by their file's name or among its rows.

    There are no ``positions`` where the sheet has only cash, in no stated currency.
    """

    positions: Positions | None
    day: pd.Timestamp | None = None


def newest(folder: Path, sheet: Sheet, until: pd.Timestamp, key: str = "positions") -> Read:
    """The positions of that day, or else the last before it. ``key`` is the sheet's in funds.toml."""
    day = None
    if DATE in sheet.path:
        days = [own for own in _days_on_disk(folder, sheet) if own <= until]
        if not days:
            raise no_sheet(sheet, until)
        day = max(days)
    with answered_under(key):
        read = _read(folder, sheet, day or until)
    return Read(read.positions, day or read.day)


@contextmanager
def answered_under(key: str) -> Iterator[None]:
    """A question on how to read a file says where in the fund's table to answer it."""
    try:
        yield
    except ChoiceNeeded as error:
        answer = f'{key} = {{ path = "…", {error.option} = … }}'
        raise DataError(f"{error} Answer in {FILE}, as {answer}.") from None


def no_sheet(sheet: Sheet, day: pd.Timestamp) -> NoSheet:
    name = quoted(sheet.path.replace(DATE, day_label(day))[-80:])
    place = f"There is no file {name}" if DATE in sheet.path else f"{name} has no rows"
    return NoSheet(f"{place} for the positions of {day_label(day)}. Add them, and run again.")


def _days_on_disk(folder: Path, sheet: Sheet) -> list[pd.Timestamp]:
    parts = str(folder / Path(sheet.path).expanduser()).split(DATE)
    pattern = re.compile(f"({_A_DAY})".join(map(re.escape, parts)))
    names = (pattern.fullmatch(path) for path in glob.glob("????-??-??".join(map(glob.escape, parts))))
    days = pd.to_datetime([name[1] for name in names if name], format="%Y-%m-%d", errors="coerce")
    return list(days.dropna())


def _read(folder: Path, sheet: Sheet, day: pd.Timestamp) -> Read:
    path = folder / Path(sheet.path.replace(DATE, day_label(day))).expanduser()

    def positions(**more: str) -> Positions | None:
        try:
            return read_positions(path, **sheet.reading, **more)
        except OnlyCash:
            return None

    try:
        return Read(positions())
    except ChoiceNeeded as question:
        if question.option != "day":
            raise
        if (own := _last_among(question.choices, day)) is None:
            raise no_sheet(sheet, day) from None
        return Read(positions(day=day_label(own)), own)


def _last_among(choices: tuple[str, ...], until: pd.Timestamp) -> pd.Timestamp | None:
    days = pd.DatetimeIndex(parse_dates([text for text in choices if text != ALL], None).times)
    return max(days[days.normalize() <= until].normalize(), default=None)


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
        positions, day = newest(self._folder, self._fund.positions, until)
        if positions is not None and not self._is_home_cash(positions):
            return Choice(self._with_unconfirmed_yields(positions), day)
        last = self._record.before(self._fund.name, until)
        before = self._recorded(last).positions if last else self._last_invested(day)
        return Choice(before, day, only_cash=True)

    def for_close(self, newest: Choice, close: pd.Timestamp) -> Choice:
        """``newest`` was read before the close was known."""
        if newest.day is None:
            return self._undated(newest, close)
        if newest.day < close:
            raise no_sheet(self._fund.positions, close)
        if newest.day == close:
            return newest
        with suppress(NoSheet):
            if (own := self.newest(close)).day == close:
                return own
        text = f"The positions are those of {day_label(newest.day)}, after the last close."
        return newest.with_doubt("sheet-of-another-day", text)

    def for_missed(self, day: pd.Timestamp) -> Choice:
        """A missed day without a sheet of its own keeps the positions before it."""
        last = self._record.before(self._fund.name, day)
        try:
            found = self.newest(day)
        except NoSheet:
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

    def _with_unconfirmed_yields(self, positions: Positions) -> Positions:
        """A proxy that an earlier release recorded as a yield stays one until it is given a type."""
        untyped = {row.proxy for row in positions.holdings if row.duration and not row.proxy_type}
        if all(not proxy or confirms_a_yield(proxy) for proxy in untyped):
            return positions
        last = self._record.last(self._fund.name)
        types = self._recorded(last).positions.proxy_types if last else {}
        return positions.with_proxy_types(
            {name: own for name, own in types.items() if own == UNCONFIRMED}
        )

    def _last_invested(self, day: pd.Timestamp | None) -> Positions:
        """Those of the last sheet before ``day`` that has more than cash."""
        with suppress(NoSheet):
            while day is not None:
                positions, earlier = newest(self._folder, self._fund.positions, day - DAY)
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
        snapshot = self._record.snapshot(entry)
        return Choice(
            source_of(Spec.from_json(snapshot.spec)).positions, entry.date, snapshot.only_cash
        )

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
