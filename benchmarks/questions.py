"""Questions on a portfolio: the errors of its shares and hedges on real prices, and their time."""

import argparse
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

import dar_core as dc
from dar_core.holdings.positions import Holding, from_holdings

from .peers import print_machine
from .portfolios import MODEL, made_up_prices

AHEAD = 40


def cases(file: str | None, count: int) -> Iterator[tuple[dc.Portfolio, pd.DataFrame, str]]:
    """Random books of 3 to 7 assets on random days, their next returns, and a name that they lack."""
    prices = (pd.read_csv(file, index_col=0, parse_dates=True) if file else dc.sample_prices()).ffill()
    prices, draws = prices.dropna(), np.random.default_rng(0)
    for _ in range(count):
        other, *names = draws.choice(prices.columns, draws.integers(4, 9), replace=False)
        sizes = draws.uniform(0.2, 1, len(names)) * np.where(draws.random(len(names)) < 0.25, -1e5, 1e5)
        day = draws.integers(750, len(prices) - AHEAD)
        own = prices[[*names, other]]
        book = dc.portfolio(own.iloc[:day], dict(zip(names, sizes, strict=True)))
        yield book, own.pct_change().iloc[day : day + AHEAD], other


def shares(file: str | None) -> None:
    """The largest error in a share, against the shares of the next days' variance."""
    errors = []
    for book, ahead, _ in cases(file, 600):
        made = ahead[book.amounts.index] * book.amounts
        real = made.T @ made.sum(axis=1)
        parts = book.contributions(dc.EWMA())["shortfall"]
        errors.append((parts / parts.sum() - real / real.sum()).abs().max())
    print(f"Largest error in a share, on average over {len(errors)} books: {np.mean(errors):.3f}")


def hedges(file: str | None) -> None:
    """What a best hedge took off the next days' volatility, beside what it had taken off lately."""
    said, saved = [], []
    for book, ahead, other in cases(file, 600):
        hedge, pnl = book.hedge(other), ahead[book.amounts.index] @ book.amounts
        said.append(hedge.saves)
        saved.append(1 - np.sqrt(((pnl + hedge.amount * ahead[other]) ** 2).sum() / (pnl**2).sum()))
    print(f"Saving on average: {np.mean(said):.1%} stated, and {np.mean(saved):.1%} in the next days")


def seconds(work: Callable[[], object]) -> float:
    """The least CPU time of three tries."""
    found = []
    for _ in range(3):
        began = time.process_time()
        work()
        found.append(time.process_time() - began)
    return min(found)


def speed() -> None:
    print_machine()
    prices, draws = made_up_prices(501), np.random.default_rng(0)
    rows = [
        Holding(name, name, "security", draws.normal(1e4, 2e4), details=(("Sector", f"{i % 11}"),))
        for i, name in enumerate(prices.columns[:-1])
    ]
    book = dc.portfolio(prices, from_holdings(rows, "amount"))
    run, whole = dc.backtest(book.pnl, MODEL), seconds(lambda: dc.backtest(book.pnl, MODEL))
    print(f"The backtest of 500 positions: {whole:.3f} s of CPU")
    questions: dict[str, Callable[[], object]] = {
        "A first shock": lambda: replace(book).shock({"S500": -0.2, "S0": -0.1}),
        "A further shock": lambda: book.shock({"S500": -0.2, "S0": -0.1}),
        "A grouping": lambda: book.contributions(run, by="Sector"),
        "A best hedge in a name that is held": lambda: book.best_hedge("S0"),
        "A best hedge in a new name": lambda: book.best_hedge("S500"),
    }
    for name, work in questions.items():
        taken = seconds(work)
        print(f"{name}: {taken:.3f} s, {taken / whole:.3f} of that")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["shares", "hedges", "speed"])
    parser.add_argument("--data", metavar="FILE", help="dates and closes; the sample by default")
    options = parser.parse_args()
    if options.what == "speed":
        speed()
    else:
        {"shares": shares, "hedges": hedges}[options.what](options.data)


if __name__ == "__main__":
    main()
