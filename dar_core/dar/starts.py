"""Deterministic starting points for the optimiser, for returns of typical size 1."""

import functools

import numpy as np

from ..basics.arrays import Floats
from .kernels.problem import SD_FLOOR
from .mixture import NORMAL, Mixture

# Weight, mean and sd of a second component beside a normal: the shapes that K = 2 takes.
_SECOND_COMPONENTS = (
    (0.25, -0.1, 2.2),  # heavy tails
    (0.02, 0.0, 4.0),  # outliers
    (0.35, -1.3, 1.4),  # skewed to the left
    (0.35, 1.3, 1.4),  # skewed to the right
    (0.15, 0.1, 0.2),  # a sharp peak
)
_BIN = 0.04
_BINS = np.arange(-4.0, 4.0 + _BIN / 2, _BIN)


@functools.cache
def two_component_starts() -> list[Floats]:
    """Coordinates of mixtures with two components."""
    mixtures = [_with_component(NORMAL, *second) for second in _SECOND_COMPONENTS]
    mixtures.append(_split(NORMAL, 0, shift=0.85, ratio=1.05))  # two humps
    return [mixture.coordinates() for mixture in mixtures]


def grown_starts(mixture: Mixture, residuals: Floats) -> list[Floats]:
    """Coordinates of mixtures with one more component than a fitted one."""
    bulkiest = np.argsort(-mixture.weights * mixture.sds, kind="stable")
    mixtures = [_split(mixture, k, shift=0.7, ratio=1.05) for k in bulkiest[:2]]
    mixtures.append(_split(mixture, int(mixture.sds.argmax()), shift=0.05, ratio=2.0))
    mixtures.append(_split(mixture, int(mixture.weights.argmax()), shift=0.05, ratio=2.0))
    if len(mixture.weights) < 5:
        mixtures.append(_by_quantiles(residuals, len(mixture.weights) + 1))
    return [mixture.coordinates() for mixture in mixtures] + patched_starts(mixture, residuals, 2)


def patched_starts(mixture: Mixture, residuals: Floats, count: int) -> list[Floats]:
    """Coordinates with a narrow component added where the mixture most falls short of the data.

    The places are ranked by the score test of the new weight, on binned residuals.
    """
    means, sds, densities, squares = _patches()
    counts = np.bincount(
        np.rint((residuals[np.abs(residuals) < 4.0] + 4.0) / _BIN).astype(int), minlength=len(_BINS)
    )
    inverse = 1.0 / np.maximum(mixture.pdf(_BINS), 0.1 / len(residuals))
    score = np.einsum("pb,b->p", densities, counts * inverse) - len(residuals)
    information = np.einsum("pb,b->p", squares, counts * inverse**2) - 2.0 * score - len(residuals)
    merit = score / np.sqrt(information)
    starts = []
    for _ in range(count):
        best = int(merit.argmax())
        weight = float(np.clip(score[best] / information[best], 1.0 / len(residuals), 0.5))
        starts.append(_with_component(mixture, weight, means[best], sds[best]).coordinates())
        merit[np.abs(means - means[best]) < 2.0 * sds[best]] = -np.inf
    return starts


def outlier_start(mixture: Mixture, residuals: Floats) -> Floats:
    """Coordinates with a narrow component added on the most extreme residual."""
    extreme = float(residuals[np.abs(residuals).argmax()])
    return _with_component(mixture, 1.0 / len(residuals), extreme, 0.1).coordinates()


def tie_start(share: float) -> Floats:
    """Coordinates with a spike at zero, for returns of which this share are exactly zero."""
    return _with_component(NORMAL, min(share, 0.95), 0.0, SD_FLOOR).coordinates()


def duplicate_start(mixture: Mixture) -> Floats:
    """The same density with one more component, from which the likelihood cannot fall."""
    return _split(mixture, int(mixture.weights.argmax()), shift=0.0, ratio=1.0).coordinates()


@functools.cache
def _patches() -> tuple[Floats, Floats, Floats, Floats]:
    """Means and sds of the candidate components, and their densities and squares on the bins."""
    means, sds = np.array(
        [(mean, sd) for sd in (0.06, 0.15, 0.35) for mean in np.arange(-3.9, 3.9, sd)]
    ).T
    densities = Mixture(np.ones(len(sds)), means, sds).component_densities(_BINS).T.copy()
    densities[densities < 1e-12] = 0.0
    return means, sds, densities, densities**2


def _with_component(mixture: Mixture, weight: float, mean: float, sd: float) -> Mixture:
    return _standardised(
        np.append(mixture.weights * (1.0 - weight), weight),
        np.append(mixture.means, mean),
        np.append(mixture.sds, sd),
    )


def _split(mixture: Mixture, k: int, shift: float, ratio: float) -> Mixture:
    """Halve a component into two that are ``2 shift`` of its sds apart, with sds in this ratio."""
    weights, means, sds = (
        np.append(values, values[k]) for values in (mixture.weights, mixture.means, mixture.sds)
    )
    halves = [k, -1]
    weights[halves] /= 2.0
    means[halves] += sds[k] * shift * np.array([1.0, -1.0])
    sds[halves] *= np.sqrt(2.0 * (1.0 - shift**2) / (1.0 + ratio**2)) * np.array([1.0, ratio])
    return _standardised(weights, means, sds)


def _by_quantiles(residuals: Floats, size: int) -> Mixture:
    groups = np.array_split(np.sort(residuals), size)
    means, sds = np.array([(group.mean(), group.std()) for group in groups]).T
    return _standardised(np.full(size, 1.0 / size), means, np.maximum(sds, 2.0 * SD_FLOOR))


def _standardised(weights: Floats, means: Floats, sds: Floats) -> Mixture:
    means = means - weights @ means
    sd = np.sqrt(weights @ (means**2 + sds**2))
    return Mixture(weights, means / sd, sds / sd)
