"""Work that `waits` times inside a process of each version. It may use only released names."""

import json
import os
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import dar_core as dc


class Timed(NamedTuple):
    """Seconds by the clock and of the processors, and figures that both versions should agree on."""

    clock: float
    processor: float
    figures: list[float]


def stopwatch() -> Callable[[], Timed]:
    """A function that gives the time since now. The processors' includes that of child processes."""
    clock, processor = time.perf_counter(), sum(os.times()[:4])
    return lambda: Timed(time.perf_counter() - clock, sum(os.times()[:4]) - processor, [])


def refits() -> Timed:
    """Twenty runs of the paper's daily refits and their tests, on the sample."""
    returns = dc.sample_returns(start="2005-01-01").returns
    run = dc.backtest(returns, dc.DAR(), "2007-01-03")
    elapsed = stopwatch()
    for _ in range(20):
        dc.backtest(returns, dc.DAR(), "2007-01-03").tests()
    return elapsed()._replace(figures=np.ravel(run.quantiles).tolist())


def garch() -> Timed:
    """The two models that the Compare page waits for, with the loading of arch."""
    returns, elapsed = dc.sample_returns(start="2005-01-01").returns, stopwatch()
    runs = [
        dc.backtest(returns, model, "2007-01-03", refit_every=20)
        for model in (dc.GARCH(), dc.GARCH("skewt", leverage=True))
    ]
    return elapsed()._replace(figures=np.ravel([(r.quantiles, r.shortfalls) for r in runs]).tolist())


def compare() -> Timed:
    """The Compare page's script from start to end, after a visit to the Overview."""
    from streamlit.testing.v1 import AppTest

    from dar_app import site_folder

    app = AppTest.from_file(str(site_folder() / "app.py"), default_timeout=600).run()
    elapsed = stopwatch()
    app.switch_page("pages/compare.py").run()
    if app.exception or not any("GJR-GARCH" in str(table.proto) for table in app.get("html")):
        raise RuntimeError("The page did not rank the GARCH models.")
    return elapsed()


if __name__ == "__main__":
    print(json.dumps({"refits": refits, "garch": garch, "compare": compare}[sys.argv[1]]()))
