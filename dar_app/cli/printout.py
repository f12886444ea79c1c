"""A backtest as text."""

from typing import Any

import pandas as pd

from dar_core.basics.phrases import level_name, p_value, quoted
from dar_core.holdings.book import Portfolio
from dar_core.risk.result import Backtest
from dar_core.validation.named_tests import Test, outcome, tests_shown, worst_zone
from dar_core.validation.verdict import Verdict

from ..assessment import Assessment
from ..batch.task import Plan
from ..text import portfolio
from ..text.evidence import evidence
from ..text.forecast import forecast_notes, forecast_rows, horizon_name
from ..text.formats import amount, decimals_for, percent, schedule, span
from ..text.rules import RULES_NOTE, rule_result
from .terminal import grid, paragraph


def backtest_text(assessment: Assessment) -> str:
    forecasts, run, size = assessment.forecasts, assessment.backtest, assessment.size
    title = forecasts.description
    if run:
        title += f"; {schedule(run, assessment.data.frequency.period)}"
    rows = [*(_next_rows(assessment, run) if run else []), *_test_rows(assessment)]
    lines = [
        title,
        f"{len(assessment.days):,} forecasts, {span(assessment.days)}; test size {level_name(size)}",
        "",
        grid(["Level", *map(level_name, forecasts.levels)], rows),
    ]
    if run:
        lines.append(paragraph(forecast_notes(assessment)))
        lines += [paragraph(f"Warning: {text}") for text in run.next_warnings]
    if assessment.book:
        lines += ["", _portfolio_text(assessment, assessment.book)]
    if assessment.with_rules:
        lines += ["", _rules_text(assessment.rules)]
    return "\n".join([*lines, "", _verdict_text(assessment.verdict)])


def _next_rows(assessment: Assessment, run: Backtest) -> list[list[str]]:
    owner = f"Next {horizon_name(run)}" + ("'s" if run.horizon == 1 else "'")
    return [
        [_plain(text) for text in (f"{owner} {name}", *figures)]
        for name, *figures in forecast_rows(assessment)
    ]


def _test_rows(assessment: Assessment) -> list[list[str]]:
    forecasts, levels = assessment.forecasts, [row for _, row in assessment.tests.iterrows()]
    rows = [
        ["Exceptions (expected)", *(f"{r['exceptions']:,.0f} ({r['expected']:,.1f})" for r in levels)],
        *(
            [test.name, *(_cell(test, row, assessment) for row in levels)]
            for test in tests_shown(forecasts.shortfalls is not None)
        ),
    ]
    if forecasts.horizon > 1:
        return rows
    recent = f"Basel light, last {levels[0]['basel_days']}"
    return [
        *rows,
        [recent, *(f"{r['basel_exceptions']} {r['basel_zone']}" for r in levels)],
        ["Basel light, at its worst", *(f"{r['basel_most']} {worst_zone(r)}" for r in levels)],
    ]


def _portfolio_text(assessment: Assessment, book: Portfolio) -> str:
    units, level = assessment.units, portfolio.usual_level(assessment.forecasts.levels)
    if isinstance(found := assessment.breakdowns[level], str):
        return found
    rows = [[quoted(name)[1:-1], *map(_plain, cells)] for name, *cells in portfolio.rows(found, units)]
    sentences = [
        portfolio.holdings(book),
        portfolio.finding(found, units),
        portfolio.diversification(found, units),
        portfolio.method_note(found),
    ]
    return "\n".join(
        [
            f"Where the risk comes from, at {level_name(level)}",
            grid(portfolio.HEADER, rows),
            paragraph(_plain(" ".join(sentences))),
        ]
    )


def _rules_text(rules: pd.DataFrame | str) -> str:
    if isinstance(rules, str):
        return rules
    rows = [
        [
            f"{rule['name']} at {level_name(rule['level'])}",
            f"{rule['exceptions']} in {rule['days']}",
            f"{rule['limit']}",
            ": ".join(filter(None, rule_result(rule))),
        ]
        for _, rule in rules.iterrows()
    ]
    return f"{grid(['Rule', 'Exceptions', 'Limit', 'Result'], rows)}\n{paragraph(RULES_NOTE)}"


def _verdict_text(verdict: Verdict) -> str:
    answers = [
        paragraph(f"- {answer.question} {answer.word}. {answer.text}", indent="  ")
        for answer in filter(None, (*verdict.answers, verdict.recent))
    ]
    return "\n".join([paragraph(f"{verdict.headline} {verdict.summary}"), *answers])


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
    settings = [plan.model.description + (", calibrated" if plan.calibrate else "")]
    if plan.horizon > 1:
        settings.append(f"a horizon of {plan.horizon}, tested on periods that do not overlap")
    if plan.short:
        settings.append("short positions")
    title = "; ".join([*settings, f"figures at {level_name(level)}"])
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


def _cell(test: Test, row: pd.Series, assessment: Assessment) -> str:
    word = "" if pd.isna(row[test.p]) else f" {outcome(test, row, assessment.size)}"
    return _plain(evidence(test, row, assessment.forecasts.shortfalls)) + word
