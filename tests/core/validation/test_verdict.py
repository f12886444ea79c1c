from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dar_core as dc
from benchmarks.false_alarms import Case, forecasts, tone
from dar_app.text.evidence import evidence
from dar_core.validation import basel, frequency, shortfall
from dar_core.validation.named_tests import Z2, outcome


def record(days, places, level=0.025):
    returns = pd.Series(np.random.default_rng(0).uniform(0, 1, days))
    returns.iloc[list(places)] = -2.0
    return dc.Forecasts(returns, pd.DataFrame({level: np.full(days, -1.0)}))


def judge(days, places, level=0.025):
    own = record(days, places, level)
    return own.verdict(), own.tests().iloc[0]


def scattered(days, count):
    return np.random.default_rng(1).choice(days, count, replace=False)


@pytest.mark.parametrize("gap", [2, 5, 9, 14])
def test_the_right_count_in_one_stretch_passes_lr_cc_and_not_the_verdict(gap):
    found, tests = judge(2000, range(30, 30 + 50 * gap, gap))
    assert tests["p_cc"] > 0.05 and found.tone == "bad" and "clusters" in found.headline


@pytest.mark.parametrize(
    ("count", "tone", "words"),
    [(50, "good", "passes"), (90, "bad", "too often"), (20, "bad", "too seldom")],
)
def test_it_says_which_way_the_count_is_wrong(count, tone, words):
    found, _ = judge(2000, scattered(2000, count))
    assert found.tone == tone and words in found.headline and "clusters" not in found.headline


@pytest.mark.parametrize(("days", "places", "level"), [(60, [30], 0.025), (300, [70, 200], 0.01)])
def test_little_evidence_is_no_pass(days, places, level):
    assert judge(days, places, level)[0].tone == "none"


def test_the_papers_model_is_not_called_sound_on_the_papers_days(paper_returns):
    found = dc.backtest(paper_returns).verdict()
    assert found.tone == "bad" and "clusters" in found.headline
    assert all(text in found.detail for text in ("passes LR CC", "33 fall in 2007–08", "444 days"))


@pytest.mark.parametrize("model", [dc.DAR(), dc.EWMA(), dc.HistoricalSimulation()])
def test_the_simple_models_fail_on_the_sp500(sp500, model):
    assert dc.backtest(sp500, model, refit_every=20).verdict().tone == "bad"


def test_one_bad_month_is_no_pass():
    found, tests = judge(1000, [100, 300, *range(500, 535, 5), 760, 900], 0.01)
    assert min(tests["p_cc"], tests["p_duration"]) > 0.05 and tests["burst"] == 7
    assert found.tone == "bad" and "clusters" in found.headline


@pytest.mark.parametrize("places", [[50, 120, 123], [50, 120, 180]])
def test_what_a_correct_model_often_does_in_a_year_raises_no_alarm(places):
    assert judge(250, places, 0.01)[0].tone == "none"


def test_an_es_that_is_no_loss_is_not_called_too_few_exceptions():
    flat = np.zeros(100)
    row = pd.Series(asdict(dc.coverage_tests(flat - 1, flat, 0.05, shortfalls=flat)))
    assert (outcome(Z2, row, 0.05), evidence(Z2, row)) == ("n/a", "the ES is not always a loss")


def test_a_true_model_seldom_raises_an_alarm_and_a_small_var_nearly_always():
    levels = (0.01, 0.025, 0.05)
    true = [tone((Case("True", 500, levels), seed)) for seed in range(60)]
    small = [tone((Case("20% too small", 1000, levels), seed)) for seed in range(12)]
    assert true.count("good") >= 54 and true.count("bad") <= 2 and small.count("good") <= 1


def test_the_size_of_the_fault_is_the_true_one():
    found = forecasts(Case("20% too small", 24_000, (0.05,)), 0).verdict()
    count = found.answers[0]
    percent = int(count.text.split("would have to be ")[1].split("%")[0])
    assert count.word == "No" and abs(percent - 25) <= 3 and "higher" in count.text


def test_the_tone_follows_the_p_value_and_the_size():
    own = record(2000, scattered(2000, 69))
    p = own.verdict().p_value
    assert 0.005 < p < 0.1
    assert [own.verdict(size).tone for size in (0.9 * p, 1.1 * p, 5.5 * p)] == ["good", "fair", "bad"]


def test_a_lone_rejection_is_mentioned():
    found, tests = judge(2000, scattered(2000, 65))
    assert (
        tests["p_pof"] < 0.05 and found.tone == "good" and "LR POF rejects it at 2.5%" in found.detail
    )


def test_the_last_year_is_said_apart_from_the_history():
    own = record(2000, [*range(100, 400, 10), 1900], 0.01)
    assert own.verdict().tone == "bad" and own.verdict().recent.word == "Green"
    assert (
        "too seldom" in own.verdict(start=1000).headline
        and "too often" in own.verdict(end=999).headline
    )


@pytest.mark.parametrize(("day", "level"), [(1, 0.01), (3, 0.01), (58, 0.05), (400, 0.01), (20, 0.05)])
def test_tuff_has_the_p_value_of_a_direct_sum(day, level):
    days = np.arange(1, 6000)
    ratios = np.array([frequency.time_until_first_failure(int(t), level) for t in days])
    exact = stats.geom.pmf(days, level)[ratios >= ratios[day - 1] - 1e-9].sum()
    assert frequency.first_failure_test(day, level) == pytest.approx(exact, abs=1e-9)


def test_a_deeper_loss_never_looks_better_to_the_verdict():
    own, p_values = forecasts(Case("True", 1000, (0.025,)), 3), []
    worst = own.outcomes.idxmin()
    for factor in (1, 5, 30, 1000):
        outcomes = own.outcomes.copy()
        outcomes[worst] *= factor
        deeper = dc.Forecasts(outcomes, own.quantiles, own.shortfalls)
        p_values.append(deeper.tests().loc[0.025, ["p_z2", "p_es_depth"]].to_numpy(float))
    assert (np.diff(p_values, axis=0) <= 1e-12).all() and (p_values[-1] < 1e-4).all()
    assert deeper.verdict().tone == "bad" and "ES is too small" in deeper.verdict().headline


@pytest.mark.parametrize(("terms", "ratio"), [(1, 4.0), (10, 1.8), (100, 1.3)])
def test_the_depth_tests_law_agrees_with_a_simulation(terms, ratio):
    means = stats.genpareto.rvs(0.25, scale=0.75, size=(40_000, terms), random_state=0).mean(axis=1)
    ones = np.ones(terms)
    found, p = shortfall.depth_test(-(1 + ratio) * ones, -ones, -2 * ones)
    assert found == pytest.approx(ratio) and p == pytest.approx((means > ratio).mean(), abs=0.004)


def test_the_chance_of_a_red_light_agrees_with_a_simulation():
    hits = np.random.default_rng(0).random((1500, 10_000)) < 0.01
    reached = np.mean([basel.rolling_counts(row).max() >= 10 for row in hits])
    assert basel.chance_of_reaching(10, 10_000, 0.01) == pytest.approx(reached, abs=0.02)


def test_the_es_is_not_called_deep_enough_where_its_own_test_rejects():
    found = []
    for seed in range(40):
        own = forecasts(Case("True", 500, (0.01, 0.025, 0.05)), seed)
        if (own.tests()["p_es_depth"] < 0.05).any():
            found.append(own.verdict().answers[2].word)
    assert "Roughly" in found and "Yes" not in found
