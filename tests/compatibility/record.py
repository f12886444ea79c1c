"""How ``released/`` was written. It needs release 0.1.0 (commit de02ee7) first on the path.

Never run it to make a test pass: the files stand for those that users already have.
"""

import inspect
import json
import os
from importlib import import_module

import numpy as np
import pandas as pd
import surface
from surface import PRICES, RELEASED

import dar_core as dc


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


def record():
    os.environ["DAR_RISK_CACHE"] = str(RELEASED / "cache")
    RELEASED.mkdir()
    prices = made_up_prices()
    prices.to_csv(PRICES, lineterminator="\n")
    cache = import_module("dar_core.data.download_cache")
    cache.store(surface.TICKER, cache.Download(prices["Alpha"], pd.Timestamp("2021-05-20", tz="UTC")))
    surface.command(*surface.BOOK, "--out", RELEASED / "book")

    made = surface.instances()
    callables = [*(f"dar_core.{name}" for name in dc.__all__), "dar_core.errors.ChoiceNeeded"]
    pinned = {
        "exports": dc.__all__,
        "arguments": {name: surface.arguments(surface.find(name)) for name in callables},
        "members": {name: members(instance) for name, instance in made.items()},
        "labels": surface.labels(made),
        "commands": surface.commands(),
        "json": {name: surface.json_output(name) for name in surface.JSON_COMMANDS},
    }
    (RELEASED / "surface.json").write_text(json.dumps(pinned, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    record()
