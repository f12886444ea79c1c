"""The same work done with arch, and what the benchmarks share."""

import argparse
import os
import platform
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import dar_core as dc
from dar_core.runtime.parallel import cores

BATCH_DAYS = 4800


def study_data(description: str | None) -> dc.ReturnData:
    """The paper's period from ``--data FILE`` of S&P 500 prices, or else from the sample."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data", metavar="FILE", help="S&P 500 prices; the bundled sample by default")
    file = parser.parse_args().data
    data = dc.read_returns(file) if file else dc.sample_returns()
    return data.between("2005-01-01", "2023-12-29")


def arch_model(returns: np.ndarray, gjr: bool = False) -> Any:
    """arch's nearest to DAR(1), AR(1)-ARCH(1)-t, or to the extended model, AR(1)-GJR skewed t."""
    import arch

    shape: dict[str, Any] = {"o": 1, "dist": "skewt"} if gjr else {"vol": "ARCH", "dist": "t"}
    return arch.arch_model(returns, mean="ar", lags=1, rescale=False, **shape)


def arch_daily_refits(returns: pd.Series, first: int, gjr: bool = False) -> None:
    """Fit every expanding window from the last one's estimates. It makes no forecasts."""
    percent, params = 100 * returns.to_numpy(), None
    with warnings.catch_warnings(action="ignore"):
        for stop in range(first, len(percent)):
            model = arch_model(percent[:stop], gjr)
            params = model.fit(starting_values=params, disp="off", show_warning=False).params.to_numpy()


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median time."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return float(np.median(times))


def peak_megabytes(children: bool = False) -> float:
    import resource

    peak = resource.getrusage(resource.RUSAGE_CHILDREN if children else resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if platform.system() == "Darwin" else 2**10)


def print_machine() -> None:
    load = f", load {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""
    print(f"{cores()} cores ({platform.machine()}), Python {platform.python_version()}{load}")


def made_up_returns(days: int, seed: int) -> np.ndarray:
    """A GJR-GARCH path with t(6) innovations and the parameters of a share index."""
    shocks = np.random.default_rng(seed).standard_t(6, days) * np.sqrt(4 / 6)
    returns, variance = np.empty(days), 1e-4
    for day, shock in enumerate(shocks):
        returns[day] = last = np.sqrt(variance) * shock
        variance = 2e-6 + (0.03 + 0.12 * (last < 0)) * last**2 + 0.89 * variance
    return returns


def write_batch(folder: Path, count: int) -> list[Path]:
    """Files of made-up daily closes."""
    days = pd.bdate_range("2005-01-03", periods=BATCH_DAYS, name="Date")
    files = [folder / f"S{seed}.csv" for seed in range(count)]
    for seed, file in enumerate(files):
        prices = 100 * np.exp(made_up_returns(BATCH_DAYS, seed).cumsum())
        pd.Series(prices, days, name="Close").to_csv(file, float_format="%.7g")
    return files
