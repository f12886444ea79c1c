"""How often each test of size 5% rejects the true model, and what the verdict then says."""

from dataclasses import asdict

import numpy as np
import pandas as pd
from scipy import stats

import dar_core as dc
from dar_core.levels import LEVELS
from dar_core.study.laws import LAWS
from dar_core.study.simulation import simulate
from dar_core.study.tables import DESIGNS
from dar_core.validation.named_tests import TESTS
from dar_core.validation.verdict import WORDS, verdict

REPLICATIONS = 2000


def true_tests(path: np.ndarray) -> tuple[pd.DataFrame, str]:
    """Test the exact VaR and ES of a path of Table 1's design under t(5)."""
    phi, omega, alpha = DESIGNS[1].params
    returns, means, sds = path[1:], phi * path[:-1], np.sqrt(omega + alpha * path[:-1] ** 2)
    rows, hits = [], {}
    for level in LEVELS:
        t = stats.t.ppf(level, 5)
        tails = np.sqrt(3 / 5) * np.array([t, -stats.t.pdf(t, 5) * (5 + t**2) / (4 * level)])
        quantiles, shortfalls = means + np.outer(tails, sds)
        found = dc.coverage_tests(returns, quantiles, level, shortfalls=shortfalls, volatility=sds)
        rows.append(asdict(found))
        hits[level] = returns <= quantiles
    tests = pd.DataFrame(rows).set_index("level")
    return tests, WORDS[verdict(tests, pd.DataFrame(hits), 0.05).tone]


def main() -> None:
    columns = {}
    for days in (250, 1000, 4000):
        paths = simulate(DESIGNS[1], LAWS["t(5)"], days + 1, range(REPLICATIONS))
        tables, words = zip(*map(true_tests, paths), strict=True)
        print(f"Verdicts on {days} days: {pd.Series(words).value_counts(normalize=True).to_dict()}")
        for level, tests in pd.concat(tables).groupby("level"):
            columns[days, level] = {test.name: (tests[test.p] < 0.05).mean() for test in TESTS} | {
                "Basel light not green": (tests["basel_zone"] != "green").mean(),
                "Basel light ever red": (tests["basel_red_days"] > 0).mean(),
                "Too few for the duration test": tests["p_duration"].isna().mean(),
                "Too few for McNeil-Frey": tests["p_mcneil_frey"].isna().mean(),
            }
    print((100 * pd.DataFrame(columns)).round(1).to_string())


if __name__ == "__main__":
    main()
