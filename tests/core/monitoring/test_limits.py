import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from tests.workspaces import DAYS, HELD, PRICES, fund, one, workspace, write_sheet

DAY = DAYS[-1]


def limited(folder, *limits, more="", **settings):
    return workspace(folder, fund(more=f"limits = [{', '.join(limits)}]\n{more}", **settings))


def test_var_and_es_are_the_backtests_own_at_any_level_and_horizon(tmp_path):
    space = limited(
        tmp_path,
        '{measure = "var", level = 0.01, horizon = 20, max = "20%"}',
        '{measure = "es", level = 0.1, max = "1.5m"}',
    )
    found, book = space.run(DAY), dc.portfolio(PRICES, HELD)
    run = dc.backtest(book.pnl, dc.PooledDAR(), levels=(0.01, 0.1), refit_every=5, calibrate=True)
    var, es = found.funds[0].limits
    assert var.used == pytest.approx(-run.over(20).next_quantiles[0.01] / 120_000, rel=1e-4)
    assert es.used == pytest.approx(-run.next_shortfalls[0.1] / 1.5e6, rel=1e-4)
    assert (var.breached, es.breached, found.exit_status) == (var.used > 1, False, 3 * (var.used > 1))
    assert list(space.limits("F")["used"]) == [var.used, es.used]


def test_the_least_breach_is_one_and_is_not_rounded_away(tmp_path):
    var = one(workspace(tmp_path / "free"), DAY).var
    kept = limited(tmp_path / "kept", f'{{measure = "var", max = {var}}}').run(DAY)
    over = limited(tmp_path / "over", f'{{measure = "var", max = {var - 0.01}}}').run(DAY)
    assert (kept.exit_status, over.exit_status, over.funds[0].status) == (0, 3, "ok")
    assert "100.1%" in over.sheet.read_text() and kept.standings[0].flags[0].text == "Near a limit"


def test_a_breach_comes_first_and_outranks_a_failure(tmp_path):
    tight = 'limits = [{measure = "var", max = 1}]'
    found = workspace(
        tmp_path, fund("Calm"), fund("Lost", positions="no.csv"), fund("Over", tight)
    ).run(DAY)
    assert found.exit_status == 3 and [own.name for own in found.standings] == ["Over", "Lost", "Calm"]


def test_the_worst_stress_loss_is_of_the_episodes_so_far_and_the_funds_shocks(tmp_path):
    limit, prices = '{measure = "stress", max = 1e6}', dc.sample_prices()
    moves = prices.loc["2009-03-09"] / prices.loc["2007-10-09"] - 1
    (use,) = one(limited(tmp_path / "a", limit, prices="sample"), "2010-01-04").limits
    lehman = prices.loc["2008-11-20"] / prices.loc["2008-09-12"] - 1
    assert use.figure == pytest.approx(-min((own * pd.Series(HELD)).sum() for own in (moves, lehman)))
    more = 'shocks = ["AAPL -90%, JPM -90%, KO +10%", "XOM -1%"]'
    entry = one(limited(tmp_path / "b", limit, more=more), DAY)
    assert entry.limits[0].figure == pytest.approx(640_000) and "stress-episodes" in entry.codes


@pytest.mark.parametrize("benchmark", ["AAPL", "index.csv"])
def test_three_times_the_benchmark_is_a_relative_var_of_three(tmp_path, benchmark):
    more = f'benchmark = "{benchmark}"\nvalue = 1e6'
    space = limited(tmp_path, '{measure = "relative_var", max = 2}', more=more)
    write_sheet(tmp_path / "held.csv", {"AAPL": 3e6})
    write_sheet(tmp_path / "index.csv", {"AAPL": 77}, "Quantity")
    entry = one(space, DAY)
    assert entry.limits[0].used == pytest.approx(1.5) and "value-differs" in entry.codes


@pytest.mark.parametrize(
    ("limit", "more", "held", "header", "said"),
    [
        ('{measure = "var", max = "5%"}', "", {"AAPL": 1e5, "KO": -2e5}, "Amount", "positive value"),
        ('{measure = "var", max = 5e6}', "", {"AAPL": 0.6, "KO": 0.4}, "Weight", "has weights"),
        ('{measure = "relative_var", max = 2}', 'benchmark = "NONE"', HELD, "Amount", "benchmark"),
        ('{measure = "relative_var", max = 2}', 'benchmark = "no.csv"', HELD, "Amount", "no.csv"),
        ('{measure = "stress", max = 1e6}', 'shocks = ["NONE -5%"]', HELD, "Amount", "NONE"),
    ],
)
def test_a_limit_that_cannot_be_measured_is_not_passed(tmp_path, limit, more, held, header, said):
    space = limited(tmp_path, limit, more=more)
    write_sheet(tmp_path / "held.csv", held, header)
    found = space.run(DAY)
    entry = found.funds[0]
    assert (entry.limits[0].breached, entry.status, found.exit_status) == (None, "incomplete", 1)
    assert said in entry.faults[0] and entry.var > 0 and np.isnan(space.limits("F")["used"]).all()


def test_the_value_has_cash_and_a_premium_but_no_notional(tmp_path):
    space = workspace(tmp_path)
    (tmp_path / "held.csv").write_text(
        "Name,Symbol,Kind,Amount,Currency,Price,Proxy,Delta\nAAPL,AAPL,security,500000,USD,,,\n"
        "KO,KO,security,-100000,USD,,,\nCash,,cash,250000,USD,,,\nFuture,,future,900000,USD,,JPM,\n"
        "XOM call,,option,8000,USD,4,XOM,0.5\nUnlisted,,security,42000,USD,,,\n"
    )
    assert one(space, DAY).value == pytest.approx(700_000)


def test_weights_without_a_value_say_what_their_money_rests_on(tmp_path):
    entries = []
    for more in ("", "value = 5e7"):
        space = limited(tmp_path / more, '{measure = "var", max = "9%"}', more=more)
        write_sheet(space.folder / "held.csv", {"AAPL": 0.6, "KO": 0.4}, "Weight")
        entries.append(one(space, DAY))
    assumed, stated = entries
    assert stated.var == pytest.approx(50 * assumed.var, rel=1e-4)
    assert stated.limits[0].used == pytest.approx(assumed.limits[0].used, rel=1e-4)
    assert assumed.codes - stated.codes == {"value-assumed"} and assumed.status == "ok"
