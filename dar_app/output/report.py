"""One HTML file that a validator can file. It needs no network, and is laid out for A4 and Letter."""

import datetime
from collections.abc import Iterable
from html import escape

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from dar_core import __version__
from dar_core.basics import markup
from dar_core.basics.markup import facts_table
from dar_core.basics.notes import weightiest_first
from dar_core.basics.phrases import count, level_name, quoted
from dar_core.holdings.book import REPLAYED
from dar_core.runs.assessment import Assessment
from dar_core.validation.basel import DAYS, main_level
from dar_core.validation.exceptions import exception_lists
from dar_core.validation.forecasts import Forecasts
from dar_core.validation.named_tests import tests_shown

from .. import sections
from ..charts.backtest import bands_chart, basel_chart, years_chart
from ..charts.forecast import GROWTH_HORIZON, correction_chart, growth_chart
from ..charts.model import density_chart, qq_chart
from ..charts.portfolio import contributions_chart
from ..sections import Ways
from ..tables.backtest import exceptions_table, forecast_table, tests_table
from ..tables.fit import criteria_table, parameter_table
from ..tables.portfolio import contributions_table, groups_table, worst_days_table
from ..tables.verdict import answers_panel, rules_table
from ..text import trades
from ..text.fit import describe_fit, fit_warnings
from ..text.forecast import forecast_notes, forecast_title
from ..text.formats import day, parameter_name, significant, span
from ..text.portfolio import (
    diversification,
    finding,
    group_finding,
    holdings,
    method_note,
    partial_verdict,
    usual_level,
)
from .stress import report_parts

_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
_FIT = "The fit behind the forecast"
_LEVELS_ABREAST = 4
_MOST_LISTED = 500
_WIDTH = 700  # Pixels, as in paper.css. A chart that need not resize prints as it looks.


def report_html(assessment: Assessment, part: Assessment | None = None) -> str:
    """``part`` adds the tests of a sub-period, and the supervisors' counts are then its own."""
    title = escape(f"VaR backtest: {assessment.data.name}")
    ways: Ways[str] = {
        sections.Finding: lambda section: _verdict(assessment) + _doubts(section),
        sections.Outlook: _outlook,
        sections.Tests: lambda section: _section(
            f"Tests of size {level_name(assessment.spec.size)}", _tests(assessment)
        ),
        sections.Rules: lambda section: _rules(part or assessment),
        sections.Warnings: lambda section: _sub_period(part) + _warnings(assessment),
        sections.Parts: _parts,
        sections.Groups: _groups,
        sections.Trades: _trades,
        sections.WorstDays: _worst_days,
        sections.Crises: _crises,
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
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f'<meta name="viewport" content="width={_WIDTH + 40}">'
        f"<title>{title}</title><style>{markup.STYLE}{markup.PAPER_STYLE}</style>"
        f"<script>{get_plotlyjs()}</script></head>\n"
        f'<body><h1>{title}</h1><p class="quiet">{escape(assessment.forecasts.description)}; '
        f"{count(len(assessment.days), 'forecast')}, {span(assessment.days)}"
        f"{escape(_against(assessment))}</p>\n"
        + "\n".join(sections.draw(assessment, ways))
        + "</body></html>\n"
    )


def _outlook(section: sections.Outlook) -> str:
    return _section(
        forecast_title(section.run),
        forecast_table(section),
        _quiet(forecast_notes(section)),
        *(f'<p class="verdict bad">{escape(text)}</p>' for text in section.run.next_warnings),
    )


def _against(assessment: Assessment) -> str:
    name = assessment.forecasts.outcome_name
    return f"; tested on {quoted(name)}" if name else ""


def _doubts(section: sections.Finding) -> str:
    return "".join(f'<p class="verdict fair">{escape(text)}</p>' for text in section.doubts)


def _rules(assessment: Assessment) -> str:
    period = "" if assessment.whole else " in the test period"
    return _section(f"Supervisors' counts{period}", rules_table(assessment.rules))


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
                table += _quiet(
                    f"These are the last {_MOST_LISTED} of {len(found):,}. The CSV has all."
                )
            parts.append(_section(title, table if len(found) else _quiet("None.")))
    return "".join(parts)


def _sub_period(part: Assessment | None) -> str:
    if part is None or part.whole:
        return ""
    return _section(f"Tests from {span(part.days)} alone", _verdict(part), _tests(part))


def _warnings(assessment: Assessment) -> str:
    on_fit = fit_warnings(assessment.fit, assessment.spec.short) if assessment.fit else ()
    warnings = weightiest_first([*assessment.data.warnings, *assessment.warnings, *on_fit])
    said = assessment.data.faults if assessment.backtest else ()
    none = "None but what stands beside the forecast." if said else "None."
    return _section("Warnings", _list(note for note in warnings if note not in said) or _quiet(none))


def _parts(section: sections.Parts) -> str:
    units, level = section.units, usual_level(section.run.levels)
    title = f"Where the risk comes from, at {level_name(level)}"
    if isinstance(found := section.assessment.breakdowns[level], str):
        return _section(title, _quiet(found))
    chart = contributions_chart(found, units)
    summary = " ".join([holdings(section.book), finding(found, units), diversification(found, units)])
    overview = _section(title, f"<p>{escape(summary)}</p>", _chart(chart, "parts", chart.layout.height))
    flags = (f'<p class="verdict bad">{escape(text)}</p>' for text in found.warnings)
    table = contributions_table(found, units)
    each = _section("Each position", table, *flags, _quiet(method_note(found)))
    return overview + each


def _groups(section: sections.Groups) -> str:
    if isinstance(found := section.assessment.grouping(usual_level(section.run.levels)), str):
        return _section("Each group", _quiet(found))
    table = groups_table(found, section.units)
    return _section(
        "Each group", f"<p>{escape(group_finding(found))}</p>", table, _list(found.warnings)
    )


