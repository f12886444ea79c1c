"""A desk's counts in the terminal, the JSON, the report and the output folder."""

import json
import os
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_app.output.json_files import as_json, backtest_results
from dar_app.output.report import report_html

DAYS = pd.bdate_range("2019-03-01", periods=600, name="Date")
PNL = (7e3 * np.random.default_rng(2).standard_normal(600).clip(-2)).round()


@pytest.fixture
def desk(tmp_path):
    table = pd.DataFrame({"Hypo": PNL, "Actual": PNL, "VaR 99": 16e3, "VaR 97.5": 15e3}, DAYS)
    table.loc[DAYS[[100, 500]], ["Hypo", "Actual"]] = -24e3
    table.loc[DAYS[400:460:5], "Actual"] = -20e3
    table.loc[DAYS[:300], "VaR 97.5"] = np.nan
    table.loc[DAYS[500], "Comment"] = "<b>Gilts</b> fell"
    table.to_csv(path := tmp_path / "desk.csv")
    return path


def words(html):
    return " ".join(re.sub(r"<[^>]*>", " ", re.sub(r"(?s)<(script|style).*?</\1>", "", html)).split())


def test_every_output_has_both_counts_and_each_levels_days(desk, command, tmp_path):
    flags = "validate", desk, "--outcome", "Hypo", "--rules"
    status, out, _ = command(*flags, "--out", tmp_path / "out")
    assert status == 0 and "13 on “Actual”, 1 on “Hypo”" in out
    assert re.search(r"Forecasts tested +600 +300", out)
    results = json.loads(command(*flags, "--json")[1])
    assert (results["rules"][0]["exceptions"], results["rules"][0]["other_exceptions"]) == (13, 1)
    assert [row["observations"] for row in results["tests"]] == [600, 300]
    report = words((tmp_path / "out" / "desk-report.html").read_text(encoding="utf-8"))
    assert "Actual Hypo Counted Limit Result FRTB desk 1% VaR 13 1 13 in 250 days" in report
    assert "tested on “Hypo”" in report and "Exceptions at 1%, on “Actual”" in report
    assert f"{DAYS[500]:%F} 24,000 16,000 1.50 &lt;b&gt;Gilts&lt;/b&gt; fell" in report


def test_the_rules_of_a_test_period_are_its_own(desk):
    source = dc.FromDesk(dc.FromFile(desk, "Hypo"))
    part = dc.run(dc.Spec(source, rules=True, test_to=DAYS[280]))
    results = json.loads(as_json(backtest_results(part.on_all_days(), part)))
    rule = results["sub_period"]["rules"][0]
    assert (rule["exceptions"], rule["first"], rule["last"]) == (1, f"{DAYS[31]:%F}", f"{DAYS[280]:%F}")
    assert results["rules"][0]["exceptions"] == 13
    report = words(report_html(part.on_all_days(), part))
    assert (
        f"Counted from {DAYS[31]:%F} to {DAYS[280]:%F}" in report
        and "FRTB desk 1% VaR 1 1 1 in 250" in report
    )
    assert dc.run(replace(part.spec, test_to=None)).rules["exceptions"].iloc[0] == 13


def test_a_failed_write_leaves_the_earlier_files(desk, command, tmp_path, monkeypatch):
    out = tmp_path / "out"
    assert command("validate", desk, "--outcome", "Hypo", "--out", out)[0] == 0
    before, room = {path: path.read_bytes() for path in out.iterdir()}, [1]

    def fill_up(_):
        if not room:
            raise OSError(28, "No space left on device")
        room.pop()

    monkeypatch.setattr(os, "fsync", fill_up)
    status, _, err = command("validate", desk, "--outcome", "Actual", "--out", out)
    assert status == 2 and "No space" in err
    assert {path: path.read_bytes() for path in out.iterdir()} == before


def test_no_stale_ranking_stays(desk, command, tmp_path):
    flags, ranking = (
        ("validate", desk, "--outcome", "Hypo", "--out", tmp_path),
        tmp_path / "ranking.csv",
    )
    assert command(*flags, "--compare", "ewma")[0] == 0 and ranking.exists()
    assert command(*flags)[0] == 0 and not ranking.exists()
    ranking.write_text("My own notes")
    assert command(*flags)[0] == 0 and ranking.read_text() == "My own notes"


def test_a_name_cannot_steer_the_terminal(command, tmp_path):
    rows = [
        {"Date": f"{day:%F}", "Model": name, "P&L": pnl, "VaR 99": var}
        for name, var in (("Red\x1b[31m\x07", 13e3), ("Wide", 40e3))
        for day, pnl in zip(DAYS, PNL, strict=True)
    ]
    (path := tmp_path / "desk.json").write_text(json.dumps(rows))
    status, out, err = command("validate", path, "--compare", "ewma")
    assert status == 0 and "[31m" in out and "the best of the file's 2" in " ".join(out.split())
    assert (out + err).replace("\n", "").isprintable()


def test_exceptions_without_a_loss_are_said_beside_the_verdict(command, tmp_path):
    rng = np.random.default_rng(0)
    returns = np.where(rng.random(600) < 0.3, 0.0, 0.01 + 0.002 * rng.standard_normal(600))
    returns[:300] = 0.01 + 0.002 * rng.standard_normal(300)
    pd.Series(returns, DAYS, name="Log return").to_csv(path := tmp_path / "thin.csv")
    flags = "--kind", "log", "--unit", "decimal", "--refit-every", 600, "--out", tmp_path / "out"
    status, out, _ = command("backtest", path, *flags)
    assert status == 0 and "without a loss" in " ".join(out.split("Is the count right?")[1].split())
    days = pd.read_csv(tmp_path / "out" / "thin-forecasts.csv")
    lossless = ((days["return"] >= 0) & (days["exception_0.05"] == 1)).sum()
    report = words((tmp_path / "out" / "thin-report.html").read_text(encoding="utf-8"))
    assert f"include {lossless} days without a loss" in report.split("Tests of size")[0]
