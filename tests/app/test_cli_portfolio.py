"""``--positions`` on the command line, in the JSON and in the report."""

import json

import pandas as pd
import pytest

import dar_core as dc
from dar_app.cli.main import main
from dar_core.market.yahoo import many
from tests.fake_yahoo import Listing, random_closes

HOSTILE = "<img src=x>"
QUICK = ["--from", "2020-01-01", "--refit-every", "100"]


@pytest.fixture
def sheet(tmp_path):
    (path := tmp_path / "held.csv").write_text("Ticker,Amount\nAAPL,400000\nMSFT,-100000\nZZZ,5\n")
    return str(path)


def test_the_parts_add_up_to_a_calibrated_ten_day_forecast(sheet, capsys):
    flags = ["--sample", "stocks", "--horizon", "10", "--calibrate", "--json", *QUICK]
    assert main(["backtest", "--positions", sheet, *flags]) == 0
    printed = capsys.readouterr()
    results = json.loads(printed.out)
    pnl = dc.sample_prices()["2020":].pct_change().dropna()[["AAPL", "MSFT"]] @ [400_000, -100_000]
    run = dc.backtest(pnl, refit_every=100, horizon=10, calibrate=True)
    for found in results["portfolio"]["levels"]:
        for name, expected in (("quantile", run.next_quantiles), ("shortfall", run.next_shortfalls)):
            assert sum(p[name] for p in found["positions"]) == pytest.approx(expected[found["level"]])
    assert results["portfolio"]["worst_days"][0]["pnl"] == pytest.approx(pnl.min())
    assert list(results["portfolio"]["left_out"]) == ["ZZZ"]
    assert "Warning: Left out of the portfolio: “ZZZ”" in printed.err and "replayed" in printed.err


def test_weights_on_a_file_of_prices_reach_the_report_as_text(tmp_path, capsys):
    dc.sample_prices()["2020":].rename(columns={"KO": HOSTILE}).to_csv(prices := tmp_path / "px.csv")
    (held := tmp_path / "held.csv").write_text(f"Ticker,Weight\nJPM,70%\n{HOSTILE},-30%\n")
    flags = ["--positions", str(held), "--position", "2000000", "--out", str(tmp_path / "out"), *QUICK]
    assert main(["backtest", str(prices), *flags]) == 0
    assert "1,400,000" in capsys.readouterr().out
    report = (tmp_path / "out" / "portfolio-report.html").read_text(encoding="utf-8")
    assert "Where the risk comes from" in report and "−600,000" in report
    assert HOSTILE not in report and "&lt;img src=x&gt;" in report
    assert main(["fit", str(prices), "--positions", str(held)]) == 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--sample", "stocks", "--model", "range"], "half of its gross amount"),
        (["--sample", "stocks", "--position", "5"], "weights are shares of"),
        (["--sample", "closes"], "--sample stocks"),
        (["--ticker", "AAPL"], "leave out --ticker"),
        (["--positions-column", "Size"], "Use --positions-column"),
        ([], "DAR_RISK_OFFLINE is set. Without Yahoo, name a wide or long file"),
    ],
)
def test_what_cannot_go_with_positions_says_why(sheet, capsys, flags, words):
    assert main(["backtest", "--positions", sheet, *flags]) == 2
    assert words in capsys.readouterr().err


def test_a_failed_ticker_on_yahoo_is_said_once_beside_the_figure(yahoo, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(many, "PAUSE", 0)
    yahoo.listings = {"AAA": Listing(random_closes(700)), "BBB": Listing(random_closes(700, seed=1))}
    (held := tmp_path / "held.csv").write_text("Ticker,Amount\nAAA,150000\nBBB,-50000\nGONE,800000\n")
    flags = ["--positions", str(held), "--model", "ewma", "--out", str(out := tmp_path / "out")]
    assert main(["backtest", *flags]) == 0
    printed, words = capsys.readouterr(), "cover 20.0% of the portfolio: 200,000 of 1,000,000 gross"
    assert words in printed.out and words not in printed.err
    assert "“GONE”. Yahoo has no prices for such a ticker" in printed.err
    report = (out / "portfolio-report.html").read_text(encoding="utf-8")
    assert report.count(words) == 1 and "This verdict is on 20.0% of the portfolio" in report
    results = json.loads((out / "portfolio-results.json").read_bytes())
    assert (results["portfolio"]["coverage"], results["portfolio"]["missing"]) == (0.2, 800_000)
    row = pd.read_csv(out / "summary.csv").iloc[0]
    assert (row["status"], row["coverage"]) == ("incomplete", 0.2) and words in row["forecast_warning"]
    assert row["warnings"].count(words) == 1


def test_a_base_own_rates_and_a_filled_past_reach_every_output(tmp_path, capsys):
    prices = dc.sample_prices()["2020":][["KO", "JPM"]]
    prices.assign(JPM=prices["JPM"]["2022":]).to_csv(tmp_path / "px.csv")
    per_euro = 33 * (prices["JPM"] / prices["JPM"].iloc[0]) ** 0.1
    per_euro.rename("EURTWD").to_csv(tmp_path / "rates.csv")
    (tmp_path / "held.csv").write_text("Ticker,Amount (EUR),Currency\nKO,9000,TWD\nJPM,1000,EUR\n")
    flags = ["--positions", str(tmp_path / "held.csv"), "--rates", str(tmp_path / "rates.csv")]
    flags += ["--base", "eur", "--fill-history", "--out", str(out := tmp_path / "out"), *QUICK]
    assert main(["backtest", str(tmp_path / "px.csv"), *flags]) == 0
    assert "10,000 EUR gross" in capsys.readouterr().out
    book = json.loads((out / "portfolio-results.json").read_text(encoding="utf-8"))["portfolio"]
    assert (book["base"], book["filled"]) == ("EUR", {"JPM": len(prices[:"2021"])})
    direct = 9000 * (prices["KO"] / per_euro).pct_change() + 1000 * prices["JPM"].pct_change()
    tested = pd.read_csv(out / "portfolio-forecasts.csv").select_dtypes("number")
    assert tested.iloc[-100:, 0].to_list() == pytest.approx(direct[-100:].to_list())
    assert pd.read_csv(out / "summary.csv").at[0, "base"] == "EUR"
    report = (out / "portfolio-report.html").read_text(encoding="utf-8")
    assert "Losses in EUR" in report and "not out of sample" in report
    assert main(["backtest", "--base", "EUR"]) == 2 and "--positions" in capsys.readouterr().err
