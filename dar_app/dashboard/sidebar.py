"""The controls that serve every page. Their keys, and the labels of their options, are the URL's."""

import datetime
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dar_core.basics.levels import LEVELS
from dar_core.basics.phrases import count, level_name
from dar_core.dar.specification import MAX_COMPONENTS, MAX_ORDER
from dar_core.market.returns import ReturnData
from dar_core.risk.horizons import MAX_HORIZON
from dar_core.risk.models import OWN_MODELS
from dar_core.risk.models.dar_family import DarFamily
from dar_core.risk.schedule import default_first
from dar_core.study import sp500

from ..text.formats import day
from .link import ANY_DATE
from .url_numbers import LARGEST, whole_number

IN_URL: dict[str, Any] = {"bind": "query-params", "persist_state": "session"}
_FAMILIES = {model.family: model for model in OWN_MODELS.values()}
_ESTIMATORS = {"NM-QMLE": "nm-qmle", "Gaussian": "gaussian", "Three-step": "three-step"}


@dataclass(frozen=True)
class Settings:
    """``position`` is None where the series brings its own size."""

    levels: tuple[float, ...]
    position: float | None
    short: bool
    horizon: int
    model: DarFamily
    calibrate: bool
    start: datetime.date | None
    end: datetime.date | None
    first: datetime.date | int | None
    window: int | None
    refit_every: int
    quantile: str
    size: float


class Sidebar:
    """The position and the model come first. The rest is folded, above a line on what is in force.

    ``data`` is an uploaded series, which may have no dates or be in amounts already. A source that
    ``has_position``, as a portfolio does, is asked for none. One that ``has_forecasts`` brings its own
    days, levels and horizon too.
    """

    def __init__(
        self, data: ReturnData | None, has_position: bool = False, has_forecasts: bool = False
    ) -> None:
        position, short, horizon = None, False, 1
        if not has_forecasts:
            left, right = (st, st) if has_position else st.columns([3, 2], gap="xsmall")
            if not has_position:
                position, short = _position(left, data is not None and data.in_amounts)
            horizon = _horizon(right)
        family, calibrate = _family("Our model, to compare" if has_forecasts else "Model")
        levels = LEVELS if has_forecasts else _levels()
        self._dates_in_use: list[Any] = []
        start, end, first, self._period_in_force = None, None, None, None
        if not has_forecasts:
            period, self._period_in_force = _fold("Period")
            with period:
                start, end, first = self._period(data is None or data.dated)
        estimation, in_force = _fold("Estimation")
        with estimation:
            model = _sized(family)
            window, refit_every, quantile = _schedule(model)
        in_force.caption(_estimation_in_force(model, window, refit_every, quantile))
        testing, in_force = _fold("Testing")
        with testing:
            size = _test_size()
        in_force.caption(f"Test size {level_name(size)}")
        self.settings = Settings(
            levels,
            position,
            short,
            horizon,
            model,
            calibrate,
            start,
            end,
            first,
            window,
            refit_every,
            quantile,
            size,
        )

    def show_period(self, data: ReturnData | None) -> None:
        """Say which days are in use, once the data is known."""
        if data is None or self._period_in_force is None:
            return
        settings, index = self.settings, data.returns.index
        first: Any = settings.first
        if first is None:
            first = index[default_first(index, settings.model.fewest_returns, settings.window)]
        if not data.dated:
            self._period_in_force.caption(f"Forecasts start after {count(int(first), 'value')}")
            return
        start = (data.returns if data.prices is None else data.prices).index[0]
        days = day(start), day(index[-1]), str(first) if settings.first else day(first)
        self._period_in_force.caption("{} to {}, with forecasts from {}".format(*days))
        given = settings.start, settings.end, settings.first
        for place, chosen, text in zip(self._dates_in_use, given, days, strict=True):
            if chosen is None:
                place.caption(f"Left empty, it is {text}.")

    def _period(self, dated: bool) -> tuple[Any, Any, Any]:
        if not dated:
            label = "Returns before the first forecast"
            return None, None, whole_number(label, 1, step=50, key="initial", placeholder="Automatic")
        days = []
        for label, key in (("From", "from"), ("To", "to"), ("First forecast", "first")):
            days.append(st.date_input(label, None, key=key, **ANY_DATE, **IN_URL))
            self._dates_in_use.append(st.empty())
        study = sp500.START, sp500.END, sp500.FIRST_FORECAST
        st.button("Paper's period", on_click=set_period, args=study, width="stretch")
        st.button("Clear dates", on_click=set_period, width="stretch")
        return days[0], days[1], days[2]


