"""The paper's study, and the richer models on the same days, beside arch's daily refits."""

from functools import cache, partial

import numpy as np
import pandas as pd

import dar_core as dc
from dar_core.dar.kernels.likelihood import evaluate
from dar_core.dar.search import search
from dar_core.risk.models import OWN_MODELS
from dar_core.risk.models.dar_family import DarFamily

from .peers import arch_daily_refits, peak_megabytes, print_machine, seconds, study_data

FIRST_FORECAST = "2007-01-03"


def floor(returns: pd.Series, first: int) -> float:
    """One thread's time for the least that daily refits can do: a gradient over every window."""
    dynamics, scaled = dc.DAR().dynamics, returns.to_numpy() / returns.std()
    problem, terms = dynamics.problem(scaled, 2), len(returns) - 1
    theta = search(dynamics, problem, 0, terms)[0].theta
    gradient, no_hessian = np.empty((1, len(theta))), np.empty((0, 0))
    long = dynamics.problem(np.tile(scaled, 10), 2)  # One call, so that Python's share is nothing.
    each = seconds(lambda: evaluate(long, theta, 0, 0, 10 * terms, gradient, no_hessian), 200)
    return each / (10 * terms) * sum(range(first - 1, terms + 1))


def first_window(data: dc.ReturnData) -> int:
    return int((data.returns.index < FIRST_FORECAST).sum())


@cache
def arch_seconds(data: dc.ReturnData, gjr: bool) -> float:
    return seconds(partial(arch_daily_refits, data.returns, first_window(data), gjr))


def compare(model: DarFamily, data: dc.ReturnData, gjr: bool) -> str:
    run = partial(dc.backtest, data, model, FIRST_FORECAST)
    days = len(run().quantiles)
    ours, alone, theirs = seconds(run, 9), seconds(partial(run, jobs=1), 9), arch_seconds(data, gjr)
    return (
        f"{model.name}, {days:,} daily refits: {ours:.3f} s, or {alone:.3f} s on one thread; "
        f"arch {theirs:.1f} s: {theirs / ours:.0f} and {theirs / alone:.0f} times faster"
    )


def main() -> None:
    data = study_data(__doc__)
    print_machine()
    dc.backtest(data, start=FIRST_FORECAST)
    print(f"Peak memory {peak_megabytes():.0f} MB")
    print(f"Floor for DAR(1): {floor(data.returns, first_window(data)):.3f} s on one thread")
    print(compare(dc.DAR(), data, gjr=False))
    print(compare(OWN_MODELS["extended"], data, gjr=True))
    if data.ranges is None:
        print("These prices have no highs and lows, so the sample that has them is used, up to 2018.")
        data = dc.sample_returns(start="2005-01-01", ranges=True)
    print(compare(dc.RangeDAR(), data, gjr=True))
    print(compare(dc.PooledDAR(), data, gjr=True))


if __name__ == "__main__":
    main()
