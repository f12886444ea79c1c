"""The contract that every model meets. Nothing else asks which class a model is."""

import math
from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, Ints
from ..basics.errors import DataError
from ..dar.fit import Fit
from ..dar.outlook import Tails
from ..market.inputs import Returns
from ..market.returns import ReturnData
from ..runtime.progress import Progress
from .schedule import Schedule


class Options(NamedTuple):
    """What only some models use.

    ``ranges`` has each day's high and low, as in `ReturnData.ranges`. ``compounding`` is 0 where the
    returns add up over a horizon, 1 where they compound, and -1 for a short position in those.
    """

    from_mixture: bool = False
    jobs: int | None = None
    ranges: Floats | None = None
    compounding: int = 0


DEFAULT_OPTIONS = Options()


class Predictions(NamedTuple):
    """What a model makes of a schedule: a row for each day forecast, and a column for each level.

    ``fits`` has the parameters, ``loglik``, ``converged``, and ``window_start`` and ``window_end`` as
    positions.
    """

    quantiles: Floats
    shortfalls: Floats
    volatility: Floats
    fits: pd.DataFrame
    warnings: tuple[str, ...] = ()


class Model(ABC):
    """A way to forecast the lower quantiles of a return from the returns before it.

    A model is a frozen dataclass whose fields are its settings. Its forecasts use no later return, and
    are the same at any scale and on any number of threads.
    """

    estimates: ClassVar[bool] = True  # It has parameters, which are fitted on each window.
    refits: ClassVar[bool] = True  # The refit interval changes its forecasts.
    slow: ClassVar[bool] = False  # A fit for every day would keep a visitor waiting for minutes.
    has_fit: ClassVar[bool] = False  # `restore_fit` gives a fit to explore.
    needs_ranges: ClassVar[bool] = False  # It cannot do without each day's high and low.
    horizon_rule: ClassVar[str] = "scales its one-period figures by the square root of time"

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def description(self) -> str: ...

    @property
    @abstractmethod
    def fewest_returns(self) -> int:
        """How many returns the first window must hold."""

    @abstractmethod
    def forecasts(
        self,
        returns: Floats,
        schedule: Schedule,
        levels: tuple[float, ...],
        progress: Progress,
        options: Options = DEFAULT_OPTIONS,
    ) -> Predictions: ...

    def ahead(
        self,
        returns: Floats,
        made: Predictions,
        rows: Ints,
        levels: tuple[float, ...],
        horizon: int,
        options: Options = DEFAULT_OPTIONS,
    ) -> Tails:
        """The forecasts of ``horizon`` periods from these rows of its one-period ones."""
        daily = made.quantiles, made.shortfalls, made.volatility
        return Tails(*(math.sqrt(horizon) * values[rows] for values in daily))

    @property
    def family(self) -> str:
        """The name without the sizes. It labels the model in the sidebar and in the URL."""
        return self.name

    @property
    def mixture_size(self) -> int:
        """How many normals it fits to the innovations."""
        return 0

    @property
    def free_parameters(self) -> int:
        return 0

    @property
    def longest_window(self) -> int | None:
        """The most returns that it looks back on, where that is a setting of its own."""
        return None

    def sized(self, order: int, components: int, estimator: str) -> Self:
        """The same model with these sizes and this estimator, where it has such settings."""
        return self

    def with_ceiling(self, max_alpha: float | None) -> Self:
        """The same model with this ceiling on its alphas. One that cannot take a ceiling says so."""
        if max_alpha is not None:
            raise DataError(
                f"A ceiling on alpha is for the paper's DAR and the extended one, not for {self.name}. "
                "Choose one of those, or leave the ceiling out."
            )
        return self

    def ranges_of(self, returns: Returns) -> Floats | None:
        """The highs and lows of these data, where the model needs them."""
        if not self.needs_ranges:
            return None
        if isinstance(returns, ReturnData) and returns.ranges is not None:
            return np.array(returns.ranges[["high", "low"]], dtype=float)
        reason = "A bare series has none: pass the ReturnData that was read from a file or from Yahoo."
        if isinstance(returns, ReturnData):
            reason = returns.no_ranges or "These data have none."
        raise DataError(
            f"The {self.family} needs each day's high and low. {reason} The extended model does "
            "without them: it is DAR(constant=True, leverage=True, persistence=True) in Python, and "
            "--model extended on the command line."
        )

    def restore_fit(self, returns: pd.Series, options: Options, row: pd.Series, converged: bool) -> Fit:
        """The fit behind a row of ``Predictions.fits``."""
        raise DataError("Only a DAR model has a fit to explore. See the run's fits instead.")


def fits_frame(
    params: pd.DataFrame, logliks: Any, converged: Any, starts: Ints, stops: Ints
) -> pd.DataFrame:
    return params.assign(loglik=logliks, converged=converged, window_start=starts, window_end=stops - 1)
