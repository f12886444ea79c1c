"""What the tests say, as a table's rows and as a sentence."""

import math
from typing import NamedTuple

import pandas as pd

from dar_core.errors import listed

from .formats import level_name


class Test(NamedTuple):
    """A test, by the columns of `Backtest.tests` that hold its statistic and p-value."""

    name: str
    statistic: str
    p: str
    tooltip: str


TESTS = (
    Test("Frequency, LR POF", "lr_pof", "p_pof", "Kupiec: is the number of exceptions right?"),
    Test(
        "Conditional coverage, LR CC",
        "lr_cc",
        "p_cc",
        "Christoffersen: LR POF plus LR CCI, the frequency and independence together.",
    ),
    Test(
        "Independence, LR CCI",
        "lr_cci",
        "p_cci",
        "Christoffersen: is an exception likelier straight after another?",
    ),
)


class Verdict(NamedTuple):
    tone: str  # good, fair or bad
    headline: str
    detail: str


def outcome(p: float, size: float) -> str:
    return "Too few" if math.isnan(p) else "Fail" if p < size else "Pass"


def verdict(tests: pd.DataFrame, size: float) -> Verdict:
    failed = [level_name(level) for level in tests.index[tests["p_cc"] < size]]
    if failed:
        return Verdict("bad", "The model fails its backtest.", f"LR CC rejects it at {listed(failed)}.")
    return Verdict("good", "LR CC does not reject the model.", "It says little about clusters.")
