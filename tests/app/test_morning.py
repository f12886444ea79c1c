"""What an analyst reads first, and the settings that change it."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_app.charts.spans import recent_span, spans_of
from dar_app.output.csv_files import forecasts_template_csv
from dar_core.runs import runner
from tests.app.test_dashboard import checked, start, text, upload, visit

EARLY = {"source": "Sample", "to": "2008-10-15"}


def click(app, label):
    return checked(next(button for button in app.button if button.label == label).click().run())


@pytest.mark.parametrize(
    ("days", "names", "first"),
    [
        (pd.bdate_range("2007", "2023"), ["3M", "1Y", "5Y", "All"], "1Y"),
        (pd.date_range("2007", "2023", freq="W"), ["1Y", "5Y", "All"], "5Y"),
        (pd.RangeIndex(700), ["Last 60", "Last 250", "All"], "Last 250"),
        (pd.bdate_range("2020", periods=40), ["All"], "All"),
    ],
)
def test_the_spans_fit_the_series(days, names, first):
    spans = spans_of(days)
    assert list(spans) == names and recent_span(days) == first
    assert all(rows.stop == len(days) for rows in spans.values()) and spans["All"].start == 0


def test_the_overview_gives_the_change_and_the_last_days_outcome(sp500):
    app, returns = start(**EARLY), sp500[: EARLY["to"]]
    today, yesterday = (dc.backtest(part).next_quantiles[0.01] for part in (returns, returns[:-1]))
    sign = "+" if today < yesterday else "−"
    assert app.metric[0].delta == f"{sign}{100 * abs(today - yesterday):.2f} points"
    assert f"2008-10-15, was an exception: a loss of {-returns.iloc[-1]:.2%}" in text(app)
    assert "was no exception" in text(start(source="Sample", to="2008-10-13"))


def test_a_short_calibrated_ten_day_position_is_the_same_on_every_page(sp500):
    app = start(**EARLY, position="-2000000", horizon="10", calibrate="true")
    run = dc.backtest(-sp500[: EARLY["to"]], horizon=10, calibrate=True)
    rise = -run.next_quantiles[0.01]
    assert app.metric[0].value == f"{rise:.2%}"
    assert f"**{2e6 * np.expm1(rise):,.0f}** on a short position of 2,000,000" in text(app)
    assert "square root of time" in text(app) and len(app.get("plotly_chart")) == 3
    for page in ("backtest", "compare"):
        shown = text(visit(app, page))
        assert "held short" in shown and "do not overlap" in shown and "Basel light" not in shown
        assert f"<td>{run.exceptions[0.01].sum()}<" in shown


def test_without_highs_and_lows_the_range_model_offers_the_extended_one():
    app = start(**EARLY, model="Range DAR")
    assert "needs each day's high and low" in text(app) and not app.metric
    assert click(app, "Use Pooled DAR").metric


def test_the_sidebar_says_which_dates_are_in_use():
    captions = " ".join(caption.value for caption in start(source="Sample").sidebar.caption)
    assert "2005-01-03 to 2022-12-28, with forecasts from 2007-01-03" in captions


def test_a_files_question_is_asked_on_the_page_and_then_moves_to_the_sidebar(sp500):
    app = upload(sp500[:400].to_frame("A").assign(B=sp500[400:800].to_numpy()).to_csv())
    assert app.main.selectbox[0].label == "Column"
    checked(app.main.selectbox(key="_option-column").set_value("B").run())
    assert app.metric and app.sidebar.selectbox(key="_option-column").value == "B"


def test_a_desks_file_is_recognised_and_tested_on_every_page(monkeypatch):
    app = upload(forecasts_template_csv(), "desk.csv")
    with monkeypatch.context() as patch:
        patch.setattr(runner, "backtest", None)
        assert [card.label for card in click(app, "Test the file's VaR").metric] == [
            "1% VaR",
            "2.5% VaR",
        ]
        assert "Frequency, LR POF" in text(visit(app, "backtest"))
    for page in ("data", "model", "compare"):
        assert visit(app, page).get("plotly_chart")
    assert "as given" in text(app) and "Extended DAR(1)" in text(app)
