"""The Monitor page's top: every fund's state, and the way to run the day."""

from pathlib import Path

import streamlit as st

from dar_core.basics.phrases import quoted
from dar_core.monitoring import wording
from dar_core.monitoring.standing import Standing
from dar_core.monitoring.workspace import REPORTS, Workspace

from ...tables.monitor import funds_table
from ...text.monitor import the_rest
from ..shell import link, ui
from ..shell.fields import FIRST_DAY, LAST_DAY
from ..shell.parameters import FUND
from ..sources import fund_source
from . import daily_run

_MOST_UNFOLDED = 10
_ROW_CLICKS = "row-clicks"
_SCRIPT = """export default function ({ setTriggerValue }) {
  function clicked(event) {
    const row = event.target.closest("table.funds tbody tr");
    if (row && getSelection().isCollapsed) {
      setTriggerValue("fund", row.cells[0].firstChild.textContent);
      document.querySelector(".st-key-fund-choice")?.scrollIntoView({ block: "nearest" });
    }
  }
  document.addEventListener("click", clicked);
  return () => document.removeEventListener("click", clicked);
}"""


def invitation(space: Workspace) -> None:
    st.markdown(
        "There is no fund yet. Save a book as a fund on the Portfolio page, and this page checks it "
        "against its limit each morning. Or look first at an example: three made-up funds, with some "
        "months of record."
    )
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Make the example",
            on_click=daily_run.start,
            args=[space, lambda watch: space.make_example(watch=watch)],
            type="primary",
            disabled=daily_run.is_running(space),
        )
        if st.button("Go to Portfolio"):
            fund_source.go_to("portfolio")


def actions(space: Workspace) -> None:
    """The options are no part of the link: a saved link must not run an old day."""
    state = st.session_state

    def run() -> None:
        day, catch_up = state.get("_run_day"), state.get("_run_catch_up", False)
        since = state.get("_run_since") if catch_up else None
        daily_run.start(
            space, lambda watch: space.run(day, catch_up=catch_up, since=since, watch=watch)
        )

    day = state.get("_run_day")
    label = f"Run {day}" if day else "Run the day"
    st.button(label, "_run", on_click=run, type="primary", disabled=daily_run.is_running(space))
    with st.popover("Options"):
        _day("Day", "_run_day", "No later close is used. Left empty, it is the latest.")
        tooltip = "Their forecasts are marked as late."
        if st.toggle("Catch up missed days", key="_run_catch_up", help=tooltip):
            _day("Catch up from", "_run_since", "Left empty, it is the record's first day.")
    if sheet := _latest_sheet(space):
        st.download_button(
            "Morning sheet",
            sheet.read_bytes,
            f"morning-{sheet.name}",
            "text/html",
            help="The latest one, as a page to print.",
            on_click="ignore",
            icon=":material/download:",
        )


def funds(standings: list[Standing]) -> None:
    ui.message(wording.headline(standings), wording.tone(standings))
    first, rest = standings[:_MOST_UNFOLDED], standings[_MOST_UNFOLDED:]
    st.html(funds_table(first))
    if rest:
        st.expander(the_rest(rest)).html(funds_table(rest))
    st.caption(f"{wording.LEGEND} Click a row to open it.")
    listen()


def chosen(standings: list[Standing]) -> Standing:
    """Draw the choice of fund, and the ways from it to the other pages."""
    by_name = {standing.name: standing for standing in standings}
    if (name := link.get(FUND)) and name not in by_name:
        link.current().refusals.append(f"There is no fund {quoted(name)}. This is the most urgent one.")
        link.choose((FUND, None))
        link.publish()
    shown = by_name.get(name, standings[0])
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", key="fund-choice"):
        fund_source.choose(list(by_name), shown.name, width=320)
        for page, tooltip in (
            ("portfolio", "Its recorded positions: where the risk is, and what a trade would do."),
            ("stress", "Its recorded positions in past crises, and under your own shocks."),
            ("backtest", "The tests of the forecasts that were really recorded, and their report."),
        ):
            if st.button(f"Open in {page.title()}", help=tooltip, disabled=shown.entry is None):
                fund_source.open_on(page, shown.name)
    return shown


def _day(label: str, key: str, tooltip: str) -> None:
    st.date_input(label, None, FIRST_DAY, LAST_DAY, key, tooltip, format="YYYY-MM-DD")


def _latest_sheet(space: Workspace) -> Path | None:
    """A rerun's sheet has its number after the day."""
    sheets = (space.folder / REPORTS).glob("????-??-??*.html")
    return max(sheets, key=lambda path: (path.name[:10], len(path.name), path.name), default=None)


def listen() -> None:
    def chosen() -> None:
        if name := st.session_state[_ROW_CLICKS].get("fund"):
            link.choose((FUND, str(name)))

    st.components.v2.component("row_clicks", js=_SCRIPT)(key=_ROW_CLICKS, on_fund_change=chosen)
