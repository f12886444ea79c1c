"""The models that have a name on the pages and on the command line."""

from dataclasses import replace

from dar_core import DAR, EWMA, GARCH, HistoricalSimulation
from dar_core.risk.result import Model

BENCHMARKS: dict[str, Model] = {
    "historical": HistoricalSimulation(),
    "ewma": EWMA(),
    "garch": GARCH("t"),
    "gjr": GARCH("skewt", leverage=True),
}


def extended(model: DAR, on: bool = True) -> DAR:
    return replace(model, constant=on, leverage=on, persistence=on)


def line_up(model: DAR) -> dict[str, Model]:
    """Every named model. The two DARs take this one's order, size and estimator."""
    return {"dar": extended(model, False), "extended": extended(model), **BENCHMARKS}
