"""A fund at one close, as its limits see it: its NAV, its stress losses and its benchmark."""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from ..basics.days import day_label
from ..basics.errors import DataError
from ..basics.figures import amount
from ..basics.notes import DOUBT, Failure, Note
from ..basics.phrases import count, listed
from ..holdings.assembly import PortfolioInputs
from ..holdings.book import DEFAULT_VALUE, Portfolio, build
from ..limits.check import check
from ..limits.measures import Utilisation
from ..market.returns import ReturnData
from ..risk.result import Backtest
from ..runs.stress import STRESS_IN_DOUBT, Stress
from ..runs.subject import Subject
from .calendar import unexplained
from .funds import FILE
from .task import Task, needs_rates

_FAR = 2  # Times the sheet's own value, beyond which a stated one is doubted.
_HOLIDAY = pd.Timedelta(days=7)


class Measurer:
    """``notes`` gathers why a limit could not be measured, and what its figure misses."""

    def __init__(self, task: Task, book: Portfolio, run: Backtest) -> None:
        self._task, self.book, self.run = task, book, run
        self.value = task.fund.value or book.value
        self.notes: list[Note] = []
        self._is_assumed = task.recipe.positions.measure == "weight" and not task.fund.value
        if self._is_assumed:
            text = (
                f"The sheet has weights, which were taken as shares of {amount(DEFAULT_VALUE)}. For "
                f"figures in the fund's own money, add “value” in {FILE}."
            )
            self.notes.append(Note("value-assumed", text, DOUBT))
        if self.value and (own := book.value or 0) > 0 and not 1 / _FAR <= self.value / own <= _FAR:
            text = (
                f"The fund's value is given as {amount(self.value)}, but its sheet adds up to "
                f"{amount(own)}. Check “value” in {FILE}."
            )
            self.notes.append(Note("value-differs", text, DOUBT))

    def utilisations(self) -> tuple[Utilisation, ...]:
        no_money = f"The sheet has weights, and the limit is money. Add “value” in {FILE}."
        utilisations, unchecked = check(
            self, self._task.fund.limits, no_money if self._is_assumed else ""
        )
        self.notes += unchecked
        return utilisations

    @property
    def nav(self) -> float:
        if not self.value or self.value <= 0:
            raise DataError(
                f"The sheet does not give a positive value for the fund. Add “value” in {FILE}."
            )
        return self.value

    @cached_property
    def worst_stress_loss(self) -> float:
        task, book = self._task, self.book
        stress = Stress(task.spec, Subject(book.pnl, book, outside=task.shocked), self.run)
        results = [found.pnl for found in stress.replays if found.by_position is not None]
        for shocked in stress.shocks:
            if isinstance(shocked, Failure):
                raise DataError(shocked)
            results.append(shocked.pnl)
            self.notes += [note for note in shocked.notes if note.serious]
        if not results:
            raise DataError(f"The prices reach no past crisis. Give older ones, or “shocks” in {FILE}.")
        past = [found for found in stress.replays if found.episode.end <= task.close]
        if lacking := [found.episode.name for found in past if found.by_position is None]:
            text = f"The worst stress loss misses {count(len(lacking), 'episode')} that the prices do "
            self.notes.append(Note("stress-episodes", f"{text}not reach: {listed(lacking, 3)}.", DOUBT))
        self.notes += [
            note for note in stress.notes if note.code in ("stress-options", STRESS_IN_DOUBT)
        ]
        return max(-min(results), 0.0)

    @cached_property
    def benchmark(self) -> tuple[ReturnData, float]:
        """Its P&L, and the value on which that is made."""
        try:
            if not isinstance(recipe := self._task.benchmark, PortfolioInputs):
                raise DataError(recipe or f"Name one in {FILE}.")
            book = build(replace(recipe, base=self.book.base), needs_rates)
        except DataError as error:
            raise DataError(f"The benchmark cannot be used. {error}") from None
        if not book.value or book.value <= 0:
            raise DataError("The benchmark's sheet does not add up to a positive value. Give weights.")
        if (last := book.pnl.returns.index[-1]) < self._task.close - _HOLIDAY:
            raise DataError(f"The benchmark's prices end on {day_label(last)}. Bring them up to date.")
        if unexplained(book.pnl.returns.index, self._task.close, self._task.fund.holidays)[1:]:
            self.notes.append(
                Note("old-benchmark", f"The benchmark's prices end on {day_label(last)}.", DOUBT)
            )
        doubts = [*book.pnl.faults, *(note for note in book.pnl.suspects if note.serious)]
        # These notes name the benchmark's positions, which must not be taken for the fund's own.
        self.notes += [
            Note(note.code, f"The benchmark: {note}", note.weight, note.days) for note in doubts
        ]
        return book.pnl, book.value
