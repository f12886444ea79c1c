"""The choice of K and p on the Model page."""

from dataclasses import replace

import streamlit as st

from dar_core.dar.fit import Fit
from dar_core.dar.selection import CRITERIA, Selection, choose_components, choose_order
from dar_core.market.returns import ReturnData

from ...charts.selection import criteria_chart
from ...output import table_files
from ..shell import link, ui, waiting
from ..shell.parameters import CHOSEN, COMPONENTS, EARLY, ESTIMATOR, ORDER

_TOOLTIPS = {
    "aic": "Akaike's criterion; it tends to choose too many.",
    "bic": "The Bayesian criterion; in simulations it finds the true size most often.",
    "icl": "BIC with a penalty for components that overlap.",
    "ddse": "A slope heuristic: the penalty is estimated from the largest models.",
    "djump": "A slope heuristic: the penalty is twice that at which the chosen size drops most.",
}
_SYMBOLS = {"k": "K", "p": "p"}


def show(fit: Fit, data: ReturnData, in_sample: bool, with_components: bool) -> None:
    """Choose on the window of this fit, which is a part of these data.

    The window is ``in_sample`` if it holds a day that the backtest forecasts.
    """
    returns, dynamics = fit.returns, fit.model.dynamics
    window = data.digest, returns.index[0], returns.index[-1]
    right, doubts = st.container(), table_files.notes_on(data)
    if with_components:
        left, right = st.columns([1.7, 1], gap="large")
        with left:
            title = ui.title_row("Number of components", "components")
            selection = waiting.result(
                ("components", window, dynamics),
                lambda progress: choose_components(
                    fit.model, returns, range(1, 16), progress, fit.drivers
                ),
                "Fitting K from 1 to 15",
                size=300 * len(returns),
            )
            ui.table_downloads(title, table_files.choice(selection, "K", fit, data.name, doubts), data)
            _offer(selection, "k", "Components K", in_sample)
    with right:
        title = ui.title_row("Order", "order")
        selection = waiting.result(
            ("order", window, replace(fit.model, order=1)),
            lambda progress: choose_order(fit.model, returns, range(1, 11), progress, fit.drivers),
            "Fitting p from 1 to 10",
            size=300 * len(returns),
        )
        ui.table_downloads(title, table_files.choice(selection, "p", fit, data.name, doubts), data)
        _offer(selection, "p", "Order p", in_sample)
    caveat = (
        "It has seen days that the backtest forecasts, so that is not wholly out of sample. For one "
        "that is, choose as of the day before the first forecast."
    )
    clean = "It has seen none of the days that the backtest forecasts."
    st.caption(f"Click a choice to use it. {caveat if in_sample else clean}")


def _offer(selection: Selection, key: str, title: str, in_sample: bool) -> None:
    ui.chart(criteria_chart(selection, title), f"criteria-{key}")
    with st.container(horizontal=True, gap="xsmall"):
        for name, size in selection.chosen.items():
            st.button(
                f"{CRITERIA[name]}: " + (f"{_SYMBOLS[key]} = {size}" if size else "no choice"),
                key=f"_use-{key}-{name}",
                help=_TOOLTIPS[name] if size else "Too few candidates converged for it to choose.",
                disabled=size is None,
                on_click=_use,
                args=(key, size, in_sample),
            )
    if left_out := list(selection.table.index[~selection.table["converged"]]):
        sizes = ", ".join(map(str, left_out))
        st.caption(f"Left out, as too large for the window or not converged: {sizes}.")


def _use(key: str, size: int, in_sample: bool) -> None:
    chosen = [text for text in link.get(CHOSEN) if not text.startswith(key)]
    link.choose(
        ({"k": COMPONENTS, "p": ORDER}[key], size),
        (CHOSEN, (*chosen, f"{key}{size}{'' if in_sample else EARLY}")),
    )
    if key == "k":
        link.choose((ESTIMATOR, "NM-QMLE"))
