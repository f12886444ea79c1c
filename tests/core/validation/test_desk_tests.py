"""The tests beyond LR_CC, against published figures and independent code."""

import itertools
import math

import arch.univariate as arch
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import dar_core as dc
from dar_core.validation import basel
from dar_core.validation.clustering import duration_test
from dar_core.validation.scores import fissler_ziegel_loss
from dar_core.validation.shortfall import acerbi_szekely


def coverage(days, places, level):
    returns = np.ones(days)
    returns[list(places)] = -2.0
    return dc.coverage_tests(returns, np.full(days, -1.0), level)


def normal_tail(level):
    quantile = stats.norm.ppf(level)
    return quantile, -stats.norm.pdf(quantile) / level


def test_matlabs_first_failure_and_traffic_light():
    found = coverage(1043, range(57, 57 + 57 * 9, 9), 0.05)
    # MATLAB takes its p-value from the chi-squared law. Ours is exact.
    assert (found.first_exception, found.lr_tuff, stats.chi2.sf(found.lr_tuff, 1)) == pytest.approx(
        (58, 1.7354, 0.18773), rel=5e-5
    )
    assert basel.traffic_light(1043, 57, 0.05)[:2] == ("green", pytest.approx(0.77913, abs=5e-6))


def test_basels_table():
    found = [coverage(600, [3, 4, *range(350, 350 + count)], 0.01) for count in range(12)]
    assert [t.basel_zone for t in found] == ["green"] * 5 + ["yellow"] * 5 + ["red"] * 2
    assert [t.basel_plus_factor for t in found] == [0] * 5 + [0.4, 0.5, 0.65, 0.75, 0.85, 1, 1]


@pytest.mark.parametrize("seed", range(20))
def test_scipy_arch_and_pandas_agree(seed):
    rng = np.random.default_rng(seed)
    days, level = int(rng.integers(250, 3000)), float(rng.choice([0.01, 0.025, 0.05]))
    returns, var = rng.normal(size=days), np.full(days, -stats.norm.ppf(level * rng.uniform(0.5, 3)))
    ours = dc.coverage_tests(returns, -var, level)
    assert ours.p_binomial == pytest.approx(stats.binomtest(ours.exceptions, days, level).pvalue)
    assert ours.basel_zone == arch.traffic_light(returns[-250:], var[-250:], level).zone
    counts = pd.Series(returns <= -var).rolling(250).sum().dropna()
    assert ours.basel_most == counts.max()
    assert ours.basel_red_days == np.sum(stats.binom.cdf(counts, 250, level) >= 0.9999)


