"""The pages, run without a browser."""

import datetime
from collections import OrderedDict

import pytest
from streamlit.testing.v1 import AppTest

import dar_core as dc
from dar_app import site_folder
from dar_app.dashboard.shell import jobs, waiting
from dar_app.dashboard.shell.router import PAGES
from dar_core.risk.models import MODELS
from dar_core.runs import runner

DATA_PAGES = [name for name in PAGES if name not in ("portfolio", "monitor", "simulation")]


def start(**query):
    app = AppTest.from_file(str(site_folder() / "app.py"), default_timeout=300)
    app.query_params.update(query)
    return checked(app.run())


def checked(app):
    assert not app.exception
    return app


def visit(app, name):
    app.switch_page(f"pages/{name}.py")
    if name == "compare":
        app.query_params["garch_refit"] = "1000"  # arch is slow.
    return checked(app.run())


def upload(content, name="series.csv"):
    app = start(source="File")
    content = content.encode() if isinstance(content, str) else content
    return checked(app.file_uploader(key="_picker").set_value((name, content, "text/csv")).run())


def text(app):
    kinds = ("markdown", "caption", "error", "warning", "info", "success", "subheader")
    words = [element.value for kind in kinds for element in app.get(kind)]
    return " ".join(words + [element.proto.body for element in app.get("html")]).replace("\\", "")


def test_toggles_and_page_switches_never_refit(monkeypatch):
    calls, real = [], runner.backtest
    monkeypatch.setattr(jobs, "_jobs", OrderedDict())
    monkeypatch.setattr(
        runner, "backtest", lambda *args, **more: calls.append(1) or real(*args, **more)
    )
    app = start()
    checked(app.segmented_control(key="levels").set_value([0.025]).run())
    assert [metric.label for metric in app.metric] == ["2.5% VaR"]
    for name in ("data", "model", "backtest"):
        visit(app, name)
    assert len(calls) == 1


def test_the_last_level_stays_on():
    app = start(levels="5%")
    assert checked(app.segmented_control(key="levels").set_value([]).run()).session_state["levels"] == [
        0.05
    ]


def test_the_sample_never_stands_in_for_another_ticker():
    app = start(ticker="AAPL")
    assert "DAR_RISK_OFFLINE" in text(app) and "sample" not in text(app) and not app.metric


def test_one_click_sets_the_papers_period_and_its_figures_stand_beside_ours():
    app = visit(start(**{"from": "2010-01-01"}), "backtest")
    assert "2.8779" not in text(app)
    checked(next(button for button in app.button if button.label == "Paper's period").click().run())
    assert app.date_input(key="to").value == datetime.date(2023, 12, 29)
    assert "2.8779" in text(app) and "6.9254" in text(app) and "Not the same days" in text(app)


def test_an_as_of_date_shows_that_windows_fit():
    app = visit(start(), "model")
    checked(app.date_input(key="asof").set_value(datetime.date(2008, 12, 31)).run())
    assert "Fitted on 1,006 returns, 2005-01-04 to 2008-12-31" in text(app)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"from": "2030-01-01"}, "holds no returns"),
        ({"from": "2012-01-01", "to": "2011-01-01"}, "after its end"),
        ({"first": "2005-01-10"}, "needs 50"),
        ({"from": "2022-12-01"}, "needs at least"),
    ],
)
def test_bad_settings_get_a_message(query, cause):
    assert cause in text(start(**query))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Date,Close\n2020-01-01,1\n2020-01-02,1.1\n", "too few"),
        ("Close\n" + "5\n" * 300, "constant"),
        ("Date,Close\n" + "2020-01-01,high\n" * 300, "numbers"),
    ],
)
def test_a_bad_upload_gets_a_message(content, cause):
    assert cause in upload(content).error[0].value


def test_a_series_without_dates_runs_through_every_page(sp500):
    app = upload("return\n" + "\n".join(map(str, sp500[:700])))
    for name in DATA_PAGES:
        assert "700 undated returns" in text(visit(app, name)) and app.get("plotly_chart")


def test_a_criterions_choice_is_applied_in_a_click_and_labelled(sp500):
    best = dc.select_components(sp500[:"2008"]).chosen["aic"]
    app = start(to="2008-12-31", tab="Choice of K and p")
    button = visit(app, "model").button(key="_use-k-aic")
    assert button.label == f"AIC: K = {best}"
    checked(button.click().run())
    assert f"K = {best} (K chosen on this sample)" in text(visit(app, "backtest"))
    assert "chosen on" not in text(checked(app.number_input(key="k").set_value(2).run()))


