"""The specification of a double autoregressive model."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
import pandas as pd

from ..errors import DataError
from ..inputs import Returns, as_series, require_whole
from ..runtime.progress import Progress
from .dynamics import Dynamics
from .estimation import estimate
from .fit import Fit
from .series import FEWEST_RETURNS, require_variation

ESTIMATORS = {"nm-qmle": "NM-QMLE", "gaussian": "Gaussian QMLE", "three-step": "three-step t(5) QMLE"}
MAX_ORDER = 20
MAX_COMPONENTS = 15


@dataclass(frozen=True)
class DAR:
    """A DAR(p) model and the way to estimate it.

    ``y_t = m_t + eta_t sqrt(h_t)``, with ``m_t = sum phi_j y_(t-j)`` and
    ``h_t = omega + sum alpha_j y_(t-j)^2``; the innovations ``eta`` have mean 0 and variance 1.

    Parameters
    ----------
    order
        p, from 1 to 20.
    components
        K, the number of normals in the mixture, from 1 to 15. Only NM-QMLE uses it.
    estimator
        "nm-qmle", "gaussian" or "three-step".
    constant, leverage, persistence
        Add ``c`` to the mean, and ``gamma y_(t-1)^2 [y_(t-1) < 0]`` and ``beta h_(t-1)`` to the
        variance. The paper's theorems do not cover these.
    """

    order: int = 1
    components: int = 2
    estimator: str = "nm-qmle"
    _: KW_ONLY
    constant: bool = False
    leverage: bool = False
    persistence: bool = False

    def __post_init__(self) -> None:
        require_whole("order", self.order, 1, MAX_ORDER)
        require_whole("number of components", self.components, 1, MAX_COMPONENTS)
        if self.estimator not in ESTIMATORS:
            raise DataError(
                f"There is no estimator {self.estimator!r}. Choose from {', '.join(ESTIMATORS)}."
            )

    @property
    def name(self) -> str:
        extras = [name for name in ("constant", "leverage", "persistence") if getattr(self, name)]
        if len(extras) == 3:
            return f"Extended DAR({self.order})"
        return f"DAR({self.order})" + (f" with {' and '.join(extras)}" if extras else "")

    @property
    def description(self) -> str:
        size = f" with K = {self.components}" if self.estimator == "nm-qmle" else ""
        return f"{self.name}, {ESTIMATORS[self.estimator]}{size}"

    @property
    def dynamics(self) -> Dynamics:
        switches = bool(self.constant), bool(self.leverage), bool(self.persistence)
        return Dynamics(int(self.order), *switches)

    @property
    def mixture_size(self) -> int:
        """How many normals the estimator fits."""
        return {"gaussian": 1, "three-step": 0}.get(self.estimator, int(self.components))

    @property
    def free_parameters(self) -> int:
        return self.dynamics.size + 3 * max(self.mixture_size - 1, 0)

    @property
    def fewest_returns(self) -> int:
        return max(FEWEST_RETURNS, 4 * self.free_parameters + self.order)

    def fit(self, returns: Returns, *, progress: Progress | None = None) -> Fit:
        """Estimate the model on all the returns, at any scale; results are in their units."""
        series = as_series(returns)
        require_variation(series.to_numpy(), self.fewest_returns)
        terms = len(series) - self.order
        params, logliks, converged = estimate(
            self.dynamics,
            self.mixture_size,
            series.to_numpy(),
            np.array([0]),
            np.array([len(series)]),
            lambda done: progress(done, terms) if progress else None,
        )
        labelled = pd.Series(params[0], self.dynamics.names(self.mixture_size))
        return Fit(self, series, labelled, float(logliks[0]), bool(converged[0]))
