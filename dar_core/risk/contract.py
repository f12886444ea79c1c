"""The contract that every model meets. Nothing else asks which class a model is."""

import math
from abc import ABC, abstractmethod
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, NoReturn

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, Ints
from ..basics.errors import DataError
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
NO_FIT = "Only a DAR model has a fit to explore. See the run's fits instead."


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

    @classmethod
    def without_parameters(
        cls, schedule: Schedule, quantiles: Floats, shortfalls: Floats, volatility: Floats
    ) -> "Predictions":
        """For a model that estimates nothing, and may use every return before each day."""
        stops = np.arange(schedule.first, schedule.length + 1)
        fits = fits_frame(pd.DataFrame(index=range(len(stops))), np.nan, True, 0 * stops, stops)
        return cls(quantiles, shortfalls, volatility, fits)


class Model(ABC):
    """A way to forecast the lower quantiles of a return from the returns before it.

    A model is a frozen dataclass whose fields are its settings. Its forecasts use no later return, and
    are the same at any scale and on any number of threads. A subclass gives its `name`, `description`,
    `fewest_returns` and `forecasts`, and declares in the class variables where it differs from these.
    """

    estimates: ClassVar[bool] = True  # It has parameters, which are fitted on each window.
    refits: ClassVar[bool] = True  # The refit interval changes its forecasts.
    slow: ClassVar[bool] = False  # A fit for every day would keep a visitor waiting for minutes.
    has_fit: ClassVar[bool] = False  # It is a `DarFamily`, whose fits can be explored.
    needs_ranges: ClassVar[bool] = False  # It cannot do without each day's high and low.
    takes_ranges: ClassVar[bool] = False  # It uses them where there are any.
    typical_days: ClassVar[int] = 0  # How many days of other assets it adds to each window's own.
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
    ) -> Predictions:
        """A row for each position from ``schedule.first`` to ``len(returns)``, the next day."""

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
    def longest_window(self) -> int | None:
        """The most returns that it looks back on, where that is a setting of its own."""
        return None

    if not TYPE_CHECKING:  # Hidden from mypy, so that our own code cannot come to rely on them.

        def __getattr__(self, name):
            return retired_member(self, name)


def ranges_for(model: Model, returns: Returns) -> Floats | None:
    """The highs and lows of these data, where the model uses them."""
    if not (model.needs_ranges or model.takes_ranges):
        return None
    if isinstance(returns, ReturnData) and returns.ranges is not None:
        return np.array(returns.ranges[["high", "low"]], dtype=float)
    if not model.needs_ranges:
        return None
    reason = "A bare series has none: pass the ReturnData that was read from a file or from Yahoo."
    if isinstance(returns, ReturnData):
        reason = returns.no_ranges or "These data have none."
    family = getattr(model, "family", model.name)
    raise DataError(
        f"The {family} needs each day's high and low. {reason} The extended model does "
        "without them: it is DAR(constant=True, leverage=True, persistence=True) in Python, and "
        "--model extended on the command line. So does PooledDAR(), or --model pooled."
    )


def refuse_ceiling(model: Model, max_alpha: float | None) -> None:
    if max_alpha is not None:
        raise DataError(
            f"A ceiling on alpha is for the paper's DAR and the extended one, not for {model.name}. "
            "Choose one of those, or leave the ceiling out."
        )


def retired_member(model: Model, name: str) -> Any:
    """What release 0.2.0 offered on every model, though it means something only for `DarFamily`."""

    def with_ceiling(max_alpha: float | None) -> Model:
        refuse_ceiling(model, max_alpha)
        return model

    def restore_fit(*arguments: Any, **named: Any) -> NoReturn:
        raise DataError(NO_FIT)

    if name == "family":
        return model.name
    members = {
        "mixture_size": 0,
        "free_parameters": 0,
        "sized": lambda order, components, estimator: model,
        "with_ceiling": with_ceiling,
        "ranges_of": partial(ranges_for, model),
        "restore_fit": restore_fit,
    }
    if name not in members:
        raise AttributeError(f"{type(model).__name__!r} object has no attribute {name!r}")
    return members[name]


def fits_frame(
    params: pd.DataFrame, logliks: Any, converged: Any, starts: Ints, stops: Ints
) -> pd.DataFrame:
    return params.assign(loglik=logliks, converged=converged, window_start=starts, window_end=stops - 1)
