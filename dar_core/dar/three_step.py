"""The scale of the three-step t(5) QMLE.

1. The Gaussian QMLE gives residuals e.
2. With f the t(5) density of variance 1, s maximises ``sum log f(e / s) - log s``.
3. With s held, the model's parameters maximise the likelihood of ``f(. / s) / s``.

Step 3 is the t(5) QMLE with s^2 moved into h, so it runs by itself and s only rescales its result.
"""

import numpy as np

from ..basics.arrays import Floats

FREEDOM = 5.0


def scale_scores(residuals: Floats, scale: float) -> tuple[Floats, float]:
    """Each day's derivative of step 2's objective by log s, and the slope of their sum."""
    squares = (residuals / scale) ** 2
    shares = squares / (FREEDOM - 2.0 + squares)
    return (FREEDOM + 1.0) * shares - 1.0, -2.0 * (FREEDOM + 1.0) * float((shares - shares**2).sum())


def t_scale(residuals: Floats, scale: float = 1.0) -> tuple[float, bool]:
    """Step 2 by Newton's method from ``scale``, and whether it converged."""
    for _ in range(60):
        scores, slope = scale_scores(residuals, scale)
        step = float(np.clip(scores.sum() / max(-slope, 1e-12), -0.5, 0.5))
        scale *= float(np.exp(step))
        if abs(step) < 1e-5:
            return scale, True
    return 1.0, False
