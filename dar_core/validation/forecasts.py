"""A plain record of outcomes and their forecasts. All that judges forecasts starts from one."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, asdict, dataclass, field, fields
from functools import cached_property, partial
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from ..basics.days import Day, position
from ..basics.errors import DataError, require_whole
from ..basics.levels import check_levels
from ..basics.notes import DOUBT, Note, as_notes
from ..basics.phrases import count, level_name, listed, quoted
from ..basics.units import Units
from ..market.frequency import DAILY, SEVEN_DAY, UNDATED, frequency_of
from ..market.quality import some_days
from ..market.returns import ReturnData
from .coverage import CoverageTests, tests_at_level
from .intake import checked_comments, checked_record
from .judgement import judge
from .scores import is_exception
from .supervisors import Rule, on_both_outcomes, supervisory_rules
from .verdict import Verdict, qualified, word_verdict


@dataclass(frozen=True, eq=False, repr=False)
class Forecasts:
    """Anyone's forecasts beside what happened, dated by the day that they are for.

    They are matched by their index, and their sign and units are checked as in `coverage_tests`. Each
    level is tested on the days that have both an outcome and its forecast.

    Attributes
    ----------
    outcomes
        Each day's return, or profit and loss.
    quantiles, shortfalls
        A row for each day and a column for each level, in the outcomes' units; negative for a loss.
        A level is NaN on a day that only other levels have.
    volatility
        The forecast standard deviation of each day's outcome, where it is known.
    kind
        What the outcomes are, as in `ReturnData.kind`; None where that is not known.
    short
        Whether they are a short position's, as in `ReturnData.short`.
    horizon
        How many periods each outcome spans.
    missing
        The days after the first forecast that no level could test.
    warnings
        What to know before relying on the forecasts, in plain sentences.
    reading
        How they were read, where they come from a file.
    outcome_name
        Which P&L or return the outcomes are, such as "Hypothetical P&L".
    beside
        The same VaR against the desk's other P&L, actual or hypothetical. `rules` counts both.
    comments
        What someone wrote of a day, as in ``{"2024-08-05": "The yen rose."}``.
    data_notes
        What is known of the data behind the forecasts. The verdict allows for it.
    """

    outcomes: pd.Series
    quantiles: pd.DataFrame
    shortfalls: pd.DataFrame | None = None
    name: str = "Desk"
    _: KW_ONLY
    volatility: pd.Series | None = None
    kind: str | None = None
    short: bool = False
    horizon: int = 1
    missing: pd.Index = field(default_factory=lambda: pd.Index([]))
    warnings: tuple[Note, ...] = ()
    reading: str = ""
    outcome_name: str = ""
    beside: "Forecasts | None" = None
    comments: Mapping[Any, str] = field(default_factory=dict)
    data_notes: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        require_whole("horizon", self.horizon, 1)
        if isinstance(self.outcomes, ReturnData):
            object.__setattr__(self, "kind", self.kind or self.outcomes.kind)
            object.__setattr__(self, "short", self.outcomes.short)
            object.__setattr__(self, "data_notes", self.data_notes or self.outcomes.notes)
        record = checked_record(self.outcomes, self.quantiles, self.shortfalls, self.volatility)
        record = record._replace(
            missing=record.missing.union(self.missing) if len(self.missing) else record.missing,
            warnings=as_notes(dict.fromkeys((*self.warnings, *record.warnings))),
        )
        for name, value in record._asdict().items():
            object.__setattr__(self, name, value)
        if gaps := self._gaps_of_each_pnl():  # They say more than the note that names no P&L.
            others = (note for note in self.warnings if note.code not in ("missing-days", gaps[0].code))
            object.__setattr__(self, "warnings", (*others, *gaps))
        object.__setattr__(self, "comments", checked_comments(self.comments, self.outcomes.index))

    @property
    def levels(self) -> tuple[float, ...]:
        return tuple(map(float, self.quantiles.columns))

    @property
    def units(self) -> Units:
        return Units(self.kind, self.short)

    @property
    def description(self) -> str:
        """What made the forecasts."""
        return self.name

    @property
    def period(self) -> str:
        """What one row spans, such as "day"."""
        if self.horizon > 1:
            return "period"
        return frequency_of(self.outcomes.index).period

    @property
    def exceptions(self) -> pd.DataFrame:
        """Whether each day's outcome lies strictly below its forecast."""
        hits = is_exception(self.outcomes.to_numpy()[:, None], self.quantiles.to_numpy())
        return pd.DataFrame(hits, self.quantiles.index, self.quantiles.columns)

    def hits(self, level: float, rows: slice = slice(None)) -> pd.Series:
        """`exceptions` at one level, on those of the rows that it has a forecast for."""
        return self.exceptions[level].iloc[rows][self.quantiles[level].iloc[rows].notna().to_numpy()]

    def missing_at(self, level: float) -> pd.Index:
        """The days after this level's first forecast on which it could not be tested."""
        marks = self._marks(level)
        return marks.index[marks.isna()]

    @property
    def missing_by_outcome(self) -> dict[str, pd.Index]:
        """For each P&L by its name, the days on which it could not be tested.

        Of a desk's two, the one that starts later misses the other's earlier days too.
        """
        if (other := self.beside) is None:
            return {self.outcome_name: self.missing}
        days = self.outcomes.index.union(other.outcomes.index)
        for missing in filter(len, (self.missing, other.missing)):
            days = days.union(missing)
        return {own.outcome_name: days.difference(own.outcomes.index) for own in (self, other)}

    def tests(self, *, start: Day | None = None, end: Day | None = None) -> pd.DataFrame:
        """The fields of `coverage_tests` on all days or a period, a row for each level it has."""
        days = self.rows(start, end)
        if (key := (days.start, days.stop)) not in self._tested:
            results = [asdict(self._tests_at(level, days)) for level in self._levels_in(days)]
            self._tested[key] = pd.DataFrame(results).set_index("level")
        return self._tested[key].copy()

    def verdict(
        self,
        size: float = 0.05,
        start: Day | None = None,
        end: Day | None = None,
        *,
        levels: Iterable[float] | float | None = None,
    ) -> Verdict:
        """Judge all days or a period, at all levels or some, by one p-value.

        The model needs care where that is below the test ``size``, and fails below a fifth of it.
        """
        if not isinstance(size, Real) or not 0.0 < size < 1.0:
            raise DataError(f"The test size must lie between 0 and 1, such as 0.05, not {size!r}.")
        days, chosen = self.rows(start, end), self.require_levels(levels)
        if not (chosen := [level for level in chosen if level in self._levels_in(days)]):
            raise DataError("That level has no forecast in that period. Choose another of either.")
        if (key := (days.start, days.stop, size, *chosen)) not in self._verdicts:
            judgement = judge(
                self.outcomes.to_numpy()[days],
                self.quantiles[chosen].to_numpy()[days],
                None if self.shortfalls is None else self.shortfalls[chosen].to_numpy()[days],
                tuple(chosen),
                size,
            )
            tests = self.tests(start=start, end=end).loc[chosen]
            hits = {level: self.hits(level, days) for level in chosen}
            is_whole = days == slice(0, len(self.outcomes))
            advice = self._way_to_more_forecasts if is_whole else "Test a longer period."
            verdict = word_verdict(
                judgement, tests, hits, size, self.period, self.horizon == 1, days.start, advice
            )
            self._verdicts[key] = qualified(verdict, [*self.warnings, *self.data_notes])
        return self._verdicts[key]

    def rules(self, *, start: Day | None = None, end: Day | None = None) -> pd.DataFrame:
        """The supervisors' counts: FRTB's for a desk and a bank, and UCITS'.

        They are those of the 250 days up to the period's end, however late it starts.
        """
        if self.horizon > 1 or frequency_of(self.outcomes.index) not in (DAILY, SEVEN_DAY, UNDATED):
            raise DataError(
                "The supervisors count one-day exceptions, and these forecasts are not for one day."
            )
        days = self.outcomes.index[self.rows(start, end)]
        has_other_days = self.beside is not None or len(self.missing)
        if has_other_days and isinstance(end, Integral) and not _numbered(days, end):
            end = days[-1]  # A position is one among the days tested, and the missing days have none.
        own, others = self._marks_until(end), self.beside._marks_until(end) if self.beside else {}
        # Both P&Ls are counted on the same days, so one that starts later misses the days before.
        for level in own.keys() & others.keys():
            own[level], others[level] = own[level].align(others[level])
        rules = _rules(own, self.outcome_name)
        if self.beside is not None:
            rules = on_both_outcomes(rules, _rules(others, self.beside.outcome_name))
        if not rules:
            raise DataError("The supervisors count exceptions at 1% and 2.5%. Add one of those levels.")
        return pd.DataFrame(rules)

    def on(self, days: pd.Index) -> "Forecasts":
        """The forecasts of some of the days."""
        if days.equals(self.outcomes.index):
            return self
        # These passed the checks as a whole, and a part of them is not checked anew.
        part = object.__new__(Forecasts)
        for name in [item.name for item in fields(Forecasts)]:
            value = getattr(self, name)
            by_day = isinstance(value, pd.Series | pd.DataFrame)
            object.__setattr__(part, name, value.loc[days] if by_day else value)
        return part

    def rows(self, start: Day | None = None, end: Day | None = None) -> slice:
        """The rows of the forecasts between two dates or positions, inclusive."""
        total = len(self.outcomes)
        first = 0 if start is None else max(self._row_of(start, after=False), 0)
        stop = total if end is None else min(self._row_of(end, after=True), total)
        if first >= stop:
            raise DataError(
                "No day of that period was forecast. Choose one inside the backtest, its start "
                "before its end."
            )
        return slice(first, stop)

    def require_levels(self, levels: Iterable[float] | float | None) -> list[float]:
        """These levels, which must be among the forecasts'; by default all of them."""
        chosen = list(self.levels if levels is None else check_levels(levels))
        if absent := [level_name(level) for level in chosen if level not in self.levels]:
            own = listed([level_name(level) for level in self.levels], last="or")
            raise DataError(f"{quoted(self.name)} has no forecasts at {listed(absent)}. Choose {own}.")
        return chosen

    @cached_property
    def _tested(self) -> dict[tuple[int, int], pd.DataFrame]:
        """The tests of each period asked for, which the verdict and the tables both need."""
        return {}

    @cached_property
    def _verdicts(self) -> dict[tuple[float, ...], Verdict]:
        return {}

    def _levels_in(self, rows: slice) -> list[float]:
        return [level for level in self.levels if self.quantiles[level].iloc[rows].notna().any()]

    def _tests_at(self, level: float, rows: slice) -> CoverageTests:
        days = rows.start + np.flatnonzero(self.quantiles[level].iloc[rows].notna())
        return tests_at_level(
            self.outcomes.to_numpy()[days],
            self.quantiles[level].to_numpy()[days],
            level,
            None if self.shortfalls is None else self.shortfalls[level].to_numpy()[days],
            None if self.volatility is None else self.volatility.to_numpy()[days],
            self.hits(level, slice(rows.start)).to_numpy(),
        )

    def _marks(self, level: float, end: Day | None = None) -> pd.Series:
        """From the level's first forecast on: 1 for an exception, 0 for none, NaN for a missing day."""
        marks = self.exceptions[level].astype(float).where(self.quantiles[level].notna())
        row_of: Callable[[Day, bool], int] = self._row_of
        if len(self.missing):
            marks = marks.reindex(marks.index.union(self.missing))
            row_of = partial(_row_in, marks.index)
        marks = marks.iloc[: None if end is None else max(row_of(end, True), 0)]
        return marks[marks.notna().cummax().to_numpy()]

    def _marks_until(self, end: Day | None) -> dict[float, pd.Series]:
        return {level: self._marks(level, end) for level in self.levels}

    def _gaps_of_each_pnl(self) -> list[Note]:
        gaps = self.missing_by_outcome if self.beside else {}
        return [
            Note(
                "pnl-missing-days",
                f"{quoted(name)} cannot be tested on {count(len(days), 'day')}, which FRTB counts as "
                f"exceptions if they are among the last 250: {some_days(days)}.",
                DOUBT,
            )
            for name, days in gaps.items()
            if len(days)
        ]

    @property
    def _way_to_more_forecasts(self) -> str:
        return "Test a longer period."

    def _row_of(self, day: Day, after: bool) -> int:
        return _row_in(self.outcomes.index, day, after)

    def __repr__(self) -> str:
        return f"<Forecasts of {self.name!r} on {len(self.outcomes):,} days>"


def _rules(marks: dict[float, pd.Series], outcome: str) -> list[Rule]:
    return supervisory_rules({level: own for level, own in marks.items() if len(own)}, outcome)


def _numbered(index: pd.Index, day: Day) -> bool:
    """Undated rows keep their numbers."""
    return isinstance(day, Integral) and int(day) >= 0 and index.inferred_type == "integer"


def _row_in(index: pd.Index, day: Day, after: bool) -> int:
    if _numbered(index, day):
        return int(np.sum(index <= day if after else index < day))
    return position(index, day, after)
