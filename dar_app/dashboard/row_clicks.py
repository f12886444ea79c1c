"""Let a click on a row of Monitor's table open that fund. A plain link would lose the session."""

import streamlit as st

from . import link
from .parameters import FUND

_KEY = "row-clicks"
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


def listen() -> None:
    def chosen() -> None:
        if name := st.session_state[_KEY].get("fund"):
            link.choose((FUND, str(name)))

    st.components.v2.component("row_clicks", js=_SCRIPT)(key=_KEY, on_fund_change=chosen)
