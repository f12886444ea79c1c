"""The stress test on the command line, on its page and in the report."""

import json

import numpy as np
import pytest

import dar_core as dc
from dar_app.output.csv_files import forecasts_template_csv
from dar_app.output.report import report_html
from tests.app.test_dashboard import checked, start, text, upload, visit
from tests.fake_yahoo import Listing

PERIOD = "--from", "2019-01-02", "--to", "2020-12-31"
BOOK = "--positions", "held.csv", "--sample", "stocks", *PERIOD
HELD = {"KO": 600_000, "XOM": -200_000}
COVID = "2020-02-19", "2020-03-23"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "held.csv").write_text("Ticker,Amount\nKO,600000\nXOM,-200000\n")


@pytest.fixture(scope="module")
def book():
    return dc.portfolio(dc.sample_prices()["2019":"2020"], HELD)


def printed(command, *flags):
    status, out, err = command("stress", *flags, "--json")
    assert status == 0, err
    return json.loads(out)


def test_the_command_gives_the_librarys_figures(command, book, tmp_path):
    (tmp_path / "shocks.txt").write_text("Tech:\nAAPL -30%\nKO -1%\n")
    asked = "--shock", "S&P 500 -20%", "--shocks", "shocks.txt", "--replay", "2019-05-01", "2019-06-03"
    found = printed(command, *BOOK, *asked)
    episodes = {row["name"]: row for row in found["episodes"]}
    assert found["worst"] == "Covid" and episodes["Lehman"]["pnl"] is None
    assert episodes["Covid"]["by_position"] == pytest.approx(book.replay(*COVID).to_dict())
    assert episodes["Your dates"]["pnl"] == pytest.approx(book.replay(*asked[-2:]).sum())
    assert {row["name"]: row["pnl"] for row in found["shocks"]} == pytest.approx(
        {
            "S&P 500 -20%": book.shock({"^GSPC": -0.2}).sum(),
            "Tech": book.shock("AAPL -30%, KO -1%").sum(),
        }
    )
    assert found["stressed"]["quantile"] == book.stressed()["quantile"] < found["today"]["quantile"] < 0
    out = command("stress", *BOOK, *asked)[1]
    assert f"a loss of {-book.replay(*COVID).sum():,.0f}" in out and "not reached" in out


def test_the_command_gives_each_loss_after_the_trades(command, book, tmp_path):
    (tmp_path / "trades.csv").write_text("Ticker,Amount\nKO,-300000\n")
    flags = *BOOK, "--trades", "trades.csv", "--shock", "KO -10%", "--still"
    found, after = printed(command, *flags)["after"], book.after({"KO": -300_000}).replay(*COVID).sum()
    assert found["trades"] == {"KO": -300_000} and found["episodes"][7]["pnl"] == pytest.approx(after)
    assert "after the trades a loss of 30,000" in command("stress", *flags)[1]


def test_a_single_position_is_replayed_on_its_own_side(command):
    for flags, size in ((), 1), (("--position", "-1000"), -1000):
        found = printed(command, *PERIOD, *flags, "--shock", "S&P 500 down 20%")
        assert found["episodes"][7]["pnl"] == pytest.approx(-0.3392 * size, rel=1e-3)
        assert found["shocks"][0]["pnl"] == pytest.approx(-0.2 * size)
        days = size * np.expm1(dc.sample_returns(start="2019-01-02", end="2020-12-31").returns)
        assert found["stressed"]["quantile"] == pytest.approx(days.nsmallest(3).iloc[-1])


def test_a_shocked_series_that_is_not_held_is_read_from_the_file(command, tmp_path):
    table = dc.sample_prices()["2019":"2020"][["KO", "XOM"]]
    table.assign(DGS10=5 * np.log(table["KO"] / table["KO"].mean())).to_csv(tmp_path / "prices.csv")
    found = printed(
        command, "prices.csv", "--positions", "held.csv", "--shock", "ten-year yield -50 bp"
    )
    assert found["shocks"][0]["by_position"]["KO"] == pytest.approx(600_000 * np.expm1(-0.1))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--shock", "KO falls a lot"], "not understood"),
        (["--shock", "ten-year yield +100 bp"], "^TNX"),
        (["--shock", "AAPL -5%", "--still"], "nothing moves"),
        (["--still"], "--shock"),
        (["--shocks", "none.txt"], "none.txt"),
        (["--replay", *COVID[::-1]], "earlier first"),
    ],
)
def test_bad_input_gets_its_cause(command, flags, cause):
    status, _, err = command("stress", *BOOK, *flags)
    assert status == 2 and cause in err


