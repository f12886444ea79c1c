"""What release 0.3.0 added to the surface."""

import dar_core as dc

from .surface import ONE, PRICES, RELEASED, SCHEDULE

FOLDER = RELEASED / "0.3.0"
POSITIONS, TRADES, RATES = (FOLDER / f"{name}.csv" for name in ("positions", "trades", "rates"))

ALPHA = [PRICES, "--column", "Alpha", "--position", 5000]
HELD = [PRICES, "--positions", POSITIONS, "--base", "EUR", "--rates", RATES, "--fill-history"]
TRIED = ["--by", "Sector", "--trades", TRADES, "--hedge", "Beta"]
CRISIS = ["--shock", "Alpha -10%", "--replay", "2020-06-01", "2020-07-01"]
JSON_COMMANDS = {
    "var": ["var", *ALPHA, "--interval", 0.9, "--jobs", 1],
    "var-portfolio": ["var", *HELD, "--model", "ewma", "--jobs", 1],
    "stress": ["stress", *ALPHA, *CRISIS],
    "stress-portfolio": ["stress", *HELD, *CRISIS, "--still"],
    "fit-pooled": ["fit", PRICES, "--column", "Alpha", "--model", "pooled"],
    "backtest-pooled": [*ONE, "--model", "pooled"],
    "portfolio": ["backtest", *HELD, *TRIED, *CRISIS, *SCHEDULE],
}


def instances():
    """One of everything that the public functions return, and of what they take."""
    positions, path = dc.read_positions(POSITIONS), str(PRICES)
    source = dc.FromPositions(positions, dc.FromFile(path), base="EUR", rates=dc.FromFile(str(RATES)))
    spec = dc.Spec(source, dc.PooledDAR(), start=300, refit_every=20, trades={"Beta": 50_000})
    found = dc.run(spec, jobs=1)
    return {
        "Spec": spec,
        "FromPositions": source,
        "FromFile": source.prices,
        "FromSample": dc.FromSample(),
        "FromYahoo": dc.FromYahoo("SPY"),
        "FromDesk": dc.FromDesk(path),
        "PooledDAR": spec.model,
        "assessment": found,
        "data": found.data,
        "backtest": found.backtest,
        "fit": found.fit,
        "units": found.units,
        "positions": positions,
        "portfolio": found.book,
        "note": positions.notes[0],
    }


def labels(made):
    """The labels of the tables and series among the results."""
    book, run = made["portfolio"], made["backtest"]
    tables = {
        "assessment.next_forecast": made["assessment"].next_forecast,
        "portfolio.contributions by": book.contributions(run, by="currency"),
        "portfolio.episodes": book.episodes(),
        "positions.rows": made["positions"].rows,
    }
    return {name: list(table.reset_index()) for name, table in tables.items()} | {
        "portfolio.episodes index": list(book.episodes().index),
        "portfolio.stressed": list(book.stressed().index),
        "weights": [f"{weight.name} = {weight.value}" for weight in dc.Weight],
    }
