"""The controls that serve every page. Their keys, and the labels of their options, are the URL's."""

import datetime
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dar_core.data.returns import ReturnData
from dar_core.levels import LEVELS
from dar_core.model.specification import MAX_COMPONENTS, MAX_ORDER
from dar_core.phrases import level_name
from dar_core.risk.contract import Model
from dar_core.risk.models import OWN_MODELS
from dar_core.risk.models.dar_family import DarFamily
from dar_core.study import sp500

from .url_numbers import whole_number

IN_URL: dict[str, Any] = {"bind": "query-params", "persist_state": "session"}
ANY_DATE: dict[str, Any] = {
    "min_value": datetime.date(1700, 1, 1),
    "max_value": datetime.date(2200, 1, 1),
    "format": "YYYY-MM-DD",
}
_FAMILIES = {model.family: model for model in OWN_MODELS.values()}
_ESTIMATORS = {"NM-QMLE": "nm-qmle", "Gaussian": "gaussian", "Three-step": "three-step"}


@dataclass(frozen=True)
class Settings:
    levels: tuple[float, ...]
    position: float
    model: DarFamily
    start: datetime.date | None
    end: datetime.date | None
    first: datetime.date | int | None
    window: int | None
    refit_every: int
    quantile: str
    size: float


def choose(data: ReturnData | None) -> Settings:
    """``data`` is an uploaded series, which may have no dates or be in amounts already."""
    dated, in_amounts = data is None or data.dated, data is not None and data.in_amounts
    levels = st.segmented_control(
        "VaR levels",
        LEVELS,
        selection_mode="multi",
        default=LEVELS,
        on_change=_keep_a_level,
        format_func=level_name,
        key="levels",
        width="stretch",
        help="The chance of a loss beyond the VaR: 1% is the 99% VaR.",
        **IN_URL,
    )
    st.session_state["_levels"] = levels
    position = whole_number(
        "Position size",
        min_value=0,
        value=1_000_000,
        step=100_000,
        key="position",
        disabled=in_amounts,
        help="The value of a long position, in your own currency.",
    )
    model = _model()
    start, end, first = _period(dated)
    with st.expander("More settings"):
        size = st.segmented_control(
            "Test size",
            (0.01, 0.05, 0.1),
            default=0.05,
            required=True,
            format_func=level_name,
            key="size",
            width="stretch",
            help="A test fails when its p-value is below this. It is not the VaR's level.",
            **IN_URL,
        )
        window, refit_every, quantile = _schedule(model)
    return Settings(
        tuple(sorted(levels or LEVELS)),
        position,
        model,
        start,
        end,
        first,
        window,
        refit_every,
        quantile,
        size or 0.05,
    )


def apply(**values: Any) -> None:
    """Set controls by their keys, from a callback."""
    st.session_state.update(values)


def set_period(start: Any = None, end: Any = None, first: Any = None) -> None:
    st.session_state.update({"from": start, "to": end, "first": first, "initial": None})


def _keep_a_level() -> None:
    """The last level that is on cannot be switched off."""
    state = st.session_state
    state["levels"] = state["levels"] or list(state.get("_levels", LEVELS))


def _model() -> DarFamily:
    family = st.segmented_control(
        "Model",
        list(_FAMILIES),
        default="DAR",
        required=True,
        key="model",
        width="stretch",
        help="DAR is the paper's model. The extended one adds a constant, a stronger response to "
        "falls, and volatility that persists.",
        **IN_URL,
    )
    estimator = _ESTIMATORS[
        st.selectbox(
            "Estimator",
            list(_ESTIMATORS),
            key="estimator",
            help="NM-QMLE fits a normal mixture to the innovations. The others are the paper's rivals.",
            **IN_URL,
        )
    ]
    left, right = st.columns(2)
    order = whole_number(
        "Order p", 1, MAX_ORDER, 1, key="p", help="How many past returns the model uses.", place=left
    )
    components = whole_number(
        "Components K",
        1,
        MAX_COMPONENTS,
        2,
        key="k",
        disabled=estimator != "nm-qmle",
        place=right,
    )
    return _FAMILIES[str(family)].sized(order, components if estimator == "nm-qmle" else 2, estimator)


def _period(dated: bool) -> tuple[Any, Any, Any]:
    if not dated:
        initial = whole_number(
            "Returns before the first forecast",
            1,
            value=None,
            step=50,
            key="initial",
            placeholder="Automatic",
        )
        return None, None, initial
    empty = "Left empty, market data starts in 2005 and a file at its first row."
    start = st.date_input("From", None, key="from", help=empty, **ANY_DATE, **IN_URL)
    end = st.date_input("To", None, key="to", **ANY_DATE, **IN_URL)
    first = st.date_input(
        "First forecast",
        None,
        key="first",
        help="Left empty, it follows about 500 returns, or half of a short series.",
        **ANY_DATE,
        **IN_URL,
    )
    left, right = st.columns(2)
    study = sp500.START, sp500.END, sp500.FIRST_FORECAST
    left.button("Paper's period", on_click=set_period, args=study, width="stretch")
    right.button("Clear dates", on_click=set_period, width="stretch")
    return start, end, first


def _schedule(model: Model) -> tuple[int | None, int, str]:
    window = whole_number(
        "Rolling window",
        min_value=50,
        value=None,
        step=250,
        key="window",
        placeholder="Expanding",
        help="How many returns each fit uses. Left empty, it uses all so far, as in the paper.",
    )
    refit_every = whole_number(
        "Refit interval",
        min_value=1,
        max_value=100_000,
        value=1,
        key="refit",
        help="Periods between fits. The forecast still moves with every return.",
    )
    quantile = st.segmented_control(
        "Quantile from",
        ["Residuals", "Mixture"],
        default="Residuals",
        required=True,
        key="quantile",
        width="stretch",
        disabled=not model.mixture_size,
        help="The paper takes the window's own residuals, not the fitted mixture.",
        **IN_URL,
    )
    return window, refit_every, str(quantile).lower() if model.mixture_size else "residuals"