def test_the_simulation_page_runs_the_papers_design_and_the_fitted_model():
    app = visit(start(to="2008-12-31"), "simulation")
    assert "Over 200 samples" in text(app) and "0.0369" in text(app)
    app.number_input(key="reps").set_value(10)
    checked(app.selectbox(key="design").set_value("Fitted model").run())
    checked(app.selectbox(key="law").set_value("fitted mixture").run())
    assert "Over 10 samples" in text(app) and "paper" not in text(app)


def test_a_wide_upload_asks_which_series_and_a_guess_can_be_overridden(sp500):
    app = upload((100 * sp500[:600]).to_frame("A").assign(B=lambda t: 2 * t["A"]).to_csv())
    assert "`A` or `B`" in app.info[0].value and not app.metric
    checked(app.selectbox(key="_option-column").set_value("B").run())
    in_percent = app.metric[0].value
    checked(app.segmented_control(key="source").set_value("Sample").run())
    checked(app.segmented_control(key="source").set_value("File").run())
    assert (
        app.metric[0].value == in_percent == f"{-2 * dc.backtest(sp500[:600]).next_quantiles[0.01]:.2%}"
    )
    checked(app.selectbox(key="_option-kind").set_value("log").run())
    assert "log returns in percent" in text(visit(app, "data"))


def test_one_visitor_never_sees_anothers_upload(sp500):
    assert upload(sp500[:300].to_csv(), "secret.csv").metric
    other = start(source="File")
    assert not other.metric and "secret" not in text(other)


@pytest.mark.parametrize(
    "name", ["AIG", "BITCOIN", "EURUSD", "FTSE100", "NIKKEI225", "SIEB_illiquid", "TLT", "WTI"]
)
def test_a_real_series_runs_through_every_page(real_data, name):
    app = upload((real_data / "series" / f"{name}.csv").read_bytes())
    assert app.metric
    for page in DATA_PAGES:
        assert visit(app, page).get("plotly_chart")


def test_the_best_model_is_one_click_away_and_on_every_page():
    app = start(to="2010-12-31")
    assert "clusters" in app.error[0].value
    checked(next(button for button in app.button if button.label == "Try Pooled DAR").click().run())
    returns = dc.sample_returns(start="2005-01-01", end="2010-12-31").returns
    run = dc.backtest(returns, MODELS["pooled"], calibrate=True)
    assert f"ES **{-run.next_shortfalls[0.01]:.2%}**" in text(app)
    for page in ("model", "backtest", "compare"):
        assert "Pooled DAR(1), NM-QMLE" in text(visit(app, page))


def test_the_extended_model_can_be_simulated():
    app = start(to="2010-12-31", model="Extended DAR")
    visit(app, "simulation").number_input(key="reps").set_value(10)
    assert "Persistence" in text(checked(app.selectbox(key="design").set_value("Fitted model").run()))


def test_a_sub_period_is_tested_without_a_refit(monkeypatch):
    app = visit(start(), "backtest")
    monkeypatch.setattr(runner, "backtest", None)
    checked(app.date_input(key="test_to").set_value(datetime.date(2008, 12, 31)).run())
    assert "504 forecasts, 2007-01-03 to 2008-12-31" in text(app) and "<td>33<" in text(app)
    checked(app.date_input(key="test_from").set_value(datetime.date(2030, 1, 1)).run())
    assert "No day of that period" in text(app)


def test_compare_says_when_dar_loses_and_how_often_each_refits():
    app = visit(start(), "compare")
    assert "at 1%, which is beyond chance" in app.error[0].value and "every 1,000 days" in text(app)


def test_compare_leaves_out_what_a_short_series_cannot_fit(sp500):
    app = visit(upload(sp500[:120].to_csv()), "compare")
    assert "GARCH t is left out" in text(app) and app.get("plotly_chart")


def test_each_of_several_slow_models_can_offer_a_longer_interval(monkeypatch):
    offers, real = [], waiting.wait_for

    def slow(key, work, label, size, offer=None):
        if offer and key not in offers:
            offers.append(key)
            offer()
        return real(key, work, label, size)

    app = start(to="2007-03-01", against="")
    monkeypatch.setattr(waiting, "wait_for", slow)
    buttons = [button for button in visit(app, "compare").button if "instead" in button.label]
    assert len(buttons) == len(offers) > 1
