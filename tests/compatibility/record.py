"""How ``released/`` was written: ``python -P -m tests.compatibility.record``, once for each release.

The release must be first on the path. 0.1.0 is commit de02ee7, 0.2.0 is 90a940d and 0.3.0 is 2cce81c.

Never run it to make a test pass: the files stand for those that users already have.
"""

import inspect
import json
import os
from importlib import import_module

import numpy as np
import pandas as pd

import dar_core as dc

from . import added_0_2, added_0_3, surface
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


def record():
    release = RELEASES[dc.__version__]
    os.environ["DAR_RISK_CACHE"] = str(release.FOLDER / "cache")
    release.FOLDER.mkdir(exist_ok=True)
    {surface: write_0_1, added_0_2: write_0_2, added_0_3: write_0_3}[release]()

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
