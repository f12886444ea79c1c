"""One series on the pages and the command line: doubts, what belongs to a file, and tables to keep."""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_app.dashboard.shell.router import PAGES
from dar_app.output import table_files
from dar_app.output.csv_files import file_stem, forecasts_template_csv
from dar_app.text.equation import equations
from tests.app.test_dashboard import checked, start, text, upload, visit
from tools.check_python import obstacle

DAYS = pd.bdate_range("2021-01-04", periods=700, name="Date")
MOVES = pd.Series(0.008 * np.random.default_rng(1).standard_t(5, 700), DAYS, name="Return")
CLOSES = (50 * (1 + MOVES).cumprod()).rename("Close")
DAY = f"{DAYS[-5]:%F}"
SPIKED = CLOSES.mask(DAYS == DAY, CLOSES * 1.4)
QUICK = ["--refit-every", 100, "--jobs", 1]


def saved(folder, table, name="series.csv"):
    table.to_csv(folder / name)
    return folder / name


def send(app, table, name="other.csv", key="_picker"):
    content = table if isinstance(table, str) else table.to_csv()
    return checked(app.file_uploader(key=key).set_value((name, content.encode(), "text/csv")).run())


def click(app, label):
    (button,) = [button for button in app.button if button.label.startswith(label)]
    return checked(button.click().run())


def link_of(app):
    return app.session_state["_link"].query


@pytest.mark.parametrize("name", ["var", "backtest", "stress", "fit"])
def test_each_command_names_the_day_and_the_flag_that_leaves_it_out(command, tmp_path, name):
    path = saved(tmp_path, SPIKED)
    said = " ".join("".join(command(name, path)[1:]).split())
    assert f"--without {DAY}" in said and "passes" not in said
    mended, right = (
        json.loads(command(name, *data, "--json")[1])
        for data in ([path, "--without", DAY], [saved(tmp_path, CLOSES.drop(DAY), "clean.csv")])
    )
    assert mended["data"]["days_left_out"] == [DAY] and not mended["data"]["warnings"]
    for key in {"next", "fit", "stressed"} & set(right):
        assert json.dumps(_rounded(mended[key])) == json.dumps(_rounded(right[key]))


def _rounded(value):
    return json.loads(json.dumps(value), parse_float=lambda digits: f"{float(digits):.4g}")


def test_the_summary_has_the_doubt_beside_the_forecast(command, tmp_path):
    stopped = saved(tmp_path, CLOSES.mask(DAYS[-40] <= DAYS).ffill())
    command("backtest", stopped, "--model", "pooled", "--calibrate", *QUICK, "--out", tmp_path / "out")
    row = pd.read_csv(tmp_path / "out/summary.csv").iloc[0]
    assert row["verdict"] != "passes" and f"{DAYS[-40]:%F}" in row["forecast_warning"]


def test_var_refits_as_seldom_as_it_is_told(command):
    _, out, _ = command("var", "--refit-every", 250, "--json")
    assert json.loads(out)["settings"]["refit_every"] == 250
    assert "refitted every 250 days" in " ".join(command("var", "--refit-every", 250)[1].split())


@pytest.mark.parametrize("page", ["overview", "data", "model", "backtest", "stress"])
def test_each_page_offers_to_leave_the_day_out_and_to_put_it_back(page):
    app = visit(upload(SPIKED.to_csv()), page)
    assert text(app).count("Likely bad ticks") == 1 and "passes" not in text(app)
    click(app, "Leave out that day")
    assert "Likely bad ticks" not in text(app) and link_of(app)["without"] == [DAY]
    assert "Likely bad ticks" in text(click(app, "Put back"))


def test_any_day_can_be_typed_and_a_day_that_is_not_there_has_a_way_back():
    app = visit(upload(CLOSES.to_csv()), "data")
    checked(app.text_input(key="_days_typed").set_value("soon").run())
    assert "is not a day to leave out" in text(app)
    for typed in "2021-03-01", "2021-03-01, 2021-03-06":
        checked(app.text_input(key="_days_typed").set_value(typed).run())
    assert "nothing to leave out on 2021-03-06" in text(app) and "698 daily returns" in text(app)
    assert "699 daily returns" in text(click(app, "Put back"))


