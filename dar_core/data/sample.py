"""The bundled S&P 500 closes. SAMPLE_LICENSE.txt has their source and licence."""

from pathlib import Path

import pandas as pd

from .returns import Date, ReturnData, from_values


def sample_returns(*, start: Date = None, end: Date = None) -> ReturnData:
    """Daily log returns of the S&P 500, from closes of 1990-01-02 to 2022-12-28."""
    table = pd.read_csv(Path(__file__).with_name("sp500.csv.gz"))
    closes = table["SP500"].set_axis(pd.DatetimeIndex(table["Date"].to_numpy("M8[us]"), name="date"))
    return from_values(
        closes,
        "prices",
        None,
        [],
        name="S&P 500",
        source="bundled sample",
        reading=(
            "Daily closes of the S&P 500 from the bundled sample, turned into log returns. The sample "
            f"ends on {closes.index[-1]:%Y-%m-%d} and comes from the skfolio project (BSD 3-Clause)."
        ),
    ).between(start, end)
