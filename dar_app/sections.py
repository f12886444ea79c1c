"""The sections that an assessment has.

Only `sections_of` asks whether there is a run, a portfolio or a desk. A page, the terminal, the report
and the JSON each say how they draw the kinds of section that they show, and in which order.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

import pandas as pd

from dar_core.basics.notes import DOUBT, Note, weightiest_first
from dar_core.dar.fit import Fit
from dar_core.holdings.book import Portfolio
from dar_core.risk.result import Backtest
from dar_core.runs.assessment import Assessment
from dar_core.runs.stress import Stress
from dar_core.validation import basel

from .text.formats import schedule
from .text.units import ShownUnits, units_in

T = TypeVar("T")

_SHORTEST_GROWTH = 20  # The growth is shown at least to this horizon.


@dataclass(frozen=True)
class Section:
    assessment: Assessment

    @property
    def units(self) -> ShownUnits:
        return units_in(self.assessment)


@dataclass(frozen=True)
class RunSection(Section):
    run: Backtest


@dataclass(frozen=True)
class BookSection(RunSection):
    book: Portfolio


Ways: TypeAlias = Mapping[type[Section], Callable[[Any], T]]
"""How one presenter draws each kind of section that it shows."""


class Finding(Section):
    """The verdict, and its plain questions."""

    @property
    def doubts(self) -> list[Note]:
        """The warnings that the exceptions, which the verdict counts, do not tell the whole story."""
        codes = (
            "exceptions-without-loss",
            "odd-sign",
            "overlap",
            "several-days",
            "two-outcomes",
            "pnl-missing-days",
        )
        return [note for note in self.assessment.forecasts.warnings if note.code in codes]


class Tests(Section):
    """Each test at each level."""


class Rules(Section):
    """The supervisors' counts."""


class Warnings(Section):
    """All that may make a figure wrong."""

    @property
    def weighty(self) -> list[Note]:
        """Those that may change the next forecast, without the caveats on how it was estimated."""
        notes = weightiest_first([*self.assessment.data_warnings, *self.assessment.warnings])
        return [note for note in notes if note.weight >= DOUBT]


class Bands(Section):
    """The outcomes, with their VaR."""


class TrafficLight(Section):
    """Basel's zones through time."""


class Years(Section):
    """The exceptions of each year."""

    @property
    def title(self) -> str:
        return "Exceptions by year" if self.assessment.data.dated else "Exceptions over time"


class Exceptions(Section):
    """Each exception, with its loss and its VaR."""


class Provenance(Section):
    """The data and the settings."""


class Reported(Section):
    """What a desk reported last, and the days that its file lacks."""


class Outlook(RunSection):
    """The next forecast."""


class Fits(RunSection):
    """How the model was refitted, and how that went."""

    @property
    def schedule(self) -> str:
        return schedule(self.run, self.assessment.data.frequency.period)


class Growth(RunSection):
    """The next forecast by its horizon."""

    title = "How the VaR grows with the horizon"

    def table(self) -> pd.DataFrame:
        return self.run.term_structure(max(self.run.horizon, _SHORTEST_GROWTH))


class Correction(RunSection):
    """The calibration through time."""

    title = "The correction over time"


class LastFit(RunSection):
    """A DAR model's fit behind the next forecast."""

    @property
    def fit(self) -> Fit:
        assert self.assessment.fit is not None
        return self.assessment.fit


class Parameters(RunSection):
    """Any other model's estimates behind the next forecast."""


class Crises(RunSection):
    """What past episodes and imagined shocks would cost, and the stressed VaR."""

    @property
    def stress(self) -> Stress:
        return self.assessment.stress


class Parts(BookSection):
    """Where a portfolio's risk comes from."""


class Groups(BookSection):
    """The same, by a column of its sheet."""


class Trades(BookSection):
    """What some trades would do to a portfolio's next forecast."""


class WorstDays(BookSection):
    """A portfolio's largest past losses."""


def sections_of(assessment: Assessment) -> list[Section]:
    """Nothing is worked out here: a section's figures wait until it is drawn."""
    forecasts, run, book = assessment.forecasts, assessment.backtest, assessment.book
    always = Finding, Tests, Warnings, Bands, Years, Exceptions, Provenance
    found: list[Section] = [kind(assessment) for kind in always]
    if assessment.spec.rules:
        found.append(Rules(assessment))
    # The light of a test period looks back before its start.
    if forecasts.horizon == 1 and assessment.tested.stop > basel.DAYS:
        found.append(TrafficLight(assessment))
    if run is None:
        return [*found, Reported(assessment)]
    found += [Outlook(assessment, run), Fits(assessment, run)]
    found.append((LastFit if run.model.has_fit else Parameters)(assessment, run))
    if not assessment.subject.records:
        found.append(Crises(assessment, run))
    if run.horizon > 1:
        found.append(Growth(assessment, run))
    if run.calibrate:
        found.append(Correction(assessment, run))
    if book:
        found += [Parts(assessment, run, book), WorstDays(assessment, run, book)]
        if assessment.spec.by:
            found.append(Groups(assessment, run, book))
        if assessment.spec.trades or assessment.spec.hedge:
            found.append(Trades(assessment, run, book))
    return found


def draw(assessment: Assessment, ways: Ways[T]) -> list[T]:
    """Draw those kinds of section that the assessment has, in the order of the ``ways``."""
    present = {type(section): section for section in sections_of(assessment)}
    return [way(present[kind]) for kind, way in ways.items() if kind in present]
