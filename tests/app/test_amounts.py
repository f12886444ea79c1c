"""Money and rates are shown in their own units, never as percent."""

import json

import pandas as pd
import pytest

import dar_core as dc
from tests.app.test_dashboard import checked, text, upload, visit


@pytest.fixture(params=["pnl", "levels"])
def case(request, sp500, tmp_path):
    """A file, its kind, and the next 1% VaR as it should be written."""
    path, returns = tmp_path / "desk.csv", sp500[:700]
    if request.param == "pnl":
        values = (2e6 * returns).round(2).rename("PnL")
        var = f"{-dc.backtest(values).next_quantiles[0.01]:,.0f}"
    else:
        values = (0.2 + 5 * returns.cumsum()).round(3).rename("Yield")
        var = f"{-dc.backtest(values.diff().dropna()).next_quantiles[0.01]:.4f}"
    values.to_csv(path)
    return path, request.param, var


def test_the_terminal_and_the_files(command, case, tmp_path):
    path, kind, var = case
    status, out, _ = command("backtest", path, "--kind", kind, "--out", tmp_path / "out")
    line = next(line for line in out.splitlines() if line.startswith("Next day's VaR"))
    assert status == 0 and var in line and "%" not in line
    report = (tmp_path / "out" / "desk-report.html").read_text(encoding="utf-8").split("<body>")[1]
    assert f"<td>{var}</td>" in report and ".2~%" not in report and "own units" in report
    assert json.loads((tmp_path / "out" / "desk-results.json").read_text())["data"]["in_amounts"]
    assert "return" not in pd.read_csv(tmp_path / "out" / "desk-forecasts.csv")
    assert pd.read_csv(tmp_path / "out" / "summary.csv")["units"][0] == "amount"


def test_every_page(case):
    path, kind, var = case
    app = upload(path.read_bytes())
    checked(app.selectbox(key="_option-kind").set_value(kind).run())
    assert app.metric[0].value == var and "position of" not in text(app)
    for page in ("overview", "data", "model", "backtest", "compare"):
        charts = visit(app, page).get("plotly_chart")
        assert charts and not any("~%" in chart.proto.spec for chart in charts)


@pytest.mark.parametrize("side", ["Long", "Short"])
def test_a_rise_in_a_yield_is_called_a_rise_on_either_side(sp500, side):
    yields = (3 + 5 * sp500[:400].cumsum()).round(2).rename("Yield")
    yields.iloc[-1] = yields.iloc[-2] + 0.5
    app = checked(upload(yields.to_csv()).selectbox(key="side").set_value(side).run())
    assert "a rise of 0.5" in text(app) and ("was an exception" in text(app)) == (side == "Short")
