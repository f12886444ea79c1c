"""What release 0.2.0 added to the surface."""

import pandas as pd

import dar_core as dc

from .surface import ONE, PRICES, RELEASED, SCHEDULE

FOLDER = RELEASED / "0.2.0"
POSITIONS, DESK = FOLDER / "positions.csv", FOLDER / "desk.csv"
FORECASTS = FOLDER / "run" / "Alpha-prices-forecasts.csv"

SHORT = [*ONE, "--position", -5000, "--calibrate", "--horizon", 2, "--rules"]
JSON_COMMANDS = {
    "backtest-short": SHORT,
    "backtest-interval": [*ONE, "--interval", 0.9, "--rules", "--max-alpha", 1.5],
    "portfolio": ["backtest", PRICES, "--positions", POSITIONS, *SCHEDULE],
    "validate": ["validate", DESK, "--rules", "--from", "2021-03-01", "--compare", "ewma"],
}


def instances():
    """One of everything that the public functions return."""
    data = dc.read_returns(PRICES, column="Alpha")
    run = dc.backtest(data, start=300, refit_every=20, jobs=1)
    positions = dc.read_positions(POSITIONS)
    return {
        "data": data,
        "DAR": dc.DAR(),
        "RangeDAR": dc.RangeDAR(),
        "fit": run.fit_as_of(),
        "backtest": run,
        "coverage": dc.coverage_tests(data, run.quantiles[0.05], 0.05),
        "verdict": run.verdict(),
        "answer": run.verdict().answers[0],
        "forecasts": dc.Forecasts(run.outcomes, run.quantiles, run.shortfalls),
        "forecast file": dc.ForecastFile(FORECASTS),
        "positions": positions,
        "portfolio": dc.portfolio(dc.read_prices(PRICES), positions),
    }


def labels(made):
    """The columns of the tables among the results."""
    run, book = made["backtest"], made["portfolio"]
    tables = {
        "forecast": dc.forecast(made["data"], dc.EWMA(), horizon=2),
        "backtest.forecast": run.forecast(),
        "backtest.tests": run.tests(),
        "backtest.rules": run.rules(),
        "backtest.term_structure": run.term_structure(2),
        "backtest.corrections": run.calibrated().corrections,
        "compare": dc.compare({"Ours": run, "Desk": made["forecasts"]}),
        "portfolio.contributions": book.contributions(dc.DAR()),
        "portfolio.standalone": book.standalone(),
    }
    return {name: list(table.reset_index()) for name, table in tables.items()}


def sides(closes):
    """Made-up highs and lows, as multiples of the close, that reach just beyond each day's move."""
    before = (closes.shift() / closes).fillna(1.0)
    return pd.DataFrame(
        {"high": before.clip(lower=1) + 0.002, "low": before.clip(upper=1) - 0.002}
    ).round(5)
