"""Time and memory to read a file as it grows tenfold, beside pandas on the same clean file."""

import io
import tracemalloc
from functools import partial

import numpy as np
import pandas as pd

import dar_core as dc

from .peers import print_machine, seconds


def made_up(rows: int, columns: int) -> bytes:
    steps = np.random.default_rng(0).normal(0, 0.001, (rows, columns))
    days = pd.date_range("2020-01-01", periods=rows, freq="min" if rows > 2000 else "D", name="Date")
    prices = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), days).add_prefix("S")
    return prices.to_csv(float_format="%.4f").encode()


def compare(rows: int, columns: int) -> str:
    content = made_up(rows, columns)
    read = partial(dc.read_returns, content, "S0")
    ours = seconds(read)
    theirs = seconds(lambda: pd.read_csv(io.BytesIO(content), parse_dates=["Date"]))
    tracemalloc.start()
    read()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (
        f"{rows:,} rows of {columns:,} series, {len(content) / 2**20:.0f} MB: {ours:.1f} s, "
        f"{ours / theirs:.0f} times pandas' time; {peak / 2**20:.0f} MB"
    )


def main() -> None:
    print_machine()
    for shape in ((100_000, 1), (1_000_000, 1), (1000, 499), (1000, 4999)):
        print(compare(*shape))


if __name__ == "__main__":
    main()
