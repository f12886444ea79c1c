"""The slope heuristics (Birge and Massart), by the rules of the R package capushe.

Among models that are too large, the contrast (minus the log-likelihood) falls in a straight line with
the penalty's shape. Twice that slope is the penalty. Models come in rising order of shape.
"""

from itertools import groupby

import numpy as np

from ..basics.arrays import Floats

DDSE_MODELS = 10
DJUMP_MODELS = 11


def penalised_choice(contrast: Floats, shape: Floats, kappa: float) -> int:
    return int(np.argmin(contrast + kappa * shape))


def ddse_slopes(contrast: Floats, shape: Floats) -> Floats:
    """The robust slope over the models from each one to the last."""
    return np.array([_bisquare_slope(shape[i:], -contrast[i:]) for i in range(len(shape) - 1)])


def ddse(contrast: Floats, shape: Floats) -> int | None:
    """Data-driven slope estimation: the last choice that holds for 15% of the slopes in a row."""
    if len(shape) < DDSE_MODELS:
        return None
    picks = [penalised_choice(contrast, shape, 2.0 * slope) for slope in ddse_slopes(contrast, shape)]
    stable = [pick for pick, run in groupby(picks) if len(list(run)) >= 0.15 * len(picks)]
    return stable[-1] if stable else None


def jump_kappa(contrast: Floats, shape: Floats, dimension: Floats) -> float:
    """The penalty at which the chosen dimension drops most; of equal drops, the last."""
    current, largest, at = int(np.argmin(contrast)), 0.0, 0.0
    while current:
        crossings = (contrast[:current] - contrast[current]) / (shape[current] - shape[:current])
        following = int(np.argmin(crossings))
        if (drop := dimension[current] - dimension[following]) >= largest:
            largest, at = drop, float(crossings[following])
        current = following
    return at


def djump(contrast: Floats, shape: Floats, dimension: Floats) -> int | None:
    """The dimension jump."""
    if len(shape) < DJUMP_MODELS:
        return None
    return penalised_choice(contrast, shape, 2.0 * jump_kappa(contrast, shape, dimension))


def _bisquare_slope(x: Floats, y: Floats) -> float:
    """Tukey's bisquare regression from a least-squares start, with R's limits on the iteration."""

    def regress(weights: Floats) -> tuple[float, Floats]:
        dx, dy = x - np.average(x, weights=weights), y - np.average(y, weights=weights)
        slope = float(np.sum(weights * dx * dy) / np.sum(weights * dx**2))
        return slope, dy - slope * dx

    slope, residuals = regress(np.ones(len(x)))
    for _ in range(20):
        scale = np.median(np.abs(residuals)) / 0.6745
        if scale <= 1e-13 * np.abs(y).max():
            break
        before = residuals
        slope, residuals = regress(np.maximum(1.0 - (residuals / (4.685 * scale)) ** 2, 0.0) ** 2)
        if np.linalg.norm(residuals - before) <= 1e-4 * np.linalg.norm(before):
            break
    return slope
