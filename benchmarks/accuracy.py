"""One of our models beside arch's GJR skewed t, series by series: the quantile loss, and the tests."""

import argparse
from typing import Any

import numpy as np
import pandas as pd

import dar_core as dc
from dar_core.risk.models import OWN_MODELS
from dar_core.runtime.workers import processes

PEER = dc.GARCH("skewt", leverage=True, autoregression=True)


def figures(task: tuple[dc.ReturnData, argparse.Namespace]) -> list[dict[str, Any]]:
    data, options = task
    settings: dict[str, Any] = {"start": 502, "refit_every": options.refit_every, "jobs": 1}
    theirs, rows = dc.backtest(data, PEER, **settings).tests()["quantile_loss"], []
    for key in options.models:
        for calibrate in (False, True):
            run = dc.backtest(data, OWN_MODELS[key], calibrate=calibrate, **settings)
            tests = run.tests()
            rows.append(
                {
                    "model": key + (", calibrated" if calibrate else ""),
                    "series": data.name,
                    "loss": np.exp(np.log(tests["quantile_loss"] / theirs).mean()),
                    "exceptions": tests.loc[0.01, "exceptions"] / tests.loc[0.01, "expected"],
                    "LR CC passes": bool((tests["p_cc"] >= 0.05).all()),
                    "McNeil-Frey rejects": int((tests["p_mcneil_frey"] < 0.05).sum()),
                    "verdict passes": run.verdict().tone == "good",
                    "failed fits": run.failures,
                }
            )
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", metavar="FILE", help="the sample with ranges by default")
    parser.add_argument("--models", nargs="+", choices=OWN_MODELS, default=["extended", "range"])
    parser.add_argument("--refit-every", type=int, default=20, metavar="N", help="for all models")
    options = parser.parse_args()
    series = [dc.read_returns(file) for file in options.files] or [dc.sample_returns(ranges=True)]
    tasks = [(data.between("2005-01-01", "2023-12-31"), options) for data in series]
    with processes() as workers:
        table = pd.DataFrame([row for _, rows in workers.map(figures, tasks) for row in rows])
    print(table.pivot(index="series", columns="model", values="loss").round(3).to_string())
    by_model = table.groupby("model")
    summary = by_model[list(table.columns[4:])].sum()
    summary.insert(0, "1% exceptions over expected", by_model["exceptions"].mean())
    summary.insert(0, "worst series", by_model["loss"].max())
    summary.insert(0, "loss", by_model["loss"].agg(lambda losses: np.exp(np.log(losses).mean())))
    print(summary.round(3).to_string())


if __name__ == "__main__":
    main()
