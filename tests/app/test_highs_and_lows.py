"""Highs and lows in the command line, its files and the dashboard."""

import json

from arch.data import sp500
from streamlit.testing.v1 import AppTest

import dar_core as dc
from dar_app import site_folder

QUICK = "--model", "ewma", "--jobs", 1


def test_the_sample_with_ranges(command, tmp_path):
    out = command(
        "backtest", "--sample", "ranges", "--from", 2015, *QUICK, "--json", "--out", tmp_path
    )[1]
    digest = dc.sample_returns(start="2015", ranges=True).ranges_checksum
    assert json.loads(out)["data"]["ranges_checksum"] == digest
    assert digest in next(tmp_path.glob("*.html")).read_text(encoding="utf-8")
    for name in ("fit", "backtest"):
        status, _, error = command(name, "--sample", "ranges", "--ticker", "AAA")
        assert status == 2 and "only one" in error


def test_a_resumed_book_notices_a_changed_high(command, tmp_path):
    table, out = sp500.load()[:300], tmp_path / "out"
    table.to_csv(tmp_path / "a.csv")
    results = []
    for _ in range(2):
        table.to_csv(tmp_path / "b.csv")
        assert command("backtest", tmp_path / "*.csv", *QUICK, "--out", out)[0] == 0
        results.append(json.loads((out / "b-results.json").read_bytes())["data"])
        table = table.assign(High=table["High"] + 1)
    assert results[0]["checksum"] == results[1]["checksum"]
    assert results[0]["ranges_checksum"] != results[1]["ranges_checksum"]


def test_the_data_page_says_whether_there_are_any():
    app = AppTest.from_file(site_folder() / "app.py", default_timeout=120)
    app.query_params["source"] = "Sample"
    app.switch_page("pages/data.py").run()
    assert any("has only closes" in text.value for text in app.markdown)
    app.toggle(key="ranges").set_value(True).run()
    assert any("high and low come from" in text.value for text in app.markdown)
