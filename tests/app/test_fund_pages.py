"""A fund on the other pages, and a book that becomes a fund."""

from dataclasses import replace

import pandas as pd
import pytest

import dar_core as dc
from dar_app.dashboard.monitor.fund_table import Draft
from dar_app.dashboard.shell import parameters
from dar_app.dashboard.shell.link import Link
from dar_core.market.yahoo import many
from dar_core.monitoring import calendar
from tests.app.test_dashboard import checked, text, visit
from tests.app.test_monitor import click, opened, states
from tests.app.test_portfolio_page import upload
from tests.fake_yahoo import Listing, random_closes
from tests.small_workspace import ODD, prices

OWN = {"source": "Portfolio", "prices": "Sample", "from": "2021-06-01", "refit": "200"}


def var_shown(app):
    return app.metric[0].value


def typed(app, **texts):
    for name, words in texts.items():
        checked(app.text_input(key=f"_saving_{name}").set_value(words).run())
    return app


def with_own_prices(held, table=None, **query):
    app = opened("portfolio", source="Portfolio", prices="File", held=held, refit="200", **query)
    return upload(app, "prices", (prices() if table is None else table).to_csv())


def test_a_fund_has_its_recorded_var_whatever_model_the_link_has(space):
    app = opened("portfolio", source="Fund", fund="Oil", model="Extended DAR", to="2019-12-02")
    assert var_shown(app) == f"{space.entry('Oil').var:,.0f}" and "The VaR here is" not in text(app)
    assert "Its state: breach" in text(app) and "Save the fund" not in [b.label for b in app.button]
    app.text_input(key="_trade-name").set_value("XOM")
    app.text_input(key="_trade-amount").set_value("-500k")
    assert "Sell 500,000 of `XOM`" in [button.label for button in click(app, "Try it").button]
    for page in "overview", "data", "stress", "model":
        assert "Portfolio of 2 positions" in text(visit(app, page)) and app.get("plotly_chart")
    assert str(space.folder) not in str(app.query_params)


def test_a_fund_of_another_kind_of_model_has_no_fit_to_show(space):
    app = opened("portfolio", source="Fund", fund=ODD)
    assert float(var_shown(app)) == pytest.approx(space.entry(ODD).var, abs=0.05)
    assert "This page is for the DAR models" in text(visit(app, "model"))


def test_the_backtest_is_of_the_record_with_the_supervisors_counts(space):
    app = opened("backtest", source="Fund", fund="Oil")
    assert "3 forecasts" in text(app) and "UCITS" in text(app) and "the file" not in text(app)
    assert "UCITS" not in text(checked(app.toggle(key="rules").set_value(False).run()))
    assert "too short to compare" in text(visit(app, "compare")) and "the file" not in text(app)
    assert text(app).count("is left out") == 1 and "In the set" not in text(app)


def test_the_overview_says_why_its_change_is_not_the_recorded_one(space):
    assert "recorded ones on Monitor" in text(opened("overview", source="Fund", fund="Oil"))
    assert "recorded ones on Monitor" not in text(opened("overview", **OWN))


def test_the_link_to_a_record_gives_its_spec_again():
    spec, link = dc.Spec(dc.FromRecord("somewhere", "Oil"), size=0.1), Link()
    parameters.write(link, spec)
    assert link.query == {"source": ["Fund"], "fund": ["Oil"], "size": ["10%"], "rules": ["false"]}
    assert parameters.spec_from(link, spec.source) == spec


def test_nothing_stale_is_shown_after_new_prices_or_a_new_run(space, monkeypatch):
    app = opened("portfolio", source="Fund", fund="Tech")
    assert "3 forecasts" in text(visit(app, "backtest"))
    revised = prices("2020-03-11")
    revised.loc["2020-03-10", "AAPL"] *= 0.9
    revised.to_csv(space.folder / "prices.csv")
    assert "have changed since that run" in text(visit(app, "portfolio"))
    monkeypatch.setattr(calendar, "today", lambda: pd.Timestamp("2020-03-12"))
    space.run()
    assert var_shown(checked(app.run())) == f"{space.entry('Tech', '2020-03-11').var:,.0f}"
    assert "have changed since" not in text(app) and "4 forecasts" in text(visit(app, "backtest"))


def test_a_look_at_a_fund_leaves_the_visitors_book_and_trades(space):
    app = opened("portfolio", trade="KO:-100", **OWN)
    before = var_shown(upload(app, "positions", "Ticker,Amount\nKO,900\nBAC,-500\n"))
    click(visit(app, "monitor"), "Open in Portfolio")
    assert var_shown(app) == f"{space.entry('Oil').var:,.0f}" and "trade" not in app.query_params
    assert var_shown(click(visit(app, "portfolio"), "Leave the fund")) == before
    assert "trade" in app.query_params


def test_no_other_fund_stands_in_for_one_that_cannot_be_shown(space):
    space.add_fund("New", {"positions": "tech.csv"})
    for fund, said in ("Gone", "no record of a fund `Gone`"), ("New", "Run that day first"):
        app = opened("portfolio", source="Fund", fund=fund)
        assert said in text(app) and not app.metric


