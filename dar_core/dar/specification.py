"""What the estimator needs to know of a model: its equations, its sizes and the way to estimate it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from ..basics.errors import DataError, require_whole
from .dynamics import Dynamics
from .series import FEWEST_RETURNS

ESTIMATORS = {"nm-qmle": "NM-QMLE", "gaussian": "Gaussian QMLE", "three-step": "three-step t(5) QMLE"}
MAX_ORDER = 20
MAX_COMPONENTS = 15


@dataclass(frozen=True)
class Specification(ABC):
    """A member of the DAR family. Each subclass supplies its own equations, as ``dynamics``."""

    order: int = 1
    components: int = 2
    estimator: str = "nm-qmle"

    def __post_init__(self) -> None:
        require_whole("order", self.order, 1, MAX_ORDER)
        require_whole("number of components", self.components, 1, MAX_COMPONENTS)
        if self.estimator not in ESTIMATORS:
            raise DataError(
                f"There is no estimator {self.estimator!r}. Choose from {', '.join(ESTIMATORS)}."
            )

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def dynamics(self) -> Dynamics: ...

    @property
    def description(self) -> str:
        size = f" with K = {self.components}" if self.estimator == "nm-qmle" else ""
        return f"{self.name}, {ESTIMATORS[self.estimator]}{size}"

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
