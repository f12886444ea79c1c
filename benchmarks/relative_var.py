"""Relative VaR: how much each method's ratio jumps, and how well it foretells what follows."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

import dar_core as dc
from dar_core.holdings.analytics.relative import relative_var

LEVEL = 0.01
DAYS = 3000  # Judged, before the last year, which only serves as their future.
YEAR = 250

Method = Callable[[dc.ReturnData, dc.ReturnData], pd.Series]


def funds(names: list[str]) -> list[pd.Series]:
    """Four each that are long, concentrated, levered and long-short. A seed fixes them."""
    draws, found = np.random.default_rng(0), []
    for short in (1.5, 1.0, 1.5, 1.0):
        order, half = draws.permutation(names), len(names) // 2
        first, rest = pd.Series(1 / half, order[:half]), pd.Series(1 / len(order[half:]), order[half:])
        found += [
            pd.Series(draws.dirichlet(np.full(len(names), 2.0)), names),
            pd.Series([0.6, 0.4], order[:2]),
            1.8 * first,
            pd.concat([1.5 * first, -short * rest]),
        ]
    return found


def pooled(pnl: dc.ReturnData) -> pd.Series:
    """Each VaR here is dated by the last day that it knows."""
    run = dc.backtest(pnl, dc.PooledDAR(), refit_every=20, calibrate=True, jobs=1)
    return -run.quantiles[LEVEL].shift(-1)


def historical(pnl: pd.Series, window: int) -> pd.Series:
    return -pnl.rolling(window).quantile(LEVEL, "lower")


def volatility(pnl: pd.Series, half_life: int) -> pd.Series:
    return pnl.ewm(halflife=half_life).std()


def filtered(pnl: pd.Series, half_life: int, window: int) -> pd.Series:
    sizes = volatility(pnl, half_life)
    return sizes * historical(pnl / sizes.shift(), window)


def ratio_of(var: Callable[..., pd.Series], *settings: int) -> Method:
    return lambda fund, benchmark: var(fund.returns, *settings) / var(benchmark.returns, *settings)


def ours(fund: dc.ReturnData, benchmark: dc.ReturnData, horizon: int) -> pd.Series:
    """The product's own function, with the fund cut at each day."""
    pnl = fund.returns
    ratios = {
        day: relative_var(replace(fund, returns=pnl.loc[:day]), benchmark, LEVEL, horizon)
        for day in pnl.index[-DAYS - YEAR : -YEAR]
    }
    return pd.Series(ratios)


METHODS: dict[str, Method] = {
    "two pooled fits": lambda fund, benchmark: pooled(fund) / pooled(benchmark),
    **{f"historical, {days}": ratio_of(historical, days) for days in (250, 500, 750)},
    **{f"volatility-weighted, half-life {days}": ratio_of(filtered, days, 750) for days in (11, 60)},
    **{f"normal, half-life {days}": ratio_of(volatility, days) for days in (11, 60, 250)},
    "ours: normal, half-life 125": partial(ours, horizon=1),
    "ours, over 20 days": partial(ours, horizon=20),
    "historical, 500, over 20 days": ratio_of(lambda pnl: historical(pnl.rolling(20).sum(), 500)),
}


def what_followed(pnl: pd.Series) -> pd.DataFrame:
    """The next 60 days' size, the next year's 1% loss, and the size of that year's 20-day sums."""
    sums = pnl.rolling(20).sum()
    return pd.DataFrame(
        {
            "size": np.sqrt((pnl**2).rolling(60).mean()).shift(-60),
            "loss": historical(pnl, YEAR).shift(-YEAR),
            "20-day size": np.sqrt((sums**2).rolling(YEAR - 19).mean()).shift(-YEAR),
        }
    )


def judged(ratios: pd.Series, outcomes: pd.DataFrame) -> dict[str, float]:
    """Jumps and errors are differences of logs, in percent. The limit is the ratio's own median."""
    logs = 100 * np.log(ratios.loc[outcomes.index])
    jumps, errors = logs.diff().abs(), (100 * np.log(outcomes)).rsub(logs, axis=0)
    return {
        "mean jump": jumps.mean(),
        "largest jump": jumps.max(),
        "crossings a year": YEAR * np.diff(logs > logs.median()).mean(),
        **{f"error, {name}": error for name, error in errors.abs().mean().items()},
        "bias, loss": errors["loss"].mean(),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", metavar="FILE", help="a wide table of prices; the sample by default")
    file = parser.parse_args().data
    prices = dc.read_prices(file) if file else dc.sample_prices()
    names = list(prices)
    benchmark = dc.portfolio(prices, pd.Series(1e6 / len(names), names)).pnl
    rows: dict[str, list[dict[str, float]]] = {name: [] for name in METHODS}
    for weights in funds(names):
        # Trifles of the other assets put the fund on the benchmark's calendar.
        fund = dc.portfolio(prices, (1e6 * weights).reindex(names, fill_value=1e-6)).pnl
        outcomes = what_followed(fund.returns) / what_followed(benchmark.returns)
        for name, method in METHODS.items():
            rows[name].append(judged(method(fund, benchmark), outcomes.iloc[-DAYS - YEAR : -YEAR]))
    days = benchmark.returns.index[[-DAYS - YEAR, -YEAR - 1]]
    print(f"Means over {len(funds(names))} funds, from {days[0]:%Y-%m-%d} to {days[1]:%Y-%m-%d}")
    table = pd.DataFrame({name: pd.DataFrame(found).mean() for name, found in rows.items()})
    print(table.T.round(1).to_string())


if __name__ == "__main__":
    main()
