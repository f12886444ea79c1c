"""Sandwich standard errors (the paper's Theorem 2)."""

import numpy as np

from ..basics.arrays import Flags, Floats
from .dynamics import BETA_CEILING, OMEGA_FLOOR, Dynamics, on_weight_floor, residuals_and_sds
from .kernels.likelihood import evaluate
from .kernels.penalty import prior_on
from .kernels.problem import SD_FLOOR, Problem
from .mixture import on_floor
from .search import search
from .series import typical_size
from .shapes import under_skewed_t
from .three_step import FREEDOM, scale_scores, t_scale
from .unit_alphas import Surface


def on_bound(dynamics: Dynamics, params: Floats, scale: float) -> Flags:
    """Which params (the last axis) sit on a bound. Gamma does where ``alpha_1 + gamma`` is 0."""
    theta = dynamics.to_theta(params, scale)
    flags = np.zeros(params.shape, dtype=bool)
    flags[..., dynamics.omega : dynamics.size] = theta[..., dynamics.omega :] <= 1e-12
    flags[..., dynamics.omega] = theta[..., dynamics.omega] < 100.0 * OMEGA_FLOOR
    if dynamics.persistence:
        flags[..., dynamics.size - 1] |= theta[..., -1] >= BETA_CEILING
    if components := (params.shape[-1] - dynamics.size) // 3:
        flags[..., -components:] = on_floor(params[..., -components:])
        weights = slice(dynamics.size, dynamics.size + components)
        flags[..., weights] = on_weight_floor(params[..., weights])
    return flags | dynamics.on_ceiling(params)


def standard_errors(dynamics: Dynamics, params: Floats, returns: Floats, drivers: Floats) -> Floats:
    """``H^-1 J H^-1``, carried to every param by the delta method.

    A param on a bound is taken as known, and gets NaN. All are NaN where H is singular.
    """
    scale = typical_size(returns)
    components = (len(params) - dynamics.size) // 3
    problem = dynamics.problem(returns / scale, components, drivers / scale)
    bound = on_bound(dynamics, params, scale)
    theta = dynamics.to_theta(params, scale)
    try:
        if components:
            mixture = dynamics.mixture(params)
            theta = np.append(theta, mixture.coordinates())
            held, heaviest = bound.copy(), dynamics.size + int(mixture.weights.argmax())
            widest = int(np.argmax(mixture.weights * (mixture.sds - SD_FLOOR)))
            held[[heaviest, heaviest + components, widest - components]] = True
            if problem.prior.size:
                influence = _pooled_influence(problem, theta, bound)
            elif dynamics.on_ceiling(params).any():
                influence = _influence_on_ceiling(dynamics, problem, theta, held)
            else:
                influence = _influence(*_derivatives(problem, theta), held)
        else:
            influence = _three_step_influence(dynamics, problem, theta, bound)
    except np.linalg.LinAlgError:
        return np.full(len(params), np.nan)
    # A complex step differentiates the map exactly.
    jacobian = dynamics.to_params(theta + 1e-30j * np.eye(len(theta)), scale).imag / 1e-30
    return np.where(bound, np.nan, np.linalg.norm(influence @ jacobian, axis=0))


def _derivatives(problem: Problem, theta: Floats) -> tuple[Floats, Floats]:
    """Each day's score, and the Hessian."""
    days, size = len(problem.returns) - 1, len(theta)
    scores, hessian = np.empty((days, size)), np.empty((size, size))
    evaluate(problem, theta, 0, 0, days, np.empty((1, size)), hessian)
    evaluate(problem, theta, 0, 0, days, scores, np.empty((0, 0)))
    return scores, hessian


def _influence(scores: Floats, hessian: Floats, held: Flags) -> Floats:
    """Each day's share of the estimate's error: its score times the inverse of minus the Hessian."""
    information = -hessian[np.ix_(~held, ~held)]
    sizes = np.sqrt(np.maximum(np.diag(information), 1e-12))
    if not np.linalg.eigvalsh(information / np.outer(sizes, sizes))[0] > 1e-9:
        raise np.linalg.LinAlgError
    influence = np.zeros(scores.shape)
    influence[:, ~held] = scores[:, ~held] @ np.linalg.inv(information)
    return influence


def _pooled_influence(problem: Problem, theta: Floats, held: Flags) -> Floats:
    """The prior counts as one more observation of each parameter, with its spread as the error."""
    scores, hessian = _derivatives(problem, theta)
    pulls = np.diag(1.0 / prior_on(problem, 0, len(scores))[1])
    return _influence(np.vstack([scores, pulls]), hessian - pulls**2, held)


def _influence_on_ceiling(dynamics: Dynamics, problem: Problem, theta: Floats, held: Flags) -> Floats:
    """What is known is the alpha at unit variance, so theta's own alpha moves with the mixture."""
    surface = Surface(dynamics, problem, 0, len(problem.returns) - 1)
    point = surface.point(theta)
    jacobian = surface.jacobian(point)
    scores = _derivatives(problem, theta)[0] @ jacobian
    return _influence(scores, surface.curvature(point)[2], held) @ jacobian.T


def _three_step_influence(dynamics: Dynamics, problem: Problem, theta: Floats, held: Flags) -> Floats:
    """The errors of all three steps: that of step 1 reaches the variance's parameters through s."""
    days = len(problem.returns) - 1
    normal = dynamics.resize(problem, 1)
    first = search(dynamics, normal, 0, days)[0].theta
    fixed = (first <= normal.lower) | (first >= normal.upper)
    fixed[dynamics.size :] = True
    size, _ = t_scale(residuals_and_sds(problem, first, 0, days)[0])

    def scores_at(point: Floats) -> tuple[Floats, float]:
        return scale_scores(residuals_and_sds(problem, point, 0, days)[0], size)

    scores, slope = scores_at(first)
    nudges = 1e-7 * np.diag(~fixed)
    response = np.array([(scores_at(first + nudge)[0] - scores).sum() / 1e-7 for nudge in nudges])
    log_size = (scores + _influence(*_derivatives(normal, first), fixed) @ response) / -slope

    last = theta.copy()
    dynamics.rescale_variance(last, size**2)
    scores, hessian = _derivatives(under_skewed_t(problem, FREEDOM), last)
    # Step 3's ceiling moves with s^2. An alpha on it moves too, and the other parameters respond.
    carried = np.outer(2.0 * log_size, last * dynamics.on_ceiling(theta))
    influence = _influence(scores + carried @ hessian, hessian, held) + carried
    dynamics.rescale_variance(influence, size**-2)
    scaled = slice(dynamics.omega, dynamics.size - dynamics.persistence)
    influence[:, scaled] -= dynamics.power * np.outer(log_size, theta[scaled])
    return influence
