"""A caller's data, as the models and the checks on their forecasts need it."""

from typing import NamedTuple, Self

import pandas as pd

from ..basics.notes import CAVEAT, Note
from ..basics.units import Units
from ..dar.prior import years_in_prior
from ..market.frequency import Frequency, frequency_of
from ..market.inputs import Returns, as_returns
from ..market.returns import ReturnData
from ..validation.verdict import SEEN_BY_PRIOR
from .contract import Model, Options, ranges_for


class History(NamedTuple):
    returns: pd.Series
    units: Units
    options: Options
    model: Model
    frequency: Frequency
    faults: tuple[Note, ...] = ()
    data_notes: tuple[Note, ...] = ()  # As in `Forecasts`.

    @classmethod
    def of(
        cls, returns: Returns, model: Model, from_mixture: bool = False, jobs: int | None = None
    ) -> Self:
        units = returns.units if isinstance(returns, ReturnData) else Units()
        series = as_returns(returns)
        options = Options(from_mixture, jobs, ranges_for(model, returns), units.compounding)
        history = cls(series, units, options, model, frequency_of(series.index))
        if not isinstance(returns, ReturnData):
            return history._replace(data_notes=history._on_prior(""))
        return history._replace(frequency=returns.frequency).with_notes_of(returns)

    def with_notes_of(self, data: ReturnData) -> Self:
        """The run has a note of its own on the doubtful days, once it has weighed them."""
        notes = tuple(note for note in data.notes if note not in data.suspects)
        return self._replace(faults=data.faults, data_notes=(*notes, *self._on_prior(data.name)))

    def _on_prior(self, name: str) -> tuple[Note, ...]:
        years = years_in_prior(self.returns, name) if self.model.typical_days else None
        if years is None:
            return ()
        text = (
            f"The pooled model's prior saw this series in these years ({years[0]} to {years[1]}), so "
            "its backtest is not wholly out of sample, and may flatter it."
        )
        return (Note(SEEN_BY_PRIOR, text, CAVEAT),)
