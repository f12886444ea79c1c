"""How ``released/`` was written: ``python -P -m tests.compatibility.record``, once for each release.

The release must be first on the path. 0.1.0 is commit de02ee7, 0.2.0 is 90a940d, 0.3.0 is 2cce81c,
0.4.0 is 76e1c80 and 0.5.0 is 6b9f43c.

Never run it to make a test pass: the files stand for those that users already have.
"""

import inspect
import io
import json
import os
import shutil
from importlib import import_module
from urllib.parse import urlencode

import numpy as np
import pandas as pd

import dar_core as dc

from . import added_0_2, added_0_3, added_0_4, added_0_5, surface
from .releases import RELEASES
from .surface import PRICES, RELEASED

DOWNLOADED = pd.Timestamp("2021-05-20", tz="UTC")
OLD_CACHE = "dar_core.data.download_cache"  # Where it lay until 0.2.0.


def made_up_prices():
    random, returns = np.random.default_rng(7), np.zeros((361, 2))
    for day in range(1, len(returns)):
        last = returns[day - 1]
        returns[day] = 0.1 * last + random.standard_t(5, 2) * np.sqrt(5e-5 + 0.2 * last**2)
    days = pd.bdate_range("2020-01-01", periods=len(returns), name="Date")
    return pd.DataFrame(100 * np.exp(returns.cumsum(axis=0)), days, ["Alpha", "Beta"]).round(4)


def members(instance):
    """Public attributes; a method comes with its arguments."""
    names = [name for name in dir(instance) if not name.startswith("_")]
    built_in = next((kind for kind in (ValueError, str) if isinstance(instance, kind)), tuple)
    inherited = dir(built_in)
    values = {name: getattr(instance, name) for name in names if name not in inherited}
    return {
        name: surface.arguments(value) if inspect.ismethod(value) else None
        for name, value in values.items()
    }


def write_0_1():
    cache = import_module(OLD_CACHE)
    prices = made_up_prices()
    prices.to_csv(PRICES, lineterminator="\n")
    cache.store(surface.TICKER, cache.Download(prices["Alpha"], DOWNLOADED))
    surface.command(*surface.BOOK, "--out", RELEASED / "book")


def write_0_2():
    cache = import_module(OLD_CACHE)
    added_0_2.POSITIONS.write_text("Ticker,Amount\nAlpha,400000\nBeta,-150000\n", encoding="utf-8")
    closes = made_up_prices()["Alpha"]
    pnl = (1000 * closes.diff()).round().dropna().rename("P&L")
    pnl.to_frame().assign(**{"VaR 99%": 2500, "ES 99%": 3200}).to_csv(
        added_0_2.DESK, lineterminator="\n"
    )
    download = cache.Download(closes, DOWNLOADED, sides=added_0_2.sides(closes), currency="EUR")
    cache.store(surface.TICKER, download)
    surface.command(*added_0_2.SHORT, "--out", added_0_2.FORECASTS.parent)
    for report in added_0_2.FORECASTS.parent.glob("*.html"):
        report.unlink()


def write_0_3():
    sheet = "Ticker,Amount,Currency,Sector\nAlpha,400000,USD,Drinks\nBeta,-150000,EUR,Oil\n"
    added_0_3.POSITIONS.write_text(sheet, encoding="utf-8")
    added_0_3.TRADES.write_text("Ticker,Amount\nAlpha,-100000\n", encoding="utf-8")
    days = made_up_prices().index
    moves = np.random.default_rng(8).normal(0, 0.004, len(days))
    rates = pd.Series(1.1 * np.exp(moves.cumsum()), days, name="EURUSD")
    rates.round(4).to_csv(added_0_3.RATES, lineterminator="\n")


