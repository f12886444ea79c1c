"""The waits that a user feels, beside those of the release. Each is measured in a new process."""

import argparse
import json
import shutil
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from .peers import print_machine, write_book
from .probes import Timed, stopwatch
from .release import RELEASE, Version, versions


def first_result(version: Version) -> Timed:
    shutil.rmtree(version.folder / "kernels", ignore_errors=True)
    elapsed = stopwatch()
    results = json.loads(version.command("backtest", "--json"))
    return elapsed()._replace(figures=[level["quantile"] for level in results["next"]])


def book(version: Version) -> Timed:
    prices, out = version.folder / "prices", version.folder / "book"
    if not prices.exists():
        prices.mkdir()
        write_book(prices, 100)
    shutil.rmtree(out, ignore_errors=True)
    elapsed = stopwatch()
    version.command("backtest", *sorted(prices.iterdir()), "--out", out)
    taken = elapsed()
    # The definition of ES has been corrected since the release, so its columns are left out.
    tables = [pd.read_csv(file).filter(like="quantile_") for file in sorted(out.glob("*forecasts.csv"))]
    tests = pd.read_csv(out / "summary.csv").filter(regex="^(exceptions|p_pof|p_cc|p_dq|p_duration)_")
    return taken._replace(figures=[*np.ravel(tables), *np.ravel(tests)])


def simulations(version: Version) -> Timed:
    elapsed = stopwatch()
    results = json.loads(version.command("study", "--tables", "1", "--json"))
    return elapsed()._replace(figures=[row["rmse"] for row in results["tables"]["1"]])


def probe(name: str, version: Version) -> Timed:
    return Timed(*json.loads(version.python(Path(__file__).with_name("probes.py"), name)))


WAITS: dict[str, tuple[str, Callable[[Version], Timed]]] = {
    "first": ("The first result ever", first_result),
    "book": ("A book of 100 series", book),
    "garch": ("Compare's wait for its GARCH models", partial(probe, "garch")),
    "compare": ("Compare's whole first visit", partial(probe, "compare")),
    "refits": ("The paper's backtest, 20 times", partial(probe, "refits")),
    "study": ("The paper's Table 1", simulations),
}


def side_by_side(wait: Callable[[Version], Timed], now: Version, release: Version, rounds: int) -> str:
    """The versions take turns to go first, so that a drift in the machine's speed favours neither."""
    found: dict[Version, list[Timed]] = {now: [], release: []}
    for number in range(rounds):
        for version in (release, now) if number % 2 else (now, release):
            found[version].append(wait(version))
    ours, theirs = (np.array([timed[:2] for timed in found[version]]).T for version in (now, release))
    clock, processor = ours / theirs
    text = (
        f"{np.median(ours[0]):.1f} s, the release {np.median(theirs[0]):.1f} s: "
        f"{np.median(clock):.2f} of it ({clock.min():.2f} to {clock.max():.2f}), "
        f"and {np.median(processor):.2f} of its processor time"
    )
    new, old = np.array(found[now][-1].figures), np.array(found[release][-1].figures)
    if len(new):
        change = np.max(np.abs(new - old) / np.maximum(np.abs(old), 1e-12))
        text += f". {len(new):,} figures differ by at most {change:.0e} of their size."
    return text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=WAITS, default=list(WAITS))
    parser.add_argument("--rounds", type=int, default=3, help="the median is shown; default: 3")
    options = parser.parse_args()
    print_machine()
    with tempfile.TemporaryDirectory() as folder:
        pair = versions(Path(folder))
        print(f"Beside the release {RELEASE}, in {options.rounds} rounds")
        if options.only[0] != "first":
            for version in pair:
                first_result(version)  # Compile.
        for name in options.only:
            title, wait = WAITS[name]
            print(f"{title}: {side_by_side(wait, *pair, options.rounds)}", flush=True)


if __name__ == "__main__":
    main()
