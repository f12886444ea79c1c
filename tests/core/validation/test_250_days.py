"""The supervisors count 250 days, on each of a desk's P&Ls. Fewer days earn no praise."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_app.tables.verdict import rules_table
from dar_app.text.forecast import last_period
from dar_app.text.units import units_of

DAYS = pd.bdate_range("2022-01-03", periods=400, name="Date")
PNL = pd.Series(np.random.default_rng(4).uniform(-900, 900, 400).round(), DAYS)


def desk(hypothetical):
    table = pd.DataFrame({"Actual P&L": PNL, "Hypothetical P&L": hypothetical, "VaR 99%": 1000})
    return dc.read_forecasts(table.to_csv().encode(), "Actual P&L")[0]


def test_a_quarter_is_counted_with_the_days_before_it(sample_run):
    period = {"start": "2009-07-01", "end": "2009-09-30"}
    hits = sample_run.exceptions[0.01][:"2009-09-30"][-250:]
    rule, light = sample_run.rules(**period).iloc[0], sample_run.tests(**period).loc[0.01]
    assert (rule["days"], rule["exceptions"], rule["first"]) == (
        250,
        13,
        hits.index[0],
    ) and hits.sum() == 13
    assert not rule["within_limit"]
    assert (light["basel_days"], light["basel_exceptions"], light["basel_zone"]) == (250, 13, "red")
    assert sample_run.verdict(**period).recent.word == "Red"


def test_fewer_than_250_days_are_not_called_within(sample_run):
    shown = rules_table(sample_run.rules(end="2007-02-15"))
    assert "Too few" in shown and ">Within<" not in shown


@pytest.mark.parametrize("gaps", [DAYS[[200, 300, 301]], DAYS[:380]], ids=["blanks", "late start"])
def test_each_pnls_missing_days_are_named_and_counted(gaps):
    forecasts = desk((PNL + 5).drop(gaps))
    assert forecasts.missing_by_outcome["Hypothetical P&L"].equals(gaps)
    assert forecasts.missing_by_outcome["Actual P&L"].empty
    (warning,) = [note for note in forecasts.warnings if note.code == "pnl-missing-days"]
    assert "“Hypothetical P&L”" in warning and f"{gaps[0]:%F}" in warning
    rule, counted = forecasts.rules().iloc[0], gaps.isin(DAYS[-250:]).sum()
    assert (rule["outcome"], rule["exceptions"], rule["missing"]) == (
        "Hypothetical P&L",
        counted,
        counted,
    )
    assert f"{counted} missing" in rules_table(forecasts.rules())


def test_the_last_day_is_told_on_both_pnls():
    forecasts = desk(PNL.mask(DAYS[-1] == DAYS, -1500))
    actual, hypothetical = last_period(forecasts, forecasts.levels, units_of(forecasts)).split(". On ")
    assert "“Actual P&L”" in actual and "was no exception" in actual
    assert hypothetical.startswith("“Hypothetical P&L”, it was an exception: a loss of 1,500")


def test_120_days_get_no_green_answer_and_no_ranking(sp500):
    short = sp500["2015":][:120]
    runs = {"DAR": dc.backtest(short), "EWMA": dc.backtest(short, dc.EWMA())}
    verdict = runs["DAR"].verdict()
    assert verdict.tone == "none"
    assert [answer.word for answer in (*verdict.answers, verdict.recent)] == ["Too few"] * 4
    assert dc.compare(runs)["p_set"].isna().all()
    with_a_fault = dc.backtest(sp500[:120]).verdict()
    assert [answer.word for answer in with_a_fault.answers] == ["Too few", "Too few", "No"]


def test_a_window_longer_than_the_data_is_named(sp500):
    run = dc.backtest(sp500[:600], window=1000)
    assert "window of 1,000" in run.verdict().summary and "longer period" not in run.verdict().summary
    assert run.warnings[0].code == "window-too-long"
