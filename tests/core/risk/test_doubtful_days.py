"""A fault that is planted in a clean series never gives another figure without a word on it."""

import re

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from benchmarks.doubtful_days import spoken_cuts

DAYS = pd.bdate_range("2020-01-01", periods=700, name="Date")


def clean_closes(random):
    """A GARCH path with heavy tails, as calm as a bond fund or as wild as a share."""
    shocks, size = random.standard_t(6, len(DAYS)) / 1.5**0.5, random.uniform(0.004, 0.018)
    moves, variance = np.zeros(len(DAYS)), 1.0
    for day, shock in enumerate(shocks):
        moves[day] = shock * variance**0.5
        variance = 0.04 + 0.06 * moves[day] ** 2 + 0.9 * variance
    return pd.Series(80 * np.exp((0.0003 + size * moves).cumsum()), DAYS, name="Close")


def some_day(random, last=1):
    """Half of the faults fall in the last weeks, where they matter most."""
    return DAYS[-int(random.integers(last, 20 if random.random() < 0.5 else 650))]


# Each gives the file, and a text that the warning on it must hold.
def spike(closes, random):
    day = some_day(random, last=2)
    return closes.mask(day == DAYS, closes * random.choice([0.01, 0.1, 0.7, 1.3, 10, 100])), f"{day:%F}"


def wrong_for_days(closes, random):
    day = some_day(random, last=6)
    return closes.mask((day <= DAYS) & (day + pd.Timedelta(days=5) > DAYS), closes * 0.6), f"{day:%F}"


def bad_last_close(closes, random):
    return closes.mask(
        DAYS[-1] == DAYS, closes * random.choice([0.01, 0.45, 2.4, 100])
    ), f"{DAYS[-1]:%F}"


def split(closes, random):
    day = some_day(random)
    return closes.mask(day <= DAYS, closes / random.choice([2, 3, 10])), f"{day:%F}"


def loss_of_everything(closes, random):
    day = some_day(random)
    return closes.pct_change().mask(day == DAYS, -1.0).rename("Return"), f"{day:%F}"


def price_of_zero(closes, random):
    day = some_day(random)
    return closes.mask(day == DAYS, 0.0), f"{day:%F}"


def prices_that_stopped(closes, random):
    first = DAYS[-int(random.integers(4, 80))]
    return closes.mask(first <= DAYS).ffill(), f"{first:%F}"


def returns_that_repeat(closes, random):
    first = DAYS[-int(random.integers(6, 80))]
    return closes.pct_change().mask(first <= DAYS).ffill().rename("Return"), f"{first:%F}"


def unit_that_changes(closes, random):
    returns = closes.pct_change().rename("Return")
    return returns.mask(DAYS[-int(random.integers(10, 650))] <= DAYS, 100 * returns), "hundredfold"


def weekly_rows_at_the_end(closes, random):
    return closes[(DAYS[-int(random.integers(30, 200))] > DAYS) | (DAYS.day_of_week == 4)], "days apart"


def return_that_the_closes_deny(closes, random):
    day = some_day(random)
    returns = closes.pct_change().mask(day == DAYS, -12 * closes.pct_change().std())
    return closes.to_frame().assign(Return=returns), f"{day:%F}"


def formula_that_runs_backwards(closes, random):
    return closes.to_frame().assign(Return=closes / closes.shift(-1) - 1), "backwards"


def withdrawal(closes, random):
    flows, values = pd.Series(0.0, DAYS), [1e6]
    for day, move in closes.pct_change().iloc[1:].items():
        if day in (DAYS[100], DAYS[-3]):
            flows[day] = round(values[-1] * random.uniform(0.15, 0.6) * random.choice([-1, 1]), -2)
        values.append(values[-1] * (1 + move) + flows[day])
    return pd.DataFrame({"Value": values, "Cash flow": flows}), "flow"


def running_total(closes, random):
    total = (random.choice([1, 1.3]) * closes / closes.iloc[0] - 1) * random.choice([1, 100])
    return total.rename("Cumulative return"), "cumulative"


FAULTS = [
    spike,
    wrong_for_days,
    bad_last_close,
    split,
    loss_of_everything,
    price_of_zero,
    prices_that_stopped,
    returns_that_repeat,
    unit_that_changes,
    weekly_rows_at_the_end,
    return_that_the_closes_deny,
    formula_that_runs_backwards,
    withdrawal,
    running_total,
]