def apply(**values: Any) -> None:
    """Set controls by their keys, from a callback."""
    st.session_state.update(values)


def set_period(start: Any = None, end: Any = None, first: Any = None) -> None:
    st.session_state.update({"from": start, "to": end, "first": first, "initial": None})


def _fold(title: str) -> tuple[Any, Any]:
    """A closed section, and the place under it for the values in force."""
    box = st.container(key=f"fold-{title.lower()}", gap=None)
    return box.expander(title), box.empty()


def _position(place: Any, in_amounts: bool) -> tuple[float | None, bool]:
    if in_amounts:
        tooltip = "The values are amounts already. A short position loses when they rise."
        return None, place.selectbox(
            "Side", ["Long", "Short"], key="side", help=tooltip, **IN_URL
        ) == "Short"
    position = whole_number(
        "Position size",
        -LARGEST,
        value=1_000_000,
        step=100_000,
        key="position",
        help="The position's value, in your own currency. A negative one is a short.",
        place=place,
    )
    return position, position < 0


def _horizon(place: Any) -> int:
    tooltip = "How many periods the forecast spans, such as 10 days."
    return int(whole_number("Horizon", 1, MAX_HORIZON, 1, key="horizon", help=tooltip, place=place))


def _family(label: str) -> tuple[DarFamily, bool]:
    family = st.segmented_control(
        label,
        list(_FAMILIES),
        default="DAR",
        required=True,
        key="model",
        width="stretch",
        help="DAR is the paper's model. The extended one adds a constant, a stronger response to "
        "falls, and volatility that persists. The range model also uses each day's high and low.",
        **IN_URL,
    )
    tooltip = "Correct the VaR and ES from the model's own past exceptions."
    return _FAMILIES[str(family)], st.toggle("Calibrate", key="calibrate", help=tooltip, **IN_URL)


def _levels() -> tuple[float, ...]:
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
    return tuple(sorted(levels or LEVELS))


def _keep_a_level() -> None:
    """The last level that is on cannot be switched off."""
    state = st.session_state
    state["levels"] = state["levels"] or list(state.get("_levels", LEVELS))


def _sized(family: DarFamily) -> DarFamily:
    tooltip = "NM-QMLE fits a normal mixture to the innovations. The others are the paper's rivals."
    name = st.selectbox("Estimator", list(_ESTIMATORS), key="estimator", help=tooltip, **IN_URL)
    estimator = _ESTIMATORS[name]
    order = whole_number("Order p", 1, MAX_ORDER, 1, key="p", help="How many past returns it uses.")
    components = whole_number(
        "Components K",
        1,
        MAX_COMPONENTS,
        2,
        key="k",
        help="How many normals the mixture has.",
        disabled=estimator != "nm-qmle",
    )
    return family.sized(order, components if estimator == "nm-qmle" else 2, estimator)


def _schedule(model: DarFamily) -> tuple[int | None, int, str]:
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


def _estimation_in_force(model: DarFamily, window: int | None, refit_every: int, quantile: str) -> str:
    estimator = next(name for name, key in _ESTIMATORS.items() if key == model.estimator)
    parts = [
        estimator,
        f"p\u00a0=\u00a0{model.order}",
        f"K\u00a0=\u00a0{model.mixture_size}" if model.mixture_size else "",
        f"window of {window:,}" if window else "expanding window",
        f"refitted every {count(refit_every, 'period') if refit_every > 1 else 'period'}",
        "the mixture's quantile" if quantile == "mixture" else "",
    ]
    return ", ".join(filter(None, parts))


def _test_size() -> float:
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
    return size or 0.05
