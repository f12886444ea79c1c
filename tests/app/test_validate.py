import json

import numpy as np
import pandas as pd
import pytest

from dar_app.cli.main import main

PNL = (1e4 * np.random.default_rng(0).standard_normal(600)).round()


@pytest.fixture
def desk(tmp_path):
    def write(columns):
        path = tmp_path / "desk.csv"
        pd.DataFrame(columns, pd.bdate_range("2020-01-01", periods=600, name="Date")).to_csv(path)
        return str(path)

    return write


def test_questions_name_their_flags_and_the_answers_give_a_report(desk, tmp_path, capsys):
    path = desk({"Loss": -PNL, "VaR": 20_000})
    assert main(["validate", path]) == 2
    assert "--var" in capsys.readouterr().err
    assert main(["validate", path, "--var", "99"]) == 2
    assert "--losses" in capsys.readouterr().err
    flags = ["--var", "VaR=99", "--losses", "--rules", "--json", "--out", str(tmp_path / "out")]
    assert main(["validate", path, *flags]) == 0
    assert json.loads(capsys.readouterr().out)["tests"][0]["exceptions"] == (PNL < -20_000).sum()
    assert "Missing days" in (tmp_path / "out" / "desk-report.html").read_text(encoding="utf-8")


def test_the_template_is_read_without_a_question_or_a_warning(tmp_path, capsys):
    assert main(["validate", "--template"]) == 0
    (tmp_path / "desk.csv").write_text(capsys.readouterr().out)
    assert main(["validate", str(tmp_path / "desk.csv")]) == 0
    printed = capsys.readouterr()
    assert "no ES at this level" in printed.out and "Warning" not in printed.err


def test_the_ranking_scores_all_on_the_same_days(desk, tmp_path, capsys):
    path, out = desk({"P&L": PNL, "EWMA VaR99": 23_000, "=Wide VaR99": 90_000}), tmp_path / "out"
    assert main(["validate", path, "--compare", "ewma", "--json", "--out", str(out), "--reports"]) == 0
    results = json.loads(capsys.readouterr().out)
    rows = {row["model"]: row for row in results["rankings"][0]["models"]}
    assert len(results["models"]) == 2 and set(rows) == {"EWMA", "EWMA (ours)", "=Wide"}
    assert {row["days"] for row in rows.values()} == {350}
    assert rows["=Wide"]["quantile_loss"] == pytest.approx(0.01 * (PNL[250:] + 90_000).mean())
    assert pd.read_csv(out / "ranking.csv")["model"].iloc[-1] == "'=Wide"
    assert (out / "Wide-report.html").exists()


def test_a_ranking_at_a_level_that_the_file_lacks_is_refused(desk, capsys):
    path = desk({"P&L": PNL, "VaR99": 23_000})
    assert main(["validate", path, "--compare", "ewma", "--level", "5%"]) == 2
    assert "no forecasts at 5%" in capsys.readouterr().err
