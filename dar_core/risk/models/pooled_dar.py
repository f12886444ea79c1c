"""The pooled DAR."""

from dataclasses import dataclass

from ...basics.errors import DataError
from ...dar.pooled_dynamics import PooledDynamics
from ...dar.prior import TYPICAL_DAYS
from ...dar.series import FEWEST_RETURNS
from .dar_family import DarFamily


@dataclass(frozen=True)
class PooledDAR(DarFamily):
    """The equations of `RangeDAR`, with each fit drawn towards what is typical of other assets.

    The likelihood has a penalty on the distance from typical parameters, and 1,000 typical days join
    the residuals. So it needs only 50 returns. It uses highs and lows where the data have them, and
    closes where not. What is typical was measured on daily returns.

    Parameters
    ----------
    order
        How many past returns the mean uses.
    components, estimator
        Always 2 and "nm-qmle", by which the typical values were found.
    """

    one_estimator = True
    takes_ranges = True
    typical_days = TYPICAL_DAYS

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.components, self.estimator) != (2, "nm-qmle"):
            raise DataError(
                "The pooled model's typical values are those of NM-QMLE with 2 components. Leave the "
                "estimator and the components out, or choose another model."
            )

    @property
    def name(self) -> str:
        return f"Pooled DAR({self.order})"

    @property
    def dynamics(self) -> PooledDynamics:
        return PooledDynamics(int(self.order))

    @property
    def fewest_returns(self) -> int:
        return FEWEST_RETURNS + 5 * (self.order - 1)
