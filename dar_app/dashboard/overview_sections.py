"""What the Overview shows besides its cards and bands: the way to a better model, and its extras."""

import streamlit as st

from dar_core.risk.models import best_model
from dar_core.risk.result import Backtest
from dar_core.validation.verdict import Verdict

from ..charts.forecast import GROWTH_HORIZON, correction_chart, growth_chart
from ..text.forecast import calibration_note, horizon_note
from . import sidebar, spans, ui, waiting
from .view import View


def verdict_with_offer(view: View, verdict: Verdict) -> None:
    """A verdict short of a pass comes with one click to the best set-up that the data allows."""
    best, settings = best_model(view.data).family, view.settings
    is_best = settings.model.family == best and settings.calibrate
    if verdict.tone not in ("bad", "fair") or is_best or view.desk:
        ui.verdict_box(verdict)
        return
    sentence, offer = st.columns([4.8, 1], vertical_alignment="center")
    with sentence:
        ui.verdict_box(verdict)
    offer.button(
        "Calibrate it" if settings.model.family == best else f"Try {best}",
        on_click=sidebar.apply,
        kwargs={"model": best, "calibrate": True},
        help=f"The {best} with calibration is the best set-up that these data allow.",
        type="primary",
        width="stretch",
    )


def growth(view: View, run: Backtest) -> None:
    if run.horizon == 1:
        return
    st.subheader("How the VaR grows with the horizon")
    longest = max(run.horizon, GROWTH_HORIZON)
    table = waiting.result(("growth", run), lambda _: run.term_structure(longest), "Simulating", 2**12)
    ui.chart(growth_chart(table, view.levels, view.units), "growth")
    st.caption(horizon_note(run))


def correction(run: Backtest) -> None:
    if run.corrections is None:
        return
    rows = spans.heading("The correction over time", run.corrections.index, "correction_span", False)
    ui.chart(correction_chart(run.corrections.iloc[rows]), "correction")
    st.caption(calibration_note(run))
