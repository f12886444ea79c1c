"""Which of my funds needs me this morning, and why?"""

import streamlit as st

from dar_app.dashboard.monitor import all_funds, daily_run, one_fund
from dar_app.dashboard.shell import router, ui, workspace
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
            all_funds.actions(space)
        all_funds.funds(standings)
        one_fund.show(space, all_funds.chosen(standings))
    else:
        all_funds.invitation(space)
except DataError as error:
    ui.message(str(error), "bad")
wait_for_the_run()
