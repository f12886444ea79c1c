"""What a crisis would cost the subject of a run: a portfolio, or a single position."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from ..basics.errors import DataError
from ..basics.figures import amount, decimals_for, percent
from ..basics.notes import CAVEAT, DOUBT, Failure, Note
from ..basics.phrases import listed, quoted
from ..basics.units import Units
from ..holdings.book import Portfolio, assemble
from ..holdings.positions import Positions
from ..holdings.stress.episodes import EPISODES, Replay, episode
from ..holdings.stress.shocks import Shocked
from ..holdings.stress.tester import NO_DATES
from ..holdings.stress.wording import scenario
from ..holdings.stress.worst import stressed
from ..market.omissions import in_words, those_days
from ..market.suspects import unless_a_crash
from ..risk.doubts import least_change
from ..risk.result import Backtest
from .spec import Spec
from .subject import Subject

STRESS_IN_DOUBT = "stress-doubtful-days"
_STRESSED_VAR = "the stressed VaR"
OF_A_DESK = (
    "A desk's file holds what past positions made, and not what is held today, so no crisis can be "
    "replayed on it. Give the desk's positions as a portfolio."
)
_NOT_PRICES = {
    "pnl": "Profit and loss is what past positions made. It does not say what is held today, so no "
    "crisis can be replayed on it. Give the positions as a portfolio.",
    "levels": "A level does not say what a position in it is worth, so no crisis can be replayed on "
    "it. For a yield, give a portfolio with a bond that has a Duration, and the yield as its Proxy.",
}


@dataclass(frozen=True, eq=False)
class Stress:
    """Each part is worked out when it is first read. One that cannot be is a `Failure`."""

    spec: Spec
    subject: Subject
    run: Backtest

    @property
    def level(self) -> float:
        return 0.01 if 0.01 in self.run.levels else min(self.run.levels)

    @property
    def units(self) -> Units:
        """Money, or for a position of no stated size, shares of it."""
        data = self.subject.data
        if data.in_amounts:
            return replace(self.run.units, currency=data.currency)
        return Units("pnl" if self.spec.position else "simple", currency=data.currency)

    @cached_property
    def today(self) -> tuple[float, float]:
        """The next period's quantile and shortfall, in the `units`."""
        run = self.run if self.run.horizon == 1 else self.run.over(1)
        loss = replace(run.units, size=abs(self._size)).money_loss
        return -loss(run.next_quantiles[self.level]), -loss(run.next_shortfalls[self.level])

    @cached_property
    def book(self) -> Portfolio | Failure:
        """A single position is a portfolio of one."""
        data = self.subject.data
        if self.subject.records:
            return Failure("no-stress-test", OF_A_DESK)
        if not data.dated:
            return Failure("no-stress-test", NO_DATES)
        if self.subject.book or data.in_amounts:
            return self.subject.book or Failure("no-stress-test", _NOT_PRICES[data.kind])
        try:
            return assemble({data.name: data}, Positions({data.name: self._size}))
        except DataError as error:
            return Failure("no-stress-test", str(error))

    @property
    def problem(self) -> str:
        """Why there are no replays and no shocks, or an empty text."""
        return self.book if isinstance(self.book, Failure) else ""

    @cached_property
    def after(self) -> "Stress | None":
        """The same for the portfolio after the trades that are tried. It has no `today` of its own."""
        if (book := self.subject.after) is None:
            return None
        return replace(self, subject=replace(self.subject, data=book.pnl, book=book, after=None))

    @cached_property
    def replays(self) -> tuple[Replay, ...]:
        """The named episodes, and then the Spec's own dates."""
        if isinstance(self.book, Failure):
            return ()
        own = [episode(*self.spec.replay)] if self.spec.replay else []
        return tuple(map(self.book.tester.replay, [*EPISODES, *own]))

    @property
    def worst(self) -> Replay | None:
        named = [found for found in self.replays[: len(EPISODES)] if found.by_position is not None]
        return min(named, key=lambda found: found.pnl, default=None)

    @cached_property
    def shocks(self) -> tuple[Shocked | Failure, ...]:
        return tuple(map(self._shocked, self.spec.shocks))

    @cached_property
    def stressed(self) -> pd.Series | Failure:
        pnl = self.subject.held(self.spec.short).returns
        if not isinstance(self.book, Failure):
            pnl = self.book.pnl.returns
        elif not self.subject.data.in_amounts:
            pnl = -pnl.map(replace(self.run.units, size=abs(self._size)).money_loss)
        try:
            return stressed(pnl, self.level)
        except DataError as error:
            return Failure("no-stressed-var", str(error))

    @property
    def notes(self) -> tuple[Note, ...]:
        """What the figures leave out, and the doubtful days that they rest on."""
        found = list(self._on_doubtful_days)
        if isinstance(book := self.book, Failure):
            return tuple(found)
        if book.left_out:
            text = "Positions that were left out of the portfolio are missing from these losses too."
            found.append(Note("stress-partial", text, DOUBT, positions=book.left_out))
        found += book.tester.notes
        if book.filled and not isinstance(window := self.stressed, Failure):
            days = book.pnl.returns.index.get_loc(window["start"])
            if young := [name for name, made_up in book.filled.items() if made_up > days]:
                text = f"In the worst 250 days, the past of {len(young):,} of the series is filled in."
                keys = book.history.holders_of(young) if book.history else []
                found.append(Note("stress-filled", text, CAVEAT, positions=keys))
        return tuple(found)

    @cached_property
    def _on_doubtful_days(self) -> tuple[Note, ...]:
        """A day that is too old to move the next forecast may still end an episode."""
        suspects = self.subject.data.suspects
        if self.subject.records or not (days := unless_a_crash(suspects)):
            return ()
        try:
            mended = replace(self, subject=self.subject.without(days))._losses()
        except DataError:  # The forecast's own warning says that too little is left.
            return ()
        losses = self._losses()
        # A mild episode is judged beside the stressed VaR, so that no trifle is warned of.
        floor, least = abs(losses.get(_STRESSED_VAR, 0.0)), min(map(least_change, suspects))
        changes = [
            f"{name} would be {self._written(mended[name])} instead of {self._written(loss)}"
            for name, loss in losses.items()
            if name in mended and abs(loss - mended[name]) > least * max(abs(mended[name]), floor)
        ]
        if not changes:
            return ()
        text = (
            f"These losses rest on the doubtful data of {in_words(days)}. Without {those_days(days)}, "
            f"{listed(changes)}."
        )
        keys = [key for note in suspects if set(note.days) & set(days) for key in note.positions]
        return (Note(STRESS_IN_DOUBT, text, DOUBT, days, keys),)

    def _losses(self) -> dict[str, float]:
        """Each figure that comes from the past, by the words for it."""
        losses = {
            f"the loss in {quoted(found.episode.name)}": -found.pnl
            for found in self.replays
            if found.by_position is not None
        }
        if not isinstance(window := self.stressed, Failure):
            losses |= {_STRESSED_VAR: -window["quantile"], "the stressed ES": -window["shortfall"]}
        return losses

    def _written(self, loss: float) -> str:
        return amount(loss, decimals_for(abs(loss))) if self.units.in_amounts else percent(loss)

    @property
    def _size(self) -> float:
        return self.spec.position or 1.0

    def _shocked(self, words: str) -> Shocked | Failure:
        if isinstance(self.book, Failure):
            return self.book
        try:
            return self.book.tester.shock(scenario(words), self.spec.follow, self.subject.outside)
        except DataError as error:
            return Failure("shock-refused", str(error))
