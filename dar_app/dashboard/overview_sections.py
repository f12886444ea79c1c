"""What the Overview shows below its cards."""

import streamlit as st

from dar_core.basics.phrases import count
from dar_core.risk.models import best_model
from dar_core.validation.verdict import Verdict

from .. import sections
from ..charts.backtest import bands_chart
from ..charts.forecast import correction_chart, growth_chart
from ..tables.backtest import tests_table
from ..tables.verdict import answers_panel
from ..text.forecast import calibration_note, horizon_note
from ..text.formats import span
from . import controls, link, spans, ui, waiting
from .fields import Switch
from .parameters import CALIBRATE, MODEL
from .view import View


def verdict_with_offer(view: View, verdict: Verdict, is_ranking: bool = False) -> None:
    """A verdict short of a pass comes with one click to the best set-up that the data allows.

    No other model mends doubtful data. A ranking needs the offer only where it could not be made.
    """
    best = best_model(view.data).family
    is_settled = view.desk or view.is_fund_book or (view.model.family == best and view.spec.calibrate)
    tones = ("none",) if is_ranking else ("bad", "fair", "none")
    if verdict.tone not in tones or verdict.data_in_doubt or is_settled:
        ui.verdict_box(verdict, view.book)
        return
    sentence, offer = st.columns([4.8, 1], vertical_alignment="center")
    with sentence:
        ui.verdict_box(verdict, view.book)
    offer.button(
        "Calibrate it" if view.model.family == best else f"Try {best}",
        on_click=link.choose,
        args=[(MODEL, best), (CALIBRATE, True)],
        help=f"The {best} with calibration is the best set-up that these data allow.",
        type="primary",
        width="stretch",
    )


def finding(view: View, section: sections.Finding) -> None:
    verdict = view.verdict(section.assessment)
    verdict_with_offer(view, verdict)
    st.html(answers_panel(verdict))


def tests(view: View, section: sections.Tests) -> None:
    days = section.assessment.days
    st.subheader(f"Backtest of all {count(len(days), 'forecast')}, {span(days)}")
    st.html(tests_table(section.assessment, view.levels, "paper's"))


def bands(view: View, section: sections.Bands) -> None:
    forecasts = section.assessment.forecasts
    with ui.title_row(f"{view.units.heading} with VaR bands", "bands"):
        shortfalls = forecasts.shortfalls is not None and controls.toggle(Switch("es", "Show ES"))
        rows = spans.choose(forecasts.outcomes.index, "span")
    ui.chart(bands_chart(forecasts, view.levels, shortfalls, rows), "bands")


def growth(view: View, section: sections.Growth) -> None:
    st.subheader(section.title)
    run = section.run
    table = waiting.result(("growth", run), lambda _: section.table(), "Simulating", 2**12)
    ui.chart(growth_chart(table, view.levels, view.units), "growth")
    st.caption(horizon_note(run))


def correction(section: sections.Correction) -> None:
    corrections = section.run.corrections
    assert corrections is not None
    rows = spans.heading(section.title, corrections.index, "correction_span", False)
    ui.chart(correction_chart(corrections.iloc[rows]), "correction")
    st.caption(calibration_note(section.run))
