"""The paper's study, and the extended model on the same days, beside arch's daily refits."""

from functools import partial

import numpy as np
import pandas as pd

import dar_core as dc
from dar_core.model.kernels.likelihood import evaluate
from dar_core.model.search import search
from dar_core.risk.models import OWN_MODELS

from .peers import arch_daily_refits, peak_megabytes, print_machine, seconds, study_returns


def floor(returns: pd.Series, first: int) -> float:
    """One thread's time for the least that daily refits can do: a gradient over every window."""
    dynamics, scaled = dc.DAR().dynamics, returns.to_numpy() / returns.std()
    problem, terms = dynamics.problem(scaled, 2), len(returns) - 1
    theta = search(dynamics, problem, 0, terms)[0].theta
    gradient, no_hessian = np.empty((1, len(theta))), np.empty((0, 0))
    long = dynamics.problem(np.tile(scaled, 10), 2)  # One call, so that Python's share is nothing.
    each = seconds(lambda: evaluate(long, theta, 0, 0, 10 * terms, gradient, no_hessian), 200)
    return each / (10 * terms) * sum(range(first - 1, terms + 1))


def main() -> None:
    returns = study_returns(__doc__)
    print_machine()
    models = dc.DAR(), OWN_MODELS["extended"]
    days = len(dc.backtest(returns, start="2007-01-03").quantiles)
    print(f"{days:,} daily refits; peak memory {peak_megabytes():.0f} MB")
    least = floor(returns, len(returns) - days)
    print(f"Floor for DAR(1): {least:.3f} s on one thread")
    for model in models:
        run = partial(dc.backtest, returns, model, "2007-01-03")
        ours, alone = seconds(run, 9), seconds(partial(run, jobs=1), 9)
        theirs = seconds(
            partial(arch_daily_refits, returns, len(returns) - days, model.dynamics.persistence)
        )
        print(
            f"{model.name}: {ours:.3f} s, or {alone:.3f} s on one thread; arch {theirs:.1f} s: "
            f"{theirs / ours:.0f} and {theirs / alone:.0f} times faster"
        )


if __name__ == "__main__":
    main()
