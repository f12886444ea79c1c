"""The first result ever: ``dar-risk backtest`` in a new process, with nothing compiled."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from .peers import print_machine

ROOT = Path(__file__).parents[1]


def run(folder: str, *arguments: str) -> tuple[float, float]:
    """Run Python on this clone, with its kernels in the folder. Return clock and processor seconds."""
    settings = {
        "PYTHONPATH": str(ROOT),
        "NUMBA_CACHE_DIR": str(Path(folder, "kernels")),
        "DAR_RISK_CACHE": str(Path(folder, "downloads")),
        "DAR_RISK_OFFLINE": "1",
        "PYTHONDONTWRITEBYTECODE": "",
    }
    clock, processor = time.perf_counter(), sum(os.times()[:4])
    done = subprocess.run(
        [sys.executable, "-P", *arguments],
        cwd=folder,
        env=os.environ | settings,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise RuntimeError(f"The command failed:\n{done.stderr}")
    return time.perf_counter() - clock, sum(os.times()[:4]) - processor


def first_and_second() -> list[tuple[float, float]]:
    with tempfile.TemporaryDirectory() as folder:
        # This writes Python's own compiled files, as an installation would have. It compiles no kernel.
        run(folder, "-c", "import dar_app.cli.backtest")
        return [run(folder, "-m", "dar_app.cli.main", "backtest", "--json") for _ in range(2)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5, help="the median is shown; default: 5")
    options = parser.parse_args()
    print_machine()
    rounds = np.array([first_and_second() for _ in range(options.rounds)])
    for number, title in enumerate(("The first result, with compiling", "The same command again")):
        clock, processor = rounds[:, number].T
        print(
            f"{title}: {np.median(clock):.1f} s ({clock.min():.1f} to {clock.max():.1f}), "
            f"and {np.median(processor):.1f} s of processor time"
        )


if __name__ == "__main__":
    main()