def _trades(section: sections.Trades) -> str:
    subject, units = section.assessment.subject, section.units
    if isinstance(found := section.assessment.effect, str):
        return _section(trades.TITLE, _quiet(found))
    finding = trades.finding(subject, found, usual_level(section.run.levels), units)
    summary = f"<p>{escape(trades.hedge_note(subject, units))} {escape(finding)}</p>"
    table = markup.table(trades.header(found), trades.rows(found, units))
    return _section(
        trades.TITLE, summary, table, _list([*trades.each(subject, units), *found.warnings])
    )


def _worst_days(section: sections.WorstDays) -> str:
    table = worst_days_table(section.book, section.units)
    return _section("The portfolio's worst past days", table, _quiet(REPLAYED))


def _crises(section: sections.Crises) -> str:
    parts = report_parts(section.stress, lambda chart: _chart(chart, "stress", chart.layout.height))
    return "".join(_section(*part) for part in parts)


def _bands(section: sections.Bands) -> str:
    forecasts = section.assessment.forecasts
    chart = _chart(bands_chart(forecasts, forecasts.levels), "bands", 360)
    return _section(f"{section.units.heading} with VaR bands", chart)


def _traffic_light(section: sections.TrafficLight) -> str:
    forecasts = section.assessment.forecasts
    if len(forecasts.hits(level := main_level(forecasts.levels))) <= DAYS:
        return ""
    chart = _chart(basel_chart(forecasts, level), "basel", 240)
    return _section(f"Basel's traffic light at {level_name(level)}", chart)


def _years(section: sections.Years) -> str:
    forecasts = section.assessment.forecasts
    return _section(section.title, _chart(years_chart(forecasts, forecasts.levels), "years", 240))


def _growth(section: sections.Growth) -> str:
    run = section.run
    chart = growth_chart(
        run.term_structure(max(run.horizon, GROWTH_HORIZON)), run.levels, section.units
    )
    return _section(section.title, _chart(chart, "growth", 260))


def _correction(section: sections.Correction) -> str:
    return _section(section.title, _chart(correction_chart(section.run.corrections), "factor", 220))


def _last_fit(section: sections.LastFit) -> str:
    fit = section.fit
    return (
        _section(
            _FIT,
            _quiet(describe_fit(fit, section.units)),
            parameter_table(fit, section.run.short),
            criteria_table(fit),
        )
        + _section("Density of the innovations", _chart(density_chart(fit, True), "density", 280))
        + _section("QQ plot", _chart(qq_chart(fit), "qq", 280))
    )


def _parameters(section: sections.Parameters) -> str:
    rows = [
        [parameter_name(name, section.run.short), significant(value)]
        for name, value in section.run.next_params.items()
    ]
    return _section(_FIT, markup.table(["Parameter", "Estimate"], rows)) if rows else ""


def _provenance(section: sections.Provenance) -> str:
    assessment = section.assessment
    data, forecasts, now = assessment.data, assessment.forecasts, datetime.datetime.now(datetime.UTC)
    ways: Ways[list[tuple[str, str]]] = {
        sections.Fits: _facts_of_fits,
        sections.Reported: lambda section: [("Missing days", _missing_days(forecasts))],
    }
    facts = [
        ("Series", data.name),
        ("Source", data.source),
        ("Reading", data.reading),
        (
            section.units.heading,
            f"{len(data.returns):,} {data.frequency.adjective}, {span(data.returns.index)}",
        ),
        ("Checksum", f"SHA-256 of the source's dates and values: {data.checksum}"),
        ("Model", forecasts.description),
        ("First forecast", day(forecasts.quantiles.index[0])),
        ("Levels", ", ".join(map(level_name, forecasts.levels))),
        *(fact for found in sections.draw(assessment, ways) for fact in found),
        ("Made by", f"DAR Risk {__version__}, {now:%Y-%m-%d %H:%M} UTC"),
    ]
    remarks = [note for note in data.notes if not note.serious]
    tests = [(test.name, test.tooltip) for test in tests_shown(forecasts.shortfalls is not None)]
    settings = _section("Data and settings", facts_table(facts), _list(remarks))
    return settings + _section("What the tests ask", facts_table(tests))


def _missing_days(forecasts: Forecasts) -> str:
    counts = {level: len(forecasts.missing_at(level)) for level in forecasts.levels}
    return ", ".join(f"{days:,} at {level_name(level)}" for level, days in counts.items())


def _facts_of_fits(section: sections.Fits) -> list[tuple[str, str]]:
    data, when = section.assessment.data, section.schedule
    facts = [("Schedule", when[0].upper() + when[1:]), ("Failed fits", f"{section.run.failures:,}")]
    if data.ranges is not None:
        facts.append(("Highs and lows", f"SHA-256: {data.ranges_checksum}"))
    return facts


def _section(title: str, *parts: str) -> str:
    return f"<section><h2>{escape(title)}</h2>{''.join(parts)}</section>"


def _verdict(assessment: Assessment) -> str:
    verdict = assessment.verdict
    summary = f"{verdict.summary} {partial_verdict(assessment.book)}".rstrip()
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


def _quiet(text: str) -> str:
    return f'<p class="quiet">{escape(text)}</p>'


def _list(sentences: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences)
    return f"<ul>{items}</ul>" if items else ""


def _chart(figure: go.Figure, name: str, height: int) -> str:
    figure.update_layout(template="plotly_white", width=_WIDTH, height=height, font={"size": 11})
    config = {"displayModeBar": False, "responsive": False}
    return str(figure.to_html(config=config, include_plotlyjs=False, full_html=False, div_id=name))
