"""The tests as a reader meets them: their order, names and one-line explanations."""

import math
from typing import NamedTuple

import pandas as pd

from . import basel
from .judgement import FEWEST_EXPECTED
from .shortfall import FEWEST_RESIDUALS


class Test(NamedTuple):
    """A test, by the columns of `Backtest.tests` that hold its statistic and p-value."""

    name: str
    short: str  # As it stands in a sentence.
    statistic: str
    p: str
    tooltip: str


POF = Test(
    "Frequency, LR POF", "LR POF", "lr_pof", "p_pof", "Kupiec: is the number of exceptions right?"
)
CC = Test(
    "Conditional coverage, LR CC",
    "LR CC",
    "lr_cc",
    "p_cc",
    "Christoffersen: LR POF plus LR CCI, the frequency and independence together.",
)
CCI = Test(
    "Independence, LR CCI",
    "LR CCI",
    "lr_cci",
    "p_cci",
    "Christoffersen: is an exception likelier straight after another?",
)
DQ = Test(
    "Dynamic quantile",
    "the dynamic quantile test",
    "dq",
    "p_dq",
    "Engle and Manganelli: could the exceptions have been foreseen from the days before?",
)
DURATION = Test(
    "Duration",
    "the duration test",
    "lr_duration",
    "p_duration",
    "Christoffersen and Pelletier: are the spells between exceptions free of memory?",
)
BURST = Test(
    "Worst burst",
    "the burst test",
    "burst",
    "p_burst",
    "The most exceptions in any 60 forecasts in a row: are they more than chance would bunch?",
)
BINOMIAL = Test(
    "Exact binomial",
    "the binomial test",
    "",
    "p_binomial",
    "The chance of a number of exceptions as unlikely as this one, too high or too low.",
)
TUFF = Test(
    "Time until first failure",
    "the time until first failure",
    "lr_tuff",
    "p_tuff",
    "Kupiec: did the first exception come too soon, or too late?",
)
Z2 = Test(
    "ES, Acerbi-Szekely Z2",
    "Z2",
    "z2",
    "p_z2",
    "Are the exceptions, in number and depth together, more than the ES allows? 0 is right.",
)
MCNEIL_FREY = Test(
    "ES, McNeil-Frey",
    "McNeil-Frey",
    "mcneil_frey",
    "p_mcneil_frey",
    "Are the losses beyond the VaR deeper than the ES, on average?",
)
DEPTH = Test(
    "ES, depth",
    "the depth test",
    "es_depth",
    "p_es_depth",
    "How far the exceptions went beyond the VaR, over how far the ES said they would. 1 is right.",
)
ES_TESTS = (Z2, MCNEIL_FREY, DEPTH)
TESTS = (POF, CC, CCI, DQ, DURATION, BURST, BINOMIAL, TUFF, *ES_TESTS)


def tests_shown(has_shortfalls: bool) -> tuple[Test, ...]:
    """The tests to show. Those of the ES are left out where there is none."""
    return tuple(test for test in TESTS if has_shortfalls or test not in ES_TESTS)


def outcome(test: Test, row: pd.Series, size: float) -> str:
    """Pass, Fail, Too few, or n/a where stale prices leave a test of ES undefined."""
    if math.isnan(row[test.p]):
        return "n/a" if test in ES_TESTS and row["exceptions"] >= FEWEST_RESIDUALS else "Too few"
    if row[test.p] < size:
        return "Fail"
    return "Too few" if are_too_few(row["observations"], row["expected"]) else "Pass"


def are_too_few(forecasts: int, expected: float) -> bool:
    """Whether so few forecasts, with this many exceptions expected, would let almost any model pass."""
    return forecasts < basel.DAYS and expected < FEWEST_EXPECTED


def light(row: pd.Series) -> tuple[str, str]:
    """The word and the tone of the last light. It takes a full 250 days to earn a green one."""
    if row["basel_zone"] == "green" and row["basel_days"] < basel.DAYS:
        return "Too few", "none"
    return row["basel_zone"].title(), basel.TONES[row["basel_zone"]]


def worst_zone(row: pd.Series) -> str:
    return basel.traffic_light(row["basel_days"], row["basel_most"], float(row.name)).zone