def test_a_short_a_last_date_and_a_day_left_out_go_with_their_file():
    app = send(start(source="File", position="-500", to="2023-01-31", without="2021-06-01"), CLOSES)
    assert "held short" in text(app) and "With 2021-06-01 left out" in text(app)
    reloaded = start(**link_of(app))
    for tab in app, reloaded:
        send(tab, CLOSES[::-1][50:] * 2)
        assert link_of(tab) == {"source": ["File"]}
        send(tab, CLOSES)
        assert "held short" in text(tab) and link_of(tab)["without"] == ["2021-06-01"]


def test_a_desks_choice_of_forecasts_goes_with_its_file():
    def sheet(size):
        return pd.DataFrame({"P&L": size * MOVES, "HS VaR 99%": 0.03 * size, "MC VaR 99%": 0.02 * size})

    app = send(start(source="Desk VaR"), sheet(1e6), key="_desk_picker")
    (choice,) = [box for box in app.selectbox if box.label == "Forecasts to test"]
    checked(choice.set_value(choice.options[1]).run())
    assert "own forecasts, `MC`" in text(app)
    assert "own forecasts, `HS`" in text(send(app, sheet(2e6), key="_desk_picker"))


@pytest.mark.parametrize("chosen", ["k3", "k3-early"])
def test_a_chosen_k_keeps_its_warning_and_goes_with_its_series(chosen):
    app = start(source="File", k="3", chosen=chosen, refit="200")
    send(app, pd.DataFrame({"A": CLOSES, "B": CLOSES[::-1].to_numpy()}))
    checked(app.selectbox(key="_option-column").set_value("A").run())
    for model in "Pooled DAR", "DAR":
        checked(app.segmented_control(key="model").set_value(model).run())
    assert "K = 3" in text(app) and ("K chosen on this sample" in text(app)) == (chosen == "k3")
    checked(app.selectbox(key="_option-column").set_value("B").run())
    assert "K = 2" in text(app) and "chosen" not in link_of(app)


def test_the_papers_study_comes_first():
    assert PAGES == (
        "data",
        "model",
        "backtest",
        "compare",
        "simulation",
        "portfolio",
        "stress",
        "monitor",
    )
    app = start(source="Sample", refit="250", levels=["1%", "5%"])
    (table,) = [own.proto.body for own in app.get("html") if "Frequency, LR POF" in own.proto.body]
    assert "LR CC" in table and "5% VaR" in table and "2.5% VaR" not in table
    visit(app, "backtest")
    folded = " ".join(own.proto.body for box in app.expander for own in box.get("html"))
    assert "Dynamic quantile" in folded and "Frequency, LR POF" not in folded
    assert text(app).count("<b class=") - folded.count("<b class=") == 4 and "VaR bands" in text(app)
    assert "log returns as decimals" in text(visit(app, "model")) and "dar-equations" in text(app)


def test_the_pooled_model_says_that_its_prior_saw_the_sp500(command):
    app = click(start(source="Sample", refit="250"), "Try Pooled DAR")
    seen = "prior saw this series in these years (2005 to 2022)"
    assert seen in text(app) and seen in " ".join(command("var", "--refit-every", 250)[1].split())
    app.query_params["against"] = "EWMA"
    assert seen in text(visit(app, "compare"))
    as_a_file = dc.read_returns(dc.sample_returns(start="2018").prices.to_csv().encode())
    for data, is_seen in (as_a_file, True), (dc.sample_returns(end="1999"), False), (MOVES, False):
        verdict = dc.backtest(data, dc.PooledDAR(), refit_every=1000).verdict()
        assert ("prior saw" in verdict.summary) == is_seen


def test_120_days_are_too_few_and_bring_the_offer_of_the_pooled_model():
    app = send(start(source="File", against="EWMA"), CLOSES[:120])
    for page, words in ("overview", "too little to judge"), ("compare", "too few forecasts to rank"):
        assert words in text(visit(app, page)) and 'class="good"' not in text(app)
        assert "Try Pooled DAR" in [button.label for button in app.button]


