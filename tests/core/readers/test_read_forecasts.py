import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_app.output.csv_files import forecasts_csv
from dar_core.readers.forecasts.headers import read_heading
from dar_core.readers.series.reader import SeriesFile
from dar_core.runs.rivals import entrants
from dar_core.runs.runner import Runner
from dar_core.runs.subject import Subject

DAYS = pd.bdate_range("2020-01-01", periods=600, name="Date")
SD = 0.01 * np.exp(0.3 * np.sin(np.arange(600) / 40))
R, Q = SD * np.random.default_rng(0).standard_normal(600), -2.0 * SD
HITS, PRICES = R < Q, 100 * np.exp(R.cumsum())


def file(columns, dated=True, **how):
    return io.BytesIO(pd.DataFrame(columns, DAYS).to_csv(index=dated, **how).encode())


@pytest.mark.parametrize(
    ("header", "level", "model"),
    [
        *[(h, 0.01, "") for h in ("99", "0.99", "1%", "0.01", "VaR99", "VaR_1", "alpha(1%)", "X0.01")],
        *[(h, 0.01, "") for h in ("VaR 1d 99%", "VaR.99", "q01", "quantile_0.01", "VaR (99%)")],
        *[(h, 0.025, "") for h in ("VaR 97.5", "VaR_97_5", "VaR975", "VaR 97,5 %", "VaR_2.5")],
        ("VaR 99.9", 0.001, ""),
        ("Normal95", 0.05, "Normal"),
        ("HS250_VaR_99", 0.01, "HS250"),
        ("GARCH(1,1) VaR", None, "GARCH(1,1)"),
        ("VaR 1-day", None, ""),
        ("HS_va_r_99", 0.01, "HS"),
        ("VaR 80", 0.2, ""),
        ("VaR (USD, 99%)", 0.01, ""),
        ("Desk 1 VaR", None, "Desk 1"),
        ("EWMA(0.94) VaR", None, "EWMA(0.94)"),
        ("VaR 99 HS90", 0.01, "HS90"),
    ],
)
def test_headers(header, level, model):
    assert read_heading(header)[1:3] == (level, model)


@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize(
    "columns",
    [
        {"Return": R, "VaR 99": Q},
        {"Return": 100 * R, "VaR 99": -Q},
        {"Return": R, "VaR 99": -100 * Q, "ES 99": -120 * Q},
        {"VaR99": -1e6 * Q, "P&L": 1e6 * R, "Breach": HITS.astype(int)},
        {"Loss": -1e6 * R, "VaR99": -1e6 * Q, "Breach": HITS.astype(int)},
        {"Mu": R[::-1] / 50, "Sigma": SD, "alpha(1%)": Q, "realized": R},
        {"y": R, "0.01": Q},
        {"ret": R, "q99": -0.5 * Q, "q01": Q},
        {"PnL": R, "VaR": -Q, "Confidence": 0.99, "VaR limit": 0.05},
        {"Loss": np.maximum(-R, 0), "VaR99": -Q},
        {"Close": 5000 * np.exp(R.cumsum()), "VaR 99": -Q},
        {"Value": 1e6 + 1e4 * R.cumsum(), "VaR 99": -1e4 * Q},
    ],
    ids=lambda columns: ",".join(columns),
)
def test_every_convention_gives_the_same_exceptions(columns, dated):
    (own,) = dc.read_forecasts(file(columns, dated))
    assert len(own.outcomes) >= 599
    assert own.exceptions[0.01].tolist() == HITS[-len(own.outcomes) :].tolist()


@pytest.mark.parametrize(
    ("columns", "option", "answer"),
    [
        ({"PnL": R, "VaR": Q}, "var", {"VaR": 99}),
        ({"IBM": R, "HS": Q, "RM": Q}, "var", 0.01),
        ({"PnL": R, "VaR1": Q, "VaR2": Q}, "var", "1%"),
        ({"Actual P&L": R, "Hypothetical P&L": -R, "VaR99": Q}, "outcome", "Actual P&L"),
        ({"Pérdida": -R, "VaR99": -Q}, "losses", True),
        ({"PnL": R, "VaR_1": Q, "VaR_10": 3 * Q}, "var", {"VaR_1": 99}),
        ({"Cum PnL": np.r_[0, R[1:].cumsum()], "VaR99": Q}, "kind", "levels"),
    ],
)
def test_a_guess_is_asked(columns, option, answer):
    with pytest.raises(dc.ChoiceNeeded) as asked:
        dc.read_forecasts(file(columns))
    assert asked.value.option == option
    for own in dc.read_forecasts(file(columns), **{option: answer}):
        assert own.exceptions[0.01].tolist()[-599:] == HITS.tolist()[1:]