def write_0_4():
    from dar_app.dashboard.shell import link, parameters

    def next_var(spec):
        return float(dc.run(spec, jobs=1).next_forecast.at[0.01, "quantile"])

    saved = dc.Spec(
        dc.FromPositions({"KO": 600, "XOM": -200}, "sample", fill_history=True),
        dc.PooledDAR(),
        since="2020-01-02",
        refit_every=50,
        calibrate=True,
        trades={"JPM": 100},
        shocks=["KO -10%"],
    )
    added_0_4.SPEC.write_text(saved.to_json(), encoding="utf-8")
    linked = dc.Spec(
        dc.FromSample(),
        dc.DAR(2, 3),
        since="2018-01-02",
        until="2020-12-31",
        position=-5000,
        refit_every=100,
        horizon=2,
        chosen=("K",),
        test_from="2020-03-02",
        rules=True,
    )
    parameters.write(texts := link.Link(), linked)
    added_0_4.LINK.write_text(f"/backtest?{urlencode(texts.query, doseq=True)}", encoding="utf-8")
    space = dc.Workspace(added_0_4.WORKSPACE)
    files = {
        "prices.csv": PRICES.read_text(encoding="utf-8"),
        "rates.csv": added_0_3.RATES.read_text(encoding="utf-8"),
        "growth.csv": "Ticker,Quantity\nAlpha,3000\nBeta,1000\n",
        "hedged.csv": "Ticker,Amount (EUR),Currency\nAlpha,400000,USD\nBeta,-150000,USD\n",
    }
    limits = [{"measure": "var", "max": 10_000}, {"measure": "relative_var", "max": 2}]
    growth = {"positions": "growth.csv", "prices": "prices.csv", "benchmark": "Beta", "limits": limits}
    space.add_fund("Growth", growth, files)
    hedged = {"positions": "hedged.csv", "prices": "prices.csv", "base": "EUR", "rates": "rates.csv"}
    space.add_fund("Hedged", hedged)
    space.run(added_0_4.LAST_DAY, since=added_0_4.FIRST_DAY)
    shutil.rmtree(space.folder / "reports")
    (space.folder / ".record.lock").unlink()
    figures = {
        "spec": next_var(saved),
        "link": next_var(linked),
        "recorded": {name: list(space.history(name)["var"]) for name in space.funds},
        "next": {
            entry.name: entry.var for entry in added_0_4.fresh_copy().run(added_0_4.NEXT_DAY).funds
        },
    }
    added_0_4.FIGURES.write_text(json.dumps(figures, indent=1) + "\n", encoding="utf-8")


def write_0_5():
    def sheet(one, other):
        return (
            "Name,Symbol,Kind,Amount,Currency,Price,Proxy,Delta,Hedged,Multiplier,Sector\n"
            f"{one},{one},security,400000,USD,,,,yes,,Drinks\n"
            f"Unlisted,,security,90000,USD,,{other},,,,Oil\n"
            f"Future,,future,-150000,USD,,{other},,,10,Oil\n"
            f"Put,,option,2000,USD,1.5,{one},-0.3,,100,Drinks\n"
            "Dollars,,cash,50000,USD,,,,,,\n"
        )

    added_0_5.POSITIONS.write_text(sheet("Alpha", "Beta"), encoding="utf-8")
    positions = dc.read_positions(io.BytesIO(sheet("KO", "XOM").encode()))
    saved = dc.Spec(
        dc.FromPositions(positions, "sample"),
        dc.EWMA(),
        since="2020-01-02",
        trades={"KO": -100_000},
        without=[f"KO:{added_0_5.DAY}"],
    )
    added_0_5.SPEC.write_text(saved.to_json(), encoding="utf-8")
    found = dc.run(saved, jobs=1)
    figures = {
        "before": float(found.effect.before.at[0.01, "quantile"]),
        "after": float(found.effect.after.at[0.01, "quantile"]),
        "value": found.book.value,
    }
    added_0_5.FIGURES.write_text(json.dumps(figures, indent=1) + "\n", encoding="utf-8")


def record():
    release = RELEASES[dc.__version__]
    os.environ["DAR_RISK_CACHE"] = str(release.FOLDER / "cache")
    release.FOLDER.mkdir(exist_ok=True)
    writers = {
        surface: write_0_1,
        added_0_2: write_0_2,
        added_0_3: write_0_3,
        added_0_4: write_0_4,
        added_0_5: write_0_5,
    }
    writers[release]()

    made = release.instances()
    callables = [*(f"dar_core.{name}" for name in dc.__all__), "dar_core.errors.ChoiceNeeded"]
    pinned = {
        "exports": dc.__all__,
        "arguments": {name: surface.arguments(surface.find(name)) for name in callables},
        "members": {name: members(instance) for name, instance in made.items()},
        "labels": release.labels(made),
        "commands": surface.commands(),
        "json": {name: surface.json_output(words) for name, words in release.JSON_COMMANDS.items()},
    }
    (release.FOLDER / "surface.json").write_text(json.dumps(pinned, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    record()
