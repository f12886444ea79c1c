import numpy as np
import pandas as pd
import pytest

from dar_app.output.csv_files import figures_csv

EDGES = [0.0, -0.0, 1.0, -250.0, 1e-4, 9.9e-5, 1e9, 1e15 + 0.5, 1e16, 5e-324, 1e308, np.inf, np.nan]


@pytest.mark.parametrize(
    "days",
    [
        pd.bdate_range("2001-01-01", periods=3000),
        pd.date_range("2001-01-01", periods=3000, freq="5h"),
        pd.date_range("2001-01-01", periods=3000, tz="Europe/Berlin"),
        pd.RangeIndex(7, 3007),
    ],
    ids=["days", "hours", "a time zone", "positions"],
)
def test_figures_are_written_as_pandas_writes_them(days):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "date": days,
            "any size": rng.normal(size=3000) * 10.0 ** rng.integers(-12, 20, 3000),
            "cents": rng.normal(0, 1000, 3000).round(2),
            "edges": rng.choice(EDGES, 3000),
            "count": rng.integers(-5, 5, 3000),
            "flag": rng.random(3000) < 0.5,
            "gaps": pd.Series(days).where(rng.random(3000) < 0.9),
        }
    )
    for part in (table, table[:1], table[:0]):
        assert figures_csv(part) == part.to_csv(index=False, lineterminator="\n")
