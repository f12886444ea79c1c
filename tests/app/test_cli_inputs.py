"""Patterns, folders and odd names of files, and slips in flags."""

import json
import os
import sys
from pathlib import Path

import pandas as pd
import pytest

QUICK = "--model", "ewma", "--jobs", 1


@pytest.fixture
def files(tmp_path, monkeypatch, sp500):
    monkeypatch.chdir(tmp_path)

    def write(*names):
        for name in map(Path, names):
            name.parent.mkdir(parents=True, exist_ok=True)
            sp500[:300].rename("Return").rename_axis("Date").to_csv(name)

    return write


def series(command, *arguments):
    rows = json.loads(command("backtest", *arguments, *QUICK, "--json")[1])["series"]
    assert all(row["status"] == "ok" for row in rows)
    return [row["series"] for row in rows]


@pytest.mark.parametrize(
    ("arguments", "names"),
    [
        (["prices/*.csv"], ["a.csv", "b[1].csv"]),
        (["prices"], ["a.csv", "b[1].csv", "c.TXT"]),
        (["prices/**/*.csv"], ["a.csv", "b[1].csv", "d.csv"]),
        (["prices/b[1].csv", "./prices/*.csv"], ["b[1].csv", "a.csv"]),
    ],
)
def test_patterns_and_folders_are_expanded(command, files, arguments, names):
    inside = "a.csv", "b[1].csv", "c.TXT", "old/d.csv", ".a.csv", "~$a.csv", "notes.pdf"
    files(*(f"prices/{name}" for name in inside))
    assert series(command, *arguments) == names


def test_a_folder_gives_every_format_and_the_results_drop_its_ending(command, files, sp500):
    files("prices/a.csv")
    table = sp500[:300].rename("Return").rename_axis("Date").reset_index()
    table.to_excel("prices/b.xlsx", index=False)
    table.to_html("prices/c.HTML", index=False)
    table.to_parquet("prices/d.pq")
    table.to_json("prices/e.jsonl", orient="records", lines=True, date_format="iso")
    assert series(command, "prices", "--out", "out") == ["a.csv", "b.xlsx", "c.HTML", "d.pq", "e.jsonl"]
    assert pd.read_csv("out/summary.csv")["files"].tolist() == list("abcde")


def test_what_a_pattern_or_folder_does_not_give_is_said(command, files):
    files("prices/a.csv", "prices/b.csv", "prices/notes.pdf", "other/notes.pdf")
    assert "“notes.pdf”" in command("backtest", "prices", *QUICK)[2]
    for arguments, cause in [
        ("backtest prices/*.xlsx", "No file matches"),
        ("backtest other", "holds no file"),
        ("backtest prices --out prices", "another folder"),
        ("fit prices/*.csv", "2 files"),
    ]:
        status, _, err = command(*arguments.split())
        assert status == 2 and cause in err


def test_names_take_as_many_folders_as_tell_them_apart(command, files):
    paths = "us/2024/px.csv", "eu/2024/px.csv", "eu/2023/px.csv", "eu/2023/fx.csv"
    files(*paths)
    assert series(command, *paths) == ["us/2024/px.csv", "eu/2024/px.csv", "2023/px.csv", "fx.csv"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_names_that_are_not_utf8_are_run_and_written(command, files):
    one, other, missing, out = map(os.fsdecode, (b"caf\xe9.csv", b"caf\xe8.csv", b"\xff.csv", b"\xe9"))
    files(one, other)
    assert command("backtest", one, *QUICK, "--out", out)[0] == 0
    assert command("backtest", one, other, missing, *QUICK, "--out", "all")[0] == 1
    names = pd.read_csv("all/summary.csv")["series"].tolist()
    assert names == [r"caf\xe9.csv", r"caf\xe8.csv", r"\xff.csv"]


def test_a_year_after_start_stays_a_position_and_says_how_to_give_the_year(command, sp500):
    status, out, err = command("backtest", *QUICK, "--start", 2015)
    assert status == 0 and f"{len(sp500) - 2015:,} forecasts" in out and "--start 2015-01-01" in err
    assert "is a position" not in command("backtest", *QUICK, "--start", 1000)[2]


def test_a_percent_sign_is_understood(command):
    run = "backtest", *QUICK, "--json", "--to", 2008
    percent = command(*run, "--levels", "1%", "0.7%", "--size", "10%")
    assert percent[0] == 0 and percent == command(*run, "--levels", 0.01, 0.007, "--size", 0.1)


def test_a_year_or_a_month_is_taken_whole(command):
    whole = command("backtest", *QUICK, "--from", "2015-01-01", "--to", "2017-06-30")
    assert whole[0] == 0 and whole == command("backtest", *QUICK, "--from", 2015, "--to", "2017/06")


@pytest.mark.parametrize(
    ("flags", "status", "advice"),
    [
        ("--levels 99", 2, "For a 99% VaR, use 0.01"),
        ("--levels 0.95", 2, "For a 95% VaR, use 0.05"),
        ("--levels 97.5%", 2, "For a 97.5% VaR, use 0.025"),
        ("--levels 1", 2, "For 1%, use 0.01"),
        ("--levels nan", 2, "above 0"),
        ("--levels 0.01,0.05", 2, "spaces between"),
        ("--levels 0.5", 0, "--levels 0.5%"),
        ("--size 0.95", 0, "--size 0.05"),
        ("--start 201503", 2, "--start 2015-03-01"),
        ("--start 01022015", 2, "YYYY-MM-DD"),
        ("--from 200801", 2, "YYYY-MM-DD"),
        ("--to 500", 2, "YYYY-MM-DD"),
        ("--from 2015-13-01", 2, "YYYY-MM-DD"),
        ("--to 3000", 0, "not as a position"),
    ],
)
def test_a_slip_is_told_with_its_remedy(command, flags, status, advice):
    ended, _, err = command("backtest", *QUICK, *flags.split())
    assert ended == status and advice in err
