"""Seeded paths of a DAR process."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..basics.arrays import Floats
from ..basics.errors import DataError
from ..dar.dynamics import Dynamics
from ..dar.fit import Fit
from .laws import Law

BURN_IN = 500
NO_RANGES = (
    "The Range DAR cannot be simulated, and nor can the pooled one: their volatility follows each "
    "day's high and low, and they have no equation that makes those. Choose the DAR or the extended "
    "DAR as the model, or one of the paper's tables as the design."
)


@dataclass(frozen=True)
class Design:
    """A process with known parameters, in the order of ``dynamics.names()``."""

    dynamics: Dynamics
    params: tuple[float, ...]

    @classmethod
    def of(cls, phi: Sequence[float], omega: float, alpha: Sequence[float]) -> "Design":
        if not len(phi) == len(alpha) > 0 or omega <= 0 or min(alpha) < 0:
            raise DataError("A design needs an alpha of 0 or more for each phi, and omega above 0.")
        return cls(Dynamics(len(phi)), tuple(map(float, (*phi, omega, *alpha))))

    @classmethod
    def fitted(cls, fit: Fit) -> "Design":
        dynamics = fit.model.dynamics
        if fit.drivers is not None and fit.drivers.size:
            raise DataError(NO_RANGES)
        return cls(replace(dynamics, max_alpha=None), tuple(fit.params.iloc[: dynamics.size]))


def simulate(
    design: Design, law: Law, length: int, replications: Sequence[int], seed: int = 0
) -> Floats:
    """A path for each of these replications, a row each, after a burn-in from zero.

    A path depends only on the seed, the design, the law and its own number, so the replications may be
    shared among workers in any way.
    """
    stream = zlib.crc32(repr((design.params, law.name)).encode())
    innovations = np.column_stack(
        [law.draw(np.random.default_rng([seed, stream, i]), BURN_IN + length) for i in replications]
    )
    order = design.dynamics.order
    params = dict(zip(design.dynamics.names(), design.params, strict=True))
    paths = np.zeros((order + len(innovations), len(replications)))
    variance = np.zeros(len(replications))
    with np.errstate(over="ignore", invalid="ignore"):
        for t, innovation in enumerate(innovations, start=order):
            mean = params.get("constant", 0.0)
            variance = params["omega"] + params.get("beta", 0.0) * variance
            if "gamma" in params:
                variance += params["gamma"] * np.minimum(paths[t - 1], 0.0) ** 2
            for lag in range(1, order + 1):
                mean = mean + params[f"phi{lag}"] * paths[t - lag]
                variance += params[f"alpha{lag}"] * paths[t - lag] ** 2
            paths[t] = mean + innovation * np.sqrt(variance)
    if not np.abs(paths).max() < 1e15 * np.sqrt(params["omega"]):
        raise DataError("This process explodes under this law. Choose another design or law.")
    return np.ascontiguousarray(paths[-length:].T)
