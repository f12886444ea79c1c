"""The frame around every page: navigation, style and the sidebar."""

from pathlib import Path
from typing import Any

import streamlit as st

from dar_core.basics import markup
from dar_core.runs.sources import FromPositions

from ... import site_folder
from ..backtest import simulation_controls
from ..portfolio import positions
from ..sources import choice, fund_source
from ..sources.source import Loaded
from . import link, parameters, workspace
from .sidebar import Sidebar
from .view import View

PAGES = ("data", "model", "backtest", "compare", "simulation", "portfolio", "stress", "monitor")

_HERE = Path(__file__).parent
_STYLE = f"<style>{(_HERE / 'dashboard.css').read_text(encoding='utf-8')}{markup.STYLE}</style>"


def run() -> None:
    st.set_page_config(page_icon=str(_HERE / "icon.svg"), layout="wide")
    link.take_up()  # Before there is a link to another page, whose click would empty the URL.
    page = st.navigation(_pages(), position="top")
    st.logo(str(_HERE / "logo.svg"), size="large")
    st.html(_STYLE)
    link.keep_history_short()
    st.session_state["_view"] = _view(page.url_path)
    page.run()


def _view(page: str) -> View:
    """Draw the sidebar, and get the data that it names."""
    idle = page == "monitor" or (page == "simulation" and not simulation_controls.needs_data())
    chosen = link.current()
    link.publish()  # A change of page has emptied the URL, and reading a file can take a while.
    # Idle controls are hidden by the style sheet. Left undrawn, an upload would forget its file.
    with st.sidebar.container(key="idle" if idle else "settings"):
        picked = choice.pick(page)
        chosen.hand_to(picked.fund and f"fund {picked.fund}", parameters.keys_of_a_fund(), "for_fund")
        if picked.fund is None:
            chosen.hand_to(picked.owner, parameters.keys_of_the_data(chosen), "for_file")
            chosen.hand_to(picked.series, parameters.keys_of_the_series(chosen), "for_series")
        if picked.recorded:
            spec = parameters.on_a_fund(chosen, picked.recorded)
        else:
            spec = parameters.spec_from(chosen, picked.source, picked.upload)
            parameters.write(chosen, spec, picked.upload)
        link.publish()
        sidebar = Sidebar(spec, picked.upload, is_recorded=picked.recorded is not None)
    if page != "portfolio" or picked.recorded or not isinstance(spec.source, FromPositions):
        positions.put_table_away()
    if idle:
        _say_why_idle(page)
        return View(spec, Loaded())
    with st.container():
        loaded = picked.load(spec)
        if fund_source.is_shown():
            fund_source.bar(loaded)
    if loaded.subject:
        sidebar.show_period(loaded.subject.data)
    return View(spec, loaded)


def _say_why_idle(page: str) -> None:
    if page == "simulation":
        st.sidebar.caption(
            "The paper's designs use no data. To simulate from your own, choose the design "
            "Fitted model, and the data's and the model's controls appear here."
        )
        return
    st.sidebar.caption(
        "Each fund has its own prices, model and limits, so this page needs no controls."
    )
    if space := workspace.given():
        st.sidebar.caption("They are set in funds.toml, in the workspace:")
        st.sidebar.text(workspace.place_of(space))


def enter() -> View:
    """Begin a page.

    On a server that has not run app.py yet, Streamlit answers a deep link with the page's script alone.
    The router is then run from here, and it runs the page.
    """
    if "_view" not in st.session_state:
        run()
        st.stop()
    view: View = st.session_state.pop("_view")
    return view


def _pages() -> list[Any]:
    folder = site_folder() / "pages"
    home = st.Page(folder / "overview.py", title="Overview", url_path="home", default=True)

    def overview() -> None:
        """The default page answers only to "/", so this one leads "/overview" there."""
        st.session_state.pop("_view")
        st.switch_page(home)

    others = [st.Page(folder / f"{name}.py", title=name.title(), url_path=name) for name in PAGES]
    return [home, *others, st.Page(overview, url_path="overview", visibility="hidden")]
