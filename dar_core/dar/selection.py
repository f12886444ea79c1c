"""The choice of the number of components K, and of the order p."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..basics.arrays import Floats
from ..basics.errors import DataError
from ..runtime.progress import Progress
from .ceiling import ladder_under
from .fit import Fit, fit_model
from .series import require_variation, typical_size
from .slope import ddse, djump
from .specification import Specification

CRITERIA = {"aic": "AIC", "bic": "BIC", "icl": "ICL", "ddse": "DDSE", "djump": "Djump"}


@dataclass(frozen=True, eq=False)
class Selection:
    """Candidate models side by side.

    Attributes
    ----------
    table
        A row for each candidate: ``parameters``, ``loglik``, ``aic``, ``bic``, ``icl``, ``converged``.
        A candidate too large for the sample has no figures.
    chosen
        Each criterion's choice among the candidates that converged; None where it cannot choose.
    fits
        The fit of each candidate.
    """

    table: pd.DataFrame
    chosen: dict[str, int | None]
    fits: dict[int, Fit]


def choose_components(
    base: Specification,
    series: pd.Series,
    components: Iterable[int],
    progress: Progress | None = None,
    drivers: Floats | None = None,
) -> Selection:
    """Fit each K by NM-QMLE, starting from the fit before it, and choose by all five criteria."""
    base = replace(base, estimator="nm-qmle")
    models = _candidates(base, "components", components, series)
    most = max(size for size, model in models.items() if model.fewest_returns <= len(series))
    dynamics, terms, scale = base.dynamics, len(series) - base.order, typical_size(series.to_numpy())
    problem = dynamics.problem(
        series.to_numpy() / scale, 0, None if drivers is None else drivers / scale
    )
    rungs = ladder_under(dynamics, problem, 0, terms, most)
    fits = {}
    for size, (best, *_) in enumerate(rungs, start=1):
        if size in models:
            params = dynamics.sort_components(dynamics.to_params(best.theta[None], scale))[0]
            labelled = pd.Series(params, dynamics.names(size))
            loglik = best.loglik - terms * float(np.log(scale))
            fits[size] = Fit(models[size], series, labelled, loglik, best.converged, drivers)
        if progress:
            progress(size**3, most**3)
    table = _table(models, fits, "components")
    chosen = {name: _lowest(table, name) for name in ("aic", "bic", "icl")}
    good = table[table["converged"]]
    contrast, shape = -good["loglik"].to_numpy(), good["parameters"].to_numpy(float)
    for name, pick in (("ddse", ddse(contrast, shape)), ("djump", djump(contrast, shape, shape))):
        chosen[name] = None if pick is None else int(good.index[pick])
    return Selection(table, chosen, fits)


def choose_order(
    base: Specification,
    series: pd.Series,
    orders: Iterable[int],
    progress: Progress | None = None,
    drivers: Floats | None = None,
) -> Selection:
    """Fit each order on the same days, and choose by BIC."""
    models = _candidates(base, "order", orders, series)
    feasible = [p for p, candidate in models.items() if candidate.fewest_returns <= len(series)]
    fits = {}
    for done, order in enumerate(feasible, start=1):
        common = slice(feasible[-1] - order, None)
        if len(returns := series.iloc[common]) >= models[order].fewest_returns:
            others = None if drivers is None else drivers[common]
            fits[order] = fit_model(models[order], returns, None, others)
        if progress:
            progress(done, len(feasible))
    table = _table(models, fits, "order")
    return Selection(table, {"bic": _lowest(table, "bic")}, fits)


def _candidates(
    base: Specification, field: str, sizes: Iterable[int], series: pd.Series
) -> dict[int, Specification]:
    if not isinstance(sizes, Iterable) or not (sizes := sorted(set(sizes))):
        raise DataError("Give the candidates as a list or a range, such as range(1, 6).")
    models = {
        int(size): replace(base, order=size) if field == "order" else replace(base, components=size)
        for size in sizes
    }
    require_variation(series.to_numpy(), min(model.fewest_returns for model in models.values()))
    return models


def _table(models: dict[int, Specification], fits: dict[int, Fit], name: str) -> pd.DataFrame:
    table = pd.DataFrame(
        {"parameters": [model.free_parameters for model in models.values()]},
        pd.Index(list(models), name=name),
    )
    for column in ("loglik", "aic", "bic", "icl"):
        table[column] = [getattr(fits[size], column) if size in fits else np.nan for size in models]
    return table.assign(converged=[size in fits and fits[size].converged for size in models])


def _lowest(table: pd.DataFrame, criterion: str) -> int | None:
    values = table.loc[table["converged"], criterion].dropna()
    return int(values.idxmin()) if len(values) else None
