"""How often the check of doubtful days speaks on real series, each cut at 20 dates.

Run it as: python -m benchmarks.doubtful_days FILE [FILE ...]
Each file has one series of daily prices, or is a wide or long table of several.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import dar_core as dc
from dar_core.market.omissions import in_words
from dar_core.validation.verdict import DOUBTFUL_DAYS, HARMLESS_DAYS

CUTS, SHORTEST = 20, 300


def spoken_cuts(data: dc.ReturnData, cuts: int = CUTS) -> dict[pd.Timestamp, list[dc.Note]]:
    """The check's warnings at each last day on which it has any, under the set-up of `dar-risk var`."""
    days, warnings = data.returns.index, {}
    for day in days[np.linspace(SHORTEST, len(days) - 1, cuts).astype(int)]:
        run = dc.backtest(data.between(None, day), dc.PooledDAR(), refit_every=250, calibrate=True)
        if notes := [note for note in run.warnings if note.code in (DOUBTFUL_DAYS, HARMLESS_DAYS)]:
            warnings[day] = notes
    return warnings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    series = spoken = 0
    for path in parser.parse_args().files:
        for data in dc.read_prices(path).values():
            if isinstance(data, dc.DataError):
                raise data
            cuts = spoken_cuts(data)
            series, spoken = series + 1, spoken + len(cuts)
            matters = sum(any(note.code == DOUBTFUL_DAYS for note in notes) for notes in cuts.values())
            if days := [day for notes in cuts.values() for note in notes for day in note.days]:
                print(f"{data.name}: {len(cuts)} cuts, {matters} of them material: {in_words(days, 6)}")
    print(f"It spoke on {spoken} of {CUTS * series:,} cuts of {series} series.")


if __name__ == "__main__":
    main()
