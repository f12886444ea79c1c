from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_app.text.evidence import evidence
from dar_core.validation.named_tests import Z2, outcome
from dar_core.validation.verdict import verdict


def judge(days, places, level=0.025):
    returns = pd.Series(np.random.default_rng(0).uniform(0, 1, days))
    returns.iloc[list(places)] = -2.0
    tests = pd.DataFrame([asdict(dc.coverage_tests(returns, np.full(days, -1.0), level))])
    return verdict(tests.set_index("level"), (returns < 0).to_frame(level), 0.05), tests.iloc[0]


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
    run = dc.backtest(paper_returns)
    found = verdict(run.tests(), run.exceptions, 0.05)
    assert found.tone == "bad" and "clusters" in found.headline
    assert all(text in found.detail for text in ("passes LR CC", "33 fall in 2007–08", "444 days"))


def test_one_bad_month_is_no_pass():
    found, tests = judge(1000, [100, 300, *range(500, 535, 5), 760, 900], 0.01)
    assert min(tests["p_cc"], tests["p_duration"]) > 0.05 and tests["burst"] == 7
    assert found.tone == "bad" and "clusters" in found.headline


@pytest.mark.parametrize("places", [[50, 120, 123], [50, 120, 180]])
def test_what_a_correct_model_often_does_in_a_year_is_no_failure(places):
    found, _ = judge(250, places, 0.01)
    assert found.tone != "bad" and "signs that" in found.headline


def test_an_es_that_is_no_loss_is_not_called_too_few_exceptions():
    flat = np.zeros(100)
    row = pd.Series(asdict(dc.coverage_tests(flat - 1, flat, 0.05, shortfalls=flat)))
    assert (outcome(Z2, row, 0.05), evidence(Z2, row)) == ("n/a", "the ES is not always a loss")
