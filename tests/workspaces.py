"""Small workspaces on the sample's prices, for tests."""

import pandas as pd

import dar_core as dc

PRICES = dc.sample_prices().iloc[-260:][["AAPL", "JPM", "KO", "XOM"]]
DAYS = PRICES.index
HELD = {"AAPL": 400_000, "JPM": 300_000, "KO": -100_000}


def write_sheet(path, held, header="Amount"):
    path.parent.mkdir(parents=True, exist_ok=True)
    pd.Series(held, name=header).to_csv(path, index_label="Ticker")


def fund(name="F", more="", positions="held.csv", prices="prices.csv"):
    return f'[funds."{name}"]\npositions = "{positions}"\nprices = "{prices}"\n{more}\n'


def workspace(folder, *funds, prices=PRICES, held=HELD):
    folder.mkdir(parents=True, exist_ok=True)
    prices.to_csv(folder / "prices.csv")
    write_sheet(folder / "held.csv", held)
    (folder / "funds.toml").write_text("".join(funds) or fund(), encoding="utf-8")
    return dc.Workspace(folder)


def one(space, day=None, **settings):
    """The first fund's entry."""
    return space.run(day, **settings).funds[0]


def direct_var(prices, amounts, day, refit_every=5):
    """The 1% VaR of some amounts, from their P&L in plain pandas."""
    pnl = prices.loc[:day, list(amounts.keys())].pct_change().dropna() @ pd.Series(amounts)
    run = dc.backtest(pnl, dc.PooledDAR(), refit_every=refit_every, calibrate=True, jobs=1)
    return -run.next_quantiles[0.01]