def test_models_blanks_and_missing_days():
    late = np.where((np.arange(600) < 250) | (np.arange(600) == 300), np.nan, Q)
    columns = {
        "Rendite": R,
        "HS VaR 99": late,
        "HS VaR 95": 0.7 * late,
        "t VaR 99": Q,
        "t ES 99": 1.2 * Q,
    }
    first, second = dc.read_forecasts(file(columns, sep=";", decimal=","))
    assert (first.name, first.levels, len(first.outcomes)) == ("HS", (0.01, 0.05), 349)
    assert list(first.missing) == [DAYS[300]]
    np.testing.assert_allclose(second.shortfalls[0.01], 1.2 * Q)


def test_a_long_file_gives_a_record_for_each_desk():
    parts = [
        pd.DataFrame({"Desk": d, "PnL": s * R, "VaR99": Q}, DAYS) for d, s in (("FX", 1), ("Rates", -1))
    ]
    found = dc.read_forecasts(io.BytesIO(pd.concat(parts).sort_index().to_csv().encode()))
    assert {own.name: own.exceptions[0.01].sum() for own in found} == {
        "FX": HITS.sum(),
        "Rates": (-R < Q).sum(),
    }


@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize(
    "settings", [{}, {"calibrate": True}, {"horizon": 5}, {"levels": (0.001, 0.2, 0.5)}], ids=str
)
def test_our_own_file_comes_back(dated, settings):
    run = dc.backtest(pd.Series(R, DAYS) if dated else R, dc.EWMA(), **settings)
    (own,) = dc.read_forecasts(io.BytesIO(forecasts_csv(run).encode()))
    assert (list(own.outcomes.index), own.horizon) == (list(run.outcomes.index), run.horizon)
    np.testing.assert_array_equal(own.shortfalls, run.shortfalls)
    pd.testing.assert_frame_equal(own.tests(), run.tests())
    assert own.verdict().p_value == run.verdict().p_value and not own.warnings


@pytest.mark.parametrize("kind", ["pnl", "levels"])
def test_our_own_file_of_a_short_in_amounts_comes_back(kind):
    data = dc.read_returns(file({"x": R if kind == "pnl" else R.cumsum()}), kind=kind)
    run = dc.backtest(data.shorted(), dc.EWMA())
    ((data, own, _),) = dc.ForecastFile(io.BytesIO(forecasts_csv(run).encode())).read()
    assert data.in_amounts
    pd.testing.assert_frame_equal(own.tests(), run.tests())


def test_a_released_file_gives_its_released_results():
    folder = Path(__file__).parents[2] / "compatibility" / "released" / "book"
    (own,) = dc.read_forecasts(folder / "Alpha-prices-forecasts.csv")
    known = pd.DataFrame(json.loads((folder / "Alpha-prices-results.json").read_text())["tests"])
    fields = ["exceptions", "lr_pof", "lr_cc"]
    np.testing.assert_allclose(own.tests()[fields], known[fields])


@pytest.mark.parametrize(
    ("columns", "holds"),
    [
        ({"Dernier": PRICES, "Var. %": 100 * R}, False),
        ({"VAR": PRICES, "ES": PRICES / 2, "IBM": PRICES[::-1]}, False),
        ({"Return": R, "var": SD**2}, False),
        ({"Close": PRICES}, False),
        ({"IBM": R, "HS": Q}, True),
        ({"Close": PRICES, "VaR": -Q}, True),
    ],
)
def test_a_file_of_forecasts_is_told_from_other_files(columns, holds):
    assert dc.ForecastFile(file(columns)).holds_forecasts() == holds
    assert dc.ForecastFile(SeriesFile(file(columns))).holds_forecasts() == holds


def test_a_question_names_its_columns_and_the_file_stays_open():
    opened = dc.ForecastFile(file({"PnL": R, "HS VaR 95": 0.7 * Q, "GARCH VaR": Q}))
    with pytest.raises(dc.ChoiceNeeded) as asked:
        opened.read()
    assert (asked.value.option, asked.value.columns) == ("var", ("GARCH VaR",))
    assert opened.var_columns() == {"HS VaR 95": 0.05, "GARCH VaR": None}
    assert opened.outcome_columns() == ["PnL"] and len(opened.preview()) == 8
    found = opened.read(var=asked.value.choices[0])
    assert [record.forecasts.levels for record in found] == [(0.05,), (0.01,)]


