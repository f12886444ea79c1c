"""The record stays whole, whatever happens to a run."""

import os
import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

import dar_core as dc
from dar_core.basics.formats import StoredFormat
from dar_core.record import database
from tests.workspaces import DAYS, PRICES, fund, one, workspace

ROOT = Path(__file__).parents[3]
LIMIT = 'limits = [{ measure = "var", max = 1e6 }]\nmodel = "ewma"'
FIGURES = ["var", "es", "pnl", "market", "trades", "exception"]


def sql(folder, statement):
    with closing(sqlite3.connect(folder / "record.sqlite", isolation_level=None)) as base:
        return base.execute(statement).fetchall()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and limits on files")
@pytest.mark.parametrize("is_new", [True, False], ids=["a first run", "a later one"])
def test_a_kill_at_any_write_or_a_full_disk_leaves_whole_entries_only(tmp_path, is_new):
    space = workspace(tmp_path / "source", fund("A", LIMIT), *[] if is_new else [fund("B", LIMIT)])
    if not is_new:
        space.run(DAYS[-2], since=DAYS[-3])
    words = [
        Path(__file__).with_name("dying.py"),
        space.folder,
        tmp_path / "copies",
        str(DAYS[-1].date()),
    ]
    said = subprocess.run(
        [sys.executable, "-P", *words],
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    assert "BROKE" not in said and said.count("Check the disk's space") >= 3
    whole, kept = dc.Workspace(tmp_path / "copies" / "whole"), set()
    for folder in (tmp_path / "copies").iterdir():
        copy, count = dc.Workspace(folder), 0
        for name in copy.funds:
            found, expected = copy.history(name), whole.history(name)
            assert len(found) >= len(expected) - 1 and len(copy.limits(name)) == len(found)
            pd.testing.assert_frame_equal(found[FIGURES], expected[FIGURES][: len(found)])
            assert found.empty or copy.spec(name).source.positions.sizes
            count += len(found) == len(expected)
        kept.add(count)
        assert copy.run(DAYS[-1]).exit_status == 0 and sql(folder, "PRAGMA integrity_check") == [
            ("ok",)
        ]
        pd.testing.assert_frame_equal(copy.history("A")[FIGURES], whole.history("A")[FIGURES])
    assert kept == set(range(len(whole.funds) + 1))


def test_runs_at_once_take_turns_and_leave_the_record_of_runs_in_order(tmp_path):
    space, alone = (workspace(tmp_path / name, fund("A", LIMIT), fund("B", LIMIT)) for name in "xy")
    days = [f"{day:%Y-%m-%d}" for day in DAYS[[-1, -2, -1, -3]]]
    command = [sys.executable, "-m", "dar_app.cli.main", "daily", space.folder, "--date"]
    others = [
        subprocess.Popen([*command, day], cwd=ROOT, stdout=subprocess.DEVNULL) for day in days[:2]
    ]
    with ThreadPoolExecutor(4) as pool:
        mornings = list(pool.map(space.run, days))
    assert [other.wait() for other in others] == [0, 0]
    alone.run(DAYS[-1], since=DAYS[-3])
    for name in "AB":
        pd.testing.assert_frame_equal(space.history(name)[FIGURES], alone.history(name)[FIGURES])
        revisions = space.history(name, revisions=True).loc[DAYS[-1], "revision"]
        assert list(revisions) == list(range(1, len(revisions) + 1)) and len(revisions) >= 3
    assert len({morning.sheet for morning in mornings}) == 4


@pytest.mark.parametrize("statement", ["UPDATE entries SET var = 0", "DELETE FROM limits"])
def test_the_record_itself_refuses_a_change(tmp_path, statement):
    workspace(tmp_path, fund("A", LIMIT)).run(DAYS[-1])
    with pytest.raises(sqlite3.IntegrityError, match="only ever added to"):
        sql(tmp_path, statement)


@pytest.mark.parametrize("said", ["later release", "other program", "damaged"])
def test_a_record_that_is_not_ours_to_write_is_left_as_it_is(tmp_path, said):
    space, path = workspace(tmp_path), tmp_path / "record.sqlite"
    if said == "later release":
        space.run(DAYS[-2])
        sql(tmp_path, "PRAGMA user_version = 99")
    elif said == "other program":
        sql(tmp_path, "CREATE TABLE theirs (x)")
    else:
        path.write_bytes(b"not a database" * 100)
    before = path.read_bytes()
    for use in (lambda: space.run(DAYS[-1]), lambda: space.history("F"), space.standings):
        with pytest.raises(dc.DataError, match=said):
            use()
    assert path.read_bytes() == before


def test_looking_at_a_workspace_writes_nothing(tmp_path):
    space = workspace(tmp_path / "here")
    assert space.history("F").empty and space.standings()[0].flags[0].text == "Never run"
    with pytest.raises(dc.DataError, match="Choose “F”"):
        space.history("G")
    assert dc.Workspace(tmp_path / "none").standings() == []
    assert {path.name for path in tmp_path.rglob("*")} == {
        "here",
        "funds.toml",
        "held.csv",
        "prices.csv",
    }


def test_a_workspace_can_be_moved_and_an_entry_comes_back_as_it_was_made(tmp_path):
    first = workspace(tmp_path / "a", fund("A", LIMIT))
    first.run(DAYS[-4])
    made = one(first, DAYS[-1])
    moved = dc.Workspace(shutil.move(first.folder, tmp_path / "b"))
    assert moved.entry("A") == made and len(made.result.outcomes) == 3
    assert -dc.run(moved.spec("A")).next_forecast.at[0.01, "quantile"] == made.var


def test_the_latest_comment_shows_and_the_earlier_ones_stay(tmp_path):
    space = workspace(tmp_path, prices=PRICES.mul([1] * (len(DAYS) - 1) + [0.8], axis=0))
    space.run(DAYS[-1], since=DAYS[-3])
    for text in ("First.", "Second."):
        space.comment("F", DAYS[-1], text)
    assert space.forecasts("F").comments == {DAYS[-1]: "Second."}
    assert list(space.history("F")["comment"]) == ["", "", "Second."]
    space.comment("F", DAYS[-1], "")
    assert not space.forecasts("F").comments and len(sql(tmp_path, "SELECT * FROM comments")) == 3
    with pytest.raises(dc.DataError, match="latest were on 2022-12-28"):
        space.comment("F", DAYS[-2], "A quiet day.")


def test_an_earlier_record_is_migrated_whole_or_not_at_all(tmp_path, monkeypatch):
    def adding_a_table(base):
        base.execute("CREATE TABLE added (x)")
        return base

    space = workspace(tmp_path, fund("A", LIMIT))
    var = one(space, DAYS[-1]).var
    failing = {1: adding_a_table, 2: lambda base: base.execute("no statement")}
    monkeypatch.setattr(database, "FORMAT", StoredFormat("record", 3, failing))
    with pytest.raises(dc.DataError):
        space.entry("A")
    assert sql(tmp_path, "PRAGMA user_version") == [(1,)]
    monkeypatch.setattr(database, "FORMAT", StoredFormat("record", 2, {1: adding_a_table}))
    assert space.entry("A").var == var and sql(tmp_path, "SELECT * FROM added") == []
    assert sql(tmp_path, "PRAGMA user_version") == [(2,)]
