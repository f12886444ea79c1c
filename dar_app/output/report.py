"""One HTML file that a validator can file. It needs no network, and is laid out for A4 and Letter."""

import datetime
from html import escape

from dar_core import __version__
from dar_core.basics import markup
from dar_core.basics.markup import facts_table
from dar_core.basics.notes import weightiest_first
from dar_core.basics.phrases import count, level_name, quoted
from dar_core.market.omissions import in_words
from dar_core.market.quality import some_days
from dar_core.runs.assessment import Assessment
from dar_core.validation.basel import DAYS, main_level
from dar_core.validation.exceptions import exception_lists
from dar_core.validation.forecasts import Forecasts
from dar_core.validation.named_tests import tests_shown

from .. import sections
from ..charts.backtest import bands_chart, basel_chart, years_chart
from ..charts.forecast import correction_chart, growth_chart
from ..charts.model import density_chart, qq_chart
from ..sections import Ways
from ..tables.backtest import exceptions_table, forecast_table, tests_table
from ..tables.fit import criteria_table, parameter_table
from ..tables.verdict import answers_panel, rules_table
from ..text.equation import equations_html, legend
from ..text.fit import describe_fit, fit_warnings
from ..text.forecast import forecast_notes, forecast_title, horizon_name
from ..text.formats import capitalised, day, parameter_name, significant, span
from ..text.portfolio import verdict_summary
from . import report_markup as html
from . import report_portfolio, report_stress

_FIT = "The fit behind the forecast"
_LEVELS_ABREAST = 4
_MOST_LISTED = 500


def report_html(assessment: Assessment, part: Assessment | None = None) -> str:
    """``part`` adds the tests of a sub-period, and the supervisors' counts are then its own."""
    ways: Ways[str] = {
        sections.Finding: lambda section: _verdict(assessment) + _doubts(section),
        sections.Outlook: _outlook,
        sections.Tests: lambda section: html.section(
            f"Tests of size {level_name(assessment.spec.size)}", _tests(assessment)
        ),
        sections.Rules: lambda section: _rules(part or assessment),
        sections.Warnings: lambda section: _sub_period(part) + _warnings(assessment),
        sections.Parts: report_portfolio.parts,
        sections.Groups: report_portfolio.groups,
        sections.Trades: report_portfolio.trades,
        sections.WorstDays: report_portfolio.worst_days,
        sections.Crises: report_stress.crises,
        sections.Bands: _bands,
        sections.TrafficLight: _traffic_light,
        sections.Years: _years,
        sections.Exceptions: _exceptions,
        sections.Growth: _growth,
        sections.Correction: _correction,
        sections.LastFit: _last_fit,
        sections.Parameters: _parameters,
        sections.Provenance: _provenance,
    }
    about = (
        f"{assessment.forecasts.description}; {count(len(assessment.days), 'forecast')}, "
        f"{span(assessment.days)}{_against(assessment)}"
    )
    return html.document(_title(assessment), about, sections.draw(assessment, ways))


def _title(assessment: Assessment) -> str:
    forecasts, run = assessment.forecasts, assessment.backtest
    parts = [f"VaR backtest: {assessment.data.name}", "held short" if forecasts.short else ""]
    if forecasts.horizon > 1:
        parts.append(f"over {horizon_name(run) if run else count(forecasts.horizon, 'day')}")
    return ", ".join(filter(None, parts))


def _outlook(section: sections.Outlook) -> str:
    return html.section(
        forecast_title(section.run),
        forecast_table(section),
        html.quiet(forecast_notes(section)),
        *(html.box(text, "bad") for text in section.run.next_warnings),
    )


def _against(assessment: Assessment) -> str:
    name = assessment.forecasts.outcome_name
    return f"; tested on {quoted(name)}" if name else ""


def _doubts(section: sections.Finding) -> str:
    return "".join(html.box(text, "fair") for text in section.doubts)


def _rules(assessment: Assessment) -> str:
    period = "" if assessment.whole else " up to the test period's end"
    return html.section(f"Supervisors' counts{period}", rules_table(assessment.rules))


def _exceptions(section: sections.Exceptions) -> str:
    """At Basel's level, and at FRTB's other one where its counts are shown."""
    assessment, parts = section.assessment, []
    forecasts = assessment.forecasts
    levels = {main_level(forecasts.levels)} | ({0.025} if assessment.spec.rules else set())
    for level in sorted(levels & set(forecasts.levels)):
        for name, found in exception_lists(forecasts, level, assessment.tested).items():
            title = f"Exceptions at {level_name(level)}" + (f", on {quoted(name)}" if name else "")
            table = exceptions_table(found.iloc[:_MOST_LISTED], level, section.units)
            if len(found) > _MOST_LISTED:
                table += html.quiet(
                    f"These are the last {_MOST_LISTED} of {len(found):,}. The CSV has all."
                )
            parts.append(html.section(title, table if len(found) else html.quiet("None.")))
    return "".join(parts)


def _sub_period(part: Assessment | None) -> str:
    if part is None or part.whole:
        return ""
    return html.section(f"Tests from {span(part.days)} alone", _verdict(part), _tests(part))


