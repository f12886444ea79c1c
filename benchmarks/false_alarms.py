"""How often the verdict alarms on a true model, and how often it catches a false one.

The returns are GARCH(1,1) with t(5) shocks, so the true VaR and ES are known.
"""

import argparse
import itertools
import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

import dar_core as dc
from dar_core.basics.arrays import Floats
from dar_core.basics.levels import LEVELS
from dar_core.runtime.workers import processes
from dar_core.validation.judgement import judge
from dar_core.validation.named_tests import TESTS

LENGTHS = (250, 1000, 4000, 24_000)
FREEDOM = 5


class Case(NamedTuple):
    name: str
    days: int
    levels: tuple[float, ...]


def garch_path(days: int, seed: int) -> tuple[Floats, Floats]:
    """Returns, and the standard deviation that each had."""
    shocks = np.random.default_rng([days, seed]).standard_t(FREEDOM, days) * math.sqrt(1 - 2 / FREEDOM)
    variances = itertools.accumulate(
        shocks[:-1].tolist(), lambda h, shock: 2e-6 + (0.08 * shock**2 + 0.9) * h, initial=1e-4
    )
    sds = np.sqrt(list(variances))
    return sds * shocks, sds


def forecasts(case: Case, seed: int) -> dc.Forecasts:
    (returns, sds), levels = garch_path(case.days, seed), np.array(case.levels)
    t = stats.t.ppf(levels, FREEDOM)
    tail = -stats.t.pdf(t, FREEDOM) * (FREEDOM + t**2) / ((FREEDOM - 1) * levels)
    scale = sds * math.sqrt(1 - 2 / FREEDOM) * (0.8 if case.name == "20% too small" else 1.0)
    quantiles, shortfalls = (pd.DataFrame(np.outer(scale, x), columns=levels) for x in (t, tail))
    if case.name == "Constant":  # With the right count, and no ES to give it away.
        constant = np.tile(np.quantile(returns, levels), (case.days, 1))
        return dc.Forecasts(pd.Series(returns), pd.DataFrame(constant, columns=levels))
    return dc.Forecasts(pd.Series(returns), quantiles, shortfalls, volatility=pd.Series(sds))


def tone(task: tuple[Case, int]) -> str:
    """The verdict's tone alone, which spares the single tests their resampling."""
    own = forecasts(*task)
    tails = None if own.shortfalls is None else own.shortfalls.to_numpy()
    return judge(own.outcomes.to_numpy(), own.quantiles.to_numpy(), tails, own.levels, 0.05).tone


def rejections(task: tuple[Case, int]) -> pd.DataFrame:
    tests = forecasts(*task).tests()
    return pd.DataFrame({test.name: tests[test.p] < 0.05 for test in TESTS})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000)
    runs = range(parser.parse_args().runs)
    kinds = [("True", days) for days in LENGTHS] + [("20% too small", 1000), ("Constant", 4000)]
    with processes() as workers:
        for case in (Case(name, days, levels) for name, days in kinds for levels in ((0.01,), LEVELS)):
            tones = pd.Series(
                [found for _, found in workers.map(tone, ((case, seed) for seed in runs))]
            )
            print(
                f"{case.name:>14}, {case.days:>6,} days, {len(case.levels)} levels: care or failure "
                f"{tones.isin(['fair', 'bad']).mean():.1%}, failure {(tones == 'bad').mean():.1%}",
                flush=True,
            )
        for days in LENGTHS[:3]:
            tasks = ((Case("True", days, LEVELS), seed) for seed in runs)
            rates = (
                pd.concat(found for _, found in workers.map(rejections, tasks)).groupby("level").mean()
            )
            print(f"\nPercent of true models that each test rejects, on {days:,} days")
            print((100 * rates.T).round(1).to_string())


if __name__ == "__main__":
    main()
