"""The Overview: a card for the next period's VaR and ES at each level, and what is shown below them."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from dar_core import DataError
from dar_core.basics.figures import amount
from dar_core.basics.notes import Failure
from dar_core.basics.phrases import count, level_name
from dar_core.risk.models import best_model
from dar_core.runtime.progress import Progress
from dar_core.validation.forecasts import Forecasts
from dar_core.validation.verdict import Verdict

from ... import sections
from ...charts.backtest import bands_chart
from ...charts.forecast import correction_chart, growth_chart
from ...tables.backtest import tests_table
from ...tables.verdict import answers_panel
from ...text import forecast as words
from ...text.forecast import calibration_note, horizon_note
from ...text.formats import day, span
from ...text.monitor import REPLAYED
from ..shell import controls, link, spans, ui, waiting
from ..shell.fields import Switch
from ..shell.parameters import CALIBRATE, INTERVAL, MODEL
from ..shell.view import View


def show(view: View, section: sections.Outlook) -> Callable[[], None]:
    """Draw the cards. The bootstrap must not hold up the page: call the result at its end."""
    run = section.run
    st.subheader(words.forecast_title(run))
    table, slots = run.forecast(), {}
    for column, level in zip(st.columns(len(view.levels)), view.levels, strict=True):
        with column.container(border=True, gap="xxsmall"):
            _card(view, section, level, table.loc[level])
            slots[level] = st.empty()
    notes = [
        words.last_period(run, view.levels, view.units),
        view.units.losses,
        REPLAYED if view.is_fund_book else "",
        words.log_note(section.units, table.at[view.levels[0], "quantile"]),
    ]
    st.caption(ui.literal(" ".join(filter(None, notes))))
    ui.forecast_warnings(run)

    def bootstrap(progress: Progress) -> pd.DataFrame | Failure:
        try:
            return run.forecast(INTERVAL, progress=progress)
        except DataError as error:
            return Failure("no-interval", str(error))

    def fill(found: pd.DataFrame | Failure | None) -> None:
        name = f"{level_name(INTERVAL)} interval"
        for level, slot in slots.items():
            if found is None:
                slot.caption(f"{name}: on its way")
            elif isinstance(found, Failure):
                slot.caption(f"There is no {name}.", help=ui.literal(found))
            else:
                var, es = (
                    words.interval_text(found.loc[level], column, view.units)
                    for column in ("quantile", "shortfall")
                )
                tooltip = f"For the ES it is {es}. {words.INTERVAL_NOTE}"
                slot.caption(f"{name} of the VaR: {var}", help=tooltip)

    def finish() -> None:
        fill(waiting.quietly(key, bootstrap, lambda: fill(None)))

    key = "interval", run
    fill(known := waiting.if_ready(key))
    return finish if known is None else lambda: None


def show_reported(view: View, section: sections.Reported) -> None:
    """A desk's file has no forecast beyond its last outcome, so the cards show the last one tested."""
    desk = section.assessment.forecasts
    units, shortfalls = view.units, desk.shortfalls
    st.subheader(f"The VaR reported for {day(desk.outcomes.index[-1])}")
    for level, column in ui.in_columns(desk.levels, 4 if len(desk.levels) > 3 else 3):
        with column.container(border=True, gap="xxsmall", height="stretch"):
            if pd.isna(desk.quantiles[level].iloc[-1]):
                st.metric(f"{level_name(level)} VaR", "Blank")
                continue
            quantiles = desk.quantiles[level].dropna()
            _metric(view, desk, level, quantiles.iloc[-1], quantiles.diff().fillna(0.0).iloc[-1])
            if shortfalls is not None and pd.notna(shortfalls[level].iloc[-1]):
                st.markdown(f"ES **{units.show(-shortfalls[level].iloc[-1])}**")
    st.caption(ui.literal(f"{words.last_period(desk, desk.levels, units)} {view.data.reading}"))


def _metric(
    view: View, forecasts: Forecasts, level: float, quantile: float, change: float, basis: str = ""
) -> None:
    units, period = view.units, forecasts.period
    st.metric(
        f"{level_name(level)} VaR{units.in_currency}",
        units.show(-quantile),
        words.change_text(change, units),
        "off",
        delta_arrow="off",
        delta_description=f"from {basis or f'the {period} before'}",
        help=f"The loss that should be exceeded in one {period} of {1 / level:,.0f}. ES, the expected "
        f"shortfall, is the mean loss when it is. {units.losses}",
    )


def _card(view: View, section: sections.Outlook, level: float, row: pd.Series) -> None:
    units, position, run = view.units, section.units.position, section.run
    _metric(view, run, level, row["quantile"], run.next_change[level], words.change_basis(run))
    lines = [f"ES **{units.show(-row['shortfall'])}**"]
    if position is not None:
        loss, tail_loss = (section.units.money_loss(row[name]) for name in ("quantile", "shortfall"))
        held = "a short position" if position < 0 else "a position"
        lines = [
            f"**{amount(loss)}** on {held} of {amount(abs(position))}",
            f"{lines[0]}, or **{amount(tail_loss)}**",
        ]
    if "root_time" in row:
        lines.append(f"VaR by the square root of time: {units.show(-row['root_time'])}")
    st.markdown("  \n".join(lines))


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
