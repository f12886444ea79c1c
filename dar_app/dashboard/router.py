"""The frame around every page: navigation, style and the sidebar."""

from pathlib import Path
from typing import Any

import streamlit as st

from dar_core import DataError

from .. import site_folder
from ..tables import markup
from . import model_sizes, sidebar, sources
from .sidebar import Settings
from .sources import Source
from .view import View

PAGES = ("data", "model", "backtest", "compare", "simulation")

_HERE = Path(__file__).parent
_STYLE = f"<style>{(_HERE / 'dashboard.css').read_text(encoding='utf-8')}{markup.STYLE}</style>"


def run() -> None:
    st.set_page_config(page_icon=str(_HERE / "icon.svg"), layout="wide")
    page = st.navigation(_pages(), position="top")
    st.logo(str(_HERE / "logo.svg"), size="large")
    st.html(_STYLE)
    with st.sidebar:
        name = sources.choose()
        source = sources.load_file() if name == "File" else Source()
        settings = sidebar.choose(source.data)
    with st.container():
        if name != "File":
            source = sources.load_market(name)
    st.session_state["_view"] = View(
        _in_period(source, settings), settings, model_sizes.label(settings.model)
    )
    page.run()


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


def _in_period(source: Source, settings: Settings) -> Source:
    if source.data is None:
        return source
    start = settings.start or source.default_start
    if settings.start is None and start and settings.end and settings.end < start:
        start = None
    whole, period, data = st.session_state.get("_period", (None, None, None))
    if whole is not source.data or period != (start, settings.end):
        try:
            data = source.data.between(start, settings.end)
        except DataError as error:
            return Source(problem=str(error))
        st.session_state["_period"] = source.data, (start, settings.end), data
    return source._replace(data=data)
