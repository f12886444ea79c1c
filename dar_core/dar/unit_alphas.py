"""The likelihood in coordinates whose alphas are those at the mixture's unit variance.

The compiled optimiser leaves the mixture's variance V free, so a ceiling on the reported alphas,
``V theta_j``, is a curved wall there. A *point* is theta with those products in the alphas' places,
and for a point the ceiling is a plain bound.
"""

from typing import NamedTuple

import numpy as np

from ..basics.arrays import Floats
from .dynamics import Dynamics
from .kernels.likelihood import evaluate
from .kernels.problem import SD_FLOOR, Problem


class Surface(NamedTuple):
    """The log-likelihood of the window ``start:stop``, as a function of a point."""

    dynamics: Dynamics
    problem: Problem
    start: int
    stop: int

    def point(self, theta: Floats) -> Floats:
        point = theta.copy()
        point[self.dynamics.alphas] *= _variance(theta[self.dynamics.size :])[0]
        return point

    def theta(self, point: Floats) -> Floats:
        theta = point.copy()
        theta[self.dynamics.alphas] /= _variance(point[self.dynamics.size :])[0]
        return theta

    def jacobian(self, point: Floats) -> Floats:
        """The derivatives of theta (the rows) by the point (the columns)."""
        alphas, first = self.dynamics.alphas, self.dynamics.size
        variance, slopes = _variance(point[first:])
        jacobian = np.eye(len(point))
        jacobian[alphas] /= variance
        jacobian[alphas, first:] = -np.outer(point[alphas] / variance, slopes)
        return jacobian

    def slope(self, point: Floats) -> tuple[float, Floats]:
        """The log-likelihood and its gradient."""
        alphas, first = self.dynamics.alphas, self.dynamics.size
        variance, slopes = _variance(point[first:])
        theta = point.copy()
        theta[alphas] /= variance
        loglik, gradient = self._evaluate(theta, np.empty((0, 0)))
        gradient[first:] -= gradient[alphas] @ theta[alphas] * slopes
        gradient[alphas] /= variance
        return loglik, gradient

    def curvature(self, point: Floats) -> tuple[float, Floats, Floats]:
        """The log-likelihood, its gradient and its Hessian."""
        alphas, first = self.dynamics.alphas, self.dynamics.size
        theta, jacobian = self.theta(point), self.jacobian(point)
        hessian = np.empty_like(jacobian)
        loglik, gradient = self._evaluate(theta, hessian)
        hessian = jacobian.T @ hessian @ jacobian

        # The map's own second derivatives. A complex step differentiates log V's slopes exactly.
        variance, slopes = _variance(point[first:])
        bends = _variance(point[first:] + 1e-30j * np.eye(len(slopes)))[1].imag / 1e-30
        hessian[first:, first:] += gradient[alphas] @ theta[alphas] * (np.outer(slopes, slopes) - bends)
        cross = np.outer(gradient[alphas] / variance, slopes)
        hessian[alphas, first:] -= cross
        hessian[first:, alphas] -= cross.T
        return loglik, gradient @ jacobian, hessian

    def _evaluate(self, theta: Floats, hessian: Floats) -> tuple[float, Floats]:
        gradient = np.empty((1, len(theta)))
        loglik = evaluate(self.problem, theta, self.start, self.start, self.stop, gradient, hessian)
        return loglik, gradient[0]


def _variance(coordinates: Floats) -> tuple[Floats, Floats]:
    """V of `kernels.mixture_map`, and the slopes of log V; the last axis is a mixture."""
    size = coordinates.shape[-1] // 3
    logits, raw, log_sds = (coordinates[..., i * size : (i + 1) * size] for i in range(3))
    weights = np.exp(logits - logits.real.max())
    weights /= weights.sum(axis=-1, keepdims=True)
    means, squares = raw - (weights * raw).sum(axis=-1, keepdims=True), np.exp(2.0 * log_sds)
    parts = weights * (means**2 + squares - SD_FLOOR**2)
    spread = parts.sum(axis=-1, keepdims=True)
    slopes = [parts - weights * spread, 2.0 * weights * means, 2.0 * weights * squares]
    return spread / (1.0 - SD_FLOOR**2), np.concatenate(slopes, axis=-1) / spread
