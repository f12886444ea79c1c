"""From a fund and a day to its task: the sheet, the close, the prices and the day before."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..basics.days import day_label
from ..basics.errors import DataError
from ..basics.notes import DOUBT, Failure, Note
from ..holdings.assembly import PortfolioInputs
from ..holdings.book import build
from ..holdings.positions import Positions
from ..market.sample import sample_prices
from ..record.entry import Entry
from ..record.store import Record
from ..runs.spec import Spec
from . import sheets
from .calendar import DAY
from .funds import Fund, Sheet, source_of
from .prices import Market, closes_around
from .sheets import Choice, Chooser
from .task import Previous, Task

_A_MONTH = pd.Timedelta(days=35)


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
    notes: tuple[Note, ...] = ()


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
        fund, chooser = job.fund, Chooser(self._folder, job.fund)
        day = self.today if job.day is None else job.day
        first = chooser.for_missed(day) if job.missed else chooser.newest(day)
        whole = self._whole(fund, first.positions)
        asked = self._asked_of(job, first, whole)
        close = job.close or _last_close(whole, asked)
        held = first if job.missed else chooser.for_close(first, close)
        if held.positions is not first.positions:
            whole = self._whole(fund, held.positions)
        spec = replace(fund.spec(held.positions), until=day_label(close))
        benchmark, on_benchmark = self._benchmark(fund, close)
        return self._task(fund, spec, whole, close, asked)._replace(
            only_cash=held.only_cash,
            benchmark=benchmark,
            shocked=self._market.shocked(spec, close) if fund.shocks else None,
            notes=(*job.notes, *held.notes, *on_benchmark),
        )

    def _asked_of(self, job: Job, held: Choice, whole: PortfolioInputs) -> pd.Timestamp:
        """An evening's run is for today, once the sheet and every series are today's."""
        is_ready = job.day is None and held.day in (None, self.today)
        if is_ready and set(closes_around(whole, self.today)["last"]) == {self.today}:
            return self.today
        return self.asked(job)

    def _restating(self, job: Job) -> Task | None:
        assert job.day is not None
        entry = self._record.on(job.fund.name, job.day)
        assert entry is not None
        held = self._record.snapshot(entry)
        recorded = Spec.from_json(held.spec)
        spec = _with_todays_files(recorded, job.fund)
        whole = self._market.whole(spec)
        if job.close or _last_close(whole, entry.date) != entry.date:
            return None
        return self._task(job.fund, spec, whole, entry.date, entry.asked)._replace(
            recorded=(entry, held)
        )

    def _task(
        self, fund: Fund, spec: Spec, whole: PortfolioInputs, close: pd.Timestamp, asked: pd.Timestamp
    ) -> Task:
        last = self._record.before(fund.name, close)
        previous = None if last is None else self._previous(last, spec, close)
        recipe = self._market.until(whole, close)
        return Task(fund, close, asked, self.today, closes_around(whole, close), spec, recipe, previous)

    def _previous(self, entry: Entry, spec: Spec, close: pd.Timestamp) -> Previous:
        snapshot = self._record.snapshot(entry)
        recorded = Spec.from_json(snapshot.spec)
        was = source_of(recorded)
        source = replace(source_of(spec), positions=was.positions, value=was.value)
        try:
            recipe = self._market.until(self._market.whole(replace(spec, source=source)), close)
        except DataError as error:
            return Previous(entry, snapshot, recorded, Failure("pnl-unknown", str(error)))
        return Previous(entry, snapshot, recorded, recipe)

    def missed_days(
        self, fund: Fund, since: pd.Timestamp | None, until: pd.Timestamp | None
    ) -> pd.Index:
        """The closes without a forecast, from ``since`` or the record's start, before the day's own."""
        recorded = self._record.days(fund.name)
        if since is None and recorded.empty:
            return recorded
        held = Chooser(self._folder, fund).newest(self.today if until is None else until)
        whole = self._whole(fund, held.positions)
        asked = self._asked_of(Job(fund, until), held, whole)
        days = build(self._market.until(whole, asked), self._market.rates).pnl.returns.index[:-1]
        return days[(days >= (recorded[0] if since is None else since)) & ~days.isin(recorded)]

    def _whole(self, fund: Fund, positions: Positions) -> PortfolioInputs:
        with sheets.answered_under("prices"):
            return self._market.whole(fund.spec(positions))

    def _benchmark(
        self, fund: Fund, close: pd.Timestamp
    ) -> tuple[PortfolioInputs | Failure | None, list[Note]]:
        """Its recipe, or why there is none; and any doubt about its sheet."""
        if fund.benchmark is None or not fund.limits_on("relative_var"):
            return None, []
        try:
            if isinstance(fund.benchmark, Sheet):
                positions, day = sheets.newest(self._folder, fund.benchmark, close, "benchmark")
            else:
                positions, day = Positions({fund.benchmark: 1.0}, "weight"), None
            if positions is None:
                raise DataError("Its sheet has only cash. Choose one that bears market risk.")
            recipe = self._market.until(self._market.benchmark(fund, positions), close)
        except DataError as error:
            return Failure("limit-unknown", str(error)), []
        if day is None or close - day <= _A_MONTH:
            return recipe, []
        return recipe, [
            Note("old-benchmark", f"The benchmark's last sheet is of {day_label(day)}.", DOUBT)
        ]


def _with_todays_files(spec: Spec, fund: Fund) -> Spec:
    source = replace(source_of(spec), prices=fund.prices, rates=fund.rates)
    return replace(spec, source=source, without=fund.without)


def _last_close(whole: PortfolioInputs, until: pd.Timestamp) -> pd.Timestamp:
    """A portfolio of cash has no prices, and finds its own among the exchange rates."""
    if (lasts := closes_around(whole, until)["last"]).empty:
        return until
    if lasts.isna().all():
        raise DataError(f"The prices start after {day_label(until)}. Choose a later day.")
    return lasts.max()
