import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import dar_core as dc
from dar_core.dar.stationarity import stationarity_radius
from dar_core.study.laws import SkewedT
from dar_core.study.simulation import Design, simulate
from tests import plain

EXTENDED = {"constant": True, "leverage": True, "persistence": True}


def test_the_papers_sample(paper_returns):
    fit = dc.DAR().fit(paper_returns)
    known = [-0.063173, 9.07355e-5, 0.464970, 0.76565, 0.23435, 0.09693, -0.31669, 0.59014, 1.73156]
    assert fit.params.to_numpy() == pytest.approx(known, rel=5e-5)
    assert (round(fit.loglik, 4), fit.observations, fit.converged) == (15239.7696, 4779, True)


@pytest.mark.parametrize(
    "model", [dc.DAR(), dc.DAR(1, 1), dc.DAR(10, 3), dc.DAR(2, 15), dc.DAR(2, **EXTENDED)], ids=str
)
def test_a_fit_keeps_its_constraints_and_reports_its_own_likelihood(sp500, model):
    y = sp500[:1500]
    fit = model.fit(y)
    w, mu, sd = fit.mixture.weights, fit.mixture.means, fit.mixture.sds
    assert fit.converged
    assert [w.sum(), w @ mu, w @ (mu**2 + sd**2)] == pytest.approx([1, 0, 1], abs=1e-12)
    assert np.diff(sd, prepend=0.05).min() > -1e-9 and fit.alpha.min() >= 0
    assert fit.loglik == pytest.approx(plain.terms(y, fit.params).sum(), abs=1e-6)
    assert fit.residuals.to_numpy() == pytest.approx(plain.residuals(y, fit.params))
    assert fit.residuals.index.equals(y.index[model.order :])


def test_scipy_finds_nothing_higher(sp500):
    y = sp500[:900]
    assert dc.DAR().fit(y).loglik == pytest.approx(plain.best_loglik(y, starts=6), abs=1e-4)


@pytest.mark.parametrize("sample", [219, 942])
def test_a_huge_return_does_not_hold_alpha_at_zero(sample):
    """Each of these samples has a narrow mode at alpha = 0, over 11 below the highest."""
    (y,) = simulate(Design.of([0.3], 1.0, [0.5]), SkewedT(2.5, -0.9), 1000, [sample])
    bounds = [(-1, 1), (0.01, 50), (0.2, 5), (0.5, 0.999), (-1, 1), (0.05, 1)]
    best = optimize.minimize(
        lambda x: -plain.terms(y, plain.two_components(x)).sum(),
        [0.3, 3.0, 0.5, 0.9, 0.05, 0.2],
        bounds=bounds,
        tol=1e-12,
    )
    fit = dc.DAR().fit(y)
    assert fit.loglik == pytest.approx(-best.fun, abs=1e-3)
    assert fit.alpha[0] == pytest.approx(best.x[2], rel=0.01)
    for larger in (dc.DAR(leverage=True), dc.DAR(persistence=True), dc.DAR(**EXTENDED)):
        assert larger.fit(y).loglik >= fit.loglik


def test_known_parameters_are_recovered():
    rng = np.random.default_rng(1)
    wide = rng.random(40_000) < 0.2
    sds = np.sqrt([0.4375, 2.45])  # With means of 0.2 and -0.8, the variance is 1.
    y = plain.path(np.where(wide, rng.normal(-0.8, sds[1], 40_000), rng.normal(0.2, sds[0], 40_000)))
    fit = dc.DAR().fit(y)
    truth = np.array([0.3, 1.0, 0.5, 0.8, 0.2, 0.2, -0.8, *sds])
    assert (np.abs(fit.params - truth) < 3.5 * fit.std_errors).all()
    assert (fit.std_errors < 0.05).all()


@pytest.mark.parametrize("scale", [100, 1e-4, 1e7])
@pytest.mark.parametrize(
    "model", [dc.DAR(), dc.DAR(**EXTENDED), dc.DAR(estimator="three-step")], ids=str
)
def test_the_scale_of_the_input_does_not_matter(sp500, model, scale):
    one, other = model.fit(sp500), model.fit(sp500 * scale)
    units = pd.Series({"omega": scale**2, "constant": scale}).reindex(one.params.index, fill_value=1.0)
    assert (other.params / units).to_numpy() == pytest.approx(one.params.to_numpy(), rel=1e-7)
    assert np.allclose(other.std_errors / units, one.std_errors, rtol=1e-5, atol=0, equal_nan=True)
    assert other.loglik == pytest.approx(one.loglik - one.observations * np.log(scale))


