"""The Compare page's controls, and the runs that they ask for."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from dar_core.risk.contract import Model
from dar_core.risk.models import BENCHMARKS, MODELS
from dar_core.risk.result import Backtest
from dar_core.validation.comparison import Comparison, score

from ..assessment import Assessment
from . import backtest_controls, waiting
from .sidebar import IN_URL
from .url_numbers import whole_number
from .view import View


class Contest(NamedTuple):
    """Keyed as in `MODELS`; ``ours`` is the sidebar's model."""

    assessments: dict[str, Assessment]
    comparison: Comparison
    ours: str
    level: float
    left_out: list[str]
    finish: Callable[[], None] | None  # While the slow models are missing: it fits them, and reruns.


def choose_and_run(view: View) -> Contest:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        level = backtest_controls.choose_level(view.settings.levels)
        period = backtest_controls.choose_period(view)
        garch_interval = whole_number(
            "GARCH refit interval",
            1,
            100_000,
            20,
            10,
            key="garch_refit",
            width=170,
            help="Periods between the fits of the GARCH models, which are slow. DAR's is in the "
            "sidebar.",
        )
    keys = st.pills(
        "Benchmarks",
        list(BENCHMARKS),
        selection_mode="multi",
        default=list(BENCHMARKS),
        format_func=lambda key: BENCHMARKS[key].name,
        key="against",
        **IN_URL,
    )
    chosen = view.settings.model
    ours = next(key for key, model in MODELS.items() if model.family == chosen.family)
    own_run = view.backtest()
    own = view.assess(own_run, *period)
    history = min(len(own_run.returns) - len(own_run.quantiles), own_run.window or len(own_run.returns))

    line = {
        key: model.sized(chosen.order, chosen.components, chosen.estimator)
        for key, model in MODELS.items()
        if (key in keys or key not in BENCHMARKS)
        and (view.data.ranges is not None or not model.needs_ranges)
    }
    left_out = [
        f"{model.name} is left out: it needs {model.fewest_returns} returns in the first window."
        for model in line.values()
        if history < model.fewest_returns
    ]
    line = {key: model for key, model in line.items() if history >= model.fewest_returns}
    slow = {model for model in line.values() if model.slow}
    setting = view.data.digest, len(own_run.quantiles), own_run.window, garch_interval
    fitted_for, fitted = st.session_state.get("_garch", (None, set()))
    missing = slow - fitted if fitted_for == setting else slow

    def run(model: Model) -> Backtest:
        if model.slow:
            return view.backtest(model, garch_interval)
        return view.backtest(model, None if model.estimates else 1)

    def finish() -> None:
        for model in sorted(missing, key=lambda model: model.name):
            run(model)
        st.session_state["_garch"] = setting, slow
        st.rerun()

    assessments = {
        key: view.assess(run(model), *period) for key, model in line.items() if model not in missing
    }
    runs = {key: assessment.forecasts for key, assessment in assessments.items()}
    comparison = waiting.result(
        ("comparison", tuple(runs.values()), level, period),
        lambda _: score(runs, level, own.tested),
        "Scoring the models",
        size=100 * len(own.days),
    )
    return Contest(assessments, comparison, ours, level, left_out, finish if missing else None)
