"""Seeded books with every kind of row that release 0.4.0 valued, and the figures that a release gives.

``python -P -m tests.compatibility.seeded_books``, with 0.4.0 first on the path, wrote `FIGURES`.
"""

import gzip
import io
import json
import tempfile
import warnings
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import dar_core as dc

FIGURES = Path(__file__).parent / "released" / "0.4.0" / "seeded-books.json.gz"
BOOKS = 200
DAYS = pd.bdate_range("2019-09-02", periods=330, name="Date")
WEEK = DAYS[-5:]
LAST_PRICES = {
    **{"AAA": 200, "BBB": 35, "CCC.DE": 50, "DDD.L": 2500, "YOUNG": 12, "BONDS": 105},
    **{"^GSPC": 4000, "^GDAXI": 14_000, "CL=F": 70},
}
LAST_YIELDS = {"^FVX": 3.0, "^TNX": 3.5, "DE10Y": -0.2}
HEADER = "Name,Symbol,Kind,{size},Currency,Price,Proxy,Duration,Delta,Hedged,Multiplier,Base currency"
# Each row, with the money that one of its units is roughly worth.
ROWS = {
    "AAA,AAA,security,{},USD,,,,,,": 200,
    "BBB,BBB,security,{},USD,35,,,,yes,": 35,
    "CCC.DE,CCC.DE,security,{},EUR,,,,,,": 50,
    "DDD.L,DDD.L,security,{},GBp,,,,,,": 30,
    "YOUNG,YOUNG,security,{},USD,,,,,,": 12,
    "Unlisted,,security,{},EUR,10,^GDAXI,,,,": 10,
    "Bond fund,,security,{},USD,10,^FVX,4,,,": 10,
    "Private loan,,other,{},GBP,1,BONDS,,,,": 1,
    "NOPRICES,NOPRICES,security,{},USD,20,,,,,": 20,
    "Dollars,,cash,{},USD,,,,,,": 1,
    "EUR CASH,,cash,{},EUR,,,,,,": 1,
    "Deposit,,cash,{},GBP,,,,,yes,": 1,
    "Money fund,,cash,{},USD,,BONDS,,,,": 1,
    "ESZ0,,future,{},USD,,,,,,": 200_000,
    "FDAXZ0,,future,{},EUR,14010,,,,,25": 350_000,
    "CLZ0,,future,{},USD,,,,,yes,": 70_000,
    "Own future,,future,{},EUR,50,CCC.DE,,,,100": 5000,
    "Bund future,,future,{},EUR,170,DE10Y,8.5,,,1000": 170_000,
    "Treasury 2030,,bond,{},USD,98,,8,,,": 1,
    "Bund 2029,,bond,{},EUR,104,DE10Y,8.7,,,": 1,
    "Acme 2025,,bond,{},USD,101,BONDS,,,,": 1,
    "BONDS,BONDS,bond,{},USD,,,6,,,": 105,
    "AAA put,,option,{},USD,6,AAA,,-0.35,,100": 7000,
    "CCC call,,option,{},EUR,2,CCC.DE,,0.6,,100": 3000,
    "Index call,,option,{},USD,,^GSPC,,0.2,,100": 80_000,
}
SIZES = {"amount": "Amount", "weight": '"Weight, %"', "quantity": "Quantity"}
SHOCKS = ("^GSPC -20%", "AAA -10%, ten-year yield +100 bp", "euro +5%")


@cache
def market():
    """Prices and yields, and the rates of the dollar and the pound against the euro."""
    random = np.random.default_rng(29)
    common = random.standard_t(5, (len(DAYS), 1))
    moves = 0.005 * (common + random.standard_t(5, (len(DAYS), len(LAST_PRICES))))
    prices = pd.DataFrame(np.exp(moves.cumsum(0) - moves.sum(0)), DAYS, list(LAST_PRICES))
    prices = (prices ** np.where(prices.columns == "BONDS", 0.3, 1)) * pd.Series(LAST_PRICES)
    prices.loc[: DAYS[140], "YOUNG"] = prices.loc[DAYS[[60, 200]], "CCC.DE"] = np.nan
    steps = random.normal(0, 0.04, (len(DAYS), len(LAST_YIELDS))) + 0.01 * common
    yields = pd.DataFrame(steps.cumsum(0) - steps.sum(0), DAYS, list(LAST_YIELDS)) + pd.Series(
        LAST_YIELDS
    )
    rates = np.exp(random.normal(0, 0.004, (len(DAYS), 2)).cumsum(0)) * [1.15, 0.87]
    return prices.join(yields).round(4), pd.DataFrame(rates, DAYS, ["EURUSD", "EURGBP"]).round(5)


