"""Whether a fit's residuals look as the model says they should."""

import math
from statistics import NormalDist

import numpy as np
import pandas as pd

from ..basics.distributions import chi2_tail
from .fit import Fit

LJUNG_BOX_LAGS = 10


def autocorrelations(values: np.ndarray, lags: int) -> np.ndarray:
    """At lags 1 to ``lags``."""
    centred = values - values.mean()
    products = [np.sum(centred[lag:] * centred[:-lag]) for lag in range(1, lags + 1)]
    return np.array(products) / np.sum(centred**2)


def autocorrelation_band(days: int) -> float:
    """95% of the autocorrelations of independent values lie within this of zero."""
    return 1.96 / math.sqrt(days)


def ljung_box(fit: Fit) -> float:
    """The p-value of no autocorrelation in the squared residuals, up to lag 10."""
    squares = fit.residuals.to_numpy() ** 2
    days, lags = len(squares), np.arange(1, LJUNG_BOX_LAGS + 1)
    terms = autocorrelations(squares, LJUNG_BOX_LAGS) ** 2 / (days - lags)
    return chi2_tail(days * (days + 2) * float(terms.sum()), LJUNG_BOX_LAGS)


def residual_density(fit: Fit, reach: float) -> pd.Series:
    """A histogram of the residuals within ``reach`` of zero, as densities by the bins' centres."""
    residuals = fit.residuals.to_numpy()
    bins = 2 * int(np.clip(np.sqrt(len(residuals)), 15, 45)) + 1
    counts, edges = np.histogram(residuals, bins, (-reach, reach))
    return pd.Series(counts / (len(residuals) * (edges[1] - edges[0])), (edges[1:] + edges[:-1]) / 2)


def quantile_pairs(fit: Fit) -> pd.DataFrame:
    """Quantiles of the ``residuals``, the ``normal`` and any fitted ``mixture``, dense in the tails."""
    ordered = np.sort(fit.residuals.to_numpy())
    ends = np.unique(np.geomspace(1, len(ordered) / 2, 150).astype(int)) - 1
    ranks = np.unique(np.concatenate([ends, len(ordered) - 1 - ends]))
    chances = (ranks + 0.5) / len(ordered)
    pairs = pd.DataFrame({"residuals": ordered[ranks], "normal": map(NormalDist().inv_cdf, chances)})
    if (mixture := fit.mixture) and len(mixture.weights) > 1:
        pairs["mixture"] = mixture.quantiles(chances)
    return pairs
