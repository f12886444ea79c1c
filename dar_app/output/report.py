"""One HTML file that a validator can file. It needs no network, and is laid out for A4 and Letter."""

import datetime
from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from dar_core import __version__
from dar_core.phrases import count, level_name
from dar_core.validation import basel

from . import markup, tables
from .catalogue import TESTS
from .charts.backtest import bands_chart, basel_chart, years_chart
from .charts.model import density_chart, qq_chart
from .diagnosis import describe_fit
from .formats import day, parameter_name, schedule, significant, span
from .record import Record
from .verdict_tables import verdict_table

_STYLE = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
_WIDTH = 700  # Pixels, as in report.css. A chart that need not resize prints as it looks.


def report_html(record: Record, part: Record | None = None) -> str:
    """``part`` adds the tests of a sub-period."""
    title = escape(f"VaR backtest: {record.data.name}")
    sections = [*_findings(record, part), *_charts(record), *_model(record), *_provenance(record)]
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f'<meta name="viewport" content="width={_WIDTH + 40}">'
        f"<title>{title}</title><style>{markup.STYLE}{_STYLE}</style>"
        f"<script>{get_plotlyjs()}</script></head>\n"
        f'<body><h1>{title}</h1><p class="quiet">{escape(record.run.model.description)}; '
        f"{count(len(record.days), 'forecast')}, {span(record.days)}</p>\n"
        + "\n".join(sections)
        + "</body></html>\n"
    )


def _findings(record: Record, part: Record | None) -> Iterator[str]:
    data, period = record.data, record.data.frequency.period
    yield _verdict(record)
    after = day(data.returns.index[-1]) if data.dated else "the last return"
    unit = "simple" if data.kind == "simple" else "log"
    yield _section(
        f"Forecast for the {period} after {after}",
        tables.forecast_table(record.run),
        _quiet(f"Losses of a long position, as {unit} returns."),
    )
    yield _section(
        f"Tests of size {level_name(record.size)}", verdict_table(record.tests, record.size, period)
    )
    if part and not part.whole:
        yield _section(
            f"Tests from {span(part.days)} alone",
            _verdict(part),
            verdict_table(part.tests, part.size, period),
        )
    warnings = [*data.warnings, *record.warnings, *(record.fit.warnings if record.fit else ())]
    yield _section("Warnings", _list(warnings) or _quiet("None."))


def _charts(record: Record) -> Iterator[str]:
    run = record.run
    yield _section("Returns and VaR bands", _chart(bands_chart(run, run.levels), "bands", 360))
    if len(run.quantiles) > basel.DAYS:
        title = f"Basel's traffic light at {level_name(run.levels[0])}"
        yield _section(title, _chart(basel_chart(run, run.levels[0]), "basel", 240))
    yield _section(
        "Exceptions by year" if record.data.dated else "Exceptions over time",
        _chart(years_chart(run, run.levels), "years", 240),
    )


def _model(record: Record) -> Iterator[str]:
    title = "The fit behind the forecast"
    if fit := record.fit:
        yield _section(
            title, _quiet(describe_fit(fit)), tables.parameter_table(fit), tables.criteria_table(fit)
        )
        yield _section("Density of the innovations", _chart(density_chart(fit, True), "density", 280))
        yield _section("QQ plot", _chart(qq_chart(fit), "qq", 280))
    elif len(params := record.run.next_params):
        rows = [[parameter_name(name), significant(value)] for name, value in params.items()]
        yield _section(title, markup.table(["Parameter", "Estimate"], rows))


def _provenance(record: Record) -> Iterator[str]:
    data, run = record.data, record.run
    facts = [
        ("Series", data.name),
        ("Source", data.source),
        ("Reading", data.reading),
        ("Returns", f"{len(data.returns):,} {data.frequency.adjective}, {span(data.returns.index)}"),
        ("Checksum", f"SHA-256 of the dates and returns: {data.checksum}"),
        ("Model", run.model.description),
        ("Schedule", schedule(run, data.frequency.period).capitalize()),
        ("First forecast", day(run.quantiles.index[0])),
        ("Levels", ", ".join(map(level_name, run.levels))),
        ("Failed fits", f"{run.failures:,}"),
        (
            "Made by",
            f"DAR Risk {__version__}, {datetime.datetime.now(datetime.UTC):%Y-%m-%d %H:%M} UTC",
        ),
    ]
    notes = [note for note in data.notes if note not in data.warnings]
    yield _section("Data and settings", tables.facts_table(facts), _list(notes))
    yield _section(
        "What the tests ask", tables.facts_table([(test.name, test.tooltip) for test in TESTS])
    )


def _section(title: str, *parts: str) -> str:
    return f"<section><h2>{escape(title)}</h2>{''.join(parts)}</section>"


def _verdict(record: Record) -> str:
    tone, headline, detail = record.verdict
    return f'<p class="verdict {tone}"><strong>{escape(headline)}</strong> {escape(detail)}</p>'


def _quiet(text: str) -> str:
    return f'<p class="quiet">{escape(text)}</p>'


def _list(sentences: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences)
    return f"<ul>{items}</ul>" if items else ""


def _chart(figure: go.Figure, name: str, height: int) -> str:
    figure.update_layout(template="plotly_white", width=_WIDTH, height=height, font={"size": 11})
    config = {"displayModeBar": False, "responsive": False}
    return str(figure.to_html(config=config, include_plotlyjs=False, full_html=False, div_id=name))
