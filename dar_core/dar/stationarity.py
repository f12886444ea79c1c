"""Whether a DAR process has a finite variance."""

import numpy as np

from ..basics.arrays import Floats


def stationarity_radius(
    phi: Floats, alpha: Floats, gamma: float = 0.0, beta: float = 0.0, downside: float = 0.5
) -> float:
    """The spectral radius of the map that carries second moments from one day to the next.

    For the paper's model it is ``rho(E A (x) A)``, and the variance is finite when it is below 1.
    With leverage, ``downside`` is the share of the squared returns that falls belong to.
    """
    order = len(phi)
    companion = np.vstack([phi, np.eye(order - 1, order)])
    loadings = np.diag(alpha)
    loadings[0, 0] += gamma * downside
    variance = np.append(loadings.ravel(), beta)
    step = np.zeros((order**2 + 1, order**2 + 1))
    step[:-1, :-1] = np.kron(companion, companion)
    step[[0, -1]] += variance
    return float(np.abs(np.linalg.eigvals(step)).max())
