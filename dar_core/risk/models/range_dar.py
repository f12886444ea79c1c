"""The range-driven DAR."""

from dataclasses import dataclass

from ...dar.range_dynamics import RangeDynamics
from .dar_family import DarFamily


@dataclass(frozen=True)
class RangeDAR(DarFamily):
    """A DAR model whose standard deviation follows the last day's high and low.

    ``y_t = c + sum phi_j y_(t-j) + s_t eta_t``, and with all terms those of day t - 1,
    ``s_t = omega + a1 rise + a2 fall + b1 up + b2 down + b3 range + b4 slow + beta s``.
    It needs a `ReturnData` that has ``ranges``. The paper's theorems do not cover it.

    Parameters
    ----------
    order
        How many past returns the mean uses.
    components, estimator
        As in `DAR`.
    """

    needs_ranges = True

    @property
    def name(self) -> str:
        return f"Range DAR({self.order})"

    @property
    def dynamics(self) -> RangeDynamics:
        return RangeDynamics(int(self.order))
