"""The paper's double autoregressive model, and its extensions."""

from dataclasses import KW_ONLY, dataclass, fields, replace
from numbers import Real
from typing import Self

from ...basics.errors import DataError
from ...dar.dynamics import Dynamics
from .dar_family import DarFamily

CEILINGS = 0.001, 1000.0  # The least and the greatest ``max_alpha``.


@dataclass(frozen=True, repr=False)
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
    max_alpha
        A ceiling on each ``alpha_j``, under which the likelihood is maximised; None for no ceiling.
        It does not bound gamma or beta.
    """

    _: KW_ONLY
    constant: bool = False
    leverage: bool = False
    persistence: bool = False
    max_alpha: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if (ceiling := self.max_alpha) is None:
            return
        least, most = CEILINGS
        if isinstance(ceiling, bool) or not isinstance(ceiling, Real) or not least <= ceiling <= most:
            raise DataError(
                f"The ceiling on alpha is a number from {least:g} to {most:,g}, such as 1.5, not "
                f"{ceiling!r}. Leave it out for no ceiling."
            )
        object.__setattr__(self, "max_alpha", float(ceiling))

    def __repr__(self) -> str:
        """A ceiling that is off is left out."""
        settings = {field.name: getattr(self, field.name) for field in fields(self)}
        shown = (f"{name}={value!r}" for name, value in settings.items() if value is not None)
        return f"{type(self).__name__}({', '.join(shown)})"

    def with_ceiling(self, max_alpha: float | None) -> Self:
        return replace(self, max_alpha=max_alpha)

    @property
    def description(self) -> str:
        if self.max_alpha is None:
            return super().description
        return f"{super().description}, each alpha at most {self.max_alpha:g}"

    @property
    def name(self) -> str:
        extras = [name for name in ("constant", "leverage", "persistence") if getattr(self, name)]
        if len(extras) == 3:
            return f"Extended DAR({self.order})"
        return f"DAR({self.order})" + (f" with {' and '.join(extras)}" if extras else "")

    @property
    def dynamics(self) -> Dynamics:
        switches = bool(self.constant), bool(self.leverage), bool(self.persistence)
        return Dynamics(int(self.order), *switches, self.max_alpha)
