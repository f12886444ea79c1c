"""A morning's run of 50 funds of 200 positions, beside arch; and opening a long record."""

import os
import subprocess
import sys
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from streamlit.testing.v1 import AppTest

import dar_core as dc
from dar_app import site_folder
from dar_core.monitoring.funds import usual_refit
from dar_core.monitoring.workspace import VARIABLE
from dar_core.record.store import Record

from .peers import BATCH_DAYS, arch_model, made_up_returns, print_machine, seconds

FUNDS, ASSETS = 50, 200
SHARED = """prices = "prices.csv"
benchmark = "S0"
limits = [
  { measure = "var", horizon = 20, max = "50%" },
  { measure = "stress", max = "90%" },
  { measure = "relative_var", max = 2 },
]"""


def made_up_prices() -> pd.DataFrame:
    market = made_up_returns(BATCH_DAYS, ASSETS)
    returns = {f"S{seed}": 0.8 * market + made_up_returns(BATCH_DAYS, seed) for seed in range(ASSETS)}
    days = pd.bdate_range("2005-01-03", periods=BATCH_DAYS, name="Date")
    return 100 * np.exp(pd.DataFrame(returns, days).cumsum())


def write_funds(folder: Path, funds: int) -> None:
    tables = (f'[funds.F{i}]\npositions = "F{i}.csv"\n{SHARED}' for i in range(funds))
    (folder / "funds.toml").write_text("\n".join(tables))


def write_sheets(folder: Path, amounts: pd.DataFrame) -> None:
    for fund, own in amounts.items():
        own.round().rename("Amount").to_csv(folder / f"{fund}.csv", index_label="Ticker")


def command(folder: Path, day: pd.Timestamp, *flags: str) -> None:
    words = [
        sys.executable,
        "-m",
        "dar_app.cli.main",
        "daily",
        str(folder),
        "--date",
        f"{day:%Y-%m-%d}",
    ]
    subprocess.run([*words, *flags], check=True, capture_output=True)


def arch_fits(prices: pd.DataFrame) -> None:
    with warnings.catch_warnings(action="ignore"):
        for _, returns in (100 * np.log(prices).diff().dropna()).items():
            arch_model(returns.to_numpy(), gjr=True).fit(disp="off", show_warning=False)


def mornings(folder: Path, prices: pd.DataFrame, amounts: pd.DataFrame) -> None:
    """Each is the whole command, from its start to its exit. arch's time is only that of its fits."""
    days, random = prices.index[-4:], np.random.default_rng(1)
    theirs = seconds(lambda: arch_fits(prices))
    print(f"arch's GJR skewed t on each of {ASSETS} assets, on one core: {theirs:.1f} s")
    cases = [("a first day", ()), ("no trades", ()), ("trades in every fund", ())]
    for day, (name, flags) in zip(
        days, [*cases, ("the same on one core", ("--jobs", "1"))], strict=True
    ):
        if day >= days[2]:
            amounts.iloc[:20] *= random.uniform(0.5, 1.5, (20, FUNDS))
        write_sheets(folder, amounts)
        ours = seconds(lambda: command(folder, day, *flags))  # noqa: B023
        print(f"{FUNDS} funds, {name}: {ours:.1f} s, {ours / theirs:.2f} of arch's")


def long_record(source: Path, folder: Path, years: int) -> dc.Workspace:
    """One real entry, with its 200 positions, is recorded for each day with other figures."""
    folder.mkdir()
    write_funds(folder, 1)
    entry, random = dc.Workspace(source).entry("F0"), np.random.default_rng(years)
    assert entry.result and entry.var
    book, days = Record(source).snapshot(entry), pd.bdate_range(end=entry.date, periods=252 * years + 1)
    for since, day, pnl in zip(
        days, days[1:], random.normal(0, entry.var / 2.33, len(days)), strict=False
    ):
        result = replace(
            entry.result, since=since, outcomes={day: pnl}, pnl=pnl, exception=bool(pnl < -entry.var)
        )
        tails = {
            level: tuple(np.array(own) * random.uniform(0.9, 1.1)) for level, own in entry.tails.items()
        }
        Record(folder).add(replace(entry, date=day, asked=day, tails=tails, result=result), book)
    return dc.Workspace(folder)


def monitor_page(space: dc.Workspace) -> None:
    """The server's whole work for a new visitor, with the fund's charts and tables."""
    os.environ[VARIABLE] = str(space.folder)
    app = AppTest.from_file(str(site_folder() / "app.py"), default_timeout=60)
    if len(app.switch_page("pages/monitor.py").run().get("plotly_chart")) != 2:
        raise RuntimeError("The page did not open")


def opening(source: Path) -> None:
    one, ten = (long_record(source, source / f"years-{years}", years) for years in (1, 10))
    steps = {
        "the Monitor page": monitor_page,
        "the funds' rows": lambda space: space.standings(),
        "history": lambda space: space.history("F0"),
        "limits": lambda space: space.limits("F0"),
        "forecasts": lambda space: space.forecasts("F0"),
    }
    times = pd.DataFrame(
        {
            name: [seconds(lambda: step(space), 25) for space in (one, ten)]  # noqa: B023
            for name, step in steps.items()
        }
    )
    for name, (short, long) in times.items():
        print(f"{name}: {1e3 * short:.1f} ms on a year, {1e3 * long:.1f} on ten: {long / short:.2f}")
    print(f"Ten years of one fund take {(ten.folder / 'record.sqlite').stat().st_size / 2**20:.0f} MB")


def refit_gaps() -> None:
    """How far the VaR with the usual interval lies from that with daily refits, on random books."""
    prices, random = dc.sample_prices(), np.random.default_rng(2)
    for days in (300, 1000, 4500):
        gaps: list[float] = []
        for first in random.integers(len(prices) - days, size=10):
            amounts = pd.Series(random.uniform(-0.5, 1, prices.shape[1]), prices.columns)
            pnl = dc.portfolio(prices.iloc[first : first + days], amounts).pnl
            daily, usual = (
                dc.backtest(pnl, dc.PooledDAR(), refit_every=every, calibrate=True).quantiles[0.01]
                for every in (1, usual_refit(days))
            )
            gaps += list((usual / daily - 1).abs().iloc[len(daily) // 2 :])
        print(f"On {days:,} days the VaR is off by {np.mean(gaps):.1%}, and at most {max(gaps):.1%}")


def main() -> None:
    print_machine()
    prices, random = made_up_prices(), np.random.default_rng(0)
    dc.backtest(prices["S0"].pct_change().dropna(), dc.PooledDAR(), refit_every=500).next_over(
        20
    )  # Compile.
    names = [f"F{i}" for i in range(FUNDS)]
    amounts = pd.DataFrame(random.uniform(-2e5, 1e6, (ASSETS, FUNDS)), prices.columns, names)
    with tempfile.TemporaryDirectory() as name:
        prices.to_csv((folder := Path(name)) / "prices.csv", float_format="%.7g")
        write_funds(folder, FUNDS)
        mornings(folder, prices, amounts)
        opening(folder)
    refit_gaps()


if __name__ == "__main__":
    main()
