"""The compiled likelihood at given parameters, apart from the optimiser."""

import numpy as np
import pytest
from arch.univariate import ARCH, Normal, SkewStudent
from scipy import stats

import dar_core as dc
from dar_core.dar.dynamics import Dynamics
from dar_core.dar.kernels import forecast, likelihood, newton
from dar_core.dar.shapes import under_skew_normal, under_skewed_t
from tests import plain


def evaluate(problem, theta, rows=1):
    gradients = np.empty((rows, len(theta)))
    hessian = np.empty((len(theta), len(theta)) if rows == 1 else (0, 0))
    days = len(problem.returns) - 1
    return likelihood.evaluate(problem, theta, 0, 0, days, gradients, hessian), gradients, hessian


def random_case(seed, components=None):
    rng = np.random.default_rng(seed)
    dynamics = Dynamics(int(rng.integers(1, 11)), *map(bool, rng.integers(0, 2, 3)))
    components = int(rng.integers(1, 16)) if components is None else components
    y = rng.standard_t(4, int(rng.integers(60, 700)))
    theta = np.concatenate(
        [
            rng.normal(0, 0.1, dynamics.omega),
            rng.uniform(0.05, 0.7, dynamics.size - dynamics.omega),
            rng.normal(0, 0.7, 3 * components),
        ]
    )
    params = dict(zip(dynamics.names(components), dynamics.to_params(theta, 1.0), strict=True))
    return dynamics.problem(y, components), theta, y, params


def assert_derivatives(problem, theta):
    _, gradient, hessian = evaluate(problem, theta)
    steps = [
        (evaluate(problem, theta + e), evaluate(problem, theta - e)) for e in 1e-6 * np.eye(len(theta))
    ]
    assert gradient[0] == pytest.approx([(a[0] - b[0]) / 2e-6 for a, b in steps], rel=1e-5, abs=1e-4)
    assert hessian == pytest.approx(
        np.array([(a[1] - b[1])[0] / 2e-6 for a, b in steps]), rel=1e-5, abs=1e-3
    )
    daily = evaluate(problem, theta, len(problem.returns) - 1)[1]
    assert daily.sum(axis=0) == pytest.approx(gradient[0], rel=1e-9, abs=1e-8)


@pytest.mark.parametrize("seed", range(33))
def test_mixture_matches_numpy_and_finite_differences(seed):
    """Two components have code of their own, so the last cases are all of two."""
    problem, theta, y, params = random_case(seed, None if seed < 25 else 2)
    assert evaluate(problem, theta)[0] == pytest.approx(plain.terms(y, params).sum(), rel=1e-11)
    assert_derivatives(problem, theta)


@pytest.mark.parametrize("seed", range(4))
def test_known_shapes_match_arch_and_scipy(seed):
    problem, theta, y, params = random_case(seed, components=0)
    mean, variance = stats.skewnorm.stats(10)
    slanted = stats.skewnorm(10, loc=-mean / np.sqrt(variance), scale=1 / np.sqrt(variance))
    for shaped, logpdf in [
        (under_skewed_t(problem, 5), plain.unit_t(5).logpdf),
        (
            under_skewed_t(problem, 4, -0.5),
            lambda z: SkewStudent().loglikelihood([4, -0.5], z, np.ones(len(z)), individual=True),
        ),
        (under_skew_normal(problem, 10), slanted.logpdf),
    ]:
        assert evaluate(shaped, theta)[0] == pytest.approx(plain.terms(y, params, logpdf).sum())
        assert_derivatives(shaped, theta)


def test_gaussian_likelihood_is_that_of_an_arch_process(sp500):
    y = 100 * sp500.to_numpy()
    process, variance = ARCH(2), np.empty(len(y))
    process.compute_variance(np.array([0.6, 0.2, 0.3]), y, variance, 1.0, process.variance_bounds(y))
    theirs = Normal().loglikelihood([], y[2:], variance[2:])
    theta = np.array([0, 0, 0.6, 0.2, 0.3, 0, 0, 0], dtype=float)
    assert evaluate(Dynamics(2).problem(y, 1), theta)[0] == pytest.approx(theirs, rel=1e-12)


def test_a_far_outlier_does_not_underflow():
    problem, theta, y, params = random_case(3)
    y[40] = 1e6
    dynamics = Dynamics(
        len(y) + 1 - len(problem.returns), *(x in params for x in ("constant", "gamma", "beta"))
    )
    problem = dynamics.problem(y, (len(theta) - dynamics.size) // 3)
    assert evaluate(problem, theta)[0] == pytest.approx(plain.terms(y, params).sum(), rel=1e-9)


def test_one_compilation_serves_every_model(sp500):
    for model in (dc.DAR(2, 3), dc.DAR(estimator="three-step", persistence=True), dc.DAR(leverage=1)):
        dc.backtest(sp500[:300], model, window=200, refit_every=7).fit_as_of().summary()
    kernels = likelihood.evaluate, newton._follow, forecast.moments, forecast.forecast_windows
    assert [len(kernel.signatures) for kernel in kernels] == [1, 1, 1, 1]
