"""The pooled model, calibrated, beside arch's GJR skewed t: on long and short histories, and on books.

A loss is the quantile loss over the peer's, as a geometric mean over the three levels.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import dar_core as dc
from dar_core.risk.models import OWN_MODELS

from .accuracy import PEER

FIRST, REFIT, SHORT = 502, 125, 100
YEARS = "2005-01-01", "2023-12-31"
STOCKS = Path("panels", "us_stocks_ranges.csv")
OTHERS = Path("panels", "mixed_world.csv")
EARLIER = Path("sp500.csv"), Path("series", "NIKKEI225.csv")


def peer_losses(data: dc.ReturnData, cache: Path | None) -> pd.Series:
    """The peer always has the whole history."""
    file = cache / f"{data.checksum}.json" if cache else None
    if file and file.exists():
        return pd.read_json(file, typ="series", convert_axes=False, precise_float=True).rename(float)
    losses = dc.backtest(data, PEER, FIRST, refit_every=REFIT, jobs=1).tests()["quantile_loss"]
    if file:
        file.parent.mkdir(parents=True, exist_ok=True)
        losses.to_json(file, double_precision=15)
    return losses


def figures(
    data: dc.ReturnData, model: dc.Model, window: int | None, cache: Path | None
) -> dict[str, Any]:
    run = dc.backtest(data, model, FIRST, window=window, refit_every=REFIT, calibrate=True, jobs=1)
    tests = run.tests()
    return {
        "loss": np.exp(np.log(tests["quantile_loss"] / peer_losses(data, cache)).mean()),
        "exceptions": tests.loc[0.01, "exceptions"] / tests.loc[0.01, "expected"],
        "verdict fails": run.verdict().tone == "bad",
        "failed fits": run.failures,
    }


def from_nothing(data: dc.ReturnData, cache: Path | None) -> tuple[float, float]:
    """The loss and the exceptions where neither the slow mean nor the calibration sees older days."""
    days, runs = data.returns.index, []
    for first in range(FIRST, len(days), REFIT):
        part = data.between(days[first - SHORT - 1], days[min(first + REFIT, len(days)) - 1])
        runs.append(dc.backtest(part, dc.PooledDAR(), SHORT, refit_every=REFIT, calibrate=True))
    quantiles = pd.concat(run.quantiles for run in runs)
    beyond = quantiles.rsub(data.returns[quantiles.index], axis=0)
    losses = (beyond * (quantiles.columns.to_numpy() - (beyond < 0))).mean()
    return np.exp(np.log(losses / peer_losses(data, cache)).mean()), 100 * (beyond[0.01] < 0).mean()


def summary(
    series: list[dc.ReturnData], model: dc.Model, window: int | None, cache: Path | None
) -> dict[str, Any]:
    table = pd.DataFrame([figures(data, model, window, cache) for data in series])
    return {
        "series": len(table),
        "loss": np.exp(np.log(table["loss"]).mean()),
        "worst": table["loss"].max(),
        "ahead on": (table["loss"] < 1).sum(),
        "1% exceptions over expected": table["exceptions"].mean(),
        **table[["verdict fails", "failed fits"]].sum(),
    }


def columns_of(file: Path) -> list[dc.ReturnData]:
    header = pd.read_csv(file)
    names = header["Ticker"].unique() if "Ticker" in header else header.columns[1:]
    return [dc.read_returns(file, name).between(*YEARS) for name in names]


def books_of(stocks: list[dc.ReturnData]) -> dict[str, list[dc.ReturnData]]:
    """Of each kind, books of 2, 4, 10 and 20 stocks, which are drawn at random with their sizes."""
    random, prices = np.random.default_rng(0), {data.name: data for data in stocks}
    books: dict[str, list[dc.ReturnData]] = {"long": [], "short": [], "hedged": []}
    for kind, signs in (("long", [1, 1]), ("short", [-1, -1]), ("hedged", [1, -1])):
        for size in (2, 4, 10, 20):
            amounts = np.resize(signs, size) * random.uniform(5e4, 1.5e5, size)
            names = random.choice(list(prices), size, replace=False).tolist()
            books[kind].append(dc.portfolio(prices, dict(zip(names, amounts, strict=True))).pnl)
    return books


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", type=Path, help="it holds " + ", ".join(map(str, [STOCKS, OTHERS, *EARLIER]))
    )
    parser.add_argument("--cache", type=Path, metavar="DIR", help="keep the peer's losses there")
    options = parser.parse_args()
    stocks, others = (columns_of(options.folder / file) for file in (STOCKS, OTHERS))
    closes, pooled = [replace(data, ranges=None) for data in stocks], dc.PooledDAR()
    cases = {
        "Stocks": (stocks, pooled, None),
        "Stocks, range model": (stocks, dc.RangeDAR(), None),
        "Stocks, closes": (closes, pooled, None),
        "Stocks, 100 days": (stocks, pooled, SHORT),
        "Stocks, 100 days, range model": (stocks, dc.RangeDAR(), SHORT),
        "Stocks, closes, 100 days": (closes, pooled, SHORT),
        "Others, closes": (others, pooled, None),
        "Others, closes, 100 days": (others, pooled, SHORT),
    }
    earlier = [dc.read_returns(options.folder / file).between("1975", "1999") for file in EARLIER]
    cases["Before 2000"], cases["Before 2000, 100 days"] = (
        (earlier, pooled, None),
        (earlier, pooled, SHORT),
    )
    cases["Before 2000, extended model"] = earlier, OWN_MODELS["extended"], None
    books = books_of(stocks)
    every = [data for kind in books.values() for data in kind]
    cases |= {f"Books, {kind}": (series, pooled, None) for kind, series in books.items()}
    cases["Books"] = every, pooled, None
    cases["Books, range model"] = every, dc.RangeDAR(), None
    cases["Books, closes"] = [replace(data, ranges=None) for data in every], pooled, None
    rows = {name: summary(*case, options.cache) for name, case in cases.items()}
    print(pd.DataFrame.from_dict(rows, orient="index").round(4).to_string())
    losses, exceptions = np.array([from_nothing(data, options.cache) for data in stocks]).T
    print(
        f"Stocks, with all before the 100 days cut off: loss {np.exp(np.log(losses).mean()):.4f}, "
        f"worst {losses.max():.4f}, 1% exceptions over expected {exceptions.mean():.2f}"
    )


if __name__ == "__main__":
    main()