def test_rugarch_and_gas_on_esbacks_forecasts(real_data):
    table = pd.read_csv(real_data / "reference" / "esback_risk_forecasts.csv")
    found = dc.coverage_tests(
        table["r"], table["q"], 0.025, shortfalls=table["e"], volatility=table["s"]
    )
    figures = (
        found.lr_pof,
        found.lr_cci,
        found.lr_cc,
        found.dq,
        found.duration_shape,
        found.quantile_loss,
    )
    assert figures == pytest.approx(
        (14.239433, 15.515178, 29.754611, 173.325865, 0.684301, 0.08368422), rel=2e-6
    )
    durations = duration_test((table["r"] <= table["q"]).to_numpy())
    assert durations[1:3] == pytest.approx((-649.629855, -674.652770), abs=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_the_weibull_fit_is_scipys(seed):
    places = np.sort(np.random.default_rng(seed).choice(np.arange(1, 999), 30, replace=False))
    spells = stats.CensoredData(np.diff(places), right=[places[0] + 1, 999 - places[-1]])
    shape, *_ = stats.weibull_min.fit(spells, floc=0)
    assert coverage(1000, places, 0.025).duration_shape == pytest.approx(shape, abs=1e-3)


@pytest.mark.parametrize(
    "places",
    [[0, 7, 9, 60, 200], [3, 7, 90, 249], [0, 1, 100, 249], [120, 121, 122, 123], [9, 59, 109]],
)
def test_the_weibull_likelihood_is_scipys_where_spells_are_missing_or_alike(places):
    hits = np.isin(np.arange(250), places)
    censored = [spell for spell in (places[0] and places[0] + 1, 249 - places[-1]) if spell]

    def loglik(shape):
        spells = np.diff(places)
        scale = (np.sum(np.append(spells, censored) ** shape) / len(spells)) ** (1 / shape)
        law = stats.weibull_min(shape, scale=scale)
        return law.logpdf(spells).sum() + law.logsf(censored).sum()

    found = duration_test(hits)
    assert found[1:3] == pytest.approx((loglik(found.shape), loglik(1.0)), abs=1e-9)
    assert found.loglik >= max(map(loglik, np.geomspace(0.05, 10, 40))) - 1e-9


def test_z2_turns_yellow_where_its_authors_say():
    """Acerbi and Szekely give -0.70 as the 5% point for 250 days at 2.5%."""
    rng, (quantile, shortfall) = np.random.default_rng(0), normal_tail(0.025)
    tails = [returns[returns <= quantile] for returns in rng.normal(size=(4000, 250))]
    z2, p = np.array([acerbi_szekely(t, np.full(len(t), shortfall), 250, 0.025) for t in tails]).T
    assert np.quantile(np.nan_to_num(z2, nan=1.0), 0.05) == pytest.approx(-0.70, abs=0.04)
    assert np.mean(p < 0.05) == pytest.approx(0.05, abs=0.012)


def test_the_es_tests_reject_tails_that_are_too_thin_and_only_those():
    rng, (quantile, shortfall) = np.random.default_rng(1), normal_tail(0.025)
    flat = np.ones(5000)
    heavy, right = (
        dc.coverage_tests(returns, quantile * flat, 0.025, shortfalls=shortfall * flat)
        for returns in (
            rng.standard_t(3, 5000) * quantile / stats.t.ppf(0.025, 3),
            rng.normal(size=5000),
        )
    )
    assert max(heavy.p_z2, heavy.p_mcneil_frey) < 0.05 < min(right.p_z2, right.p_mcneil_frey)
    assert heavy.p_pof > 0.05


def test_the_true_var_and_es_have_the_lowest_joint_loss():
    returns = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    best = optimize.minimize(
        lambda x: fissler_ziegel_loss(returns, x[:1], x[1:], 0.025).mean(),
        [-1.0, -3.0],
        method="Nelder-Mead",
    )
    assert best.x == pytest.approx(normal_tail(0.025), abs=2e-3)


def test_too_few_exceptions_give_no_number():
    found = coverage(500, [100, 300], 0.01)
    assert all(map(math.isnan, (found.p_dq, found.p_duration, found.p_z2, found.p_mcneil_frey)))
    assert math.isnan(coverage(500, [], 0.01).p_tuff)


def test_every_day_an_exception_is_no_error():
    found = coverage(60, range(60), 0.05)
    assert found.p_dq < 1e-9 and found.basel_zone == "red" and 0 < found.p_duration <= 1


def test_dar1_passes_lr_cc_on_the_papers_days_and_still_clusters(paper_returns):
    tests = dc.backtest(paper_returns, start="2007-01-03").tests()
    assert (tests["p_cc"] > 0.05).all() and (tests[["p_dq", "p_duration"]] < 0.001).all().all()
    assert tests.loc[0.01, ["basel_red_days", "basel_most"]].tolist() == [444, 20]
    assert 100 * tests["quantile_loss"].to_numpy() == pytest.approx([0.0523, 0.0982, 0.1555], abs=5e-5)


def test_a_sub_period_is_tested_on_its_own_days(sample_run):
    tests = sample_run.tests(start="2007-01-01", end="2008-12-31")
    assert tests.loc[0.01, ["observations", "exceptions"]].tolist() == [504, 33]
    assert sample_run.tests(end="2008").equals(tests) and sample_run.tests(end="2008-12").equals(tests)


def test_the_bursts_p_value_is_that_of_counting_every_case():
    cases = np.array(list(itertools.combinations(range(150), 3)))
    found = coverage(150, [20, 50, 79], 0.025)
    assert found.burst == 3 and coverage(150, [20, 50, 80], 0.025).burst == 2
    assert found.p_burst == pytest.approx(np.mean(np.ptp(cases, axis=1) < 60), abs=0.03)