@pytest.mark.parametrize(("kind", "cause"), [("pnl", "what is held today"), ("levels", "Duration")])
def test_amounts_have_a_stressed_var_and_a_reason_for_no_replay(command, sp500, kind, cause):
    (1000 * sp500[:400]).rename("Value").to_csv("series.csv")
    found = printed(command, "series.csv", "--kind", kind)
    assert cause in found["problem"] and not found["episodes"] and found["stressed"]["quantile"] < -5
    assert command("stress", "series.csv", "--kind", kind, "--shock", "S&P -5%")[0] == 2


def test_a_batch_goes_on_past_a_shock_that_has_no_prices(command, tmp_path):
    dc.sample_prices()["2019":"2020"][["KO", "XOM"]].to_csv("prices.csv")
    flags = "--refit-every", "200", "--shock", "KO -10%", "--shock", "oil +5%", "--out", "out"
    assert command("backtest", "prices.csv", *flags, "--jobs", "2")[0] == 0
    (path,) = (tmp_path / "out").glob("KO*results.json")
    shocks = json.loads(path.read_text())["stress"]["shocks"]
    assert shocks[0]["pnl"] == pytest.approx(-0.1) and "no prices" in shocks[1]["problem"]


def test_the_report_has_the_losses_before_and_after_a_trade(book):
    spec = dc.Spec(
        dc.FromPositions(HELD, "sample"),
        since="2019",
        until="2020",
        refit_every=200,
        shocks="<b>: KO -10%",
        trades={"KO": -300_000},
    )
    assert dc.Spec.from_json(spec.to_json()) == spec
    html, after = report_html(dc.run(spec)), book.after({"KO": -300_000})
    for one in book, after:
        assert f"<td>{-one.replay(*COVID).sum():,.0f}</td>".replace("-", "−") in html
        assert f"of {abs(one.shock({'KO': -0.1}).sum()):,.0f}" in html
        assert f"<td>{-one.stressed()['quantile']:,.0f}</td>" in html
    assert "“&lt;b&gt;”" in html


def test_the_page_keeps_its_choices_in_the_link(book):
    held = {"source": "Portfolio", "prices": "Sample", "held": ["KO:600000", "XOM:-200000"]}
    app = visit(start(**held, refit="200", to="2020-12-31", **{"from": "2019-01-02"}), "stress")
    assert "The worst episode is Covid" in text(app)
    checked(app.text_area[0].set_value("KO -10%\nnonsense").run())
    assert f"a loss of {-book.shock({'KO': -0.1}).sum():,.0f}" in text(app)
    assert "not understood" in app.error[0].value
    assert "a loss of 60,000" in text(checked(app.toggle(key="still").set_value(True).run()))
    assert app.query_params["shock"] == ["KO -10%", "nonsense"]


@pytest.mark.parametrize(
    ("source", "example"),
    [
        ({"source": "Sample"}, "S&P 500 -20%"),
        (
            {"source": "Portfolio", "prices": "Sample", "held": ["KO:5", "XOM:-9"]},
            "S&P 500 -20%, XOM -30%",
        ),
    ],
)
def test_the_pages_example_can_be_tried_on_the_sample(source, example):
    app = visit(start(**source, refit="500", **{"from": "2019-01-02"}), "stress")
    assert app.text_area[0].placeholder == example
    assert not checked(app.text_area[0].set_value(example).run()).error
    assert "The shocked series explain" in text(app)


def test_the_page_says_why_undated_data_and_a_desk_cannot_be_replayed(sp500):
    app = visit(upload("return\n" + "\n".join(map(str, sp500[:400]))), "stress")
    assert "no dates" in app.info[0].value
    app = start(source="Desk VaR")
    app.file_uploader[0].set_value(("desk.csv", forecasts_template_csv().encode(), "text/csv")).run()
    assert "what is held today" in visit(app, "stress").info[0].value


def test_yahoo_is_asked_for_a_shocked_series_that_is_not_held(command, yahoo):
    closes = dc.sample_prices()["2019":"2020"]["KO"]
    yahoo.listings["KO"] = Listing(closes)
    yahoo.listings["^TNX"] = Listing(3 + 5 * np.log(closes / closes.mean()))
    flags = "--ticker", "KO", *PERIOD, "--shock", "ten-year yield -50 bp", "--shock", "KO -5%"
    made = [shock["pnl"] for shock in printed(command, *flags)["shocks"]]
    assert made == pytest.approx([np.expm1(-0.1), -0.05], rel=1e-3)
