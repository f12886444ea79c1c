"""``dar-risk daily``, and a fund's record in ``dar-risk validate``."""

import json
import os

import pandas as pd
import pytest

import dar_core as dc
from benchmarks.harness import dask_cluster
from dar_core.monitoring import example
from tests.workspaces import DAYS, PRICES, fund, workspace

LAST = f"{DAYS[-1]:%Y-%m-%d}"


def test_the_json_has_its_keys_and_nulls_on_a_first_day(command, tmp_path):
    workspace(tmp_path, fund(more='limits = [{ measure = "var", max = "50%" }]'))
    runs = [command("daily", tmp_path, "--date", day.date(), "--json") for day in DAYS[-2:]]
    first, second = (json.loads(out) for _, out, _ in runs)
    assert [status for status, _, _ in runs] == [0, 0] and second["date"] == LAST
    (was,), (now,) = first["funds"], second["funds"]
    assert [was[key] for key in ("pnl", "exception", "change")] == [None] * 3
    assert (now["name"], now["status"], now["coverage"], now["exception"]) == ("F", "ok", 1, False)
    assert sum(now["change"].values()) == pytest.approx(now["var"] - was["var"])
    (limit,) = now["limits"]
    assert (limit["measure"], limit["breached"]) == ("var", False)
    assert now["es"] > now["var"] == pytest.approx(limit["used"] * 300_000)
    assert (tmp_path / "reports" / f"{LAST}.html").exists()


@pytest.mark.parametrize(
    ("table", "status", "said"),
    [
        (fund(), 0, "Nothing needs attention"),
        (fund(more='limits = [{ measure = "es", max = 5 }]'), 3, "ES at 1% is over its limit"),
        (fund(positions="gone.csv"), 1, "Not run:"),
        (fund(more="limts = []"), 2, "fund “F”: There is no key “limts”"),
    ],
)
def test_the_status_tells_a_scheduler_what_happened(command, tmp_path, table, status, said):
    workspace(tmp_path, table)
    found = command("daily", tmp_path, "--date", LAST)
    assert found[0] == status and said in found[1] + found[2]


def test_a_breach_on_a_day_that_is_caught_up_is_not_passed_over(command, tmp_path):
    space = workspace(
        tmp_path, fund(more='limits = [{ measure = "var", max = 1e5 }]', positions="{date}.csv")
    )
    for day, amount in zip(DAYS[-3:], (1e5, 9e6, 1e5), strict=True):
        (tmp_path / f"{day:%Y-%m-%d}.csv").write_text(f"Ticker,Amount\nAAPL,{amount}\n")
    space.run(DAYS[-3])
    status, out, _ = command("daily", tmp_path, "--date", LAST, "--catch-up")
    assert status == 3 and f"{DAYS[-2]:%Y-%m-%d}, “F”: VaR at 1% is over its limit" in out
    assert "(earlier breach)" in (tmp_path / "reports" / f"{LAST}.html").read_text(encoding="utf-8")


def test_without_a_folder_it_is_the_users_own(command, tmp_path, monkeypatch):
    monkeypatch.delenv("DAR_RISK_WORKSPACE", raising=False)
    monkeypatch.setattr("platformdirs.user_data_dir", lambda name: str(tmp_path / name))
    status, _, err = command("daily")
    assert status == 2 and "--example" in err and not (tmp_path / "dar-risk").exists()
    workspace(tmp_path / "dar-risk")
    assert command("daily", "--date", LAST)[0] == 0


def test_the_app_names_the_workspace_to_its_pages(command, tmp_path, monkeypatch):
    monkeypatch.setenv("DAR_RISK_WORKSPACE", "")
    monkeypatch.setattr("streamlit.web.cli.main", lambda *_, **__: None)
    monkeypatch.setattr("dar_app.cli.app._warm_up", lambda: None)
    assert command("app", tmp_path)[0] == 0 and os.environ["DAR_RISK_WORKSPACE"] == str(tmp_path)


def test_the_example_works_and_never_takes_a_workspaces_place(command, tmp_path, monkeypatch):
    monkeypatch.setattr(example, "DAYS", 3)
    assert command("daily", "--example", tmp_path / "new")[0] == 0
    space = dc.Workspace(tmp_path / "new")
    assert [list(space.history(name)["status"]) for name in space.funds] == [["ok"] * 3] * 3
    assert command("daily", space.folder)[0] in (0, 3)
    status, _, err = command("daily", "--example", space.folder)
    assert status == 2 and "workspace already" in err


def test_a_comment_reaches_the_report_as_text(command, tmp_path):
    prices, text = PRICES.copy(), "<b>Apple</b> fell & =1+1"
    prices.loc[DAYS[-2] :, "AAPL"] *= 0.8
    space = workspace(tmp_path, fund("<i>F</i>"), prices=prices)
    sheet = space.run(LAST, since=DAYS[-30]).sheet.read_text()
    assert command("daily", tmp_path, "--comment", "<i>F</i>", DAYS[-2].date(), text)[0] == 0
    status, out, _ = command("validate", tmp_path, "--rules", "--json", "--out", tmp_path / "out")
    report = next((tmp_path / "out").glob("*report.html")).read_text(encoding="utf-8")
    assert status == 0 and "&lt;b&gt;Apple&lt;/b&gt; fell &amp; =1+1" in report and "UCITS" in report
    assert "<i>F" not in report + sheet and "after its outcome was known" in report
    (again,) = dc.read_forecasts(next((tmp_path / "out").glob("*forecasts.csv")))
    pd.testing.assert_frame_equal(again.tests(), space.forecasts("<i>F</i>").tests())
    assert json.loads(out)["verdict"]


def test_a_record_of_one_outcome_can_be_validated_and_of_none_says_so(command, tmp_path):
    space = workspace(tmp_path, fund("A"), fund("B"))
    space.run(DAYS[-2])
    assert "Use --fund" in command("validate", tmp_path)[2]
    assert "has an outcome yet" in command("validate", tmp_path, "--fund", "A")[2]
    space.run(LAST)
    assert command("validate", tmp_path, "--fund", "A", "--rules", "--out", tmp_path / "out")[0] == 0


def test_processes_and_a_dask_cluster_record_the_same_figures(command, tmp_path):
    def figures(name, *flags):
        workspace(
            tmp_path / name,
            fund("A", 'base = "EUR"', prices="sample"),
            fund("B"),
            fund("C", positions="x"),
        )
        status, out, _ = command(
            "daily", tmp_path / name, "--date", LAST, "--from", DAYS[-2].date(), "--json", *flags
        )
        return status, [
            (own["name"], own["var"], own["pnl"], own["change"]) for own in json.loads(out)["funds"]
        ]

    alone = figures("alone")
    assert figures("two", "--jobs", 2) == alone
    with dask_cluster(1) as (address, _):
        assert figures("dask", "--scheduler", address) == alone
