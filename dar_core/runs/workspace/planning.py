"""From a fund and a day to its task: the sheet, the close, the prices and the day before."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ...basics.days import day_label
from ...basics.errors import ChoiceNeeded, DataError
from ...basics.notes import DOUBT, Note
from ...holdings.assembly import Recipe
from ...holdings.book import build
from ...holdings.positions import Positions
from ...market.sample import sample_prices
from ..spec import Spec
from . import sheets
from .calendar import DAY
from .entry import Entry
from .funds import FILE, Fund, Sheet, source_of
from .market import Market, closes_around
from .record import Record
from .task import Previous, Task


class Job(NamedTuple):
    """A fund to run for a ``day``, or by default for the latest.

    ``missed`` says that it is caught up, and ``restate`` that only a recorded day's result is wanted.
    ``close`` is the portfolio's last, where that has turned out to be earlier than the prices' last.
    """

    fund: Fund
    day: pd.Timestamp | None
    missed: bool = False
    restate: bool = False
    close: pd.Timestamp | None = None


def due(fund: Fund, today: pd.Timestamp) -> pd.Timestamp:
    """The day that a morning's run is for. The sample gets no newer."""
    return _sample_end() if fund.prices == "sample" else today - DAY


@cache
def _sample_end() -> pd.Timestamp:
    return sample_prices().index[-1]


