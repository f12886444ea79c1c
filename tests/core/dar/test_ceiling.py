"""The ceiling on alpha, against SciPy on the plain NumPy likelihood in the paper's own parameters."""

import numpy as np
import pytest
from scipy import optimize, stats
from threadpoolctl import threadpool_limits

import dar_core as dc
from dar_core.dar.bootstrap import refitter
from dar_core.dar.dynamics import Dynamics
from dar_core.dar.unit_alphas import Surface
from dar_core.study.laws import LAWS
from dar_core.study.replication import known_density_mle
from tests import plain

ESTIMATORS = ["nm-qmle", "gaussian", "three-step"]
NAMES = ["phi1", "omega", "alpha1"]


@pytest.fixture(scope="module", autouse=True)
def one_blas_thread():
    """SLSQP's tiny products gain nothing from threads, which stall it on a busy machine."""
    with threadpool_limits(1):
        yield


def heavy(seed, length=600, freedom=3.5):
    return plain.path(plain.unit_t(freedom).rvs(length, random_state=seed), alpha=0.9)


def plain_maximum(y, logpdf, ceiling):
    def cost(x):
        return -plain.terms(y, dict(zip(NAMES, x, strict=True)), logpdf).sum()

    bounds = [(-1, 1), (0.01, 50), (0, ceiling)]
    return optimize.minimize(cost, [0.2, 1, 0.2], bounds=bounds, tol=1e-13).x


def mixture_cost(x, y):
    return -plain.terms(y, plain.two_components(x)).sum()


def plain_mixture_maximum(y, ceiling):
    """The mixture has variance 1 by construction here, so the ceiling is a plain bound."""
    bounds = [(-1, 1), (0.01, 50), (0, ceiling), (0.3, 0.9999), (-1, 1), (0.05, 1)]
    starts = [
        [0.2, 1, ceiling / 2, weight, 0, sd] for weight, sd in ((0.7, 0.6), (0.95, 0.7), (0.99, 0.8))
    ]
    found = [
        optimize.minimize(mixture_cost, x, (y,), "SLSQP", bounds=bounds, tol=1e-11) for x in starts
    ]
    return min(found, key=lambda result: result.fun)


@pytest.mark.parametrize(("seed", "freedom"), [(0, 3.5), (1, 3.5), (2, 2.5), (3, 2.5)])
def test_nm_qmle_is_the_constrained_maximum_and_beats_a_rescaling(seed, freedom):
    y = heavy(seed, freedom=freedom)
    free = dc.DAR().fit(y)
    ceiling = 0.6 * free.alpha[0]
    fit, expected = dc.DAR(max_alpha=ceiling).fit(y), plain_mixture_maximum(y, ceiling)
    mixture = fit.mixture
    assert fit.converged and fit.alpha[0] == ceiling
    assert mixture.weights @ (mixture.means**2 + mixture.sds**2) == pytest.approx(1)
    assert fit.loglik == pytest.approx(plain.terms(y, fit.params).sum(), abs=1e-6)
    assert fit.loglik == pytest.approx(-expected.fun, abs=1e-4)
    assert fit.params[NAMES].to_numpy() == pytest.approx(expected.x[:3], abs=2e-3)
    rescaled = free.params.copy()
    rescaled[["omega", "alpha1"]] *= 0.6
    assert plain.terms(y, rescaled).sum() + 1 < fit.loglik < free.loglik


def test_the_other_estimators_are_constrained_maxima():
    y, t5, law = heavy(0), plain.unit_t(5), LAWS["skewed t(4, -0.5)"]
    residuals = plain.residuals(y, dc.DAR(estimator="gaussian").fit(y).params)
    s = optimize.minimize_scalar(
        lambda s: -(t5.logpdf(residuals / s) - np.log(s)).sum(), bounds=(0.1, 5)
    ).x
    found = [
        (dc.DAR(estimator="gaussian", max_alpha=0.4).fit(y).params[NAMES], stats.norm.logpdf),
        (dc.DAR(estimator="three-step", max_alpha=0.4).fit(y).params, lambda z: t5.logpdf(z / s)),
        (known_density_mle(Dynamics(max_alpha=0.4), law, y)[0], lambda z: np.log(law.pdf(z))),
    ]
    for params, logpdf in found:
        assert list(params)[2] == 0.4
        assert list(params) == pytest.approx(plain_maximum(y, logpdf, 0.4), abs=1e-3)


def test_the_surfaces_derivatives_match_finite_differences():
    dynamics = Dynamics(2, True, True, True)
    surface = Surface(dynamics, dynamics.problem(heavy(0), 3), 0, 500)
    point = np.array([0.1, 0.2, 0, 1, 0.3, 0.1, 0.4, 0.2, 0, -1, -2, 0.1, -0.3, 0.5, -0.5, 0.2, 1])
    _, gradient, hessian = surface.curvature(point)
    for i, nudge in enumerate(1e-5 * np.eye(len(point))):
        above, below = surface.slope(point + nudge), surface.slope(point - nudge)
        assert (above[0] - below[0]) / 2e-5 == pytest.approx(gradient[i], abs=1e-4)
        assert (above[1] - below[1]) / 2e-5 == pytest.approx(hessian[i], rel=1e-5, abs=1e-4)


