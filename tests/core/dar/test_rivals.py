"""The Gaussian QMLE, the three-step QMLE and the known-density MLE, against SciPy."""

import numpy as np
import pytest
from scipy import optimize, stats

import dar_core as dc
from benchmarks.intervals import coverage
from dar_core.dar.dynamics import Dynamics
from dar_core.study.laws import LAWS
from dar_core.study.replication import known_density_mle
from dar_core.study.simulation import simulate
from dar_core.study.tables import DESIGNS
from tests import plain

NAMES = ["phi1", "omega", "alpha1"]
Y = simulate(DESIGNS[1], LAWS["skewed t(4, -0.5)"], 800, [0])[0]


def maximise(y, logpdf):
    def loss(x):
        return -plain.terms(y, dict(zip(NAMES, x, strict=True)), logpdf).sum()

    bounds = [(-1, 1), (0.01, 9), (0, 5)]
    return optimize.minimize(loss, [0.3, 1, 0.5], method="Nelder-Mead", bounds=bounds, tol=1e-8).x


def test_the_gaussian_qmle():
    fit = dc.DAR(estimator="gaussian").fit(Y)
    assert fit.params[NAMES].to_numpy() == pytest.approx(maximise(Y, stats.norm.logpdf), rel=1e-4)


def test_the_three_steps_one_by_one():
    t5 = plain.unit_t(5)
    e = plain.residuals(Y, dict(zip(NAMES, maximise(Y, stats.norm.logpdf), strict=True)))
    s = optimize.minimize_scalar(lambda s: -np.sum(t5.logpdf(e / s) - np.log(s)), bounds=(0.2, 3)).x
    expected = maximise(Y, lambda z: t5.logpdf(z / s) - np.log(s))
    assert dc.DAR(estimator="three-step").fit(Y).params.to_numpy() == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("name", ["t(5)", "skew normal(5)", "skewed t(2.5, -0.9)", "normal mixture(3)"])
def test_the_known_density_mle(name):
    law = LAWS[name]
    y = simulate(DESIGNS[1], law, 800, [1])[0]
    found, converged = known_density_mle(Dynamics(), law, y)
    assert converged
    assert found == pytest.approx(maximise(y, lambda z: np.log(law.pdf(z) + 1e-300)), rel=1e-3)


@pytest.mark.parametrize(
    ("law", "estimator"),
    [("t(10)", "nm-qmle"), ("skew normal(5)", "nm-qmle"), ("t(10)", "three-step")],
)
def test_intervals_cover_the_truth(law, estimator):
    assert coverage(law, estimator, 400).between(0.91, 0.98).all()
