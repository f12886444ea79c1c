"""Periods of several days that do not overlap."""

import numpy as np
import pandas as pd

from ..basics.errors import DataError, require_whole

MAX_HORIZON = 60


def check_horizon(horizon: int, from_mixture: bool) -> None:
    require_whole("horizon", horizon, 1, MAX_HORIZON)
    if horizon > 1 and from_mixture:
        raise DataError(
            "Over a horizon the model resamples its own past days, so the mixture's quantile does not "
            "apply. Take the quantile from the residuals."
        )


def period_totals(outcomes: pd.Series, horizon: int, compounding: int) -> pd.Series:
    """Each whole period's outcome, dated by its first day. Days left over at the end have none."""
    if not (periods := len(outcomes) // horizon):
        raise DataError(
            f"A horizon of {horizon} needs as many returns from the first forecast on, and there are "
            f"{len(outcomes)}. Start forecasting earlier."
        )
    days = outcomes.to_numpy()[: periods * horizon].reshape(periods, horizon)
    totals = days.sum(axis=1)
    if compounding:
        totals = compounding * (np.prod(1.0 + compounding * days, axis=1) - 1.0)
    return pd.Series(totals, outcomes.index[::horizon][:periods], name=outcomes.name)
