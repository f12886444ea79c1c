"""Many series from the command line."""

import csv
import json
import subprocess
import sys
import time

import pandas as pd
import pytest

import dar_core as dc
from benchmarks.harness import dask_cluster
from dar_app.batch import task
from dar_app.batch.folder import Folder
from dar_core.runtime import cluster

DAR_RISK = [sys.executable, "-m", "dar_app.cli.main"]


@pytest.fixture
def wide(tmp_path, sp500):
    def write(count, days=400, name="book.csv"):
        columns = {f"S{i}": sp500.to_numpy()[100 * i : 100 * i + days] for i in range(count)}
        pd.DataFrame(columns, sp500.index[:days].rename("Date")).to_csv(tmp_path / name)
        return tmp_path / name

    return write


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def assert_alike(folder, other):
    """To rounding: workers that compile the kernels at the same time may add up in another order."""
    assert contents(folder).keys() == contents(other).keys()
    for file in folder.glob("*.csv"):
        pd.testing.assert_frame_equal(pd.read_csv(file), pd.read_csv(other / file.name), rtol=1e-7)


def wait_for_results(folder, process, count=2):
    deadline = time.monotonic() + 300
    while len(list(folder.glob("*-results.json"))) < count:
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.01)


def test_a_bad_series_is_reported_and_the_rest_go_on(command, wide, tmp_path):
    book, out = wide(3), tmp_path / "out"
    (tmp_path / "short.csv").write_text("return\n" + "0.01\n-0.02\n" * 10)
    status, text, err = command(
        "backtest", tmp_path / "short.csv", book, "missing.csv", "--out", out, "--jobs", 1
    )
    summary = pd.read_csv(out / "summary.csv")
    assert status == 1 and "missing.csv" in err and "S2, book.csv" in text
    assert summary["status"].tolist() == ["failed", "ok", "ok", "ok", "failed"]
    alone = dc.backtest(dc.read_returns(book, "S1").returns)
    assert summary["var_0.01"][2] == pytest.approx(-alone.next_quantiles[0.01], rel=1e-12)
    forecasts = pd.read_csv(out / f"{summary['files'][2]}-forecasts.csv")
    assert forecasts["quantile_0.05"].to_numpy() == pytest.approx(alone.quantiles[0.05].to_numpy())
    assert command("backtest", "a.csv", "b.csv", "--jobs", 1)[0] == 2


def test_an_unforeseen_error_costs_one_series(command, wide, monkeypatch):
    real, errors = task.outcome_of, [ZeroDivisionError()]

    def once(*arguments):
        if errors:
            raise errors.pop()
        return real(*arguments)

    monkeypatch.setattr(task, "outcome_of", once)
    rows = json.loads(command("backtest", wide(2), "--json", "--jobs", 1)[1])["series"]
    assert [row["status"] for row in rows] == ["failed", "ok"]


def test_only_what_changed_is_run_again(command, wide, tmp_path):
    book, out = wide(3), tmp_path / "out"

    def tally(*flags):
        return command("backtest", book, "--out", out, "--jobs", 1, *flags)[2].splitlines()[-1]

    assert "3 run, 0 already" in tally()
    before = contents(out)
    assert "0 run, 3 already" in tally() and contents(out) == before
    (out / "S0-book-forecasts.csv").write_text("cut short")
    (out / "S1-book-results.json").write_text("[]")
    assert "2 run, 1 already" in tally() and contents(out) == before
    table = pd.read_csv(book, dtype=str)
    table.loc[5, "S2"] = "0.001"
    table.to_csv(book, index=False)
    assert "1 run, 2 already" in tally()
    for flags in (
        "--reports",
        "--size 0.1",
        "--window 150",
        "--model ewma",
        "--order 2",
        "--start 250",
    ):
        assert "3 run, 0 already" in tally(*flags.split())
        assert (out / "S0-book-report.html").exists() == (flags == "--reports")


def test_names_neither_collide_nor_become_formulas(command, wide, tmp_path):
    book, out = wide(4), tmp_path / "out"
    names = ["=SUM(A1)", "+sum(a1)", "../../x;=1", "@cmd"]
    pd.read_csv(book, index_col=0).set_axis(names, axis=1).to_csv(book)
    assert command("backtest", book, "--out", out, "--jobs", 1)[0] == 0
    assert len({file.name.casefold() for file in out.glob("*-forecasts.csv")}) == 4
    for separator in ",;":
        rows = csv.reader(
            (out / "summary.csv").read_text(encoding="utf-8").splitlines(), delimiter=separator
        )
        assert not any(cell.startswith(("=", "+", "@")) for row in rows for cell in row)


