"""Each level is judged on its own days, and the supervisors count those that are missing."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_core.validation.named_tests import worst_zone
from dar_core.validation.overlap import overlap_of

DAYS = pd.bdate_range("2018-01-01", periods=800)
LEVELS = {0.001: -4.0, 0.01: -2.5, 0.025: -2.0}


def desk(losses, blanks=None, **more):
    outcomes = pd.Series(np.random.default_rng(3).standard_normal(800).clip(-1.9), DAYS)
    outcomes.iloc[list(losses)] = -3.0
    quantiles = pd.DataFrame(LEVELS, DAYS)
    for level, rows in (blanks or {}).items():
        quantiles.loc[DAYS[rows], level] = np.nan
    return dc.Forecasts(outcomes, quantiles, 1.3 * quantiles, **more)


def test_a_level_that_starts_later_hides_no_exception_of_another():
    own = desk([*range(5, 400, 9), 500, 700], {0.025: slice(400)})
    tests = own.tests()
    assert tests["observations"].tolist() == [800, 800, 400]
    assert tests["exceptions"].tolist() == [0, 46, 2] and own.verdict().tone == "bad"
    alone = dc.coverage_tests(own.outcomes[400:], pd.Series(-2.0, DAYS[400:]), 0.025)
    assert tests.loc[0.025, "lr_cc"] == pytest.approx(alone.lr_cc)
    assert own.missing_at(0.025).empty
    assert list(own.tests(end=DAYS[300]).index) == [0.001, 0.01]
    assert own.verdict(end=DAYS[300]).tone == "bad"
    assert (
        dc.compare({"Late": own, "Whole": desk([*range(5, 400, 9), 500, 700])}, 0.025)["days"].max()
        == 400
    )


def test_a_blank_is_missing_at_its_own_level_only():
    own = desk([600, 700], {0.025: [600, 650, 651]})
    rules = own.rules().query("name == 'FRTB desk'")
    assert rules["exceptions"].tolist() == [2, 4] and rules["missing"].tolist() == [0, 3]
    assert own.missing.empty and list(own.missing_at(0.025)) == list(DAYS[[600, 650, 651]])


def test_levels_on_different_days_raise_few_false_alarms():
    rng, alarms = np.random.default_rng(0), 0
    quantiles = pd.DataFrame({0.01: -2.3263, 0.05: -1.6449}, range(600))
    quantiles.iloc[:300, 1] = np.nan
    for _ in range(200):
        alarms += dc.Forecasts(rng.standard_normal(600), quantiles).verdict().p_value < 0.05
    assert 1 <= alarms <= 17


def test_blank_last_days_count_and_a_period_has_its_own_dates():
    own = desk([545, 600], dict.fromkeys(LEVELS, slice(-12, None)))
    rule = own.rules().iloc[0]
    assert (rule["exceptions"], rule["within_limit"]) == (13, False)
    assert (rule["first"], rule["last"]) == (DAYS[550], DAYS[-1])
    rule = own.rules(start=DAYS[590], end=DAYS[790]).iloc[0]
    assert (rule["exceptions"], rule["days"], rule["last"]) == (5, 250, DAYS[790])
    assert own.rules(start=590, end=700).iloc[0]["days"] == 250


def test_red_days_look_back_before_the_period():
    losses = range(300, 400, 8)
    row = desk(losses).tests(start=DAYS[450], end=DAYS[649]).loc[0.01]
    counts = [sum(day - 250 < loss <= day for loss in losses) for day in range(450, 650)]
    assert row["exceptions"] == 0 and row["basel_most"] == 13 and worst_zone(row) == "red"
    assert row["basel_red_days"] == sum(count >= 10 for count in counts) > 0


def test_the_summarys_light_is_basels_own_level():
    recent = desk(range(600, 660, 10)).verdict().recent
    assert recent.word == "Yellow" and "at 1%, there are 6 exceptions" in recent.text


def test_comments_are_kept_by_day():
    own = desk([10], comments={"2018-01-15": " A gap at the open. ", DAYS[11]: ""})
    assert own.comments == {DAYS[10]: "A gap at the open."}
    with pytest.raises(dc.DataError, match="by day"):
        desk([10], comments=["A gap"])


@pytest.mark.parametrize("days", [1, 2, 5, 10, 20])
def test_the_span_of_overlapping_sums_is_found(days):
    for seed in range(20):
        moves = np.random.default_rng(seed).standard_t(4, 500 + days - 1)
        assert overlap_of(np.convolve(moves, np.ones(days), "valid")) == days


def test_overlapping_outcomes_from_python_are_warned_of():
    sums = np.convolve(np.random.default_rng(0).standard_normal(509), np.ones(10), "valid")
    own = dc.Forecasts(sums, pd.DataFrame({0.01: -7.4}, range(500)))
    assert [note.code for note in own.warnings] == ["overlap"]


def test_outcomes_that_are_all_one_gain_are_no_prices():
    assert dc.coverage_tests(np.full(30, 0.01), np.full(30, -0.02), 0.01).exceptions == 0
