"""The ceiling on alpha, from the command line and on the Simulation page."""

import json

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

import dar_core as dc
from dar_app import site_folder
from dar_core.study.simulation import Design


def test_fit_and_backtest_take_a_ceiling_and_a_stored_run_notices_it(command, tmp_path):
    fit = json.loads(command("fit", "--max-alpha", 0.1, "--json")[1])
    assert fit["model"]["max_alpha"] == fit["fit"]["params"]["alpha1"] == 0.1
    keys = set()
    for flags in ([], ["--max-alpha", 0.1], ["--max-alpha", 0.11]):
        assert command("backtest", "--to", "2007-03-31", "--out", tmp_path, *flags)[0] == 0
        keys.add(json.loads(next(tmp_path.glob("*-results.json")).read_bytes())["run"]["key"])
    assert len(keys) == 3
    assert "each alpha at most 0.11" in next(tmp_path.glob("*.html")).read_text(encoding="utf-8")


def test_the_study_bounds_every_estimator_and_sums_up_the_heavy_tails(command):
    flags = "study", "--tables", 2, "--replications", 4, "--jobs", 1, "--laws", "t(2.5)", "t(10)"
    results = json.loads(command(*flags, "--max-alpha", 0.05, "--json")[1])
    rows = results["tables"]["2"]
    alphas = [row for row in rows if row["parameter"] == "alpha1"]
    assert [(row["bias"], row["on_ceiling"]) for row in alphas] == [(pytest.approx(-0.85), 4)] * 8
    ratios = [
        row["rmse"] / row["paper_rmse"]
        for row in rows
        if (row["law"], row["method"]) == ("t(2.5)", "nm-qmle") and row["parameter"] != "phi1"
    ]
    assert results["heavy_tailed_ratios"]["nm-qmle"] == pytest.approx(np.sqrt(np.prod(ratios)))
    out = command(*flags, "--max-alpha", 1.5)[1]
    assert all(text in out for text in ("at most 1.5", "On the ceiling", "no fourth moment"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("fit --max-alpha 0", "from 0.001"),
        ("study --max-alpha nan", "from 0.001"),
        ("fit --model range --max-alpha 1", "not for Range DAR"),
        ("backtest --model garch --max-alpha 1", "leave the ceiling out"),
    ],
)
def test_a_ceiling_that_cannot_hold_is_refused(command, arguments, cause):
    status, out, err = command(*arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1) and cause in err


def simulation(**query):
    app = AppTest.from_file(str(site_folder() / "app.py"), default_timeout=300)
    app.query_params.update({"reps": "10", "to": "2007-03-01"} | query)
    app.run().switch_page("pages/simulation.py")
    app.query_params.update({"reps": "10"} | query)
    assert not app.run().exception
    return app


def test_the_page_says_what_the_ceiling_does():
    app = simulation(max_alpha="1.5")
    assert "in 0 of 10 samples" in app.info[-1].value and "our inference" in app.info[-1].value
    app.number_input(key="max_alpha").set_value(0.1).run()
    assert "in 10 of 10 samples" in app.warning[-1].value and "below the true" in app.warning[-1].value
    assert len(simulation(max_alpha="-1").toast) == 1


def test_the_pages_settings_survive_a_reload_on_another_page():
    app = simulation()
    app.selectbox(key="design").set_value("Table 2")
    app.selectbox(key="law").set_value("t(10)")
    numbers = {"n": 200, "reps": 12, "seed": 3, "max_alpha": 1.25}
    for key, number in numbers.items():
        app.number_input(key=key).set_value(number)
    app.run().switch_page("pages/data.py").run()

    reloaded = AppTest.from_file(str(site_folder() / "app.py"), default_timeout=300)
    reloaded.query_params.update(dict(app.query_params) | {"to": "2007-03-01"})
    reloaded.run().switch_page("pages/simulation.py").run()
    assert [reloaded.selectbox(key=key).value for key in ("design", "law")] == ["Table 2", "t(10)"]
    assert {key: reloaded.number_input(key=key).value for key in numbers} == numbers


def test_the_fitted_design_does_not_depend_on_the_horizon():
    """The 51 days forecast hold no whole period of 60, so a run at that horizon would be refused."""
    app = simulation(design="Fitted model", horizon="60", to="2005-06-01", n="200")
    assert not app.error and "Errors by estimator" in [header.value for header in app.subheader]
    assert any("bundled sample" in caption.value for caption in app.main.caption)


def test_the_range_dar_cannot_be_simulated():
    app = simulation(model="Range DAR", design="Fitted model")
    assert "The Range DAR cannot be simulated" in app.info[-1].value
    data = dc.sample_returns(start="2016-01-01", ranges=True)
    with pytest.raises(dc.DataError, match="cannot be simulated"):
        Design.fitted(dc.RangeDAR().fit(data))
