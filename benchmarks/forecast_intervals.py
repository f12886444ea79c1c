"""How often the 90% bootstrap intervals hold the true next VaR and ES, in simulations."""

import argparse
from functools import cache

import numpy as np
import pandas as pd

import dar_core as dc
from dar_core.basics.arrays import Floats
from dar_core.basics.levels import LEVELS
from dar_core.dar.outlook import tails_of
from dar_core.dar.range_dynamics import SLOW_DECAY
from dar_core.risk.models import OWN_MODELS
from dar_core.runtime.workers import processes

_BURN_IN = 300


def made_up_days(count: int, rng: np.random.Generator) -> Floats:
    """The close, high and low of walks in 12 steps, each day scaled so that its close is t(5)."""
    walks = rng.standard_normal((count, 12)).cumsum(axis=1) / np.sqrt(12)
    walks *= np.sqrt(3 / rng.chisquare(5, count))[:, None]
    return np.column_stack([walks[:, -1], walks.max(axis=1), walks.min(axis=1)])


@cache
def true_tails() -> tuple[Floats, Floats]:
    return tails_of(np.random.default_rng(0).standard_t(5, 4_000_000) * np.sqrt(0.6), LEVELS)[:2]


def simulated(key: str, days: int, seed: int) -> tuple[dc.ReturnData, float, float]:
    """A path of one of our models, in percent, and the true mean and sd of the day after it."""
    rows, mean, sd, slow = [], 0.0, 1.0, 1.0
    for close, top, bottom in made_up_days(
        days + _BURN_IN, np.random.default_rng([days, seed])
    ).tolist():
        y, high, low = mean + sd * close, mean + sd * top, mean + sd * bottom
        rows.append((y, high, low))
        if key == "dar":
            mean, sd = 0.3 * y, (1.0 + 0.5 * y**2) ** 0.5
        elif key == "extended":
            mean, sd = 0.02 - 0.05 * y, (0.03 + (0.14 if y < 0 else 0.03) * y**2 + 0.88 * sd**2) ** 0.5
        else:
            up, down = max(high, 0.0), max(-low, 0.0)
            slow += (1 - SLOW_DECAY) * (up + down - slow)
            moves = 0.05 * max(-y, 0.0) + 0.06 * down + 0.06 * (high - low) + 0.03 * slow
            mean, sd = 0.02 - 0.05 * y, 0.04 + moves + 0.8 * sd
    table = pd.DataFrame(rows[_BURN_IN:], columns=["return", "high", "low"])
    data = dc.ReturnData(
        returns=table["return"],
        ranges=table[["high", "low"]],
        prices=None,
        name=key,
        source="simulation",
        kind="levels",
        unit=None,
        reading="",
    )
    return data, mean, sd


def covered(task: tuple[str, int, int]) -> pd.DataFrame:
    data, mean, sd = simulated(*task)
    table = dc.forecast(data, OWN_MODELS[task[0]], interval=0.9, jobs=1)
    found = {}
    for name, column, tail in zip(("VaR", "ES"), ("quantile", "shortfall"), true_tails(), strict=True):
        truth = mean + sd * tail
        found[name] = (table[f"{column}_low"] <= truth) & (truth <= table[f"{column}_high"])
    return pd.DataFrame(found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=400)
    parser.add_argument("--days", type=int, default=1000)
    options = parser.parse_args()
    with processes() as workers:
        for key, model in OWN_MODELS.items():
            tasks = ((key, options.days, seed) for seed in range(options.runs))
            shares = (
                pd.concat(found for _, found in workers.map(covered, tasks)).groupby("level").mean()
            )
            print(f"{model.name}, {options.days:,} days\n{(100 * shares.T).round(1)}", flush=True)


if __name__ == "__main__":
    main()