def test_compare_ranks_by_the_loss_that_is_chosen():
    app = visit(send(start(source="File", against="EWMA", refit="100", loss="FZ"), CLOSES), "compare")
    (headline,) = [
        box.value for box in (*app.info, *app.success, *app.warning, *app.error) if "**" in box.value
    ]
    assert "FZ loss" in headline and "quantile loss" not in headline and "0.0%" not in headline


def test_a_desk_without_an_es_is_told_why_the_fz_loss_cannot_rank_it():
    app = start(source="Desk VaR", against="EWMA", refit="500", loss="FZ")
    said = text(visit(send(app, forecasts_template_csv(), key="_desk_picker"), "compare"))
    assert "has no ES at 1%" in said and "No other model" not in said


def test_a_ticker_while_offline_points_to_the_sample_and_a_file():
    assert "choose Sample in the sidebar, or File" in text(start(ticker="AAPL"))


def test_a_reports_title_has_the_side_and_the_horizon(command, tmp_path):
    command("backtest", "--model", "ewma", "--position=-100", "--horizon", 10, "--out", tmp_path)
    report = next(tmp_path.glob("*report.html")).read_text(encoding="utf-8")
    assert "<h1>VaR backtest: S&amp;P 500, held short, over 10 days</h1>" in report


def test_a_fit_of_a_file_in_percent_says_what_omega_is_for(command, tmp_path):
    _, out, _ = command("fit", saved(tmp_path, (100 * MOVES).rename("Return (%)")))
    assert "as decimals" in out
    in_percent = float(re.search(r"omega\swould\sbe\s([\d.]+\d)", out)[1])
    assert in_percent == pytest.approx(dc.DAR().fit(100 * MOVES).omega, rel=1e-3)


@pytest.mark.parametrize("model", [dc.DAR(2), dc.DAR(constant=True, leverage=True, persistence=True)])
def test_the_equation_that_is_shown_gives_the_fits_own_volatility(sp500, model):
    fit = model.fit(sp500[:-20][sp500[:-20].index <= "2020-03-13"])
    formula = (
        equations(fit)[1].partition(" = ")[2].replace("^", "**").replace("[", "(").replace("]", ")")
    )
    formula = re.sub(r"(?<=\d) (?=[yh(])", " * ", formula)
    known = {"t": -1, "y": lambda t: fit.returns.iloc[t], "h": lambda t: fit.volatility.iloc[t] ** 2}
    assert eval(formula, known) == pytest.approx(fit.volatility.iloc[-1] ** 2, rel=1e-3)


def test_names_that_share_50_characters_and_vowel_signs_keep_their_own_files(command, tmp_path):
    for end in "north", "south":
        path = tmp_path / f"{'Global macro and relative value desk, second book ' * 2}{end}.csv"
        path.write_text(forecasts_template_csv())
        assert command("validate", path, "--out", tmp_path / "out")[0] == 0
    assert len(list((tmp_path / "out").glob("*-report.html"))) == 2
    assert file_stem("भारत.csv") == "भारत"


def test_fit_writes_its_estimates_and_its_choices(command, tmp_path):
    path = saved(tmp_path, CLOSES, "=A_&_50%.csv")
    out = tmp_path / "out"
    assert command("fit", path, "--choose", "--out", out)[0] == 0
    data = dc.read_returns(path)
    estimates = pd.read_csv(next(out.glob("*estimates.csv")), index_col=0)
    assert estimates["estimate"].to_dict() == pytest.approx(dc.DAR().fit(data).params.to_dict())
    choices = pd.read_csv(next(out.glob("*choice-of-K.csv")), index_col="K").fillna({"chosen_by": ""})
    assert "BIC" in choices.at[dc.select_components(data).chosen["bic"], "chosen_by"]
    latex = next(out.glob("*estimates.tex")).read_text(encoding="utf-8")
    assert r"=A\_\&\_50\%.csv" in latex and r"$\alpha_{1}$ & $" in latex and r"\times10^{-" in latex
    assert {line.count(" & ") for line in latex.splitlines() if line.endswith(r"\\")} == {2}


