"""The contract that every model meets. Nothing else asks which class a model is."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple, Self

import pandas as pd

from ..arrays import Floats, Ints
from ..errors import DataError
from ..model.fit import Fit
from ..runtime.progress import Progress
from .schedule import Schedule


class Options(NamedTuple):
    """The settings of a run that only some models use."""

    from_mixture: bool = False
    jobs: int | None = None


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

    def restore_fit(self, returns: pd.Series, row: pd.Series, converged: bool) -> Fit:
        """The fit behind a row of ``Predictions.fits``, given the returns of its window."""
        raise DataError("Only a DAR model has a fit to explore. See the run's fits instead.")


def fits_frame(
    params: pd.DataFrame, logliks: Any, converged: Any, starts: Ints, stops: Ints
) -> pd.DataFrame:
    return params.assign(loglik=logliks, converged=converged, window_start=starts, window_end=stops - 1)
