"""A backtest as text."""

from typing import Any

import pandas as pd

from dar_core.basics.figures import amount, decimals_for, percent
from dar_core.basics.notes import Failure, Note
from dar_core.basics.phrases import level_name, p_value, quoted
from dar_core.runs.assessment import Assessment
from dar_core.runs.spec import Spec
from dar_core.validation import basel
from dar_core.validation.named_tests import Test, light, outcome, tests_shown, worst_zone
from dar_core.validation.verdict import Verdict

from .. import sections
from ..sections import Ways
from ..text import portfolio
from ..text.evidence import evidence
from ..text.forecast import forecast_notes, forecast_rows, horizon_name
from ..text.formats import span
from ..text.rules import both_counts, rule_result, rules_note
from . import trades
from .stress_printout import stress_text
from .terminal import grid, paragraph, with_remedy


def backtest_text(assessment: Assessment) -> str:
    ways: Ways[str] = {
        sections.Tests: _table,
        sections.Outlook: _outlook_text,
        sections.Parts: lambda section: "\n" + _portfolio_text(section),
        sections.Groups: lambda section: "\n" + _groups_text(section),
        sections.Trades: lambda section: "\n" + _plain(trades.text(section)),
        sections.Crises: lambda section: (
            f"\n{stress_text(section.stress)}" if assessment.spec.stresses else ""
        ),
        sections.Rules: lambda section: "\n" + _rules_text(assessment.rules),
        sections.Finding: lambda section: (
            "\n"
            + _verdict_text(
                assessment.verdict, section.doubts, portfolio.partial_verdict(assessment.book)
            )
        ),
    }
    schedule = sections.draw(assessment, {sections.Fits: lambda section: section.schedule})
    days, size = assessment.days, level_name(assessment.spec.size)
    heading = [
        "; ".join([assessment.forecasts.description, *schedule]),
        f"{len(days):,} forecasts, {span(days)}; test size {size}",
        "",
    ]
    return "\n".join([*heading, *filter(None, sections.draw(assessment, ways))])


def _table(section: sections.Tests) -> str:
    """The next forecast shares the tests' columns."""
    assessment = section.assessment
    ahead = [row for rows in sections.draw(assessment, {sections.Outlook: _next_rows}) for row in rows]
    return grid(["Level", *map(level_name, assessment.tests.index)], [*ahead, *_test_rows(assessment)])


def _next_rows(section: sections.Outlook) -> list[list[str]]:
    owner = f"Next {horizon_name(section.run)}" + ("'s" if section.run.horizon == 1 else "'")
    return [
        [_plain(text) for text in (f"{owner} {name}", *figures)]
        for name, *figures in forecast_rows(section)
    ]


def _outlook_text(section: sections.Outlook) -> str:
    warnings = [f"Warning: {_plain(with_remedy(text))}" for text in section.run.next_warnings]
    return "\n".join(map(paragraph, [forecast_notes(section), *warnings]))


def _test_rows(assessment: Assessment) -> list[list[str]]:
    forecasts, levels = assessment.forecasts, [row for _, row in assessment.tests.iterrows()]
    rows = [
        ["Exceptions (expected)", *(f"{r['exceptions']:,.0f} ({r['expected']:,.1f})" for r in levels)],
        *(
            [test.name, *(_cell(test, row, assessment) for row in levels)]
            for test in tests_shown(forecasts.shortfalls is not None)
        ),
    ]
    if assessment.tests["observations"].nunique() > 1:
        rows.insert(0, ["Forecasts tested", *(f"{r['observations']:,}" for r in levels)])
    if forecasts.horizon > 1:
        return rows
    recent = f"Basel light, last {assessment.tests['basel_days'].max()}"
    worst = ["Basel light, at its worst", *(f"{r['basel_most']} {worst_zone(r)}" for r in levels)]
    return [
        *rows,
        [recent, *(f"{r['basel_exceptions']} {light(r)[0].lower()}" for r in levels)],
        *([worst] if assessment.tests["basel_days"].max() >= basel.DAYS else []),
    ]


def _portfolio_text(section: sections.Parts) -> str:
    units, level = section.units, portfolio.usual_level(section.run.levels)
    if isinstance(found := section.assessment.breakdowns[level], Failure):
        return found
    rows = [[quoted(name)[1:-1], *map(_plain, cells)] for name, *cells in portfolio.rows(found, units)]
    sentences = [
        portfolio.holdings(section.book),
        portfolio.finding(found, units),
        portfolio.diversification(found, units),
        portfolio.method_note(found),
    ]
    return "\n".join(
        [
            f"Where the risk comes from, at {level_name(level)}",
            grid(portfolio.HEADER, rows),
            *(paragraph(f"Warning: {text}") for text in found.warnings),
            paragraph(_plain(" ".join(sentences))),
        ]
    )


def _groups_text(section: sections.Groups) -> str:
    if isinstance(
        found := section.assessment.grouping(portfolio.usual_level(section.run.levels)), Failure
    ):
        return found
    header, *rows = (
        [quoted(name)[1:-1], *cells]
        for name, *cells in (portfolio.group_header(found), *portfolio.group_rows(found, section.units))
    )
    sentences = [*(f"Warning: {text}" for text in found.warnings), portfolio.group_finding(found)]
    return _plain("\n".join([grid(header, rows), *map(paragraph, sentences)]))


def _rules_text(rules: pd.DataFrame | Failure) -> str:
    if isinstance(rules, Failure):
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
    header = ["Rule", "Exceptions", "Limit", "Result"]
    each = (
        f"{rule['name']} at {level_name(rule['level'])}: {text}."
        for _, rule in rules.iterrows()
        if (text := both_counts(rule)) and rule["name"] == "FRTB desk"
    )
    return "\n".join([grid(header, rows), *each, paragraph(rules_note(rules))])


def _verdict_text(verdict: Verdict, doubts: list[Note], limit: str = "") -> str:
    answers = [
        paragraph(f"- {answer.question} {answer.word}. {answer.text}", indent="  ")
        for answer in filter(None, (*verdict.answers, verdict.recent))
    ]
    warnings = [paragraph(f"Warning: {text}") for text in doubts]
    return "\n".join([paragraph(f"{verdict.headline} {verdict.summary} {limit}"), *answers, *warnings])


def batch_text(rows: list[dict[str, Any]], spec: Spec) -> str:
    """A line for each series, at the lowest level."""
    level = min(spec.levels)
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
    settings = [spec.model.description + (", calibrated" if spec.calibrate else "")]
    if spec.horizon > 1:
        settings.append(f"a horizon of {spec.horizon}, tested on periods that do not overlap")
    if spec.short:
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
    word = "" if pd.isna(row[test.p]) else f" {outcome(test, row, assessment.spec.size)}"
    return _plain(evidence(test, row, assessment.forecasts.shortfalls)) + word
