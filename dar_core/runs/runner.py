"""From a Spec to its assessment."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, cast

from ..basics.errors import DataError
from ..basics.levels import LEVELS, check_levels
from ..basics.notes import Failure
from ..market.returns import ReturnData
from ..readers.forecasts.records import DeskRecord
from ..risk.backtest import backtest
from ..risk.result import Backtest, has_notes_of, with_notes_of
from ..risk.schedule import first_position
from ..runtime.progress import Progress
from ..validation.forecasts import Forecasts
from .assessment import Assessment
from .loader import Loader
from .spec import Spec
from .subject import Subject

_HISTORY_FOR_A_DESK = 250


def run(spec: Spec, *, jobs: int | None = None, progress: Progress | None = None) -> Assessment:
    """Get the data that the Spec names, forecast them or take the desk's forecasts, and judge those.

    ``jobs`` and ``progress`` are as in `backtest`.
    """
    spec.check()
    subject = Loader().subject(spec).in_full()
    return Runner(spec, subject, jobs, lambda step: step.work(progress)).assess()


class Step(NamedTuple):
    """Work that takes a while. Steps with one ``key`` have one result, of about ``size`` bytes."""

    key: Hashable
    work: Callable[[Progress | None], Any]
    label: str
    size: int
    refit_every: int | None = None  # Where the step fits a model, how often.


def at_once(step: Step) -> Any:
    return step.work(None)


@dataclass(frozen=True)
class Runner:
    """`run` in steps, for a caller who has the data already, or needs only a part of the result.

    ``take`` is given each step. It can show its progress, or give a result that it has kept.
    """

    spec: Spec
    subject: Subject
    jobs: int | None = None
    take: Callable[[Step], Any] = at_once

    @property
    def held(self) -> ReturnData:
        return self.subject.held(self.spec.short)

    def assess(self, forecasts: Forecasts | None = None) -> Assessment:
        """By default, of the desk's own forecasts, or else of the model's."""
        if given := forecasts or self.subject.desk:
            return Assessment(self.spec, self.subject, given)
        return Assessment(self.spec, self.subject, self.backtest(), self._after())

    def _after(self) -> Backtest | Failure:
        if (book := self.subject.after) is None:
            return self.subject.no_after
        try:
            return replace(self, subject=Subject(book.pnl, book)).backtest()
        except DataError as error:
            text = f"The portfolio after the trades cannot be forecast. {error}"
            return Failure("trades-refused", text)

    def backtest(self) -> Backtest:
        """The model's run, calibrated and at the horizon as the Spec says. Neither of those refits."""
        spec, fitted = self.spec, self.one_period()
        if spec.horizon == 1 and fitted.calibrate == spec.calibrate:
            return fitted
        step = Step(
            ("as set", fitted, spec.calibrate, spec.horizon),
            lambda _: (fitted.calibrated() if spec.calibrate else fitted).over(spec.horizon),
            f"Forecasting with {fitted.name}",
            size=200 * len(fitted.outcomes),
        )
        return cast(Backtest, self.take(step))

    def one_period(self) -> Backtest:
        """The model's fits, which every horizon shares."""
        spec, data, desk = self.spec, self.held, self.subject.desk
        levels = check_levels([*spec.levels, *desk.levels]) if desk else spec.levels
        arguments = spec.model, self.start(), levels, spec.window, spec.refit
        settings: dict[str, Any] = {
            "quantile": spec.quantile,
            # A finished run can be calibrated only if it has the standard levels.
            "calibrate": spec.calibrate and not set(LEVELS) <= set(levels),
        }
        step = Step(
            ("backtest", data.digest, data.units, data.suspects, arguments, *settings.values()),
            lambda progress: backtest(data, *arguments, **settings, jobs=self.jobs, progress=progress),
            f"Fitting {spec.model.name} on each window",
            size=500 * len(data.returns),
            refit_every=spec.refit,
        )
        fitted = cast(Backtest, self.take(step))
        if has_notes_of(fitted, data):
            return fitted
        # A kept run may be of the same figures in a book that lacked other positions.
        key = "notes", fitted, data.notes
        step = Step(key, lambda _: with_notes_of(fitted, data), step.label, step.size)
        return cast(Backtest, self.take(step))

    def start(self) -> int | None:
        """The position of the first forecast, or None where the data are too few for the model."""
        spec, days = self.spec, self.subject.data.returns.index
        if spec.start is None and self.subject.records:
            return first_shared_day(self.subject.records[0])
        if len(days) <= spec.model.fewest_returns:
            return None
        return first_position(days, spec.start, spec.model.fewest_returns, spec.window)


def first_shared_day(record: DeskRecord) -> int:
    """The position among a desk's outcomes at which our models start.

    It is the desk's first forecast, unless fewer than 250 outcomes (or half the file) precede it.
    """
    days = record.data.returns.index
    first = int(days.searchsorted(record.forecasts.outcomes.index[0]))
    return max(first, min(_HISTORY_FOR_A_DESK, math.ceil(len(days) / 2)))
