"""The 1% VaR with one of eight stocks cut short, against that of the full history.

Run it as: python -m benchmarks.young_holdings
"""

import itertools
import warnings

import numpy as np
import pandas as pd

import dar_core as dc

MODEL = dc.DAR(constant=True, leverage=True, persistence=True)


def var(prices: pd.DataFrame, held: dict[str, float], fill: bool = False) -> float:
    book = dc.portfolio(prices, held, fill_history=fill)
    return float(dc.forecast(book.pnl, MODEL).at[0.01, "quantile"])


def main() -> None:
    warnings.simplefilter("ignore", dc.DataWarning)
    prices, rows = dc.sample_prices(), []
    for name, share in itertools.product(prices, (0.02, 0.15, 0.5)):
        held = dict.fromkeys(prices, (1 - share) / 7) | {name: share}
        full = var(prices, held)
        for days in (120, 250):
            young = prices.copy()
            young.loc[: prices.index[-days - 2], name] = np.nan
            rows.append((share, var(young, held) / full - 1, var(young, held, True) / full - 1))
    errors = pd.DataFrame(rows, columns=["share", "cut", "filled"])
    print("| Share of the book | Cut: mean error | Worst | Filled: mean error | Worst | Bias |")
    print("|---|---|---|---|---|---|")
    for title, part in [*((f"{s:.0%}", part) for s, part in errors.groupby("share")), ("All", errors)]:
        cut, filled = part["cut"].abs(), part["filled"].abs()
        figures = [f"{x:.1%}" for x in (cut.mean(), cut.max(), filled.mean(), filled.max())]
        print(f"| {title} | {' | '.join(figures)} | {part['filled'].mean():+.1%} |")


if __name__ == "__main__":
    main()
