import json

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_app.cli.main import main

QUICK = ["backtest", "--sample", "ranges", "--from", "2015", "--refit-every", "50"]


@pytest.fixture(scope="module")
def data():
    return dc.sample_returns(start="2015", ranges=True)


def test_the_new_settings_work_together_and_reach_every_file(data, tmp_path, capsys):
    flags = ["--model", "range", "--calibrate", "--horizon", "10", "--position", "-500000"]
    assert main([*QUICK, *flags, "--interval", "90%", "--rules", "--out", str(tmp_path)]) == 0
    run = dc.backtest(data.shorted(), dc.RangeDAR(), refit_every=50, calibrate=True, horizon=10)
    results = json.loads(next(tmp_path.glob("*results.json")).read_text())
    settings, first = results["settings"], results["next"][0]
    assert (settings["calibrate"], settings["horizon"], settings["short"]) == (True, 10, True)
    assert (
        first["quantile_low"] < first["quantile"] == run.next_quantiles[0.01] < first["quantile_high"]
    )
    assert first["var_amount"] == pytest.approx(500_000 * (np.exp(-first["quantile"]) - 1))
    assert len(pd.read_csv(next(tmp_path.glob("*forecasts.csv")))) == len(run.outcomes) == 50
    report = next(tmp_path.glob("*report.html")).read_text().split("</head>")[1]
    for text in (report, " ".join(capsys.readouterr().out.split())):
        for words in (
            "short position",
            "do not overlap",
            "square root of time",
            "90% interval",
            "calibrated",
        ):
            assert words in text
        assert "Basel" not in text


@pytest.mark.parametrize("flags", [["--calibrate"], ["--horizon", "5"], ["--position", "-1"]])
def test_a_resumed_book_notices_each_new_setting(data, tmp_path, capsys, flags):
    for name in "ab":
        data.prices.rename("Close").to_csv(tmp_path / f"{name}.csv")
    command = ["backtest", str(tmp_path / "?.csv"), "--model", "ewma", "--jobs", "1"]
    for more in ([], flags):
        assert main([*command, *more, "--out", str(tmp_path / "out")]) == 0
        assert "2 run, 0 already" in capsys.readouterr().err


def test_the_range_model_says_what_it_lacks(capsys):
    assert main(["backtest", "--model", "range"]) == 2
    assert "--model extended" in capsys.readouterr().err
