"""Laws of the innovations, each with mean 0 and variance 1."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..basics.arrays import Floats
from ..dar.dynamics import Dynamics
from ..dar.kernels.problem import Problem
from ..dar.mixture import Mixture
from ..dar.shapes import hansen_constants, skew_normal_moments, under_skew_normal, under_skewed_t


class Law(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def finite_fourth_moment(self) -> bool: ...

    def draw(self, rng: np.random.Generator, count: int) -> Floats: ...

    def pdf(self, x: Floats) -> Floats: ...

    def likelihood(self, dynamics: Dynamics, returns: Floats) -> Problem:
        """The problem whose maximum is the MLE when this law is known."""


@dataclass(frozen=True)
class SkewedT:
    """Hansen's skewed t: a Student t whose halves are stretched by ``1 -+ skewness``."""

    freedom: float
    skewness: float = 0.0

    @property
    def name(self) -> str:
        return (
            f"skewed t({self.freedom:g}, {self.skewness:g})"
            if self.skewness
            else f"t({self.freedom:g})"
        )

    @property
    def finite_fourth_moment(self) -> bool:
        return self.freedom > 4

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        a, b, _ = hansen_constants(self.freedom, self.skewness)
        size = np.abs(rng.standard_t(self.freedom, count)) * np.sqrt(1 - 2 / self.freedom)
        side = np.where(rng.random(count) < (1 + self.skewness) / 2, 1.0, -1.0)
        return (size * (side + self.skewness) - a) / b

    def pdf(self, x: Floats) -> Floats:
        a, b, c = hansen_constants(self.freedom, self.skewness)
        stretched = (b * x + a) / (1 + np.sign(b * x + a) * self.skewness)
        return b * c * (1 + stretched**2 / (self.freedom - 2)) ** (-(self.freedom + 1) / 2)

    def likelihood(self, dynamics: Dynamics, returns: Floats) -> Problem:
        return under_skewed_t(dynamics.problem(returns), self.freedom, self.skewness)


@dataclass(frozen=True)
class SkewNormal:
    """``2 phi(x) Phi(slant x)``, standardised."""

    slant: float
    finite_fourth_moment = True

    @property
    def name(self) -> str:
        return f"skew normal({self.slant:g})"

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        mean, sd = skew_normal_moments(self.slant)
        first, second = rng.standard_normal((2, count))
        return ((self.slant * np.abs(first) + second) / np.hypot(1, self.slant) - mean) / sd

    def pdf(self, x: Floats) -> Floats:
        from scipy.special import ndtr

        mean, sd = skew_normal_moments(self.slant)
        raw = mean + sd * x
        return sd * np.sqrt(2 / np.pi) * np.exp(-0.5 * raw**2) * ndtr(self.slant * raw)

    def likelihood(self, dynamics: Dynamics, returns: Floats) -> Problem:
        return under_skew_normal(dynamics.problem(returns), self.slant)


@dataclass(frozen=True)
class NormalMixture:
    name: str
    mixture: Mixture
    finite_fourth_moment = True

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        component = rng.choice(len(self.mixture.weights), count, p=self.mixture.weights)
        return rng.normal(self.mixture.means[component], self.mixture.sds[component])

    def pdf(self, x: Floats) -> Floats:
        return self.mixture.pdf(x)

    def likelihood(self, dynamics: Dynamics, returns: Floats) -> Problem:
        problem = dynamics.problem(returns, len(self.mixture.weights))
        problem.lower[dynamics.size :] = problem.upper[dynamics.size :] = self.mixture.coordinates()
        return problem


def spaced_mixture(size: int) -> NormalMixture:
    """Table 5's law: equal weights, means evenly from -K to K and variances of 0.5, standardised."""
    means = np.linspace(-size, size, size)
    sd = np.sqrt(means.var() + 0.5)
    mixture = Mixture(np.full(size, 1 / size), means / sd, np.full(size, np.sqrt(0.5) / sd))
    return NormalMixture(f"normal mixture({size})", mixture)


PAPER_LAWS: tuple[Law, ...] = (
    *map(SkewedT, (2.5, 5, 10)),
    *map(SkewNormal, (2, 5, 10)),
    *map(SkewedT, (2.5, 4, 2.5), (-0.9, -0.5, 0.3)),
)
MIXTURE_LAWS = tuple(map(spaced_mixture, range(2, 6)))
LAWS: dict[str, Law] = {law.name: law for law in (*PAPER_LAWS, *MIXTURE_LAWS)}