def run_on(table, **settings):
    data = table if isinstance(table, dc.ReturnData) else dc.read_returns(table.to_csv().encode())
    return dc.backtest(data, dc.PooledDAR(), refit_every=100, calibrate=True, jobs=1, **settings)


def figures(run):
    return np.array([run.next_quantiles[0.01], run.next_shortfalls[0.01]])


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.__name__)
@pytest.mark.parametrize("seed", range(8))
def test_a_fault_gives_the_clean_figure_a_question_or_a_warning_that_names_it(fault, seed):
    random = np.random.default_rng([seed, FAULTS.index(fault)])
    table, name = fault(closes := clean_closes(random), random)
    try:
        run = run_on(table)
    except dc.ChoiceNeeded as question:
        assert name in str(question) or question.option == "unit"
        return
    if not np.allclose(figures(run), figures(run_on(closes)), rtol=0.1):
        assert any(name in warning for warning in run.warnings), run.warnings
        assert "passes its backtest." not in run.verdict().headline


@pytest.mark.parametrize("seed", range(30))
def test_a_clean_series_stays_quiet(seed):
    run = run_on(clean_closes(np.random.default_rng(seed)))
    assert not run.next_warnings and not run.verdict().data_in_doubt


CLOSES = clean_closes(np.random.default_rng(1))
DAY = DAYS[-8]
SPIKED = dc.read_returns(CLOSES.mask(DAYS == DAY, CLOSES * 1.4).to_csv().encode())


@pytest.mark.parametrize("horizon", [1, 10])
@pytest.mark.parametrize("short", [False, True])
def test_the_warning_has_the_very_figures_that_leaving_the_day_out_gives(horizon, short):
    def side(data):
        return data.shorted() if short else data

    run = run_on(side(SPIKED), horizon=horizon)
    (warning,) = [note for note in run.next_warnings if note.code == "doubtful-days"]
    mended = run_on(side(SPIKED.without(warning.days)), horizon=horizon)
    (var, es), (clean_var, clean_es) = -figures(run), -figures(mended)
    assert (
        f"{clean_var:.2%} instead of {var:.2%}, and the ES {clean_es:.2%} instead of {es:.2%}"
        in warning
    )
    assert warning.days == (f"{DAY:%F}",) and not mended.next_warnings


def test_calibrating_afterwards_calibrates_the_figure_in_the_warning_too():
    plain = dc.backtest(SPIKED, dc.PooledDAR(), refit_every=100)
    assert plain.calibrated().next_warnings == run_on(SPIKED).next_warnings != plain.next_warnings


def test_tests_that_find_nothing_are_no_pass_while_the_doubt_stands():
    verdict, mended = run_on(SPIKED).verdict(), run_on(SPIKED.without([DAY])).verdict()
    assert (verdict.tone, verdict.data_in_doubt) == ("fair", True) and verdict.p_value > 0.05
    assert f"{DAY:%F}" in verdict.headline and "passes" not in verdict.headline
    assert mended.headline == f"With {DAY:%F} left out, the model passes its backtest."


def test_an_old_tick_that_changes_nothing_is_said_to_be_harmless():
    early = dc.read_returns(CLOSES.mask(DAYS[20] == DAYS, CLOSES * 1.4).to_csv().encode())
    run = dc.backtest(early, dc.EWMA())
    assert [note.code for note in run.warnings] == ["harmless-days"] and not run.next_warnings
    assert run.verdict().tone != "good" and f"{DAYS[20]:%F}" in run.verdict().headline


def test_a_forecast_far_beyond_the_series_names_its_cause_without_a_backtest():
    pegged = CLOSES.pct_change().dropna() / 1000
    pegged.iloc[-1] = -0.15
    with pytest.warns(dc.DataWarning) as caught:
        dc.forecast(pegged, dc.PooledDAR())
    assert any(f"{DAYS[-1]:%F}" in str(own.message) and "Without" in str(own.message) for own in caught)


@pytest.mark.parametrize("model", [dc.DAR(), dc.PooledDAR()])
def test_march_2020_is_no_fault(model):
    stocks = dc.sample_prices().loc["2019-03":]
    for day in stocks.loc["2020-02-24":"2020-03-31"].index[::2]:
        index = dc.sample_returns(start="2019-03", end=day)
        assert not dc.backtest(index, model, refit_every=500).next_warnings
        assert not dc.portfolio(stocks.loc[:day], dict.fromkeys(stocks, 1.0)).pnl.suspects


