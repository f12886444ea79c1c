"""Our models, fitted on a desk's own outcomes so that they can be ranked beside its forecasts."""

import math

from ..basics.errors import DataError
from ..basics.phrases import quoted
from ..readers.forecasts.records import DeskRecord
from ..risk.backtest import backtest
from ..risk.contract import Model
from ..risk.result import Backtest
from ..runtime.progress import Progress

_HISTORY = 250


def first_shared_day(record: DeskRecord) -> int:
    """The position among the outcomes at which our models start.

    It is the desk's first forecast, unless fewer than 250 outcomes (or half the file) precede it.
    """
    days = record.data.returns.index
    first = int(days.searchsorted(record.forecasts.outcomes.index[0]))
    return max(first, min(_HISTORY, math.ceil(len(days) / 2)))


def rival(
    record: DeskRecord,
    model: Model,
    refit_every: int = 20,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Backtest:
    """A model's backtest on the desk's outcomes, at its levels, from `first_shared_day` on."""
    if record.forecasts.horizon > 1:
        raise DataError("These forecasts span several days, and our models need each day's outcome.")
    first = first_shared_day(record)
    if first < model.fewest_returns:
        raise DataError(
            f"{model.name} needs {model.fewest_returns} outcomes before its first forecast, and "
            f"{quoted(record.data.name)} leaves it {first}. Add earlier outcomes, with the VaR blank."
        )
    interval = refit_every if model.estimates else 1
    levels = record.forecasts.levels
    return backtest(record.data, model, first, levels, None, interval, jobs=jobs, progress=progress)