def _warnings(assessment: Assessment) -> str:
    on_fit = fit_warnings(assessment.fit, assessment.spec.short) if assessment.fit else ()
    warnings = weightiest_first([*assessment.data_warnings, *assessment.warnings, *on_fit])
    said = assessment.backtest.next_warnings if assessment.backtest else ()
    none = "None but what stands beside the forecast." if said else "None."
    return html.section(
        "Warnings", html.bullets(note for note in warnings if note not in said) or html.quiet(none)
    )


def _bands(section: sections.Bands) -> str:
    forecasts = section.assessment.forecasts
    chart = html.chart(bands_chart(forecasts, forecasts.levels), "bands", 360)
    return html.section(f"{section.units.heading} with VaR bands", chart)


def _traffic_light(section: sections.TrafficLight) -> str:
    forecasts = section.assessment.forecasts
    if len(forecasts.hits(level := main_level(forecasts.levels))) <= DAYS:
        return ""
    chart = html.chart(basel_chart(forecasts, level), "basel", 240)
    return html.section(f"Basel's traffic light at {level_name(level)}", chart)


def _years(section: sections.Years) -> str:
    forecasts = section.assessment.forecasts
    return html.section(
        section.title, html.chart(years_chart(forecasts, forecasts.levels), "years", 240)
    )


def _growth(section: sections.Growth) -> str:
    chart = growth_chart(section.table(), section.run.levels, section.units)
    return html.section(section.title, html.chart(chart, "growth", 260))


def _correction(section: sections.Correction) -> str:
    return html.section(
        section.title, html.chart(correction_chart(section.run.corrections), "factor", 220)
    )


def _last_fit(section: sections.LastFit) -> str:
    fit = section.fit
    return (
        html.section(
            _FIT,
            html.quiet(describe_fit(fit, section.units)),
            equations_html(fit),
            html.quiet(legend(fit)),
            parameter_table(fit, section.run.short),
            criteria_table(fit),
        )
        + html.section(
            "Density of the innovations", html.chart(density_chart(fit, True), "density", 280)
        )
        + html.section("QQ plot", html.chart(qq_chart(fit), "qq", 280))
    )


def _parameters(section: sections.Parameters) -> str:
    rows = [
        [parameter_name(name, section.run.short), significant(value)]
        for name, value in section.run.next_params.items()
    ]
    return html.section(_FIT, markup.table(["Parameter", "Estimate"], rows)) if rows else ""


def _provenance(section: sections.Provenance) -> str:
    assessment = section.assessment
    data, forecasts, now = assessment.data, assessment.forecasts, datetime.datetime.now(datetime.UTC)
    ways: Ways[list[tuple[str, str]]] = {
        sections.Fits: _facts_of_fits,
        sections.Reported: lambda section: [
            ("Missing days", _missing_days(forecasts)),
            *_gaps_of_each(forecasts),
        ],
    }
    facts = [
        ("Series", data.name),
        ("Source", data.source),
        ("Reading", data.reading),
        (
            section.units.heading,
            f"{len(data.returns):,} {data.frequency.adjective}, {span(data.returns.index)}",
        ),
        *([("Left out", in_words(data.days_left_out, 100))] if data.days_left_out else []),
        ("Checksum", f"SHA-256 of the source's dates and values: {data.checksum}"),
        ("Model", forecasts.description),
        ("First forecast", day(forecasts.quantiles.index[0])),
        ("Levels", ", ".join(map(level_name, forecasts.levels))),
        *(fact for found in sections.draw(assessment, ways) for fact in found),
        ("Made by", f"DAR Risk {__version__}, {now:%Y-%m-%d %H:%M} UTC"),
    ]
    remarks = [note for note in data.notes if not note.serious]
    tests = [(test.name, test.tooltip) for test in tests_shown(forecasts.shortfalls is not None)]
    settings = html.section("Data and settings", facts_table(facts), html.bullets(remarks))
    return settings + html.section("What the tests ask", facts_table(tests))


def _missing_days(forecasts: Forecasts) -> str:
    counts = {level: len(forecasts.missing_at(level)) for level in forecasts.levels}
    return ", ".join(f"{days:,} at {level_name(level)}" for level, days in counts.items())


def _gaps_of_each(forecasts: Forecasts) -> list[tuple[str, str]]:
    gaps = forecasts.missing_by_outcome if forecasts.beside else {}
    return [
        (f"Missing for {quoted(name)}", some_days(days, _MOST_LISTED) or "None")
        for name, days in gaps.items()
    ]


def _facts_of_fits(section: sections.Fits) -> list[tuple[str, str]]:
    data, when = section.assessment.data, section.schedule
    facts = [("Schedule", capitalised(when)), ("Failed fits", f"{section.run.failures:,}")]
    if data.ranges is not None:
        facts.append(("Highs and lows", f"SHA-256: {data.ranges_checksum}"))
    return facts


def _verdict(assessment: Assessment) -> str:
    verdict = assessment.verdict
    summary = verdict_summary(verdict, assessment.book)
    return (
        f'<p class="verdict {verdict.tone}"><strong>{escape(verdict.headline)}</strong> '
        f"{escape(summary)}</p>{answers_panel(verdict)}"
    )


def _tests(assessment: Assessment) -> str:
    """A page is too narrow for more than a few levels, so further ones get a table of their own."""
    levels = list(assessment.tests.index)
    groups = (
        levels[first : first + _LEVELS_ABREAST] for first in range(0, len(levels), _LEVELS_ABREAST)
    )
    return "".join(tests_table(assessment, group) for group in groups)