def test_an_input_is_never_overwritten(command, wide, tmp_path):
    book = wide(2, name="summary.csv")
    status, _, err = command("backtest", book, "--out", tmp_path)
    assert status == 2 and "another folder" in err and book.exists()


def test_a_killed_run_resumes_to_the_same_files(command, wide, tmp_path):
    book, out = wide(12, 1500), tmp_path / "out"
    with subprocess.Popen([*DAR_RISK, "backtest", book, "--out", out, "--jobs", "2"]) as process:
        wait_for_results(out, process)
        process.kill()
    finished = {file: file.stat().st_mtime_ns for file in out.glob("*-results.json")}
    assert len(finished) < 12 and not (out / "summary.csv").exists()
    assert (
        f"{len(finished)} already finished" in command("backtest", book, "--out", out, "--jobs", 1)[2]
    )
    assert all(file.stat().st_mtime_ns == written for file, written in finished.items())
    command("backtest", book, "--out", tmp_path / "whole", "--jobs", 1)
    assert_alike(out, tmp_path / "whole")


def test_dask_gives_the_same_results_though_a_worker_is_killed(command, wide, tmp_path):
    book, out = wide(12, 1500), tmp_path / "out"
    command("backtest", book, "--out", tmp_path / "local", "--jobs", 1)
    study = ["study", "--tables", 1, "--laws", "t(5)", "--replications", 30]
    with dask_cluster(2) as (address, (_, worker, _)):
        with subprocess.Popen(
            [*DAR_RISK, "backtest", book, "--out", out, "--scheduler", address]
        ) as process:
            wait_for_results(out, process)
            worker.kill()
            assert len(list(out.glob("*-results.json"))) < 12
            assert process.wait(300) == 0
        assert_alike(out, tmp_path / "local")
        for job in (study, ["backtest", book, "--column", "S3"]):
            assert command(*job, "--scheduler", address)[:2] == (0, command(*job, "--jobs", 1)[1])


def test_a_scheduler_without_workers_or_gone_gets_one_line(command, monkeypatch):
    monkeypatch.setattr(cluster, "WORKER_SECONDS", 1)
    with dask_cluster(0) as (address, _):
        assert "has no workers" in command("backtest", "--scheduler", address)[2]
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    status, _, err = command("backtest", "--scheduler", address)
    assert (status, err.count("\n")) == (2, 1) and "No Dask scheduler answers" in err


def test_losing_the_scheduler_gets_one_line(wide, tmp_path):
    with dask_cluster(1) as (address, (scheduler, _)):
        run = [*DAR_RISK, "backtest", wide(12, 1500), "--out", tmp_path / "out", "--scheduler", address]
        with subprocess.Popen(run, stderr=subprocess.PIPE, text=True) as process:
            wait_for_results(tmp_path / "out", process, 1)
            scheduler.kill()
            err = process.communicate(timeout=300)[1]
    assert process.returncode == 2 and "was lost" in err and "Traceback" not in err


def test_files_of_one_name_are_told_apart_by_their_folders(command, wide, tmp_path):
    for folder in "ab":
        (tmp_path / folder).mkdir()
    files = wide(1, name="a/p.csv"), wide(1, name="b/p.csv")
    rows = json.loads(command("backtest", *files, "--json", "--jobs", 1)[1])["series"]
    assert [row["series"] for row in rows] == ["a/p.csv", "b/p.csv"]


def test_losing_the_last_worker_is_said_and_ends_the_run(command, wide, tmp_path, monkeypatch):
    run = "backtest", wide(8), "--model", "ewma", "--out", tmp_path / "out"
    with dask_cluster(1) as (address, (_, worker)):

        def save_and_kill(*arguments, save=Folder.save):
            save(*arguments)
            worker.kill()
            monkeypatch.setattr(cluster, "WORKER_SECONDS", 1)

        monkeypatch.setattr(Folder, "save", save_and_kill)
        status, _, err = command(*run, "--scheduler", address)
    assert status == 2 and "The last worker was lost" in err and "Every worker was lost" in err
    assert list((tmp_path / "out").glob("*-results.json"))
