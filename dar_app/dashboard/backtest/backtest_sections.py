"""The parts of the Backtest page."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dar_core.basics.phrases import count, level_name, quoted
from dar_core.study import sp500
from dar_core.validation.exceptions import exception_lists, rolling_exceptions

from ... import sections
from ...charts.backtest import bands_chart, basel_chart, years_chart
from ...output import table_files
from ...tables.backtest import exceptions_table, other_failures, paper_table, tests_table
from ...tables.verdict import answers_panel
from ...text.forecast import calibration_note, horizon_note
from ...text.formats import span
from ...text.paper import paper_caveat
from ..shell import spans, ui
from ..shell.view import View
from . import backtest_controls

_ROWS_IN_VIEW = 8


def finding(view: View, section: sections.Finding) -> None:
    ui.verdict_box(view.verdict(section.assessment), view.book)


def tests(view: View, section: sections.Tests) -> None:
    assessment = section.assessment
    ways: sections.Ways[tuple[str, str]] = {
        sections.Fits: lambda fits: (
            fits.schedule,
            f"{horizon_note(fits.run)} {calibration_note(fits.run)}",
        ),
        sections.Reported: lambda _: (
            f"as {'they were recorded' if view.is_fund_record else 'the file gives them'}, tested on "
            f"{quoted(assessment.forecasts.outcome_name)}",
            "",
        ),
    }
    ((origin, method),) = sections.draw(assessment, ways)
    ui.table_downloads(ui.title_row("Tests", "tests"), table_files.tests(assessment), assessment.data)
    st.html(tests_table(assessment, view.levels, "paper's"))
    caption = (
        f"{count(len(assessment.days), 'forecast')}, {span(assessment.days)}; {origin}. "
        f"A single test fails when its p-value is below {level_name(assessment.spec.size)}. Among "
        f"many tests, a few fail by chance, which the verdict allows for. {method}"
    )
    st.caption(ui.literal(caption))


def bands(view: View, section: sections.Bands) -> None:
    """Those of the days tested."""
    forecasts, days = section.assessment.forecasts, section.assessment.days
    shown = spans.heading(f"{view.units.heading} with VaR bands", days, "tested_span", recent=False)
    rows = range(len(forecasts.outcomes))[section.assessment.tested][shown]
    ui.chart(bands_chart(forecasts, view.levels, False, slice(rows.start, rows.stop)), "bands")


def other_tests(view: View, section: sections.Tests) -> None:
    failed = other_failures(section.assessment, view.levels)
    label = (
        f"The other tests, of which {failed} {'fails' if failed == 1 else 'fail'}, and Basel's light"
    )
    with st.expander(label if failed else "The other tests, and Basel's light"):
        st.html(answers_panel(view.verdict(section.assessment)))
        st.html(tests_table(section.assessment, view.levels, "others"))


def beside_the_paper(view: View, section: sections.Fits) -> None:
    if section.assessment.whole and sp500.covers_study(section.run):
        st.subheader("Beside the paper")
        st.html(paper_table(section.assessment.tests.loc[list(view.levels)]))
        st.caption(paper_caveat(section.run))


def exceptions(view: View, section: sections.Years) -> None:
    """By year, and then at one level: the traffic light beside a list of them all."""
    assessment, forecasts = section.assessment, section.assessment.forecasts
    st.subheader(section.title)
    ui.chart(years_chart(forecasts, view.levels, assessment.tested), "years")
    level = backtest_controls.choose_level(view.levels)

    lists = exception_lists(forecasts, level, assessment.tested)
    commented = any(found["comment"].any() for found in lists.values())

    def traffic_light(_: sections.TrafficLight) -> DeltaGenerator:
        days = rolling_exceptions(forecasts, level, assessment.tested).index
        if len(days) < 2:
            return st.container()
        # Comments need the page's whole width.
        timeline, beside = (
            (st.container(), st.container()) if commented else st.columns([1.35, 1], gap="large")
        )
        with timeline:
            shown = spans.heading("Basel's traffic light", days, "basel_span", recent=False)
            ui.chart(basel_chart(forecasts, level, assessment.tested, shown), "basel")
        return beside

    (listing,) = sections.draw(assessment, {sections.TrafficLight: traffic_light}) or [st.container()]
    with listing:
        st.subheader("Every exception")
        for name, found in lists.items():
            if forecasts.beside is not None:
                st.caption(ui.literal(f"On {quoted(name)}"))
            if len(found):
                is_long = len(found) > _ROWS_IN_VIEW
                box = st.container(height=310 if is_long else "content", border=False)
                box.html(exceptions_table(found, level, view.units))
                if is_long:
                    st.caption(f"Scroll the table for all {len(found):,}.")
            else:
                st.caption(f"There is none at {level_name(level)}.")
