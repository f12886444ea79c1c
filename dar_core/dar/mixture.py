"""The normal mixture that stands for the innovations' density."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..basics.arrays import Floats
from .kernels.problem import SD_FLOOR


@dataclass(frozen=True, eq=False)
class Mixture:
    """``sum_k weights[k] N(means[k], sds[k]^2)``. A fitted one has mean 0 and variance 1."""

    weights: Floats
    means: Floats
    sds: Floats

    @property
    def at_floor(self) -> bool:
        """Whether a component would collapse were it not for the floor on the sds."""
        return bool(on_floor(self.sds).any())

    def component_densities(self, x: ArrayLike) -> Floats:
        """Each component's weighted density, a column for each."""
        return np.exp(self._log_terms(x))

    def pdf(self, x: ArrayLike) -> Floats:
        return self.component_densities(x).sum(axis=-1)

    def quantiles(self, chances: Floats) -> Floats:
        return lower_tails(self.weights[None], self.means[None], self.sds[None], chances[:, None])[0]

    def entropy(self, x: ArrayLike) -> float:
        """``-sum tau log tau`` over the posterior probabilities of the components."""
        terms = self._log_terms(x)
        terms -= np.logaddexp.reduce(terms, axis=-1, keepdims=True)
        return float(-(np.exp(terms) * terms).sum())

    def coordinates(self) -> Floats:
        """The optimiser's coordinates of a mixture with variance 1."""
        sds = np.where(on_floor(self.sds), SD_FLOOR, self.sds)
        return np.concatenate([np.log(np.maximum(self.weights, 1e-300)), self.means, np.log(sds)])

    def _log_terms(self, x: ArrayLike) -> Floats:
        distance = (np.asarray(x, dtype=float)[..., None] - self.means) / self.sds
        height = np.maximum(self.weights, 1e-300) / (self.sds * np.sqrt(2.0 * np.pi))
        return np.log(height) - 0.5 * distance**2


NORMAL = Mixture(np.ones(1), np.zeros(1), np.ones(1))


def on_floor(sds: Floats) -> np.ndarray:
    return sds <= SD_FLOOR * (1.0 + 1e-9)


def standardise(coordinates: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Weights, means and sds at variance 1, and the variance taken out; the last axis is a mixture.

    It is the map of `kernels.mixture_map`, for many mixtures at once.
    """
    size = coordinates.shape[-1] // 3
    logits, raw, log_sds = (coordinates[..., i * size : (i + 1) * size] for i in range(3))
    weights = np.exp(logits - logits.real.max(axis=-1, keepdims=True))
    weights /= weights.sum(axis=-1, keepdims=True)
    means = raw - (weights * raw).sum(axis=-1, keepdims=True)
    excess = np.exp(2.0 * log_sds) - SD_FLOOR**2
    variance = (weights * (means**2 + excess)).sum(axis=-1, keepdims=True) / (1.0 - SD_FLOOR**2)
    return weights, means / np.sqrt(variance), np.sqrt(excess / variance + SD_FLOOR**2), variance


def lower_tails(
    weights: Floats, means: Floats, sds: Floats, level: Floats | float
) -> tuple[Floats, Floats]:
    """The ``level`` quantile of each row's mixture, by bisection, and its mean below that."""
    from scipy.special import ndtr, ndtri

    own = means + sds * ndtri(level)
    low, high = own.min(axis=1, keepdims=True), own.max(axis=1, keepdims=True)
    for _ in range(60):
        middle = 0.5 * (low + high)
        short = (weights * ndtr((middle - means) / sds)).sum(axis=1, keepdims=True) < level
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    distance = (high - means) / sds
    below = means * ndtr(distance) - sds * np.exp(-0.5 * distance**2) / np.sqrt(2.0 * np.pi)
    return high[:, 0], (weights * below / level).sum(axis=1)
