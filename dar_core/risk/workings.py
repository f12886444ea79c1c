"""All that a run has worked out. Its forecasts at any horizon follow from this without a refit."""

from typing import NamedTuple

import numpy as np

from ..basics.arrays import Ints
from ..basics.notes import Note
from ..dar.outlook import Tails
from .calibration import Correction, track_correction
from .contract import Model, Predictions
from .doubts import Alternative, weighed
from .history import History


class Workings(NamedTuple):
    """``made`` and ``correction`` have a row for each day forecast, and a last one for the next."""

    model: Model
    history: History
    levels: tuple[float, ...]
    made: Predictions
    correction: Correction | None
    warnings: tuple[Note, ...]  # On the fits, whatever the horizon.
    alternatives: "tuple[Alternative[Workings], ...]" = ()  # The same run without doubtful days.

    @property
    def first(self) -> int:
        """The position of the first day forecast."""
        return len(self.history.returns) - self.last_row

    @property
    def last_row(self) -> int:
        return len(self.made.fits) - 1

    def tails(self, rows: Ints, horizon: int) -> Tails:
        """The forecasts made on these rows, corrected if the run is calibrated."""
        returns, options = self.history.returns.to_numpy(), self.history.options
        found = self.model.ahead(returns, self.made, rows, self.levels, horizon, options)
        if self.correction is None:
            return found
        correction = self.correction.at(rows)
        return Tails(*correction.apply(*found[:2]), correction.factor * found.volatility)

    def next_tails(self, horizon: int) -> Tails:
        return Tails(*(part[0] for part in self.tails(np.array([self.last_row]), horizon)))

    def calibrated(self) -> "Workings":
        """With the correction that its own exceptions call for. It needs the standard levels."""
        outcomes = self.history.returns.to_numpy()[self.first :]
        correction = track_correction(outcomes, self.made.quantiles, self.made.shortfalls, self.levels)
        others = (Alternative(note, own and own.calibrated()) for note, own in self.alternatives)
        return self._replace(correction=correction, alternatives=tuple(others))

    def doubtful_days(self, tails: Tails, horizon: int) -> list[Note]:
        """The warnings on the days that the next forecast, which is ``tails``, may rest on."""
        others = (
            Alternative(suspect, own.next_tails(horizon) if own else None)
            for suspect, own in self.alternatives
        )
        return weighed(others, tails, self.levels, self.history.units)