def test_a_book_is_saved_run_and_traded_without_an_editor(empty_space, monkeypatch):
    app = with_own_prices(["AAPL:600", "XOM:-100"], fill_history="true")
    typed(app, name=ODD, most="2.125%", value="1.5k")
    assert "with a limit of 2.125% of 1,500" in click(app, "Save the fund").success[0].value
    fund = empty_space.funds[ODD]
    assert (fund.value, fund.limits[0].most, fund.limits[0].of_value) == (1500, 0.02125, True)
    assert (empty_space.folder / fund.prices.path).read_text() == prices().to_csv()
    assert states(click(visit(app, "monitor"), "Run the day"))[0][1] == "Breach"
    book = dc.portfolio(prices(), {"AAPL": 600, "XOM": -100})
    run = dc.backtest(book.pnl, dc.PooledDAR(), refit_every=empty_space.spec(ODD).refit, calibrate=True)
    assert empty_space.entry(ODD).var == pytest.approx(-run.next_quantiles[0.01])

    monkeypatch.setattr(calendar, "today", lambda: pd.Timestamp("2020-03-12"))
    app = with_own_prices(["AAPL:300", "XOM:-100"], prices("2020-03-11"))
    assert "already" in text(click(typed(app, name=ODD.upper()), "Save the fund"))
    assert dc.read_positions(empty_space.folder / fund.positions.path).sizes["AAPL"] == 600
    click(app, "Replace its positions and prices")
    (entry,) = empty_space.run().funds
    assert empty_space.funds == {ODD: fund} and list(entry.change.by_trades) == ["AAPL"]


def test_weights_on_yahoo_at_ones_own_rates_give_the_recorded_var(empty_space, yahoo, monkeypatch):
    monkeypatch.setattr(many, "PAUSE", 0.0)
    closes = random_closes(300)
    for name, own in ("AAA", closes), ("BBB", random_closes(300, seed=1)):
        yahoo.listings[name] = Listing(own, currency="EUR")
    monkeypatch.setattr(calendar, "today", lambda: closes.index[-1] + pd.Timedelta(days=1))
    held = {"held": ["AAA:60", "BBB:40"], "sizes": "weight", "value": "5e6", "base": "TWD"}
    app = opened("portfolio", source="Portfolio", refit="200", **held)
    rates = (32 + random_closes(300, seed=2) / 30).rename("EURTWD")
    upload(app, "rates", rates.to_csv(index_label="Date"))
    click(typed(app, name="Taipei", most="1m"), "Save the fund")
    (entry,) = empty_space.run(closes.index[-3]).funds
    assert (entry.faults, entry.base, entry.value) == ((), "TWD", 5e6)
    app = opened("portfolio", source="Fund")
    assert var_shown(app) == f"{entry.var:,.0f}" and "The VaR here is" not in text(app)


def test_what_cannot_be_saved_gets_a_message_and_keeps_what_was_typed(space):
    settings = (space.folder / "funds.toml").read_text()
    app = with_own_prices(["AAPL:100", "XOM:-600"])
    for texts, said in (
        ({}, "Type a name"),
        ({"name": "oil"}, "are kept in `oil.csv`. Choose another name"),
        ({"name": "Mine", "most": "lots"}, "The limit cannot be used"),
        ({"most": "-5"}, "above zero"),
        ({"most": "5%"}, "needs the fund's value"),
    ):
        assert said in text(click(typed(app, **texts), "Save the fund"))
    checked(app.selectbox(key="_saving_measure").set_value("Relative VaR at 1%").run())
    assert "benchmark's ticker" in text(click(typed(app, most="2", value="1k"), "Save the fund"))
    assert "benchmark's ticker" in text(click(typed(app, benchmark="oil.csv"), "Save the fund"))
    assert (space.folder / "funds.toml").read_text() == settings
    click(typed(app, benchmark="XOM"), "Save the fund")
    assert space.run().funds[-1].limits[0].used > 0


@pytest.mark.parametrize(
    ("held", "said"), [(["KO:5", "JPM:"], "until it has a size"), ("KO:", "ready")]
)
def test_a_half_typed_book_is_not_saved(empty_space, held, said):
    app = click(typed(opened("portfolio", held=held, **OWN), name="Mine"), "Save the fund")
    assert said in app.error[0].value and not empty_space.folder.exists()


def test_the_files_go_with_their_reading_and_a_replacement_must_mean_the_same(empty_space):
    source = dc.FromPositions(
        dc.Positions({"A": 0.6, "B": 0.4}, "weight"),
        dc.FromFile("../p.TXT", dayfirst=False, decimal=","),
        5000.0,
        base="EUR",
        rates=dc.FromFile("rates/p"),
    )
    uploads = {"../p.TXT": b"prices", "rates/p": b"rates"}
    empty_space.add_fund("../A", *Draft(source, uploads).new_fund(empty_space, "../A"))
    fund = empty_space.funds["../A"]
    assert fund.source(source.positions) == replace(
        source,
        prices=replace(source.prices, path="saved/prices/a.txt"),
        rates=dc.FromFile("saved/rates/a.csv"),
    )
    otherwise = replace(source, prices=dc.FromFile("../p.TXT"))
    assert list(Draft(otherwise, uploads).replacements(empty_space, fund)) == ["positions", "rates"]
    for change in {"base": "USD"}, {"value": 1.0}:
        with pytest.raises(dc.DataError, match="the same"):
            Draft(replace(source, **change), uploads).replacements(empty_space, fund)
