"""``dar-risk backtest`` on batches of series of 4,800 days, beside arch on one of them."""

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
import psutil

import dar_core as dc

from .peers import BATCH_DAYS, arch_daily_refits, made_up_returns, print_machine, seconds, write_batch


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
    first = pd.Series(made_up_returns(BATCH_DAYS, 0))
    dc.backtest(first).fit_as_of().summary()  # Compile.
    theirs = seconds(lambda: arch_daily_refits(first, 500))
    print(f"arch, one series on one core: {theirs:.0f} s")
    with tempfile.TemporaryDirectory() as folder:
        files = write_batch(Path(folder), 400)
        for count, label in ((25, ""), (100, ""), (100, " again, finished"), (400, "")):
            taken, peak = measure(files[:count], Path(folder, str(count)))
            print(
                f"{count} series{label}: {taken:.1f} s, {taken / theirs:.2f} of arch's for one; "
                f"{peak:.0f} MB"
            )


if __name__ == "__main__":
    main()
