"""Which tests pass, and when did the model fail?"""

from functools import partial

import streamlit as st

from dar_app import sections
from dar_app.dashboard.backtest import backtest_controls, backtest_sections
from dar_app.dashboard.shell import controls, parameters, router, ui
from dar_app.tables.verdict import rules_table

view = router.enter()
view.heading("Backtest")
assessment = view.assessment()

answer = st.container()
row = st.container(horizontal=True, vertical_alignment="bottom")
with row:
    backtest_controls.choose_period(view)
with answer:
    view.verdict(assessment)  # First, so that a period without forecasts gets its message.
    finding: sections.Ways[None] = {
        sections.Finding: partial(backtest_sections.finding, view),
        sections.Fits: lambda section: ui.run_doubts(section.run),
    }
    sections.draw(assessment, finding)
with row:
    st.space("stretch")
    backtest_controls.downloads(assessment)

sections.draw(assessment, {sections.Tests: partial(backtest_sections.tests, view)})
sections.draw(assessment, {sections.Bands: partial(backtest_sections.bands, view)})
sections.draw(assessment, {sections.Tests: partial(backtest_sections.other_tests, view)})
controls.toggle(parameters.rules_field(view.spec.source))
sections.draw(assessment, {sections.Rules: lambda _: st.html(rules_table(assessment.rules))})
sections.draw(assessment, ui.FOLDED)
detail: sections.Ways[None] = {
    sections.Fits: partial(backtest_sections.beside_the_paper, view),
    sections.Years: partial(backtest_sections.exceptions, view),
}
sections.draw(assessment, detail)