@pytest.mark.parametrize("name", ["ohlc/ENI", "ohlc/USO", "ohlc/HYG", "series/BITCOIN"])
def test_real_crashes_are_no_suspects_on_any_of_their_days(real_data, name):
    data = dc.read_returns(real_data / f"{name}.csv")
    assert not any(
        data.between("2019-03", day).suspects for day in data.returns["2020-03":"2020-04"].index
    )


def test_the_check_speaks_on_real_bad_ticks_and_not_on_sound_series(real_data):
    def spoken(name):
        return spoken_cuts(dc.read_returns(real_data / f"{name}.csv").between("2006", "2012"), cuts=5)

    assert not any(map(spoken, ["series/AIG", "series/NIKKEI225", "series/FTSE100", "ohlc/JPM"]))
    assert any(
        "2008-12-08" in note.days for notes in spoken("series/EURUSD").values() for note in notes
    )


CALM = pd.Series(
    80 * np.exp(0.005 * np.random.default_rng(8).normal(size=700).cumsum()), DAYS, name="Close"
)


def ewma(closes, without=()):
    return dc.backtest(dc.read_returns(closes.to_csv().encode()).without(without), dc.EWMA())


def var_of(run):
    return f"{-run.next_quantiles[0.01]:.2%}"


def test_the_second_warning_gives_the_figure_without_both_days():
    closes = CALM.mask(DAYS[-9] == DAYS, 1.2 * CALM).mask(DAYS[-3] == DAYS, 0.93 * CALM)
    first, second = (note for note in ewma(closes).next_warnings if note.days)
    without_one, without_both = ewma(closes, first.days), ewma(CALM.drop(DAYS[[-9, -3]]))
    assert f"that day too, the next 1% VaR would be {var_of(without_both)} instead of" in second
    assert f"instead of {var_of(without_one)}" in second


def test_to_leave_out_the_day_that_undid_a_spike_does_not_end_the_doubt():
    closes = CALM.mask(DAYS[-3] == DAYS, 1.09 * CALM)
    run = ewma(closes, [DAYS[-2]])
    assert run.verdict().data_in_doubt and f"{DAYS[-3]:%F}" in run.verdict().headline
    assert not ewma(closes, [DAYS[-3], DAYS[-2]]).verdict().data_in_doubt


def test_a_last_close_after_a_long_gap_is_doubted_if_it_matters():
    moved = CALM.mask(DAYS[-1] == DAYS, 0.96 * CALM.iloc[-22]).drop(DAYS[-21:-1])
    (warning,) = [note for note in ewma(moved).next_warnings if note.days]
    assert "gap" in warning and f"would be {var_of(ewma(CALM[:-21]))}" in warning
    assert not ewma(CALM.drop(DAYS[-7:-1])).next_warnings


def test_a_record_move_out_of_calm_is_doubted_in_its_first_days(sp500):
    closes = np.exp(sp500["2012":"2017"].cumsum()).rename("Close")
    closes.iloc[-1] *= 0.92
    assert ewma(closes).verdict().data_in_doubt


def test_a_stale_end_is_in_doubt_even_where_the_figure_hardly_changes():
    closes = CALM.mask(DAYS[-9] <= DAYS).ffill()
    run = dc.backtest(dc.read_returns(closes.to_csv().encode()), dc.HistoricalSimulation())
    assert run.verdict().data_in_doubt and "stand still" in run.next_warnings[0]


def test_returns_that_never_lost_are_not_called_stale_or_illiquid():
    cash = 0.003 + np.log(CALM / 80).rename("Return") / 300
    run = dc.backtest(dc.read_returns(cash.to_csv().encode(), kind="simple", unit="decimal"), dc.DAR())
    said = " ".join([*run.warnings, run.verdict().headline])
    assert "has never lost" in said and not re.search("stale|illiquid|doubtful", said)


def test_a_bad_close_at_the_bottom_of_a_crash_is_doubted():
    closes = dc.sample_returns(start="2015", end="2020").prices.rename("Close")
    assert not dc.read_returns(closes.to_csv().encode()).suspects
    closes["2020-03-23"] *= 0.78
    assert dc.read_returns(closes.to_csv().encode()).suspects[0].days == ("2020-03-23",)
