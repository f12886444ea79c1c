"""A backtest as text."""

import math
import textwrap

import pandas as pd

from dar_core.data.returns import ReturnData
from dar_core.risk.result import Backtest

from ..formats import day, level_name, p_value, schedule
from ..verdict import TESTS, Test, outcome, verdict
from .terminal import grid


def backtest_text(data: ReturnData, run: Backtest, size: float) -> str:
    tests, days = run.tests(), run.quantiles.index
    levels = [row for _, row in tests.iterrows()]
    rows = [
        [f"Next {data.frequency.period}'s VaR", *(f"{-q:.2%}" for q in run.next_quantiles)],
        [f"Next {data.frequency.period}'s ES", *(f"{-e:.2%}" for e in run.next_shortfalls)],
        ["Exceptions (expected)", *(f"{r['exceptions']:,.0f} ({r['expected']:,.1f})" for r in levels)],
        *([test.name, *(_cell(test, row, size) for row in levels)] for test in TESTS),
    ]
    found = verdict(tests, size)
    return "\n".join(
        [
            f"{run.model.description}; {schedule(run, data.frequency.period)}",
            f"{len(days):,} forecasts, {day(days[0])} to {day(days[-1])}; test size {level_name(size)}",
            "",
            grid(["Level", *map(level_name, run.levels)], rows),
            "",
            textwrap.fill(f"{found.headline} {found.detail}", 100),
        ]
    )


def _cell(test: Test, row: pd.Series, size: float) -> str:
    if math.isnan(row[test.p]):
        return "not enough exceptions"
    statistic = f"{row[test.statistic]:.2f}, " if test.statistic else ""
    return f"{statistic}{p_value(row[test.p])} {outcome(row[test.p], size)}"
