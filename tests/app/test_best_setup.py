"""The pooled model, calibrated, is where ``dar-risk var`` and a new portfolio start."""

import json

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from tests.app.test_dashboard import checked, start, text, visit
from tests.app.test_portfolio_page import upload
from tests.ranges import made_up

RECENT = {"from": "2021-01-01", "refit": "200"}


def test_var_gives_the_librarys_forecast_in_about_ten_lines(command):
    run = dc.backtest(dc.sample_returns(start="2020-01-01"), dc.PooledDAR(), calibrate=True)
    status, out, _ = command("var", "--from", 2020)
    assert status == 0 and len(out.splitlines()) <= 10 and run.verdict().headline in out
    assert f"{-run.next_quantiles[0.01]:.2%}" in out and f"{-run.next_shortfalls[0.025]:.2%}" in out
    results = json.loads(command("var", "--from", 2020, "--position", "2m", "--json")[1])
    assert [row["quantile"] for row in results["next"]] == run.next_quantiles.tolist()
    assert results["model"]["type"] == "PooledDAR" and results["next"][0]["var_amount"] > 0


def test_var_shows_only_the_warnings_that_change_the_figure(command, tmp_path):
    (book := tmp_path / "book.csv").write_text("Ticker,Amount\nKO,900\nNOPE,100\n")
    flags = "var", "--positions", book, "--sample", "stocks", "--from", 2022
    assert "Warning: The figures cover 90" in command(*flags)[1]
    assert json.loads(command(*flags, "--json")[1])["portfolio"]["coverage"] == 0.9
    short = "--from", "2022-07-01", "--model", "dar"
    assert "too few to place" in command("backtest", *short)[2]
    assert "Warning" not in "".join(command("var", *short, "--no-calibrate")[1:])


def test_only_var_fills_a_young_holding_unasked(command, tmp_path):
    prices = dc.sample_prices().loc["2021":, ["KO", "JPM"]].copy()
    prices.iloc[:300, 1] = None
    prices.to_csv(file := tmp_path / "prices.csv")
    (book := tmp_path / "book.csv").write_text("Ticker,Amount\nKO,900\nJPM,100\n")

    def days(name, *flags):
        return json.loads(command(name, file, "--positions", book, "--json", *flags)[1])["data"][
            "returns"
        ]

    assert days("var") - 300 == days("var", "--no-fill-history") == days("backtest")


def test_var_refuses_too_short_a_history(command):
    status, _, err = command("var", "--from", "2022-12-01")
    assert status == 2 and "Use a longer series" in err


def build(app):
    visit(app, "portfolio")
    return checked(next(b for b in app.button if b.label == "Build a portfolio").click().run())


def choose_source(app):
    return checked(app.button_group(key="source").set_value("Portfolio").run())


@pytest.mark.parametrize("begin", [build, choose_source])
def test_a_new_portfolio_starts_from_the_best_setup_unless_a_model_was_chosen(begin):
    app = begin(start(prices="Sample", **RECENT))
    assert (app.session_state["model"], app.session_state["calibrate"]) == ("Pooled DAR", True)
    app = begin(start(prices="Sample", model="DAR", **RECENT))
    assert (app.session_state["model"], app.session_state["calibrate"]) == ("DAR", False)


def test_a_link_to_a_portfolio_keeps_the_papers_model():
    app = start(source="Portfolio", prices="Sample", **RECENT)
    assert "Pooled DAR(1)" not in text(app) and "DAR(1), NM-QMLE" in text(app)


def test_the_model_page_and_the_report_show_the_typical_values(command, tmp_path):
    typical = f"{dc.PooledDAR().fit(dc.sample_returns(start='2021-01-01')).typical['beta']:.4g}"
    app = start(model="Pooled DAR", estimator="Gaussian", k="3", tab="Choice of K and p", **RECENT)
    assert typical in text(visit(app, "model")) and "Number of components" not in text(app)
    assert "Gaussian" in str(app.query_params["estimator"])
    assert command("backtest", "--model", "pooled", "--from", 2021, "--out", tmp_path)[0] == 0
    assert typical in next(tmp_path.glob("*report.html")).read_text(encoding="utf-8")


def test_a_portfolio_with_highs_and_lows_runs_through_the_pages():
    app, rows = start(source="Portfolio", prices="File", model="Range DAR", held=["A:70", "B:-40"]), []
    for seed, name in enumerate("AB"):
        data = made_up(400, seed)[0]
        before = data.returns.cumsum() - data.returns
        logs = data.ranges.assign(close=data.returns).add(before, axis=0)
        rows.append((100 * np.exp(logs)).assign(ticker=name).rename_axis("date"))
    app = upload(app, "prices", pd.concat(rows).to_csv())
    for page in ("portfolio", "data", "model", "backtest"):
        assert "Portfolio of 2 positions" in text(visit(app, page)) and app.get("plotly_chart")