def test_standard_errors_take_the_alpha_on_the_ceiling_as_known():
    y = heavy(1)
    fit = dc.DAR(max_alpha=0.4).fit(y)
    names = ["phi1", "omega", "weight1", "mean1", "sd1"]
    x, nudges = fit.params[names].to_numpy(), 1e-5 * np.eye(5)

    def scores(at):
        def terms(x):
            return plain.terms(y, plain.two_components(np.insert(x, 2, 0.4)))

        return np.array([terms(at + nudge) - terms(at - nudge) for nudge in nudges]).T / 2e-5

    hessian = np.array([(scores(x + nudge) - scores(x - nudge)).sum(0) for nudge in nudges]) / 2e-5
    expected = np.linalg.norm(scores(x) @ np.linalg.inv(hessian), axis=0)
    assert fit.std_errors[names].to_numpy() == pytest.approx(expected, rel=2e-3)


def test_three_step_errors_on_the_ceiling_match_the_spread_of_estimates():
    model = dc.DAR(estimator="three-step", max_alpha=0.15)
    fits = [model.fit(plain.path(plain.unit_t(12).rvs(1000, random_state=i))) for i in range(150)]
    for name in ("phi1", "omega"):
        spread = np.std([fit.params[name] for fit in fits])
        assert np.mean([fit.std_errors[name] for fit in fits]) == pytest.approx(spread, rel=0.15)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_a_fit_says_that_it_is_on_the_ceiling_and_its_refits_stay_under_it(estimator):
    fit = dc.DAR(estimator=estimator, max_alpha=0.6).fit(heavy(1))
    assert list(fit.params.index[fit.on_ceiling]) == ["alpha1"] and fit.on_bound["alpha1"]
    assert fit.table().loc["alpha1", "note"] == "on the ceiling"
    assert np.isnan(fit.std_errors["alpha1"]) and fit.std_errors["omega"] > 0
    assert "On the ceiling of 0.6: alpha1" in fit.summary() and "On a bound" not in fit.summary()
    alphas = [found[0][2] for found in map(refitter(fit), range(20))]
    assert max(alphas) == 0.6 > min(alphas)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_a_ceiling_that_is_not_reached_changes_nothing(estimator):
    y = heavy(0)
    free, bounded = (dc.backtest(y, dc.DAR(1, 2, estimator, max_alpha=c), 550) for c in (None, 50))
    assert bounded.quantiles.equals(free.quantiles) and bounded.warnings == free.warnings


@pytest.mark.parametrize("window", [None, 400])
@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_daily_refits_are_the_single_fits_and_use_no_later_return(estimator, window):
    y = heavy(1)
    free = dc.backtest(y, dc.DAR(estimator=estimator), 500, window=window).fits["alpha1"]
    model = dc.DAR(estimator=estimator, max_alpha=free.median())
    run = dc.backtest(y, model, 500, window=window)
    assert run.fits["alpha1"].max() == model.max_alpha and not run.failures
    assert ((run.fits["alpha1"] == model.max_alpha) >= (free > model.max_alpha)).all()
    assert "on the ceiling" in " ".join(run.warnings)
    for day in range(500, 600, 11):
        alone = model.fit(y[day - (window or day) : day])
        assert run.fits.loc[day, NAMES].tolist() == pytest.approx(
            alone.params[NAMES].tolist(), abs=2e-3
        )
    shorter = dc.backtest(y[:560], model, 500, window=window)
    assert shorter.quantiles.equals(run.quantiles.iloc[:60])


def test_the_choice_of_sizes_keeps_under_the_ceiling():
    y = heavy(2)
    sizes = dc.select_components(y, components=range(1, 6), max_alpha=0.3)
    orders = dc.select_order(y, dc.DAR(max_alpha=0.3), range(1, 4))
    for fit in [*sizes.fits.values(), *orders.fits.values()]:
        assert fit.converged and fit.alpha.max() <= 0.3
    assert (np.diff(sizes.table["loglik"]) > -1e-6).all()
    assert sizes.fits[2].loglik == pytest.approx(-plain_mixture_maximum(y, 0.3).fun, abs=1e-4)


def test_the_extended_model_is_bounded_in_alpha_alone_at_any_scale():
    y, model = heavy(0), dc.DAR(constant=True, leverage=True, persistence=True, max_alpha=0.1)
    fit, small = model.fit(y), model.fit(y / 1000)
    assert fit.converged and fit.alpha[0] == small.alpha[0] == 0.1 < fit.gamma
    assert fit.loglik == pytest.approx(plain.terms(y, fit.params).sum(), abs=1e-6)
    assert small.gamma == pytest.approx(fit.gamma, rel=1e-3)


def test_a_model_without_a_ceiling_reads_as_released():
    settings = "order=1, components=2, estimator='nm-qmle', constant=False, leverage=False"
    assert repr(dc.DAR()) == f"DAR({settings}, persistence=False)"
    assert repr(dc.DAR(max_alpha=2)) == f"DAR({settings}, persistence=False, max_alpha=2.0)"
    assert dc.DAR(max_alpha=1.5).description == dc.DAR().description + ", each alpha at most 1.5"


@pytest.mark.parametrize("ceiling", [0, -1, np.nan, np.inf, "1.5", True, [1.5]])
def test_a_bad_ceiling_is_refused(ceiling):
    with pytest.raises(dc.DataError, match="ceiling on alpha is a number"):
        dc.DAR(max_alpha=ceiling)
