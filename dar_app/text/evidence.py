"""A test's statistic and p-value, as they stand in a table."""

import math

import pandas as pd

from dar_core.phrases import p_value
from dar_core.validation.named_tests import BURST, Z2, Test, outcome


def evidence(test: Test, row: pd.Series) -> str:
    """The statistic and its p-value, or why there are none."""
    if math.isnan(row[test.p]):
        if outcome(test, row, 0.0) == "Too few":
            return "not enough exceptions"
        return "the ES is not always a loss" if test == Z2 else "the exceptions are all alike"
    value = f"{row[test.statistic]:,.{0 if test == BURST else 2}f}, " if test.statistic else ""
    return value.replace("-", "−") + p_value(row[test.p])