class Planner:
    def __init__(self, folder: Path, market: Market, today: pd.Timestamp) -> None:
        self._folder, self._market, self.today = folder, market, today
        self._record = Record(folder)

    def asked(self, job: Job) -> pd.Timestamp:
        return due(job.fund, self.today) if job.day is None else job.day

    def task(self, job: Job) -> Task | None:
        """None where a day is to be restated and the prices at hand do not reach it."""
        if job.restate:
            return self._restating(job)
        fund, notes = job.fund, list[Note]()
        read = self._sheet(job, self.today if job.day is None else job.day, notes)
        whole = self._whole(fund, read.positions)
        asked = self._asked_of(job, whole)
        close = job.close or _last_close(whole, asked)
        if read.day is not None and read.day > close:
            read = self._of_the_close(fund, read, close, notes)
            whole = self._whole(fund, read.positions)
        if read.day is not None and read.day < close:
            raise sheets.no_sheet(fund.positions, close)
        spec = replace(fund.spec(read.positions), until=day_label(close))
        return self._task(fund, spec, whole, close, asked)._replace(
            benchmark=self._benchmark(fund, close),
            shocked=self._market.shocked(spec, close) if fund.shocks else None,
            notes=tuple(notes),
        )

    def _asked_of(self, job: Job, whole: Recipe) -> pd.Timestamp:
        """An evening's run is for today, once every series has today's close."""
        if job.day is None and set(closes_around(whole, self.today)["last"]) == {self.today}:
            return self.today
        return self.asked(job)

    def _restating(self, job: Job) -> Task | None:
        assert job.day is not None
        entry = self._record.on(job.fund.name, job.day)
        assert entry is not None
        held = self._record.book(entry)
        recorded = Spec.from_json(held.spec)
        spec = _with_todays_files(recorded, job.fund)
        whole = self._market.whole(spec)
        if job.close or _last_close(whole, entry.date) != entry.date:
            return None
        return self._task(job.fund, spec, whole, entry.date, entry.asked)._replace(
            recorded=entry, held=held
        )

    def _task(
        self, fund: Fund, spec: Spec, whole: Recipe, close: pd.Timestamp, asked: pd.Timestamp
    ) -> Task:
        last = self._record.before(fund.name, close)
        previous = None if last is None else self._previous(last, spec, close)
        recipe = self._market.until(whole, close)
        return Task(fund, close, asked, self.today, _resumed(whole, close), spec, recipe, previous)

    def _previous(self, entry: Entry, spec: Spec, close: pd.Timestamp) -> Previous:
        book = self._record.book(entry)
        recorded = Spec.from_json(book.spec)
        was = source_of(recorded)
        source = replace(source_of(spec), positions=was.positions, value=was.value)
        try:
            recipe = self._market.until(self._market.whole(replace(spec, source=source)), close)
        except DataError as error:
            return Previous(entry, book, recorded, str(error))
        return Previous(entry, book, recorded, recipe)

    def missed_days(
        self, fund: Fund, since: pd.Timestamp | None, until: pd.Timestamp | None
    ) -> pd.Index:
        """The closes without a forecast, from ``since`` or the record's start, before the day's own."""
        recorded = self._record.days(fund.name)
        if since is None and recorded.empty:
            return recorded
        job, last = Job(fund, until), self.today if until is None else until
        whole = self._whole(fund, self._read(fund.positions, last, "positions").positions)
        asked = self._asked_of(job, whole)
        days = build(self._market.until(whole, asked), self._market.rates).pnl.returns.index[:-1]
        return days[(days >= (recorded[0] if since is None else since)) & ~days.isin(recorded)]

    def _sheet(self, job: Job, day: pd.Timestamp, notes: list[Note]) -> sheets.Read:
        """A missed day without a sheet of its own keeps the positions that were recorded before it."""
        last = self._record.before(job.fund.name, day) if job.missed else None
        try:
            read = self._read(job.fund.positions, day, "positions")
        except sheets.NoSheet:
            if last is None:
                raise
            read = None
        if read and (not job.missed or read.day == day or (last is None and read.day)):
            return read
        if last is None:
            assert read is not None
            text = "The sheet names no day, so today's positions stand in for those of this day."
            notes.append(Note("positions-assumed", text, DOUBT))
            return read
        if read and read.day is not None and read.day > last.date:
            positions, since = read.positions, read.day
        else:
            positions, since = (
                source_of(Spec.from_json(self._record.book(last).spec)).positions,
                last.date,
            )
        text = f"There is no sheet for this day, so the positions of {day_label(since)} were kept."
        notes.append(Note("positions-assumed", text, DOUBT))
        return sheets.Read(positions)

    def _of_the_close(
        self, fund: Fund, later: sheets.Read, close: pd.Timestamp, notes: list[Note]
    ) -> sheets.Read:
        """The sheet of the close itself, if there is one beside a later day's."""
        with suppress(sheets.NoSheet):
            if (own := self._read(fund.positions, close, "positions")).day == close:
                return own
        text = f"The positions are those of {day_label(later.day)}, after the last close."
        notes.append(Note("positions-later", text, DOUBT))
        return later

    def _read(self, sheet: Sheet, day: pd.Timestamp, key: str) -> sheets.Read:
        with _answered_under(key):
            return sheets.newest(self._folder, sheet, day)

    def _whole(self, fund: Fund, positions: Positions) -> Recipe:
        with _answered_under("prices"):
            return self._market.whole(fund.spec(positions))

    def _benchmark(self, fund: Fund, close: pd.Timestamp) -> Recipe | str:
        if fund.benchmark is None or not fund.limits_on("relative_var"):
            return ""
        try:
            if isinstance(fund.benchmark, Sheet):
                positions = self._read(fund.benchmark, close, "benchmark").positions
            else:
                positions = Positions({fund.benchmark: 1.0}, "weight")
            return self._market.until(self._market.benchmark(fund, positions), close)
        except DataError as error:
            return str(error)


@contextmanager
def _answered_under(key: str) -> Iterator[None]:
    """A question on how to read a file says where in the fund's table to answer it."""
    try:
        yield
    except ChoiceNeeded as error:
        answer = f'{key} = {{ path = "…", {error.option} = … }}'
        raise DataError(f"{error} Answer in {FILE}, as {answer}.") from None


def _with_todays_files(spec: Spec, fund: Fund) -> Spec:
    return replace(spec, source=replace(source_of(spec), prices=fund.prices, rates=fund.rates))


def _last_close(whole: Recipe, until: pd.Timestamp) -> pd.Timestamp:
    """A portfolio of cash has no prices, and finds its own among the exchange rates."""
    if (lasts := closes_around(whole, until)["last"]).empty:
        return until
    if lasts.isna().all():
        raise DataError(f"The prices start after {day_label(until)}. Choose a later day.")
    return lasts.max()


def _resumed(whole: Recipe, close: pd.Timestamp) -> pd.Timestamp | None:
    """The day by which most series have a later close. One early market does not give a day away."""
    nexts = closes_around(whole, close)["next"].sort_values()
    return None if nexts.empty or pd.isna(middle := nexts.iloc[len(nexts) // 2]) else middle