def sheets(seed):
    """A book's sheet before and after some trades, and the other arguments of its portfolio."""
    random = np.random.default_rng(seed)
    measure, base = list(SIZES)[seed % 3], ("USD", "EUR", None, "GBP")[seed % 4]
    rows = [next(iter(ROWS)), *random.choice(list(ROWS)[1:], random.integers(2, 10), replace=False)]
    money = random.uniform(2e5, 2e6, len(rows)) * random.choice([1, 1, 1, -1], len(rows))
    divisors = {"amount": 1, "weight": 1e5, "quantity": np.array([ROWS[row] for row in rows])}
    stated = random.choice([base, "USD"]) if base else ""

    def sheet(money):
        sizes = money / divisors[measure]
        lines = [f"{row.format(f'{size:.4f}')},{stated}" for row, size in zip(rows, sizes, strict=True)]
        return "\n".join([HEADER.format(size=SIZES[measure]), *lines, ""])

    settings = {"base": base, "fill_history": bool(random.integers(2))}
    settings |= {"value": 1e7} if measure == "weight" else {}
    return sheet(money), sheet(money * random.choice([1, 1, 0.5, 1.5], len(rows))), settings


def figures(seed):
    """Each kind of figure, as a flat list."""
    sheet, _, settings = sheets(seed)
    prices, rates = market()
    own_rates = dc.read_rates(io.BytesIO(rates.to_csv().encode())) if settings["base"] else None
    with warnings.catch_warnings(action="ignore"):
        book = dc.portfolio(prices, dc.read_positions(sheet.encode()), rates=own_rates, **settings)
        model, pnl = dc.DAR(), book.pnl.returns
        parts = book.contributions(model, 0.01)
        shocks = SHOCKS if settings["base"] else SHOCKS[:2]
        return {
            "positions": [*book.amounts.index, *sorted(book.left_out)],
            "amounts": book.amounts.tolist(),
            "nav": [book.value],
            # Any one day's error shows in these sums, which take far less room than the days.
            "pnl": [*(np.random.default_rng(1).normal(size=(6, len(pnl))) @ pnl), *pnl.iloc[-2:]],
            "stress": [
                *book.replay("2020-02-19", "2020-03-23"),
                *(loss for words in shocks for loss in book.shock(words)),
            ],
            "var": dc.forecast(book.pnl, model)[["quantile", "shortfall"]].to_numpy().ravel().tolist(),
            "contributions": parts["quantile"].tolist(),
            "week": week(seed),
        }


def week(seed):
    """Five mornings, with trades on the fourth: the VaR, the P&L, and the two parts of the change."""
    before, after, settings = sheets(seed)
    prices, rates = market()
    fund = {key: value for key, value in settings.items() if value is not None}
    fund |= {"positions": "book.csv", "prices": "prices.csv", "refit_every": 100}
    fund |= {"rates": "rates.csv"} if settings["base"] else {}
    files = {"book.csv": before, "prices.csv": prices.to_csv(), "rates.csv": rates.to_csv()}
    with tempfile.TemporaryDirectory() as folder:
        space = dc.Workspace(folder)
        space.add_fund("Fund", fund, files)
        for day in WEEK:
            if day == WEEK[3]:
                Path(folder, "book.csv").write_text(after, encoding="utf-8")
            space.run(day)
        history = space.history("Fund")
    return [*history["var"], *history[["pnl", "market", "trades"]].iloc[1:].to_numpy().ravel()]


if __name__ == "__main__":
    recorded = json.dumps([figures(seed) for seed in range(BOOKS)])
    FIGURES.write_bytes(gzip.compress(recorded.encode(), mtime=0))
