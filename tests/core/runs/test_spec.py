"""A Spec: saved and read back, keyed, refused, and run."""

import dataclasses
import datetime
import json
import math
import random

import pytest

import dar_core as dc
from dar_core.risk.models import MODELS
from dar_core.runs.loader import Loader

SOURCES = [
    dc.FromYahoo("AAPL"),
    dc.FromSample(ranges=True),
    dc.FromFile("prices.csv", "Close", dayfirst=True, decimal=","),
    dc.FromDesk(dc.FromFile("desk.csv", "P&L"), {"type": 0.99}, losses=True, name="Desk"),
    dc.FromPositions({"type": 5.0, "B": -1, "b": 3}, dc.FromFile("px.xlsx", sheet="Prices")),
]
OTHERS = {
    "shocks": ["S&P 500 -20%", ["KO -5%", "oil +9%"]],
    "follow": [False],
    "replay": [(datetime.date(2020, 2, 19), "2020-03-23")],
    "trades": [{"SPY": -5}, [("A", 1), ("B", 2.5)]],
    "hedge": ["SPY"],
    "by": ["Sector"],
    "since": ["2010", datetime.date(2010, 3, 1)],
    "until": ["2020-06"],
    "position": [-5, 2.5e6],
    "start": [300, "2012-01-03"],
    "levels": [[0.05, 0.01], 0.1],
    "window": [250],
    "refit_every": [7],
    "quantile": ["mixture"],
    "calibrate": [True],
    "horizon": [10],
    "interval": [0.9],
    "chosen": [["K"]],
    "size": [0.1],
    "test_from": [400],
    "test_to": [datetime.date(2019, 1, 1)],
    "rules": [True],
    "rivals": [[], ["ewma"]],
    "slow_refit_every": [125],
    "without": [["2021-06-01"], [datetime.date(2021, 6, 1), "KO:2020-03-02..2020-03-04", 12]],
}


@pytest.mark.parametrize("seed", range(30))
def test_any_spec_reads_back_as_itself(seed):
    draw = random.Random(seed)
    settings = {name: draw.choice(OTHERS[name]) for name in draw.sample(list(OTHERS), 8)}
    spec = dc.Spec(
        draw.choice(SOURCES), draw.choice([*MODELS.values(), dc.DAR(3, max_alpha=1.5)]), **settings
    )
    again = dc.Spec.from_json(spec.to_json())
    assert again == spec and again.to_json() == spec.to_json()


def test_the_key_follows_every_setting_and_not_the_files_place():
    data, spec = dc.sample_returns(start="2020"), dc.Spec(dc.FromFile("a/p.csv"))
    assert {field.name for field in dataclasses.fields(spec)} == {"source", "model", *OTHERS}
    changes = [{name: values[0]} for name, values in OTHERS.items()] + [{"model": dc.DAR(2)}, {}]
    assert len({dataclasses.replace(spec, **change).key(data) for change in changes}) == len(changes)
    assert dc.Spec(dc.FromFile("b/p.csv")).key(data) == spec.key(data) != spec.key(data.between("2021"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[", "not a saved Spec"),
        ('{"format": 1, "spec": {"type": "Spec", "colour": 1}}', "not a saved Spec"),
        ('{"format": 1, "spec": {"type": "Popen"}}', "no type"),
        (json.dumps({"format": 99}), "later release"),
    ],
)
def test_what_is_no_saved_spec_is_refused(text, cause):
    with pytest.raises(dc.DataError, match=cause):
        dc.Spec.from_json(text)


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        (dc.Spec("prices.csv"), "FromFile"),
        (dc.Spec(SOURCES[3], horizon=10), "brings its own"),
        (dc.Spec(SOURCES[4], position=5), "Leave the position out"),
        (dc.Spec(position=math.inf), "an amount"),
        (dc.Spec(rivals=["best"]), "no model"),
    ],
)
def test_settings_that_cannot_go_together_are_refused_before_any_file_is_read(spec, cause):
    with pytest.raises(dc.DataError, match=cause):
        dc.run(spec)


@pytest.mark.parametrize("levels", [(0.01, 0.025, 0.05), (0.02,)])
def test_a_run_in_steps_is_the_backtest_in_one(levels):
    settings = {"levels": levels, "refit_every": 50, "calibrate": True, "horizon": 5}
    found, data = (
        dc.run(dc.Spec(since="2019", position=-1e6, **settings)),
        dc.sample_returns(start="2019"),
    )
    direct = dc.backtest(data.shorted(), **settings)
    assert found.forecasts.quantiles.equals(direct.quantiles) and found.data.checksum == data.checksum
    rises = -direct.next_quantiles
    assert list(found.next_forecast["var_amount"]) == pytest.approx(
        [1e6 * math.expm1(x) for x in rises]
    )


def test_a_loader_of_uploads_opens_no_other_file(tmp_path):
    dc.sample_returns(start="2020").prices.to_csv(path := tmp_path / "own.csv")
    spec = dc.Spec(dc.FromFile(path))
    assert len(Loader().subject(spec).data.returns) > 700
    with pytest.raises(dc.DataError, match="Upload it"):
        Loader(uploads={}).subject(spec)


@pytest.mark.parametrize(
    ("units", "value", "loss"),
    [
        (dc.Units("prices", size=100.0), math.log(0.8), 20.0),
        (dc.Units("prices", short=True, size=100.0), -math.log(1.25), 25.0),
        (dc.Units("simple", short=True, size=100.0), -0.25, 25.0),
        (dc.Units("pnl", size=100.0), -7.0, 7.0),
    ],
)
def test_units_become_money(units, value, loss):
    assert units.money_loss(value) == pytest.approx(loss)
