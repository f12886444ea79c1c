"""Which of my funds needs me this morning, and why?"""

import streamlit as st

from dar_app.dashboard import daily_run, monitor_fund, monitor_sections, router, ui, workspace
from dar_core import DataError

router.enter()
top = st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="monitor-top")
top.title("Monitor")
if (space := workspace.given()) is None:
    ui.message(workspace.NONE_GIVEN)
    st.stop()

wait_for_the_run = daily_run.report(space, st.container())
try:
    if standings := space.standings():
        with top:
            monitor_sections.actions(space)
        monitor_sections.funds(standings)
        monitor_fund.show(space, monitor_sections.chosen(standings))
    else:
        monitor_sections.invitation(space)
except DataError as error:
    ui.message(str(error), "bad")
wait_for_the_run()
