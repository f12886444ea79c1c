"""The Compare page's controls, and the runs that they ask for."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from dar_core import DAR, GARCH
from dar_core.risk.result import Backtest, Model
from dar_core.validation.comparison import Comparison, compare

from ..models import BENCHMARKS, line_up
from ..record import Record
from . import testing, waiting
from .sidebar import IN_URL
from .view import View


class Contest(NamedTuple):
    """Keyed as in `models.line_up`; ``ours`` is the sidebar's model."""

    records: dict[str, Record]
    comparison: Comparison
    ours: str
    level: float
    left_out: list[str]
    finish: Callable[[], None] | None  # While the slow models are missing: it fits them, and reruns.


def choose_and_run(view: View) -> Contest:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        level = testing.choose_level(view.settings.levels)
        period = testing.choose_period(view)
        garch_interval = st.number_input(
            "GARCH refit interval",
            1,
            100_000,
            20,
            10,
            key="garch_refit",
            width=170,
            help="Periods between the fits of the GARCH models, which are slow. DAR's is in the "
            "sidebar.",
            **IN_URL,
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
    ours = "extended" if view.settings.model.persistence else "dar"
    own = view.record(view.backtest(), *period)
    history = min(len(own.run.returns) - len(own.run.quantiles), own.run.window or len(own.run.returns))

    line = {
        key: model
        for key, model in line_up(view.settings.model).items()
        if key in keys or key not in BENCHMARKS
    }
    left_out = [
        f"{model.name} is left out: it needs {model.fewest_returns} returns in the first window."
        for model in line.values()
        if history < model.fewest_returns
    ]
    line = {key: model for key, model in line.items() if history >= model.fewest_returns}
    slow = {model for model in line.values() if isinstance(model, GARCH)}
    setting = view.data.checksum, len(own.run.quantiles), own.run.window, garch_interval
    fitted_for, fitted = st.session_state.get("_garch", (None, set()))
    missing = slow - fitted if fitted_for == setting else slow

    def run(model: Model) -> Backtest:
        every = garch_interval if model in slow else None if isinstance(model, DAR) else 1
        return view.backtest(model, every)

    def finish() -> None:
        for model in sorted(missing, key=lambda model: model.name):
            run(model)
        st.session_state["_garch"] = setting, slow
        st.rerun()

    records = {
        key: view.record(run(model), *period) for key, model in line.items() if model not in missing
    }
    runs = {key: record.run for key, record in records.items()}
    comparison = waiting.result(
        ("comparison", tuple(runs.values()), level, period),
        lambda _: compare(runs, level, own.tested),
        "Scoring the models",
        size=100 * len(own.days),
    )
    return Contest(records, comparison, ours, level, left_out, finish if missing else None)
