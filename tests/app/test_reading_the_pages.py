"""What the cards and the Model page say, and amounts as people type them."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from tests.app.test_dashboard import checked, start, text, upload, visit

EARLY = {"source": "Sample", "to": "2008-10-15"}


@pytest.mark.parametrize(
    ("typed", "shown", "linked"),
    [
        ("1234,56", "1,234.56", "1234.56"),
        ("2.500.000", "2,500,000", "2500000"),
        ("(400k)", "-400,000", "-400000"),
    ],
)
def test_a_position_is_read_as_it_was_meant_and_shown_back(typed, shown, linked):
    app = checked(start(**EARLY).text_input(key="_typed-position").set_value(typed).run())
    assert app.text_input(key="_typed-position").value == shown
    assert app.query_params["position"] in (linked, [linked])
    assert f"position of {abs(float(linked)):,.0f}" in text(app)


def test_a_position_that_is_no_amount_gets_a_message_and_changes_nothing():
    app = checked(
        start(**EARLY, position="5000").text_input(key="_typed-position").set_value("lots").run()
    )
    assert "cannot be read" in app.toast[0].value and "still 5,000" in app.toast[0].value
    assert app.text_input(key="_typed-position").value == "5,000"


def test_the_command_takes_an_amount_in_the_same_way(command):
    out = command("backtest", "--to", "2007-06-01", "--model", "ewma", "--position", "2,5m")[1]
    assert "VaR on 2,500,000" in out


def test_a_card_says_why_the_money_is_less_than_the_percentage(sp500):
    var = -dc.backtest(sp500[: EARLY["to"]]).next_quantiles[0.01]
    assert f"A log return of {var:.2%} costs {1 - np.exp(-var):.2%} of the position" in text(
        start(**EARLY)
    )


def test_over_a_horizon_the_change_names_its_date(sp500):
    last = dc.backtest(sp500[: EARLY["to"]], horizon=10).outcomes.index[-1]
    card = start(**EARLY, horizon="10").metric[0].proto
    assert card.delta_description == f"from that for {last:%Y-%m-%d}"


def test_a_shorts_model_is_told_in_the_assets_words():
    query = {
        "source": "Sample",
        "ranges": "true",
        "model": "Range DAR",
        "from": "2012-01-01",
        "refit": "500",
    }
    rows = []
    for position in ("1", "-1"):
        table = next(
            e.proto.body
            for e in visit(start(**query, position=position), "model").get("html")
            if "a₁" in e.proto.body
        )
        cells = (row.split("</th><td>") for row in table.split('<th scope="row">')[1:])
        rows.append({name[:-3]: float(rest.split("<")[0].replace("−", "-")) for name, rest in cells})
    for row in rows:
        assert row["Response to the low"] > 0.05 > row["Response to the high"]


def test_a_bound_is_named_in_words_and_said_to_be_harmless():
    returns = np.random.default_rng(1).standard_normal(600) * np.tile([0.02, 0.005], 300)
    series = pd.Series(returns, pd.bdate_range("2020", periods=600), name="Return")
    shown = text(visit(upload(series.to_csv()), "model"))
    assert "On a bound: Variance response α₁. The data show no such effect" in shown
