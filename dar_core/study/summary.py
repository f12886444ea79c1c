"""An experiment's figures, reduced to the few that are quoted."""

import numpy as np
import pandas as pd

from ..arrays import Floats
from .replication import Outcome


def rmse_ratio(figures: pd.DataFrame, rival: str) -> float:
    """NM-QMLE's RMSE over another estimator's, as a geometric mean over the parameters."""
    rmse = figures.pivot(index="parameter", columns="method", values="rmse")
    return geometric_mean(rmse["nm-qmle"] / rmse[rival])


def ratios_to_paper(figures: pd.DataFrame) -> pd.Series:
    """NM-QMLE's RMSE over the paper's, for each row that the paper has too."""
    ours = figures[figures["method"] == "nm-qmle"]
    return (ours["rmse"] / ours["paper_rmse"]).dropna()


def geometric_mean(ratios: pd.Series) -> float:
    return float(np.exp(np.log(ratios).mean()))


def error_quantiles(outcome: Outcome, method: int, parameter: int) -> Floats:
    """The 5%, 25%, 50%, 75% and 95% points of one estimator's errors in one parameter."""
    return np.quantile(outcome.errors[:, method, parameter], [0.05, 0.25, 0.5, 0.75, 0.95])
