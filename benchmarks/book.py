"""``dar-risk backtest`` on books of series of 4,800 days, beside arch on one of them."""

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

import dar_core as dc

from .peers import arch_daily_refits, made_up_returns, print_machine, seconds

DAYS = 4800


def measure(files: list[Path], out: Path) -> tuple[float, float]:
    """Seconds from start to exit, and the peak megabytes of the command and its workers together."""
    command = [sys.executable, "-m", "dar_app.cli.main", "backtest", *files, "--out", out]
    began, peak = time.perf_counter(), 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children()]))
            time.sleep(0.2)
    taken = time.perf_counter() - began
    if pd.read_csv(out / "summary.csv")["status"].tolist() != ["ok"] * len(files):
        raise RuntimeError("Some series were not run")
    return taken, peak / 2**20


def main() -> None:
    print_machine()
    first = pd.Series(made_up_returns(DAYS, 0))
    dc.backtest(first).fit_as_of().summary()  # Compile.
    theirs = seconds(lambda: arch_daily_refits(first, 500))
    print(f"arch, one series on one core: {theirs:.0f} s")
    days = pd.bdate_range("2005-01-03", periods=DAYS, name="Date")
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"S{seed}.csv") for seed in range(400)]
        for seed, file in enumerate(files):
            prices = 100 * np.exp(made_up_returns(DAYS, seed).cumsum())
            pd.Series(prices, days, name="Close").to_csv(file, float_format="%.7g")
        for count, label in ((25, ""), (100, ""), (100, " again, finished"), (400, "")):
            taken, peak = measure(files[:count], Path(folder, str(count)))
            print(
                f"{count} series{label}: {taken:.1f} s, {taken / theirs:.2f} of arch's for one; "
                f"{peak:.0f} MB"
            )


if __name__ == "__main__":
    main()