def test_standard_errors_are_theorem_2_by_finite_differences(sp500):
    y = 100 * sp500
    fit = dc.DAR().fit(y)
    free = ["phi1", "omega", "alpha1", "weight1", "mean1", "sd1"]
    x, steps = fit.params[free].to_numpy(), 1e-4 * np.eye(6)

    def scores(x):
        def terms(x):
            return plain.terms(y, plain.two_components(x))

        return np.array([terms(x + e) - terms(x - e) for e in steps]) / 2e-4

    inverse = np.linalg.inv([(scores(x + e) - scores(x - e)).sum(axis=1) / 2e-4 for e in steps])
    sandwich = inverse @ scores(x) @ scores(x).T @ inverse
    assert fit.std_errors[free].to_numpy() == pytest.approx(np.sqrt(np.diag(sandwich)), rel=1e-4)


def test_alpha_reaches_its_bound_and_says_so():
    y = np.random.default_rng(0).normal(size=800) * np.tile([3.0, 1.0], 400)
    fit = dc.DAR().fit(y)
    assert fit.converged and fit.alpha[0] == 0.0
    assert fit.table().loc["alpha1", "note"] == "on a bound" and np.isnan(fit.std_errors["alpha1"])
    assert fit.std_errors.drop("alpha1").gt(0).all() and "On a bound: alpha1" in fit.summary()


def test_tied_returns_meet_the_floor_and_the_user_is_told():
    rng = np.random.default_rng(0)
    fit = dc.DAR().fit(rng.normal(size=3000) * (rng.random(3000) < 0.55))
    assert fit.mixture.sds[0] == pytest.approx(0.05) and abs(fit.mixture.means[0]) < 0.01
    assert any("floor" in warning for warning in fit.warnings)


def test_criteria_follow_their_formulas(sp500):
    fit = dc.DAR(2, 3).fit(sp500)
    shares = fit.mixture.component_densities(fit.residuals)
    shares /= shares.sum(axis=1, keepdims=True)
    bic = -2 * fit.loglik + 11 * np.log(len(sp500) - 2)
    icl = bic - 2 * np.sum(shares * np.log(shares + 1e-300))
    assert [fit.aic, fit.bic, fit.icl] == pytest.approx([-2 * fit.loglik + 22, bic, icl])


def test_stationarity_radius():
    assert stationarity_radius(np.array([0.3]), np.array([0.5])) == pytest.approx(0.59)
    assert stationarity_radius(np.zeros(1), np.array([0.03]), 0.1, 0.9) == pytest.approx(0.98)
    phi, alpha = np.array([0.0, 0.1]), np.array([0.9, 0.2])
    signs = [(a, b) for a in (-1, 1) for b in (-1, 1)]  # Any noise of variance 1 gives the same mean.
    draws = [np.array([phi + np.sqrt(alpha) * xi, [1, 0]]) for xi in signs]
    expected = np.abs(np.linalg.eigvals(np.mean([np.kron(a, a) for a in draws], axis=0))).max()
    assert stationarity_radius(phi, alpha) == pytest.approx(expected) and expected > 1


@pytest.mark.parametrize(
    ("returns", "cause"),
    [
        (np.ones(300), "constant"),
        (np.arange(20.0), "at least 50"),
        ([], "at least 50"),
        (["a"] * 100, "must be numbers"),
        (np.ones((100, 2)), "one series"),
        (np.append(np.arange(99.0), np.nan), "missing"),
        (np.arange(100.0) * 1e200, "Rescale"),
        (pd.Series(np.arange(99.0), pd.date_range("2020", periods=99)[::-1]), "oldest first"),
    ],
)
def test_bad_returns_are_refused(returns, cause):
    with pytest.raises(dc.DataError, match=cause):
        dc.DAR().fit(returns)


@pytest.mark.parametrize(
    "settings", [{"order": 0}, {"order": 1.5}, {"components": 16}, {"estimator": "x"}]
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(dc.DataError):
        dc.DAR(**settings)


@pytest.mark.parametrize("share", [0.65, 0.9])
@pytest.mark.parametrize("extended", [False, True])
def test_mostly_tied_returns_still_have_a_maximum_and_a_sane_var(sp500, share, extended):
    returns = sp500.where(np.random.default_rng(0).random(len(sp500)) > share, 0.0)[:1500]
    switches = dict.fromkeys(("constant", "leverage", "persistence"), extended)
    run = dc.backtest(returns, dc.DAR(**switches), 1000)
    gaussian = dc.backtest(returns, dc.DAR(estimator="gaussian", **switches), 1000)
    assert run.failures == 0 and "so many returns are zero" in run.warnings[-1]
    assert run.quantiles[0.01].mean() == pytest.approx(gaussian.quantiles[0.01].mean(), rel=0.1)
    fit = run.fit_as_of()
    assert fit.mixture.weights == pytest.approx([2 / 3, 1 / 3]) and fit.on_bound["weight2"]
    assert (np.diff(dc.select_components(returns, 1, range(1, 6)).table["loglik"]) > -1e-6).all()