def test_desks_side_by_side_are_each_tested_on_their_own_outcome():
    columns = {"FX PnL": R, "Rates PnL": -R, "Rates VaR99": Q, "FX VaR99": Q}
    found = {own.name: own.exceptions[0.01].sum() for own in dc.read_forecasts(file(columns))}
    assert found == {"FX": HITS.sum(), "Rates": (-R < Q).sum()}
    assert [own.name for own in dc.read_forecasts(file(columns), "FX PnL")] == ["FX"]


def test_long_files_of_levels_and_of_measures():
    parts = [
        pd.DataFrame({"model": model, "alpha": level, "ret": R, "VaR": scale * Q}, DAYS)
        for model in ("HS", "GARCH")
        for level, scale in ((0.01, 1), (0.05, 0.7))
    ]
    first, second = dc.read_forecasts(io.BytesIO(pd.concat(parts).to_csv().encode()))
    assert (first.name, second.name) == ("HS", "GARCH")
    np.testing.assert_allclose(second.quantiles[[0.01, 0.05]], np.c_[Q, 0.7 * Q])
    tidy = pd.DataFrame({"PnL": R, "VaR99": -Q}, DAYS).reset_index().melt("Date")
    (own,) = dc.read_forecasts(io.BytesIO(tidy.to_csv(index=False).encode()))
    assert own.exceptions[0.01].tolist() == HITS.tolist()


def test_a_level_in_the_title_and_rows_newest_first():
    rows = pd.DataFrame({"PnL": R, "VaR": Q}, DAYS)[::-1].to_csv()
    (own,) = dc.read_forecasts(io.BytesIO(f"Backtest\nConfidence level:,97.5%\n\n{rows}".encode()))
    assert own.exceptions[0.025].tolist() == HITS.tolist() and "newest first" in own.reading


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"PnL": R, "VaR99": Q, "ES97.5": Q}, "needs the VaR of its own level"),
        ({"PnL": R, "VaR99 10d": 3 * Q}, "for 10 days"),
        ({"PnL": R, "VaR99": np.r_[Q[:598], 0, 1e-4]}, "opposite sign on 2 days"),
        ({"Actual": R, "VaR99": -Q}, "does not tell the outcome's sign"),
        ({"PnL": R, "VaR99": Q, "Breach": np.roll(HITS, 1).astype(int)}, "own flags"),
        (
            {"PnL": R, "VaR99": np.r_[Q[:590], [np.nan] * 10]},
            "10 days without an outcome or a forecast",
        ),
        ({"PnL": 1e6 * R, "VaR99 ($)": 1e6 * Q, "VaR99 (%)": 100 * Q}, "cannot be tested"),
    ],
)
def test_what_is_doubtful_is_a_warning(columns, words):
    (own,) = dc.read_forecasts(file(columns))
    assert [words in text for text in own.warnings] == [True]


@pytest.mark.parametrize("dated", [True, False])
def test_our_models_are_fitted_on_all_outcomes_and_forecast_the_desks_days(dated):
    gapped, late = R.copy(), np.where(np.arange(600) < 300, np.nan, Q)
    gapped[[10, 400]] = np.nan
    (record,) = dc.ForecastFile(file({"Return": gapped, "VaR99": late, "n": 7}, dated)).read()
    runner = Runner(dc.Spec(rivals=["ewma"]), Subject(record.data, records=(record,)))
    run = entrants(runner, 0.01).runs["ewma"]
    assert len(record.data.returns) == 598 and len(record.forecasts.missing) == 1
    pd.testing.assert_series_equal(run.outcomes, record.forecasts.outcomes, check_names=False)
    assert dc.compare({"Ours": run, "Desk": record.forecasts})["days"].tolist() == [299, 299]


def test_other_peoples_files(real_data):
    folder = real_data / "forecasts"
    for name, known in json.loads((folder / "expected.json").read_text()).items():
        rows = known["forecasts"]
        for var in ({row["column"]: row["level"] for row in rows}, 0.01):
            found = dc.read_forecasts(folder / name, var=var, losses=known.get("losses"))
            tests = pd.concat([own.tests() for own in found])
            for ours, theirs in {
                "observations": "days",
                "exceptions": "exceptions",
                "lr_pof": "lr_pof",
                "lr_cci": "lr_cci",
            }.items():
                np.testing.assert_allclose(tests[ours], [row[theirs] for row in rows], atol=1e-6)
