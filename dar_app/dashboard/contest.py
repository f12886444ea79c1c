"""The Compare page's controls, and the runs that they ask for."""

from typing import NamedTuple

import streamlit as st

from dar_core import DAR, GARCH
from dar_core.risk.comparison import Comparison, compare
from dar_core.risk.result import Model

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

    def interval(model: Model) -> int | None:
        return None if isinstance(model, DAR) else garch_interval if isinstance(model, GARCH) else 1

    records, left_out = {}, []
    for key, model in line_up(view.settings.model).items():
        if key in BENCHMARKS and key not in keys:
            continue
        if history < model.fewest_returns:
            left_out.append(
                f"{model.name} is left out: it needs {model.fewest_returns} returns in the first "
                "window."
            )
        else:
            records[key] = view.record(view.backtest(model, interval(model)), *period)
    runs = {key: record.run for key, record in records.items()}
    comparison = waiting.result(
        ("comparison", tuple(runs.values()), level, period),
        lambda _: compare(runs, level, own.tested),
        "Scoring the models",
        size=100 * len(own.days),
    )
    return Contest(records, comparison, ours, level, left_out)
