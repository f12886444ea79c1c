"""A desk's file gives the counts that the supervisors would make."""

import io

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_app.output.csv_files import forecasts_csv

DAYS = pd.bdate_range("2019-03-01", periods=500, name="Date")
NOISE = np.random.default_rng(5).standard_normal(509)
TEN_DAYS = (1e4 * np.convolve(NOISE, np.ones(10), "valid")).round()


def desk():
    table = pd.DataFrame(
        {"P&L": (7e3 * NOISE[:500].clip(-2)).round(), "VaR 99": 17e3, "VaR 97.5": 15e3}, DAYS
    )
    table.iloc[[30, 300, 350, 400], 0] = -21e3
    return table


def read(table, title="", **options):
    text = table if isinstance(table, str) else title + table.to_csv()
    ((data, own, _),) = dc.ForecastFile(io.BytesIO(text.encode())).read(**options)
    return data, own


def frtb(own):
    return own.rules()["exceptions"].tolist()[:2]


@pytest.mark.parametrize("columns", [[0], [1, 2], [0, 1, 2]], ids=str)
def test_blank_last_days_are_missing_and_our_csv_keeps_them(columns):
    table = desk()
    table.iloc[-10:, columns] = np.nan
    table.iloc[[320, 350], 2] = np.nan
    own = read(table)[1]
    again = read(forecasts_csv(own))[1]
    assert frtb(own) == frtb(again) == [13, 14]
    pd.testing.assert_frame_equal(again.tests(), own.tests())


def test_days_still_to_come_are_not_missing():
    table = desk()
    table.iloc[-1, 0] = np.nan
    data, own = read(table)
    assert frtb(own) == [3, 3] and "next-forecast" in [note.code for note in data.notes]
    ahead = pd.bdate_range(pd.Timestamp.now().normalize() + pd.Timedelta(days=2), periods=5)
    assert frtb(read(desk().reindex(DAYS.append(ahead)).rename_axis("Date"))[1]) == [3, 3]


@pytest.mark.parametrize(
    ("actual", "hypothetical"),
    [("Actual P&L", "Hypothetical P&L"), ("Actual", "Hypo"), ("P&L", "Hypo P&L"), ("APL", "HPL")],
)
def test_frtb_takes_the_greater_of_two_pnls(actual, hypothetical):
    table = desk().rename(columns={"P&L": hypothetical}).assign(**{actual: desk()["P&L"]})
    table.loc[DAYS[410:460:5], actual] = -22e3
    table.loc[DAYS[410], hypothetical] = np.nan
    with pytest.raises(dc.ChoiceNeeded, match="take both"):
        read(table)
    own = read(table, outcome=hypothetical)[1]
    rules = own.rules()
    assert rules["exceptions"].tolist() == [13, 13, 13, 3]
    assert rules["other_exceptions"].tolist() == [4, 4, 4, 13]
    assert rules["outcome"].tolist() == [actual] * 3 + [hypothetical]
    assert frtb(read(table, outcome=actual)[1]) == frtb(read(forecasts_csv(own))[1]) == [13, 13]


def test_another_desks_pnl_is_not_the_second_one():
    table = desk().rename(columns={"P&L": "FX Hypo P&L"}).assign(**{"Rates P&L": 2 * desk()["P&L"]})
    assert read(table, outcome="FX Hypo P&L")[1].beside is None


@pytest.mark.parametrize(
    ("title", "header", "rows"),
    [("", "VaR 99", 500), ("", "10-day VaR 99", 40), ("Ten-day VaR backtest\n\n", "VaR 99", 40)],
)
def test_overlapping_outcomes_are_tested_on_periods_that_do_not(title, header, rows):
    _, own = read(pd.DataFrame({"P&L": TEN_DAYS, header: 50_000}, DAYS)[:rows], title)
    assert own.horizon == 10 and own.outcomes.tolist() == TEN_DAYS[:rows:10].tolist()
    assert [note.code for note in own.warnings] == ["overlap-left-out"]
    with pytest.raises(dc.DataError, match="one-day"):
        own.rules()


def test_a_correct_ten_day_var_is_seldom_failed():
    tones = []
    for seed in range(30):
        sums = np.convolve(np.random.default_rng(seed).normal(0, 1e4, 509), np.ones(10), "valid")
        tones.append(
            read(pd.DataFrame({"P&L": sums.round(), "VaR 99": 73_566}, DAYS))[1].verdict().tone
        )
    assert tones.count("bad") <= 1


def test_ten_day_periods_are_not_called_irregular():
    table = pd.DataFrame({"P&L": TEN_DAYS, "VaR 99": 70_000}, DAYS)[::10]
    data, own = read(table, "Holding period: 10 days\n\n")
    for found, forecasts in ((data, own), read(forecasts_csv(own))):
        assert (forecasts.horizon, len(forecasts.outcomes)) == (10, 50)
        assert found.frequency.adjective == "10-day" and not found.warnings


def test_a_window_in_the_header_is_no_horizon():
    own = read(desk()[["P&L", "VaR 99"]].rename(columns={"VaR 99": "VaR 99 20d"}))[1]
    assert own.horizon == 1 and not own.warnings and "window" in own.reading


@pytest.mark.parametrize("zeros", [0.5, 0.8])
def test_a_var_floored_at_zero_keeps_its_sign_and_unit(zeros):
    rng, returns = np.random.default_rng(1), 0.03 * NOISE[:500]
    var = np.where(rng.random(500) < zeros, 0.0, rng.choice([0.0002, 0.07], 500))
    var[0] = 0.07
    own = read(pd.DataFrame({"Return": returns, "VaR 99": var}, DAYS))[1]
    assert own.exceptions[0.01].tolist() == (returns < -var).tolist()
    assert "odd-sign" in [note.code for note in own.warnings]


@pytest.mark.parametrize("mark", ".,")
def test_whole_amounts_show_which_mark_sets_off_thousands(mark):
    own = read(desk().map(lambda x: f"{x:,.0f}".replace(",", mark)).to_csv(sep="\t"))[1]
    assert own.outcomes.tolist() == desk()["P&L"].tolist()
    assert (own.quantiles[0.01] == -17e3).all()


def test_comments_come_from_the_file_and_survive_our_csv():
    table = desk().assign(Comment="")
    table.loc[DAYS[300], "Comment"] = 'Rates, and a "fat finger"'
    own = read(table[::-1])[1]
    assert (
        own.comments == read(forecasts_csv(own))[1].comments == {DAYS[300]: 'Rates, and a "fat finger"'}
    )
