"""Flags and links are two ways to say one Spec, and give the same results."""

import json
from dataclasses import replace
from urllib.parse import parse_qs

import pytest
import streamlit as st

import dar_core as dc
from dar_app.cli import flags
from dar_app.cli.arguments import parser
from dar_app.dashboard.shell import parameters, router
from dar_app.dashboard.shell.link import Link
from dar_app.output.csv_files import forecasts_template_csv
from dar_app.output.json_files import as_json, backtest_results
from tests.app.test_dashboard import checked, start, text, upload, visit

PERIOD = "--from 2019-01-02 --to 2021-12-31 --refit-every 50 --interval 0.9"
DATES = "from=2019-01-02&to=2021-12-31&refit=50"
RUNS = {
    "long": (
        f"backtest {PERIOD} --position 1000000 --order 2 --components 3 --window 300 --size 0.1",
        f"source=Sample&{DATES}&p=2&k=3&window=300&size=10%25",
    ),
    "short": (
        f"backtest {PERIOD} --position -250000 --model extended --calibrate --horizon 5"
        " --start 2020-01-02",
        f"source=Sample&{DATES}&position=-250000&model=Extended+DAR&calibrate=true&horizon=5"
        "&first=2020-01-02",
    ),
    "portfolio": (
        f"backtest {PERIOD} --positions held.csv --sample stocks --rules",
        f"source=Portfolio&prices=Sample&held=KO:600000&held=XOM:-200000&{DATES}&rules=true",
    ),
    "desk": ("validate desk.csv --rules --compare", "source=Desk+VaR&rules=true"),
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "held.csv").write_text("Ticker,Amount\nKO,600000\nXOM,-200000\n")
    (tmp_path / "desk.csv").write_text(forecasts_template_csv())


@pytest.fixture
def seen(monkeypatch):
    """The last page's Spec, and the functions that make its downloads."""
    found, view = {}, router.View
    monkeypatch.setattr(
        router, "View", lambda spec, loaded: found.update(spec=spec) or view(spec, loaded)
    )
    monkeypatch.setattr(
        st, "download_button", lambda label, make, *_, **more: found.update({label: make})
    )
    return found


def follow(link, page):
    app = start(**parse_qs(link))
    if "Desk" in link:
        app.file_uploader[0].set_value(
            ("desk.csv", forecasts_template_csv().encode(), "text/csv")
        ).run()
    return checked(app.switch_page(f"pages/{page}.py").run())


def spec_of(line):
    options = parser().parse_args(line.split())
    return (
        flags.validate_spec(options)
        if options.command == "validate"
        else flags.backtest_spec(options, [])
    )


@pytest.mark.parametrize("name", RUNS)
def test_flags_a_link_and_python_give_the_same_results_and_checksum(command, seen, name):
    line, link = RUNS[name]
    follow(link, "backtest")
    spec = spec_of(line)
    if name == "portfolio":  # A sheet comes with its rows and with remarks, and a link does not.
        sheet = spec.source.positions
        assert seen["spec"] == replace(
            spec, source=replace(spec.source, positions=dc.Positions(sheet.sizes))
        )
    else:
        assert seen["spec"] == spec
    printed = json.loads(command(*line.removesuffix(" --compare").split(), "--json")[1])
    printed.pop("rankings", None)
    assert printed == json.loads(as_json(backtest_results(dc.run(dc.Spec.from_json(spec.to_json())))))
    downloaded = json.loads(seen["Results"]())
    if name == "portfolio":
        printed["data"]["notes"] = [
            note for note in printed["data"]["notes"] if note not in sheet.notes
        ]
    assert downloaded == printed
    assert printed["data"]["checksum"] in seen["Report"]()


def test_a_desks_rivals_are_the_same_on_the_page_and_in_the_command(command):
    line = "validate desk.csv --compare dar extended ewma --json"
    rows = json.loads(command(*line.split())[1])["rankings"][0]["models"]
    shown = text(follow("source=Desk+VaR&against=EWMA", "compare"))
    assert len(rows) == 4 and "every 20 days" in shown
    for row in rows:
        assert f"<td>{row['quantile_loss']:,.1f}<" in shown, row["model"]


@pytest.mark.parametrize("name", RUNS)
def test_a_link_is_written_from_a_spec_and_reads_back_as_it(name):
    line, query = RUNS[name]
    spec, link = spec_of(line), Link()
    parameters.write(link, spec)
    assert link.query == {key: texts for key, texts in parse_qs(query).items() if key != "held"}
    assert parameters.spec_from(link, spec.source) == spec


def test_what_was_chosen_for_one_file_stays_with_it(sp500):
    app = upload(sp500[:900].to_csv(), "first.csv")
    app.query_params.update(
        {"to": "2007-12-31", "asof": "2007-06-01", "k": "3", "chosen": "k3", "refit": "50"}
    )
    shown = text(visit(app, "data"))
    assert "leaves out 147 of the file's 900" in shown and "Nothing was left out" not in shown
    checked(app.segmented_control(key="source").set_value("Sample").run())
    assert "to" not in app.query_params and "2022-12-28" in text(app)
    checked(app.segmented_control(key="source").set_value("File").run())
    assert "2007-12-31, a part of the file" in text(app) and app.query_params["k"] in ("3", ["3"])
    second = "second.csv", sp500[500:1400].to_csv().encode(), "text/csv"
    checked(app.file_uploader(key="_picker").set_value(second).run())
    assert "900 daily returns" in text(app) and set(app.query_params) == {"source", "refit"}


def test_a_size_chosen_before_the_first_forecast_is_out_of_sample():
    app = visit(start(to="2008-12-31", tab="Choice of K and p", asof="2006-12-29"), "model")
    checked(app.button(key="_use-k-aic").click().run())
    assert "-early" in str(app.query_params["chosen"]) and "chosen on this sample" not in text(app)
