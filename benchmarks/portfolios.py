"""Portfolios: the loss of their forecasts, the error of their shares, and the time that they take."""

import argparse
import subprocess
import sys
import time
import warnings

import numpy as np
import pandas as pd

import dar_core as dc
from dar_core.holdings.analytics.contributions import break_down
from dar_core.risk.models import MODELS

from .accuracy import PEER
from .peers import arch_model, made_up_returns, peak_megabytes, print_machine

DAYS = 4800
MODEL = MODELS["extended"]


def books(names: list[str]) -> dict[str, pd.Series]:
    """Fixed by the order of the columns and a seed, not by their results."""
    places, draws = np.arange(len(names)), np.random.default_rng(0)
    sizes = {
        "long, equal": np.ones(len(names)),
        "long, concentrated": draws.dirichlet(np.full(len(names), 0.3)),
        "short, equal": -np.ones(len(names)),
        "hedged, in turn": np.where(places % 2, -1.0, 1.0),
        "hedged, by halves": np.where(places < len(names) // 2, 1.0, -1.0),
        "130/30": np.where(places % 4 == 3, -0.3 / 0.25, 1.3 / 0.75),
    }
    return {book: pd.Series(1e6 * size / np.abs(size).sum(), names) for book, size in sizes.items()}


def loss(file: str | None) -> None:
    """The quantile loss over the peer's, as a geometric mean of the three levels."""
    prices = dc.read_prices(file) if file else dc.sample_prices()
    models = {"extended": MODEL, "EWMA": dc.EWMA(), "historical": dc.HistoricalSimulation()}
    rows = {}
    for name, amounts in books(list(prices)).items():
        pnl = dc.portfolio(prices, amounts).pnl
        theirs = dc.backtest(pnl, PEER, 502, refit_every=20).tests()["quantile_loss"]
        ratios = {
            key: dc.backtest(pnl, model, 502, refit_every=20 if model.estimates else 1).tests()[
                "quantile_loss"
            ]
            / theirs
            for key, model in models.items()
        }
        rows[name] = np.log(pd.DataFrame(ratios)).mean()
    table = pd.DataFrame(rows).T
    table.loc["mean"] = table.mean()
    print(np.exp(table).round(3).to_string())


def shares(samples: int = 100) -> None:
    """The largest error in a share of the 2.5% ES, on three normal assets and 4,000 days."""
    correlation = np.array([[1.0, 0.5, 0.3], [0.5, 1.0, 0.6], [0.3, 0.6, 1.0]])
    sds, amounts = np.array([0.01, 0.015, 0.02]), pd.Series([5e5, 3e5, -1e5], list("ABC"))
    for days in (0, 10, 20, 40, 120):
        exposure = amounts.to_numpy() * sds * [1, 3 if days else 1, 1]
        exact = exposure * (correlation @ exposure) / (exposure @ correlation @ exposure)
        errors = []
        for seed in range(samples):
            draws = (
                np.random.default_rng(seed).multivariate_normal(np.zeros(3), correlation, 4000) * sds
            )
            draws[4000 - days :, 1] *= 3
            book = dc.portfolio(pd.DataFrame(np.cumprod(1 + draws, 0), columns=amounts.index), amounts)
            parts = book.contributions(dc.EWMA())["shortfall"]
            errors.append(np.abs(parts / parts.sum() - exact).max())
        case = f"one volatility tripled {days} days ago" if days else "constant volatility"
        print(f"{case}: {np.mean(errors):.3f} on average, {np.max(errors):.3f} at worst")


def made_up_prices(assets: int, length: int = DAYS) -> pd.DataFrame:
    """Each asset is a common market plus a path of its own."""
    market, days = made_up_returns(length + 1, 0), pd.bdate_range("2005-01-03", periods=length + 1)
    paths = {
        f"S{i}": np.exp(np.cumsum(market + made_up_returns(length + 1, i + 1))) for i in range(assets)
    }
    return pd.DataFrame(paths, days)


def one_book(assets: int) -> None:
    """Print the CPU seconds with the contributions, with the stand-alone VaRs too, and the peak MB."""
    warm = dc.portfolio(dc.sample_prices()[:600], {"KO": 1})
    warm.contributions(dc.backtest(warm.pnl, MODEL))
    prices = made_up_prices(assets)
    amounts = pd.Series(np.random.default_rng(0).normal(1e4, 2e4, assets), prices.columns)
    began = time.process_time()
    book = dc.portfolio(prices, amounts)
    book.contributions(run := dc.backtest(book.pnl, MODEL))
    with_parts = time.process_time() - began
    book.standalone(run)
    print(with_parts, time.process_time() - began, peak_megabytes())


def speed() -> None:
    print_machine()
    ours = {}
    for assets in (100, 500):
        script = f"from benchmarks.portfolios import one_book; one_book({assets})"
        ours[assets] = list(map(float, subprocess.check_output([sys.executable, "-c", script]).split()))
    returns = 100 * made_up_prices(100).pct_change().dropna().to_numpy()
    arch_model(returns[:, 0], gjr=True).fit(disp="off")
    began = time.process_time()
    with warnings.catch_warnings(action="ignore"):
        for column in returns.T:
            arch_model(column, gjr=True).fit(disp="off")
    theirs = time.process_time() - began
    print(f"arch, one GJR skewed t for each of 100 assets: {theirs:.1f} s of CPU")
    for assets, (parts, alone, peak) in ours.items():
        print(
            f"{assets} positions: {parts:.1f} s, {parts / theirs:.2f} of arch's and "
            f"{parts / ours[100][0]:.1f} times that of 100; with stand-alone VaRs {alone:.1f} s, "
            f"{alone / theirs:.2f} of arch's; {peak:.0f} MB"
        )


def one_fund(assets: int) -> None:
    """Print the seconds, the CPU seconds and the peak MB of all that the Portfolio page works out."""
    warm = dc.portfolio(dc.sample_prices()[:600], {"KO": 1})
    break_down(warm, dc.backtest(warm.pnl, MODEL), 0.025)
    prices = made_up_prices(assets, 2500)
    amounts = pd.Series(np.random.default_rng(0).normal(1e4, 2e4, assets), prices.columns.str.lower())
    began = time.perf_counter(), time.process_time()
    book = dc.portfolio(prices, amounts)
    break_down(book, dc.backtest(book.pnl, MODEL), 0.025)
    book.worst_days()
    print(time.perf_counter() - began[0], time.process_time() - began[1], peak_megabytes())


def scale() -> None:
    print_machine()
    found = {}
    for assets in (1000, 5000):
        script = f"from benchmarks.portfolios import one_fund; one_fund({assets})"
        printed = subprocess.check_output([sys.executable, "-c", script])
        wall, cpu, peak = found[assets] = list(map(float, printed.split()))
        print(
            f"{assets:,} positions on 2,500 days: {wall:.1f} s, {wall / found[1000][0]:.1f} times that "
            f"of 1,000; {cpu:.1f} s of CPU, {cpu / found[1000][1]:.1f} times; {peak:.0f} MB"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["loss", "shares", "speed", "scale"])
    parser.add_argument("--data", metavar="FILE", help="prices for the loss; the sample by default")
    options = parser.parse_args()
    {"loss": lambda: loss(options.data), "shares": shares, "speed": speed, "scale": scale}[
        options.what
    ]()


if __name__ == "__main__":
    main()
