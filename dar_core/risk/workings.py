"""All that a run has worked out. Its forecasts at any horizon follow from this without a refit."""

from typing import NamedTuple

import numpy as np

from ..basics.arrays import Ints
from ..basics.notes import Note
from ..dar.outlook import Tails
from .calibration import Correction
from .contract import Model, Predictions
from .history import History


class Workings(NamedTuple):
    """``made`` and ``correction`` have a row for each day forecast, and a last one for the next."""

    model: Model
    history: History
    levels: tuple[float, ...]
    made: Predictions
    correction: Correction | None
    warnings: tuple[Note, ...]  # On the fits, whatever the horizon.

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
