"""A portfolio's sections of the report."""

from dar_core.basics import markup
from dar_core.basics.notes import Failure
from dar_core.basics.phrases import level_name
from dar_core.holdings.book import REPLAYED

from .. import sections
from ..charts.portfolio import contributions_chart
from ..tables.portfolio import contributions_table, groups_table, worst_days_table
from ..text import portfolio as words
from ..text import trades as on_trades
from . import report_markup as html


def parts(section: sections.Parts) -> str:
    units, level = section.units, words.usual_level(section.run.levels)
    title = f"Where the risk comes from, at {level_name(level)}"
    if isinstance(found := section.assessment.breakdowns[level], Failure):
        return html.section(title, html.quiet(found))
    chart = contributions_chart(found, units)
    summary = " ".join(
        [words.holdings(section.book), words.finding(found, units), words.diversification(found, units)]
    )
    overview = html.section(title, html.paragraph(summary), html.chart(chart, "parts"))
    flags = (html.box(text, "bad") for text in found.warnings)
    table = contributions_table(found, units)
    each = html.section("Each position", table, *flags, html.quiet(words.method_note(found)))
    return overview + each


def groups(section: sections.Groups) -> str:
    if isinstance(found := section.assessment.grouping(words.usual_level(section.run.levels)), Failure):
        return html.section("Each group", html.quiet(found))
    table = groups_table(found, section.units)
    return html.section(
        "Each group", html.paragraph(words.group_finding(found)), table, html.bullets(found.warnings)
    )


def trades(section: sections.Trades) -> str:
    subject, units = section.assessment.subject, section.units
    if isinstance(found := section.assessment.effect, Failure):
        return html.section(on_trades.TITLE, html.quiet(found))
    finding = on_trades.finding(subject, found, words.usual_level(section.run.levels), units)
    summary = html.paragraph(f"{on_trades.hedge_note(subject, units)} {finding}")
    table = markup.table(on_trades.header(found), on_trades.rows(found, units))
    return html.section(
        on_trades.TITLE,
        summary,
        table,
        html.bullets([*on_trades.each(subject, units), *found.warnings]),
    )


def worst_days(section: sections.WorstDays) -> str:
    table = worst_days_table(section.book, section.units)
    return html.section("The portfolio's worst past days", table, html.quiet(REPLAYED))
