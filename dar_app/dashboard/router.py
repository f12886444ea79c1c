"""The frame around every page: navigation, style and the sidebar."""

from pathlib import Path
from typing import Any

import streamlit as st

from dar_core import DataError

from .. import site_folder
from ..tables import markup
from . import desk_file, link, model_sizes, portfolio_source, simulation_controls, sources
from .sidebar import Settings, Sidebar
from .source import Source
from .view import View

PAGES = ("data", "portfolio", "model", "backtest", "compare", "simulation")

_HERE = Path(__file__).parent
_STYLE = f"<style>{(_HERE / 'dashboard.css').read_text(encoding='utf-8')}{markup.STYLE}</style>"


def run() -> None:
    st.set_page_config(page_icon=str(_HERE / "icon.svg"), layout="wide")
    page = st.navigation(_pages(), position="top")
    st.logo(str(_HERE / "logo.svg"), size="large")
    st.html(_STYLE)
    link.carry_to(page.url_path)
    idle = page.url_path == "simulation" and not simulation_controls.needs_data()
    # Idle controls are hidden by the style sheet. Left undrawn, they would drop out of the link.
    with st.sidebar.container(key="idle" if idle else "settings"):
        name = sources.choose()
        source = sources.UPLOADS[name]() if name in sources.UPLOADS else Source()
        picked = portfolio_source.pick() if name == portfolio_source.NAME else None
        controls = Sidebar(
            source.data, has_position=picked is not None, has_forecasts=name == desk_file.NAME
        )
    if idle:
        st.sidebar.caption(
            "The paper's designs use no data. To simulate from your own, choose the design "
            "Fitted model, and the data's and the model's controls appear here."
        )
    with st.container():
        if picked and not idle:
            source = portfolio_source.load(picked, controls.settings, page.url_path == "portfolio")
        elif name not in sources.UPLOADS and not idle:
            source = sources.load_market(name)
    settings = controls.settings
    source = _as_held(source, settings)
    controls.show_period(source.data)
    st.session_state["_view"] = View(source, settings, model_sizes.label(settings.model))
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


def _as_held(source: Source, settings: Settings) -> Source:
    """The data in the chosen period, with its signs turned for a short position."""
    if source.data is None:
        return source
    start = settings.start or source.default_start
    if settings.start is None and start and settings.end and settings.end < start:
        start = None
    wanted = start, settings.end, settings.short
    whole, last, data = st.session_state.get("_held", (None, None, None))
    if whole is not source.data or last != wanted:
        try:
            data = source.data.between(start, settings.end)
        except DataError as error:
            return Source(problem=str(error))
        data = data.shorted() if settings.short else data
        st.session_state["_held"] = source.data, wanted, data
    return source._replace(data=data)
