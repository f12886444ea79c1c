"""An experiment's figures, reduced to the few that are quoted."""

import numpy as np
import pandas as pd

from ..basics.arrays import Floats
from .laws import LAWS
from .replication import Outcome
from .tables import DESIGNS


def rmse_ratio(figures: pd.DataFrame, rival: str) -> float:
    """NM-QMLE's RMSE over another estimator's, as a geometric mean over the parameters."""
    rmse = figures.pivot(index="parameter", columns="method", values="rmse")
    return geometric_mean(rmse["nm-qmle"] / rmse[rival])


def ratios_to_paper(figures: pd.DataFrame) -> pd.Series:
    """NM-QMLE's RMSE over the paper's, for each row that the paper has too."""
    ours = figures[figures["method"] == "nm-qmle"]
    return (ours["rmse"] / ours["paper_rmse"]).dropna()


def heavy_tailed_ratios(tables: dict[int, pd.DataFrame]) -> dict[str, float]:
    """Each estimator's RMSE of omega and the alphas over the paper's, on laws with no fourth moment.

    It is a geometric mean over the cells of Tables 1 to 4 that the paper has too.
    """
    if not (compared := [table for number, table in tables.items() if number in DESIGNS]):
        return {}
    cells = pd.concat(compared, ignore_index=True).dropna(subset="paper_rmse")
    heavy = [name for name, law in LAWS.items() if not law.finite_fourth_moment]
    cells = cells[cells["law"].isin(heavy) & ~cells["parameter"].str.startswith("phi")]
    return {
        str(method): geometric_mean(rows["rmse"] / rows["paper_rmse"])
        for method, rows in cells.groupby("method", sort=False)
    }


def geometric_mean(ratios: pd.Series) -> float:
    return float(np.exp(np.log(ratios).mean()))


def error_quantiles(outcome: Outcome, method: int, parameter: int) -> Floats:
    """The 5%, 25%, 50%, 75% and 95% points of one estimator's errors in one parameter."""
    return np.quantile(outcome.errors[:, method, parameter], [0.05, 0.25, 0.5, 0.75, 0.95])
