"""A test's statistic and p-value, as they stand in a table."""

import math

import pandas as pd

from dar_core.basics.phrases import p_value
from dar_core.validation.named_tests import BURST, ES_TESTS, MCNEIL_FREY, Test, outcome


def evidence(test: Test, row: pd.Series, shortfalls: pd.DataFrame | None = None) -> str:
    """The statistic and its p-value, or why there are none. A desk's ``shortfalls`` may have gaps."""
    if math.isnan(row[test.p]):
        if test in ES_TESTS and shortfalls is not None and (gaps := shortfalls[row.name].isna()).any():
            return "no ES at this level" if gaps.all() else "the ES has gaps"
        if outcome(test, row, 0.0) == "Too few":
            return "not enough exceptions"
        return "the exceptions are all alike" if test == MCNEIL_FREY else "the ES is not always a loss"
    value = f"{row[test.statistic]:,.{0 if test == BURST else 2}f}, " if test.statistic else ""
    return value.replace("-", "−") + p_value(row[test.p])
