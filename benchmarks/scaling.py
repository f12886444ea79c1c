"""Time and memory of a daily expanding backtest, as the series grows tenfold."""

import tracemalloc
from functools import partial

import numpy as np

import dar_core as dc
from dar_core.risk.models import OWN_MODELS
from dar_core.risk.models.dar_family import DarFamily

from .peers import made_up_returns, peak_megabytes, print_machine, seconds


def cost(model: DarFamily, returns: np.ndarray) -> tuple[float, float]:
    """Seconds, and the peak of the megabytes allocated."""
    run = partial(dc.backtest, returns, model, 500)
    taken = seconds(run, 3)
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return taken, peak / 2**20


def main() -> None:
    print_machine()
    returns = made_up_returns(48_000, 0)
    models = dc.DAR(), OWN_MODELS["extended"]
    shorts, process = [cost(model, returns[:4800]) for model in models], peak_megabytes()
    for model, (short, small) in zip(models, shorts, strict=True):
        long, large = cost(model, returns)
        print(
            f"{model.name}: 4,800 days {short:.2f} s and {small:.1f} MB; 48,000 days {long:.1f} s and "
            f"{large:.1f} MB: {long / short:.0f} times the time, {large / small:.1f} times the memory"
        )
    print(f"The process's peak: {process:.0f} MB, then {peak_megabytes():.0f} MB")


if __name__ == "__main__":
    main()
