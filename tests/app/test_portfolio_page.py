"""The source "Portfolio", without a browser."""

import pytest

import dar_core as dc
from dar_app.dashboard.portfolio.rows import edited
from dar_core.market.yahoo import many
from tests.app.test_dashboard import checked, start, text, visit
from tests.fake_yahoo import Listing, random_closes

QUICK = {"source": "Portfolio", "refit": "200"}


def upload(app, prefix, content):
    picker = app.file_uploader(key=f"_{prefix}_picker")
    return checked(picker.set_value((f"{prefix}.csv", content.encode(), "text/csv")).run())


def test_uploaded_positions_and_prices_are_the_series_on_every_page():
    prices = dc.sample_prices()["2020":]
    app = upload(start(prices="File", **QUICK), "prices", prices.to_csv())
    app = upload(app, "positions", "Symbol,Position\nKO,900\nBAC,-500\n")
    assert "could hold" in text(app)
    checked(app.selectbox(key="_positions_option-measure").set_value("quantity").run())
    held = prices[["KO", "BAC"]]
    run = dc.backtest(held.pct_change().dropna() @ (held.iloc[-1] * [900, -500]), refit_every=200)
    assert app.metric[0].value == f"{-run.next_quantiles[0.01]:,.0f}"
    for name in ("data", "portfolio", "model", "backtest", "compare"):
        assert "Portfolio of 2 positions" in text(visit(app, name)) and app.get("plotly_chart")
    assert "held" not in app.query_params


def test_a_failing_model_is_named_beside_the_parts_with_the_way_to_a_better_one():
    app = visit(start(held=["JPM:1000"], prices="Sample", **QUICK), "portfolio")
    assert "The model fails its backtest" in text(app)
    checked(next(button for button in app.button if button.label == "Try Pooled DAR").click().run())
    assert "Pooled DAR(1)" in text(app) and "calibrated" in text(app)


def test_a_failed_ticker_loses_nothing_and_only_it_is_asked_for_again(yahoo, monkeypatch):
    monkeypatch.setattr(many, "PAUSE", 0.0)
    yahoo.listings["AAA"] = Listing(random_closes(300))
    app = start(held=["AAA:60", "BBB:-40"], sizes="weight", value="5000", **QUICK)
    assert "Left out of the portfolio: `BBB`" in text(app)
    yahoo.listings = {"BBB": Listing(random_closes(300, seed=1))}
    checked(next(button for button in app.button if button.label == "Retry Yahoo").click().run())
    assert "2 positions: 5,000 gross, and 1,000 net" in text(visit(app, "portfolio"))


@pytest.mark.parametrize("held", ["KO:1e999", "KO:x", ":5", "KO:1e30", "KO:0"])
def test_a_link_without_a_usable_position_gets_a_message(held):
    app = start(held=held, prices="Sample", **QUICK)
    assert "on the Portfolio page" in text(app) and not app.metric


def test_the_portfolio_page_does_not_send_the_reader_to_itself():
    app = start(prices="Sample", **QUICK)
    assert "Type your own on the Portfolio page" in text(app)
    assert "Type your own in the table" in text(visit(app, "portfolio"))
    app = visit(start(held="KO:", prices="Sample", **QUICK), "portfolio")
    assert "No position is complete" in text(app) and "Portfolio page" not in text(app)


@pytest.mark.parametrize("held", ["KO:", ":5"])
def test_half_a_row_is_told_what_it_lacks(held):
    assert "Give each row a ticker and a size" in text(start(held=held, prices="Sample", **QUICK))


def test_the_tables_edits_apply_to_the_rows_that_it_was_given():
    edits = {"edited_rows": {1: {"size": -5}}, "deleted_rows": [0], "added_rows": [{"name": " C "}]}
    assert edited((("A", 1), ("B", 2)), edits) == (("B", -5), ("C", None))
