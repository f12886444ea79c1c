"""The controls that serve every page."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dar_core.basics.phrases import count, level_name
from dar_core.market.returns import ReturnData
from dar_core.risk.schedule import default_first
from dar_core.runs.sources import FromPositions, Reported
from dar_core.runs.spec import Spec
from dar_core.study import sp500

from ...text.formats import day
from . import controls, link, parameters, ui

_DATES = parameters.SINCE, parameters.UNTIL, parameters.FIRST
_PURPOSES = {
    "DAR": "For studying the published method.",
    "Extended DAR": "For a long history of closes.",
    "Range DAR": "For a long history of highs and lows.",
    "Pooled DAR": "Recommended for any daily series.",
}


class Sidebar:
    """The position and the model come first. The rest is folded, above a line on what is in force.

    An ``upload`` may have no dates, or be in amounts already. A portfolio is asked for no position,
    and a desk's file brings its own days, levels and horizon too. A fund's model and period are
    those that were recorded.
    """

    def __init__(self, spec: Spec, upload: ReturnData | None, is_recorded: bool = False) -> None:
        self._spec, self._period_in_force = spec, None
        self._dates_in_use: list[Any] = []
        if is_recorded:
            _position_and_horizon(spec, False)
            _levels()
            st.caption(ui.literal(_as_recorded(spec)))
        elif isinstance(spec.source, Reported):
            _model("Our model, to compare", spec)
        else:
            _position_and_horizon(spec, upload is not None and upload.in_amounts)
            _model("Model", spec)
            _levels()
            period, self._period_in_force = ui.fold("Period")
            with period:
                self._period(upload is None or upload.dated)
        if not is_recorded:
            estimation, in_force = ui.fold("Estimation")
            with estimation:
                _estimation(spec)
            in_force.caption(_estimation_in_force(spec))
        testing, in_force = ui.fold("Testing")
        with testing:
            tooltip = "A test fails when its p-value is below this. It is not the VaR's level."
            controls.buttons(parameters.SIZE, width="stretch", help=tooltip)
        in_force.caption(f"Test size {level_name(spec.size)}")

    def show_period(self, data: ReturnData) -> None:
        """Say which days are in use, once the data is known."""
        if self._period_in_force is None:
            return
        spec, index = self._spec, data.returns.index
        first: Any = spec.start
        if first is None:
            first = index[default_first(index, spec.model.fewest_returns, spec.window)]
        if not data.dated:
            self._period_in_force.caption(f"Forecasts start after {count(int(first), 'value')}")
            return
        start = (data.returns if data.prices is None else data.prices).index[0]
        days = day(start), day(index[-1]), spec.start or day(first)
        self._period_in_force.caption("{} to {}, with forecasts from {}".format(*days))
        given = spec.since, spec.until, spec.start
        for place, chosen, text in zip(self._dates_in_use, given, days, strict=True):
            if chosen is None:
                place.caption(f"Left empty, it is {text}.")

    def _period(self, dated: bool) -> None:
        if not dated:
            controls.number(parameters.INITIAL, 50, placeholder="Automatic")
            return
        for field in _DATES:
            controls.date(field)
            self._dates_in_use.append(st.empty())
        study = list(zip(_DATES, (sp500.START, sp500.END, sp500.FIRST_FORECAST), strict=True))
        st.button("Paper's period", on_click=link.choose, args=study, width="stretch")
        st.button(
            "Clear dates",
            on_click=link.choose,
            args=[(field, None) for field in _DATES],
            width="stretch",
        )


def _position_and_horizon(spec: Spec, in_amounts: bool) -> None:
    right: Any = st
    if not isinstance(spec.source, FromPositions):
        left, right = st.columns([3, 2], gap="xsmall")
        if in_amounts:
            tooltip = "The values are amounts already. A short position loses when they rise."
            controls.menu(parameters.SIDE, left, help=tooltip)
        else:
            tooltip = (
                "Its value in your own currency, such as 250,000 or 1.5m. A negative one is a short."
            )
            controls.amount(parameters.POSITION, left, help=tooltip)
    controls.number(
        parameters.HORIZON, 1, right, help="How many periods the forecast spans, such as 10 days."
    )


def _levels() -> None:
    tooltip = "The chance of a loss beyond the VaR: 1% is the 99% VaR."
    controls.several(parameters.SHOWN_LEVELS, st.segmented_control, width="stretch", help=tooltip)


def _as_recorded(spec: Spec) -> str:
    calibrated = ", calibrated" if spec.calibrate else ""
    return (
        f"The model is the fund's own: {spec.model.name}{calibrated}, on the prices up to "
        f"{spec.until}. To change it, edit funds.toml and run the day."
    )


def _model(label: str, spec: Spec) -> None:
    with st.container(key="purpose"):
        controls.buttons(
            replace(parameters.MODEL, label=label),
            format_func=lambda family: family.removesuffix(" DAR"),
            width="stretch",
            help="DAR is the paper's model. The extended one adds a constant, a stronger response to "
            "falls, and volatility that persists. The range model also uses each day's high and low. "
            "The pooled one starts from what is typical of other assets.",
        )
        st.caption(_PURPOSES[parameters.model_of(spec).family])
    controls.toggle(
        parameters.CALIBRATE, help="Correct the VaR and ES from the model's own past exceptions."
    )


def _estimation(spec: Spec) -> None:
    model = parameters.model_of(spec)
    tooltip = "NM-QMLE fits a normal mixture to the innovations. The others are the paper's rivals."
    if not model.one_estimator:
        controls.menu(parameters.ESTIMATOR, help=tooltip)
    controls.number(parameters.ORDER, help="How many past returns it uses.")
    tooltip = "How many normals the mixture has."
    if not model.one_estimator:
        controls.number(parameters.COMPONENTS, help=tooltip, disabled=model.estimator != "nm-qmle")
    tooltip = "How many returns each fit uses. Left empty, it uses all so far, as in the paper."
    controls.number(parameters.WINDOW, 250, placeholder="Expanding", help=tooltip)
    tooltip = "Periods between fits. The forecast still moves with every return."
    controls.number(parameters.refit_field(spec.source), help=tooltip)
    tooltip = "The paper takes the window's own residuals, not the fitted mixture."
    controls.buttons(
        parameters.QUANTILE, width="stretch", disabled=not model.mixture_size, help=tooltip
    )


def _estimation_in_force(spec: Spec) -> str:
    model = parameters.model_of(spec)
    parts = [
        parameters.estimator_name(model),
        f"p\u00a0=\u00a0{model.order}",
        f"K\u00a0=\u00a0{model.mixture_size}" if model.mixture_size else "",
        f"window of {spec.window:,}" if spec.window else "expanding window",
        f"refitted every {count(spec.refit, 'period') if spec.refit > 1 else 'period'}",
        "the mixture's quantile" if spec.quantile == "mixture" else "",
    ]
    return ", ".join(filter(None, parts))
