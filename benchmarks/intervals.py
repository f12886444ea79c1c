"""How often 95% intervals from the sandwich standard errors cover the truth, in samples of 2,000."""

import numpy as np
import pandas as pd

import dar_core as dc
from dar_core.study.laws import LAWS
from dar_core.study.simulation import simulate
from dar_core.study.tables import DESIGNS


def coverage(law: str, estimator: str, replications: int) -> pd.Series:
    """In Table 1's design. A fit without a standard error counts as a miss."""
    design = DESIGNS[1]
    paths = simulate(design, LAWS[law], 2000, range(replications))
    tables = [dc.DAR(estimator=estimator).fit(path).table().iloc[:3] for path in paths]
    covered = [np.abs(t["estimate"] - np.array(design.params)) <= 1.96 * t["std_error"] for t in tables]
    return pd.DataFrame(covered).mean()


def main() -> None:
    rows = {
        (estimator, law): 100 * coverage(law, estimator, 2000)
        for estimator in ("nm-qmle", "gaussian", "three-step")
        for law in ("t(10)", "skew normal(5)")
    }
    print(pd.DataFrame(rows).T.round(1))


if __name__ == "__main__":
    main()
