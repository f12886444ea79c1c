"""How ``released/`` was written: ``python -P -m tests.compatibility.record``, once for each release.

The release must be first on the path. 0.1.0 is commit de02ee7, and 0.2.0 is commit 90a940d.

Never run it to make a test pass: the files stand for those that users already have.
"""

import inspect
import json
import os
from importlib import import_module

import numpy as np
import pandas as pd

import dar_core as dc

from . import additions, surface
from .releases import RELEASES
from .surface import PRICES, RELEASED

DOWNLOADED = pd.Timestamp("2021-05-20", tz="UTC")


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
    inherited = dir(ValueError) if isinstance(instance, Exception) else ["count", "index"]
    values = {name: getattr(instance, name) for name in names if name not in inherited}
    return {
        name: surface.arguments(value) if inspect.ismethod(value) else None
        for name, value in values.items()
    }


def write_first_files(cache):
    prices = made_up_prices()
    prices.to_csv(PRICES, lineterminator="\n")
    cache.store(surface.TICKER, cache.Download(prices["Alpha"], DOWNLOADED))
    surface.command(*surface.BOOK, "--out", RELEASED / "book")


def write_added_files(cache):
    additions.POSITIONS.write_text("Ticker,Amount\nAlpha,400000\nBeta,-150000\n", encoding="utf-8")
    closes = made_up_prices()["Alpha"]
    pnl = (1000 * closes.diff()).round().dropna().rename("P&L")
    pnl.to_frame().assign(**{"VaR 99%": 2500, "ES 99%": 3200}).to_csv(
        additions.DESK, lineterminator="\n"
    )
    download = cache.Download(closes, DOWNLOADED, sides=additions.sides(closes), currency="EUR")
    cache.store(surface.TICKER, download)
    surface.command(*additions.SHORT, "--out", additions.FORECASTS.parent)
    for report in additions.FORECASTS.parent.glob("*.html"):
        report.unlink()


def record():
    release = RELEASES[dc.__version__]
    os.environ["DAR_RISK_CACHE"] = str(release.FOLDER / "cache")
    release.FOLDER.mkdir()
    write_files = write_first_files if release is surface else write_added_files
    write_files(import_module("dar_core.data.download_cache"))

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
