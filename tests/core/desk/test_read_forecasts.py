import io
import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_app.cli.main import main
from dar_app.output.csv_files import forecasts_csv, forecasts_template_csv
from dar_core.desk.headers import read_heading
from dar_core.desk.reader import ForecastFile

DAYS = pd.bdate_range("2020-01-01", periods=600, name="Date")
SD = 0.01 * np.exp(0.3 * np.sin(np.arange(600) / 40))
R, Q = SD * np.random.default_rng(0).standard_normal(600), -2.0 * SD
HITS = R < Q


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
    ],
)
def test_a_guess_is_asked(columns, option, answer):
    with pytest.raises(dc.ChoiceNeeded) as asked:
        dc.read_forecasts(file(columns))
    assert asked.value.option == option
    for own in dc.read_forecasts(file(columns), **{option: answer}):
        assert own.exceptions[0.01].tolist() == HITS.tolist()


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
def test_our_own_file_comes_back(dated):
    run = dc.backtest(pd.Series(R, DAYS) if dated else R, dc.EWMA())
    (own,) = dc.read_forecasts(io.BytesIO(forecasts_csv(run).encode()))
    assert list(own.outcomes.index) == list(run.outcomes.index)
    np.testing.assert_array_equal(own.shortfalls, run.shortfalls)
    assert not own.warnings


def test_prices_with_a_column_of_changes_are_not_forecasts():
    assert not ForecastFile(
        file({"Dernier": 100 * np.exp(R.cumsum()), "Var. %": 100 * R})
    ).holds_forecasts()
    assert ForecastFile(io.BytesIO(forecasts_template_csv().encode())).holds_forecasts()


def test_the_command(tmp_path, capsys):
    path = tmp_path / "desk.csv"
    path.write_bytes(file({"Loss": -1e6 * R, "VaR": -1e6 * Q}).getvalue())
    assert main(["validate", str(path)]) == 2
    assert "--var" in capsys.readouterr().err
    flags = ["--var", "VaR=99", "--losses", "--rules", "--json", "--out", str(tmp_path / "out")]
    assert main(["validate", str(path), *flags]) == 0
    assert json.loads(capsys.readouterr().out)["tests"][0]["exceptions"] == HITS.sum()
    assert "Missing days" in (tmp_path / "out" / "desk-report.html").read_text(encoding="utf-8")


@pytest.mark.skipif(not os.environ.get("DAR_RISK_REAL_DATA"), reason="needs the real data")
def test_other_peoples_files():
    folder = Path(os.environ["DAR_RISK_REAL_DATA"]) / "forecasts"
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