def test_the_tests_and_the_simulations_are_written_too(command, tmp_path):
    _, out, _ = command("backtest", "--model", "ewma", "--json", "--out", tmp_path)
    written = pd.read_csv(tmp_path / "SP-500-tests.csv")
    assert list(written["lr_cc"]) == pytest.approx([row["lr_cc"] for row in json.loads(out)["tests"]])
    assert f"${written['lr_pof'][0]:.4g}$" in (tmp_path / "SP-500-tests.tex").read_text(
        encoding="utf-8"
    )
    quick = ["--replications", 2, "--length", 200, "--jobs", 1]
    _, out, _ = command("study", "--tables", 1, 5, *quick, "--json", "--out", tmp_path)
    errors = [row["rmse"] for row in json.loads(out)["tables"]["1"]]
    assert list(pd.read_csv(tmp_path / "table-1.csv")["rmse"]) == pytest.approx(errors)
    assert "longtable" in (tmp_path / "table-5.tex").read_text(encoding="utf-8")


def test_a_tables_files_carry_the_doubts_on_its_data():
    data = dc.read_returns(SPIKED.to_csv().encode())
    table = table_files.estimates(dc.DAR().fit(data), data.name, table_files.notes_on(data))
    assert all(DAY in content for content in table.files.values())


@pytest.mark.parametrize(
    ("page", "query", "tables"),
    [
        ("model", {"tab": "Choice of K and p"}, 3),
        ("backtest", {}, 1),
        ("simulation", {"reps": "10", "n": "200"}, 1),
    ],
)
def test_the_pages_offer_their_tables(page, query, tables):
    app = visit(start(source="Sample", to="2007-12-31", refit="250", **query), page)
    labels = [button.proto.label for button in app.get("download_button")]
    assert labels.count("CSV") == labels.count("LaTeX") == tables


def test_make_says_what_to_do_on_a_python_that_it_cannot_serve():
    assert (
        "numba" in (advice := obstacle((3, 14), "darwin", "x86_64")) and "PYTHON=python3.13" in advice
    )
    assert "3.11 or later" in obstacle((3, 10), "linux", "x86_64")
    assert not obstacle((3, 13), "darwin", "x86_64") and not obstacle((3, 15), "darwin", "arm64")
    root = Path(__file__).parents[2]
    assert "tools/check_python.py" in (root / "Makefile").read_text(encoding="utf-8")
    assert subprocess.run([sys.executable, root / "tools/check_python.py"]).returncode == 0


def test_an_old_bad_close_that_ends_an_episode_is_weighed_by_the_stress_test(command, tmp_path):
    closes = dc.sample_returns(start="2010", end="2014").prices.rename("Close")
    sound = json.loads(command("stress", saved(tmp_path, closes), "--json")[1])
    closes["2011-10-03"] *= 0.85
    path = saved(tmp_path, closes)
    (warning,) = json.loads(command("stress", path, "--json")[1])["warnings"]
    loss = 1 - closes["2011-09-30"] / closes["2011-07-22"]
    assert "2011-10-03" in warning and f"would be {loss:.2%}" in warning and not sound["warnings"]
    app = visit(send(start(source="File", refit="500"), closes), "stress")
    assert "These losses rest" in text(app)
    (button,) = [button for button in app.button if "stress-doubtful" in (button.key or "")]
    assert "These losses rest" not in text(checked(button.click().run()))


def test_var_prints_the_notes_on_its_data(command, tmp_path):
    path = saved(tmp_path, CLOSES.drop(DAYS[100:110]))
    assert "Note: Gaps in the dates" in command("var", path, *QUICK)[2]


def test_a_ranking_on_a_doubtful_day_says_so():
    app = visit(send(start(source="File", against="EWMA", refit="100"), SPIKED), "compare")
    assert f"The doubtful data of {DAY} may have decided that" in text(app) and not app.success


def test_the_fold_counts_the_tests_that_fail_in_it():
    app = visit(start(source="Sample", refit="250"), "backtest")
    (fold,) = [box for box in app.expander if "other tests" in box.label]
    failed = sum(own.proto.body.count(">Fail<") for own in fold.get("html"))
    assert failed > 1 and f"of which {failed} fail" in fold.label
