"""Forecasts with all that is said of them. The page, the files and the terminal read the same one."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from ..basics.errors import DataError
from ..basics.notes import CAVEAT, Failure, Note
from ..basics.units import Units
from ..dar.fit import Fit
from ..holdings.analytics.contributions import Breakdown, break_down, grouped, whole
from ..holdings.analytics.groups import Grouping
from ..holdings.analytics.trade_effect import Effect, effect
from ..holdings.book import Portfolio
from ..market.returns import ReturnData
from ..market.suspects import is_suspect
from ..risk.result import Backtest
from ..validation.forecasts import Forecasts
from ..validation.verdict import Verdict
from .spec import Spec
from .stress import OF_A_DESK, Stress
from .subject import NO_TRADES, Subject


@dataclass(frozen=True, eq=False)
class Assessment:
    """A model's run or a desk's own forecasts, judged as the ``spec`` says.

    Each part is worked out when it is first read. ``run_after`` is the same model's run on a
    portfolio after its trades, or else any reason why there is none.
    """

    spec: Spec
    subject: Subject
    forecasts: Forecasts
    run_after: Backtest | Failure = NO_TRADES

    @property
    def data(self) -> ReturnData:
        """The source's own series. A short position's outcomes are those of the ``forecasts``."""
        return self.subject.data

    @property
    def book(self) -> Portfolio | None:
        return self.subject.book

    @property
    def backtest(self) -> Backtest | None:
        """The run, where one of our models made the forecasts."""
        return self.forecasts if isinstance(self.forecasts, Backtest) else None

    @cached_property
    def tested(self) -> slice:
        return self.forecasts.rows(self.spec.test_from, self.spec.test_to)

    @property
    def days(self) -> pd.Index:
        return self.forecasts.outcomes.index[self.tested]

    @property
    def units(self) -> Units:
        size = None if self.spec.position is None else abs(self.spec.position)
        return replace(self.forecasts.units, currency=self.data.currency, size=size)

    @property
    def whole(self) -> bool:
        """Whether every forecast is tested."""
        return len(self.days) == len(self.forecasts.outcomes)

    def on_all_days(self) -> "Assessment":
        return replace(self, spec=replace(self.spec, test_from=None, test_to=None))

    @property
    def warnings(self) -> tuple[Note, ...]:
        """Those on the run. The data and the fit have their own."""
        found = list(self.subject.notes)
        if self.spec.chosen and self.backtest:
            sizes = " and ".join(self.spec.chosen)
            text = f"{sizes} chosen on this sample: the backtest is not wholly out of sample."
            found.append(Note("chosen-in-sample", text, CAVEAT))
        return (*found, *(note for note in self.forecasts.warnings if note not in self.data.faults))

    @property
    def next_warnings(self) -> tuple[Note, ...]:
        """Those of the run's warnings that are on the next forecast, or on the days behind it."""
        on_next = self.backtest.next_warnings if self.backtest else ()
        return tuple(note for note in self.warnings if note in on_next or note.days)

    @property
    def data_warnings(self) -> tuple[Note, ...]:
        """Those on the data, but for the doubtful days on which the run has a fuller warning."""
        weighed = {day for note in self.warnings for day in note.days}
        return tuple(
            note
            for note in self.data.warnings
            if not (is_suspect(note) and self.backtest and weighed.issuperset(note.days))
        )

    @cached_property
    def tests(self) -> pd.DataFrame:
        return self.forecasts.tests(start=self.spec.test_from, end=self.spec.test_to)

    @cached_property
    def verdict(self) -> Verdict:
        return self.forecasts.verdict(self.spec.size, self.spec.test_from, self.spec.test_to)

    @cached_property
    def rules(self) -> pd.DataFrame | Failure:
        """The supervisors' counts, or the reason why they do not apply."""
        try:
            return self.forecasts.rules(start=self.spec.test_from, end=self.spec.test_to)
        except DataError as error:
            return Failure("no-rules", str(error))

    @property
    def next_forecast(self) -> pd.DataFrame:
        """As `Backtest.forecast`. On a position, ``var_amount`` and ``es_amount`` are in money."""
        table, units = self._next[0], self.units
        if units.position is None:
            return table
        var, es = (table[name].map(units.money_loss) for name in ("quantile", "shortfall"))
        return table.assign(var_amount=var, es_amount=es)

    @property
    def no_interval(self) -> str:
        """Why the interval that was asked for is missing, as a `Failure`, or else an empty text."""
        return self._next[1]

    @cached_property
    def _next(self) -> tuple[pd.DataFrame, str]:
        if self.backtest is None:
            raise DataError("A desk's file has no forecast beyond its last day. Run a model for one.")
        try:
            return self.backtest.forecast(self.spec.interval), ""
        except DataError as error:
            return self.backtest.forecast(), Failure("no-interval", str(error))

    @cached_property
    def breakdowns(self) -> dict[float, Breakdown | Failure]:
        """A portfolio's next forecast by position at each level, or the reason why there is none."""
        found: dict[float, Breakdown | Failure] = {}
        if self.book and (run := self.backtest):
            for level in run.levels:
                try:
                    found[level] = break_down(self.book, run, level)
                except DataError as error:
                    found[level] = Failure("no-contributions", str(error))
        return found

    def grouping(self, level: float) -> Grouping | Failure:
        """The same by the Spec's column, or the reason why there is none."""
        if not (self.book and self.backtest and self.spec.by):
            text = "Only a portfolio's forecast can be grouped, by a column of its sheet."
            return Failure("no-grouping", text)
        try:
            return grouped(self.book, whole(self.book, self.backtest, level, None), self.spec.by)
        except DataError as error:
            return Failure("no-grouping", str(error))

    @cached_property
    def effect(self) -> Effect | Failure:
        """What the trades do to a portfolio's next forecast, or the reason why that is not known."""
        book, run, after = self.book, self.backtest, self.subject.after
        if isinstance(self.run_after, Failure) and self.run_after.code != NO_TRADES.code:
            return self.run_after
        if not (book and run and after and isinstance(self.run_after, Backtest)):
            return Failure(NO_TRADES.code, "There are no trades.")
        try:
            return effect(book, run, after, self.run_after)
        except DataError as error:
            return Failure("trades-refused", str(error))

    @cached_property
    def stress(self) -> Stress:
        """What a crisis would cost."""
        if self.backtest is None or self.subject.records:
            raise DataError(OF_A_DESK)
        return Stress(self.spec, self.subject, self.backtest)

    @cached_property
    def fit(self) -> Fit | None:
        """The fit behind the next forecast, where the model has one."""
        run = self.backtest
        return run.fit_as_of() if run and run.model.has_fit else None
