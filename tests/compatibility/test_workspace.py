"""A workspace of format 1 still opens whole, and can be run on.

Release 0.4.0 wrote it on made-up prices. It has a rerun, a day caught up, a missed day, a comment and a
failed fund. The files named ``was-`` are what that release read from it. Never write any of them anew.
"""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import dar_core as dc

from . import added_0_4

STORED = Path(__file__).parent / "formats" / "workspace-1"
MORNING = json.loads((STORED / "was-morning.json").read_text(encoding="utf-8"))


@pytest.fixture
def space(tmp_path):
    return dc.Workspace(shutil.copytree(STORED, tmp_path / "funds"))


def test_the_history_and_the_limits_are_as_they_were(space):
    tables = {"history": space.history("Growth", revisions=True), "limits": space.limits("Growth")}
    for name, table in tables.items():
        was = pd.read_csv(STORED / f"was-{name}.csv", dtype=str, keep_default_na=False)
        assert table.reset_index()[list(was)].to_csv(index=False) == was.to_csv(index=False)
    assert set(space.history("Lost", revisions=True)["status"]) == {"failed"}


def test_the_forecasts_the_comment_and_the_positions_are_kept(space):
    forecasts, crash = space.forecasts("Growth"), pd.Timestamp("2021-05-13")
    assert forecasts.comments == {crash: "Alpha warned on its profits."}
    assert forecasts.exceptions.at[crash, 0.01] and len(forecasts.outcomes) == 5
    assert list(forecasts.missing) == [pd.Timestamp("2021-05-18")]
    assert space.spec("Growth", "2021-05-11").source.positions.sizes == {"Alpha": 2500, "Beta": 1000}
    entry, was = space.entry("Growth"), MORNING["funds"][0]
    assert entry.change == (*was["change"].values(), *was["change_by_position"].values())
    assert list(entry.warnings) == was["warnings"]


def test_the_next_day_builds_on_it_and_its_json_keeps_every_key(space):
    prices = pd.read_csv(STORED / "prices.csv", index_col=0)
    found = space.run(prices.index[-1]).to_dict()
    now, was = found["funds"][0], MORNING["funds"][0]
    assert now["pnl"] == pytest.approx(prices.diff().iloc[-1] @ [3000, 1000])
    assert now["change"]["market"] == pytest.approx(now["var"] - was["var"])
    pairs = (
        (found, MORNING),
        (now, was),
        (now["change"], was["change"]),
        (now["limits"][0], was["limits"][0]),
    )
    assert all(new.keys() >= old.keys() for new, old in pairs)


@pytest.mark.parametrize("fund", ["Growth", "Hedged"])
def test_funds_that_0_4_recorded_keep_their_figures_and_their_specs(fund):
    space, released = added_0_4.fresh_copy(), added_0_4.figures()
    assert list(space.history(fund)["var"]) == released["recorded"][fund]
    rerun = dc.run(space.spec(fund)).next_forecast.at[0.01, "quantile"]
    assert -rerun == pytest.approx(released["recorded"][fund][-1], rel=1e-3)
    space.run(added_0_4.NEXT_DAY)
    entry = space.entry(fund)
    assert entry.var == pytest.approx(released["next"][fund], rel=1e-3)
    assert entry.status == "ok" and "settings-changed" not in entry.codes


@pytest.mark.parametrize("answer", ["yield", "price"])
def test_a_fund_of_0_4_keeps_a_yield_that_only_its_duration_named(tmp_path, answer):
    """0.4.0 recorded one day of a million in a bond of duration 7, whose Proxy is BUND."""
    space = dc.Workspace(shutil.copytree(added_0_4.FOLDER / "bond-fund", tmp_path / "funds"))
    losses = -70_000 * pd.read_csv(space.folder / "prices.csv", index_col=0)["BUND"].diff()
    recorded = dc.run(space.spec("Bonds"))
    assert -recorded.next_forecast.at[0.01, "quantile"] == pytest.approx(space.entry("Bonds").var)

    def run(day, proxy_type):
        (space.folder / "bonds.csv").write_text(
            "Name,Symbol,Kind,Amount,Currency,Proxy,Duration,Proxy type\n"
            f"Bund 2029,,bond,1000000,EUR,BUND,7,{proxy_type}\n"
        )
        return space.run(day).funds[0]

    first, second = losses.index[-3:-1]
    unanswered, answered = run(first, ""), run(second, answer)
    assert unanswered.status == "ok" and unanswered.pnl == pytest.approx(losses[first])
    assert "yield-assumed" in unanswered.codes - answered.codes
    assert answered.pnl == (pytest.approx(losses[second]) if answer == "yield" else None)
