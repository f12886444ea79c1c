"""The paper's double autoregressive model, and its extensions."""

from dataclasses import KW_ONLY, dataclass

from ...model.dynamics import Dynamics
from .dar_family import DarFamily


@dataclass(frozen=True)
class DAR(DarFamily):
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

    _: KW_ONLY
    constant: bool = False
    leverage: bool = False
    persistence: bool = False

    @property
    def name(self) -> str:
        extras = [name for name in ("constant", "leverage", "persistence") if getattr(self, name)]
        if len(extras) == 3:
            return f"Extended DAR({self.order})"
        return f"DAR({self.order})" + (f" with {' and '.join(extras)}" if extras else "")

    @property
    def family(self) -> str:
        return self.name.replace(f"({self.order})", "")

    @property
    def dynamics(self) -> Dynamics:
        switches = bool(self.constant), bool(self.leverage), bool(self.persistence)
        return Dynamics(int(self.order), *switches)
