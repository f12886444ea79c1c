"""This checkout beside another, on 5,000 positions and on 50 funds. The two take turns."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from . import daily, portfolios
from .peers import print_machine, seconds

POSITIONS, DAYS = 5000, 2500
COMPILING = ("--column", "S0", "--horizon", 20)  # A run that needs the kernels of a morning.
# It uses only what every release since 0.3.0 exports. Its first lines load the compiled code.
ONE_BOOK = """
import sys, time, pandas as pd, dar_core as dc
model = dc.DAR(constant=True, leverage=True, persistence=True)
dc.backtest(dc.portfolio(dc.sample_prices()[:600], {"KO": 1}).pnl, model)
prices = pd.read_pickle(sys.argv[1])
began = time.perf_counter()
book = dc.portfolio(prices, dc.read_positions(sys.argv[2]), base="USD")
book.contributions(dc.backtest(book.pnl, model), by="currency")
book.episodes(), book.shock("S0 -20%"), book.after({"S1": 1e5})
print(time.perf_counter() - began)
"""


def python(checkout: Path, *words: object) -> str:
    environment = os.environ | {"PYTHONPATH": str(checkout), "DAR_RISK_OFFLINE": "1"}
    command = [sys.executable, *map(str, words)]
    done = subprocess.run(command, cwd=checkout, env=environment, text=True, capture_output=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return done.stdout


def write_books(folder: Path) -> None:
    """One of shares in the base, and one in which half are in euros and a fifth are derivatives."""
    random, prices = np.random.default_rng(0), portfolios.made_up_prices(POSITIONS, DAYS)
    prices.to_pickle(folder / "prices.pickle")
    names = prices.columns
    shares = pd.DataFrame({"Name": names, "Symbol": names, "Kind": "security", "Currency": "USD"})
    shares["Amount"], shares["Base currency"] = random.normal(1e4, 2e4, POSITIONS).round(), "USD"
    shares.to_csv(folder / "shares.csv", index=False)
    kinds = random.choice(["security", "future", "option"], POSITIONS, p=[0.8, 0.1, 0.1])
    kinds[:2] = "security"
    mixed = shares.assign(Kind=kinds, Currency=random.choice(["USD", "EUR"], POSITIONS))
    mixed["Proxy"] = names.where(kinds != "security")
    mixed["Delta"] = np.where(kinds == "option", 0.5, np.nan)
    mixed.to_csv(folder / "mixed.csv", index=False)


def one_book(folder: Path, sheet: str, checkout: Path) -> float:
    return float(
        python(checkout, "-W", "ignore", "-c", ONE_BOOK, folder / "prices.pickle", folder / sheet)
    )


def write_funds(folder: Path) -> None:
    prices, names = daily.made_up_prices(), [f"F{i}" for i in range(daily.FUNDS)]
    amounts = np.random.default_rng(0).uniform(-2e5, 1e6, (daily.ASSETS, daily.FUNDS))
    folder.mkdir()
    prices.to_csv(folder / "prices.csv", float_format="%.7g")
    daily.write_funds(folder, daily.FUNDS)
    daily.write_sheets(folder, pd.DataFrame(amounts, prices.columns, names))


def two_mornings(source: Path, checkout: Path) -> float:
    """A first day and the next, each as the whole command."""
    folder = shutil.copytree(source, source.with_name("running"))
    days = pd.read_csv(folder / "prices.csv", usecols=["Date"])["Date"].iloc[-2:]
    command = partial(python, checkout, "-m", "dar_app.cli.main", "daily", folder, "--date")
    taken = sum(seconds(partial(command, day)) for day in days)
    shutil.rmtree(folder)
    return taken


def compare(name: str, work: Callable[[Path], float], other: Path, rounds: int) -> None:
    checkouts = Path(__file__).parents[1], other
    ours, theirs = np.array([[work(checkout) for checkout in checkouts] for _ in range(rounds)]).T
    ratios = ours / theirs
    print(
        f"{name}: {np.median(ours):.1f} s, {np.median(ratios):.2f} of the other's "
        f"({ratios.min():.2f} to {ratios.max():.2f})",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="the folder of another release's source")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    print_machine()
    with tempfile.TemporaryDirectory() as name:
        write_books(folder := Path(name))
        write_funds(folder / "funds")
        for checkout in Path(__file__).parents[1], options.checkout.resolve():
            python(
                checkout, "-m", "dar_app.cli.main", "var", folder / "funds" / "prices.csv", *COMPILING
            )
        cases = {
            f"{POSITIONS:,} shares": partial(one_book, folder, "shares.csv"),
            f"{POSITIONS:,} mixed positions": partial(one_book, folder, "mixed.csv"),
            f"{daily.FUNDS} funds, two mornings": partial(two_mornings, folder / "funds"),
        }
        for case, work in cases.items():
            compare(case, work, options.checkout.resolve(), options.rounds)


if __name__ == "__main__":
    main()
