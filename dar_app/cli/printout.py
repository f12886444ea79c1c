"""A backtest as text."""

import textwrap
from typing import Any

import pandas as pd

from dar_core.phrases import level_name, p_value, quoted
from dar_core.validation.named_tests import TESTS, Test, outcome, worst_zone

from ..assessment import Assessment
from ..book.task import Plan
from ..text.evidence import evidence
from ..text.formats import amount, decimals_for, percent, schedule, span
from .terminal import grid


def backtest_text(assessment: Assessment) -> str:
    run, size, period = assessment.run, assessment.size, assessment.data.frequency.period
    levels = [row for _, row in assessment.tests.iterrows()]
    rows = [
        [f"Next {period}'s VaR", *(_plain(assessment.units.show(-q)) for q in run.next_quantiles)],
        [f"Next {period}'s ES", *(_plain(assessment.units.show(-e)) for e in run.next_shortfalls)],
        ["Exceptions (expected)", *(f"{r['exceptions']:,.0f} ({r['expected']:,.1f})" for r in levels)],
        *([test.name, *(_cell(test, row, size) for row in levels)] for test in TESTS),
        [
            f"Basel light, last {levels[0]['basel_days']}",
            *(f"{r['basel_exceptions']} {r['basel_zone']}" for r in levels),
        ],
        ["Basel light, at its worst", *(f"{r['basel_most']} {worst_zone(r)}" for r in levels)],
    ]
    return "\n".join(
        [
            f"{run.model.description}; {schedule(run, period)}",
            f"{len(assessment.days):,} forecasts, {span(assessment.days)}; "
            f"test size {level_name(size)}",
            "",
            grid(["Level", *map(level_name, run.levels)], rows),
            assessment.units.losses,
            *(textwrap.fill(f"Warning: {text}", 100) for text in run.next_warnings),
            "",
            textwrap.fill(f"{assessment.verdict.headline} {assessment.verdict.detail}", 100),
        ]
    )


def book_text(rows: list[dict[str, Any]], plan: Plan) -> str:
    """A line for each series, at the lowest level."""
    level = min(plan.levels)
    lines = []
    for row in rows:
        name = quoted(row["series"])[1:-1]
        if row["status"] == "failed":
            lines.append([name, "not run", *[""] * 7])
            continue
        var, es, exceptions, expected, p = (
            row[f"{field}_{level:g}"] for field in ("var", "es", "exceptions", "expected", "p_cc")
        )
        counts = f"{exceptions:,} ({expected:,.1f})"
        lines.append(
            [
                name,
                row["verdict"],
                str(row["last"]),
                f"{row['forecasts']:,}",
                *(_loss(value, row["units"]) for value in (var, es)),
                counts,
                p_value(p),
                str(row["warning_count"]),
            ]
        )
    header = [
        "Series",
        "Verdict",
        "Ends",
        "Forecasts",
        "Next VaR",
        "Next ES",
        "Exceptions",
        "LR CC",
        "Warnings",
    ]
    title = f"{plan.model.description}; figures at {level_name(level)}"
    flags = [
        f"Warning: {quoted(row['series'])}: {row['forecast_warning']}"
        for row in rows
        if row.get("forecast_warning")
    ]
    return "\n".join([title, "", grid(header, lines, left=3), *flags])


def _loss(value: float, units: str) -> str:
    return _plain(amount(value, decimals_for(abs(value))) if units == "amount" else percent(value))


def _plain(text: str) -> str:
    """With a minus sign that any terminal can show."""
    return text.replace("−", "-")


def _cell(test: Test, row: pd.Series, size: float) -> str:
    word = "" if pd.isna(row[test.p]) else f" {outcome(test, row, size)}"
    return _plain(evidence(test, row)) + word
