"""A test's statistic and p-value, as they stand in a table."""

import math

import pandas as pd

from dar_core.phrases import p_value
from dar_core.validation.named_tests import BURST, MCNEIL_FREY, Test, outcome


def evidence(test: Test, row: pd.Series) -> str:
    """The statistic and its p-value, or why there are none."""
    if math.isnan(row[test.p]):
        if outcome(test, row, 0.0) == "Too few":
            return "not enough exceptions"
        return "the exceptions are all alike" if test == MCNEIL_FREY else "the ES is not always a loss"
    value = f"{row[test.statistic]:,.{0 if test == BURST else 2}f}, " if test.statistic else ""
    return value.replace("-", "−") + p_value(row[test.p])
