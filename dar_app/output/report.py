"""One HTML file that a validator can file. It needs no network, and is laid out for A4 and Letter."""

import datetime
from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from dar_core import __version__
from dar_core.basics.phrases import count, level_name
from dar_core.holdings.book import REPLAYED
from dar_core.validation import basel
from dar_core.validation.named_tests import tests_shown

from ..assessment import Assessment
from ..charts.backtest import bands_chart, basel_chart, years_chart
from ..charts.forecast import GROWTH_HORIZON, correction_chart, growth_chart
from ..charts.model import density_chart, qq_chart
from ..charts.portfolio import contributions_chart
from ..tables import markup
from ..tables.backtest import forecast_table, tests_table
from ..tables.fit import criteria_table, parameter_table
from ..tables.markup import facts_table
from ..tables.portfolio import contributions_table, worst_days_table
from ..tables.verdict import answers_panel, rules_table
from ..text.fit import describe_fit
from ..text.forecast import forecast_notes, forecast_title
from ..text.formats import day, parameter_name, schedule, significant, span
from ..text.portfolio import diversification, finding, holdings, method_note, usual_level

_STYLE = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
_LEVELS_ABREAST = 4
_WIDTH = 700  # Pixels, as in report.css. A chart that need not resize prints as it looks.


def report_html(assessment: Assessment, part: Assessment | None = None) -> str:
    """``part`` adds the tests of a sub-period."""
    title = escape(f"VaR backtest: {assessment.data.name}")
    sections = [
        *_findings(assessment, part),
        *_portfolio(assessment),
        *_charts(assessment),
        *_model(assessment),
        *_provenance(assessment),
    ]
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f'<meta name="viewport" content="width={_WIDTH + 40}">'
        f"<title>{title}</title><style>{markup.STYLE}{_STYLE}</style>"
        f"<script>{get_plotlyjs()}</script></head>\n"
        f'<body><h1>{title}</h1><p class="quiet">{escape(assessment.forecasts.description)}; '
        f"{count(len(assessment.days), 'forecast')}, {span(assessment.days)}</p>\n"
        + "\n".join(sections)
        + "</body></html>\n"
    )


def _findings(assessment: Assessment, part: Assessment | None) -> Iterator[str]:
    data = assessment.data
    yield _verdict(assessment)
    if run := assessment.backtest:
        yield _section(
            forecast_title(run),
            forecast_table(assessment),
            _quiet(forecast_notes(assessment)),
            *(f'<p class="verdict bad">{escape(text)}</p>' for text in run.next_warnings),
        )
    yield _section(f"Tests of size {level_name(assessment.size)}", _tests(assessment))
    if assessment.with_rules:
        yield _section("Supervisors' counts", rules_table(assessment.rules))
    if part and not part.whole:
        yield _section(f"Tests from {span(part.days)} alone", _verdict(part), _tests(part))
    warnings = [
        *data.warnings,
        *assessment.warnings,
        *(assessment.fit.warnings if assessment.fit else ()),
    ]
    yield _section("Warnings", _list(dict.fromkeys(warnings)) or _quiet("None."))


def _portfolio(assessment: Assessment) -> Iterator[str]:
    if (book := assessment.book) is None:
        return
    units, level = assessment.units, usual_level(assessment.forecasts.levels)
    title, found = f"Where the risk comes from, at {level_name(level)}", assessment.breakdowns[level]
    if isinstance(found, str):
        yield _section(title, _quiet(found))
    else:
        chart = contributions_chart(found, units)
        summary = " ".join([holdings(book), finding(found, units), diversification(found, units)])
        yield _section(title, f"<p>{escape(summary)}</p>", _chart(chart, "parts", chart.layout.height))
        yield _section("Each position", contributions_table(found, units), _quiet(method_note(found)))
    yield _section("The portfolio's worst past days", worst_days_table(book, units), _quiet(REPLAYED))


def _charts(assessment: Assessment) -> Iterator[str]:
    run = assessment.forecasts
    yield _section(
        f"{assessment.units.heading} with VaR bands", _chart(bands_chart(run, run.levels), "bands", 360)
    )
    if run.horizon == 1 and len(run.quantiles) > basel.DAYS:
        title = f"Basel's traffic light at {level_name(run.levels[0])}"
        yield _section(title, _chart(basel_chart(run, run.levels[0]), "basel", 240))
    yield _section(
        "Exceptions by year" if assessment.data.dated else "Exceptions over time",
        _chart(years_chart(run, run.levels), "years", 240),
    )


def _model(assessment: Assessment) -> Iterator[str]:
    if (run := assessment.backtest) and run.horizon > 1:
        table = run.term_structure(max(run.horizon, GROWTH_HORIZON))
        growth = growth_chart(table, run.levels, assessment.units)
        yield _section("How the VaR grows with the horizon", _chart(growth, "growth", 260))
    if run and run.corrections is not None:
        yield _section(
            "The correction over time", _chart(correction_chart(run.corrections), "factor", 220)
        )
    title = "The fit behind the forecast"
    if fit := assessment.fit:
        yield _section(
            title,
            _quiet(describe_fit(fit, assessment.units)),
            parameter_table(fit),
            criteria_table(fit),
        )
        yield _section("Density of the innovations", _chart(density_chart(fit, True), "density", 280))
        yield _section("QQ plot", _chart(qq_chart(fit), "qq", 280))
    elif assessment.backtest and len(params := assessment.backtest.next_params):
        rows = [[parameter_name(name), significant(value)] for name, value in params.items()]
        yield _section(title, markup.table(["Parameter", "Estimate"], rows))


def _provenance(assessment: Assessment) -> Iterator[str]:
    data, forecasts, run = assessment.data, assessment.forecasts, assessment.backtest
    facts = [
        ("Series", data.name),
        ("Source", data.source),
        ("Reading", data.reading),
        (
            assessment.units.heading,
            f"{len(data.returns):,} {data.frequency.adjective}, {span(data.returns.index)}",
        ),
        ("Checksum", f"SHA-256 of the dates and values: {data.checksum}"),
        ("Model", forecasts.description),
        ("First forecast", day(forecasts.quantiles.index[0])),
        ("Levels", ", ".join(map(level_name, forecasts.levels))),
    ]
    if run:
        when = schedule(run, data.frequency.period)
        facts += [("Schedule", when[0].upper() + when[1:]), ("Failed fits", f"{run.failures:,}")]
        if data.ranges is not None:
            facts.append(("Highs and lows", f"SHA-256: {data.ranges_checksum}"))
    else:
        facts.append(("Missing days", f"{len(forecasts.missing):,}"))
    now = datetime.datetime.now(datetime.UTC)
    facts.append(("Made by", f"DAR Risk {__version__}, {now:%Y-%m-%d %H:%M} UTC"))
    notes = [note for note in data.notes if note not in data.warnings]
    yield _section("Data and settings", facts_table(facts), _list(notes))
    tests = tests_shown(forecasts.shortfalls is not None)
    yield _section("What the tests ask", facts_table([(test.name, test.tooltip) for test in tests]))


def _section(title: str, *parts: str) -> str:
    return f"<section><h2>{escape(title)}</h2>{''.join(parts)}</section>"


def _verdict(assessment: Assessment) -> str:
    verdict = assessment.verdict
    return (
        f'<p class="verdict {verdict.tone}"><strong>{escape(verdict.headline)}</strong> '
        f"{escape(verdict.summary)}</p>{answers_panel(verdict)}"
    )


def _tests(assessment: Assessment) -> str:
    """A page is too narrow for more than a few levels, so further ones get a table of their own."""
    levels = assessment.forecasts.levels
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
