"""The Simulation page's controls, and the experiment that they describe."""

from typing import NamedTuple

import pandas as pd
import streamlit as st

from dar_core.arrays import Floats
from dar_core.runtime.progress import Progress
from dar_core.runtime.workers import threads
from dar_core.study import tables
from dar_core.study.laws import LAWS, NormalMixture
from dar_core.study.replication import Experiment, Outcome, run_experiments
from dar_core.study.simulation import Design, simulate

from . import waiting
from .sidebar import IN_URL
from .url_numbers import whole_number
from .view import View

_DESIGNS = {f"Table {number}": number for number in tables.DESIGNS}
_FITTED, _FITTED_LAW = "Fitted model", "fitted mixture"


class Simulation(NamedTuple):
    experiment: Experiment
    outcome: Outcome
    figures: pd.DataFrame
    path: Floats


def choose_and_run(view: View) -> Simulation:
    columns = st.columns([1.25, 1.6, 1, 1, 0.8])
    tooltip = "One of the paper's designs, or the model now fitted to your data."
    name = columns[0].selectbox("Design", [*_DESIGNS, _FITTED], key="design", help=tooltip, **IN_URL)
    table = _DESIGNS.get(name)
    laws = [*LAWS, _FITTED_LAW] if table is None and view.settings.model.mixture_size else list(LAWS)
    law_name = columns[1].selectbox("Law of the innovations", laws, 1, key="law", **IN_URL)
    length = whole_number("Length n", 200, 20_000, 1000, 250, key="n", place=columns[2])
    count = whole_number("Replications", 10, 5000, 200, 100, key="reps", place=columns[3])
    seed = whole_number("Seed", 0, 10**9, 0, key="seed", place=columns[4])

    law, components = LAWS.get(law_name), 2
    if table:
        design = tables.DESIGNS[table]
    else:
        fit = view.fit(view.backtest())
        design, components = Design.fitted(fit), max(fit.model.mixture_size, 2)
        if law is None and fit.mixture:
            law = NormalMixture(_FITTED_LAW, fit.mixture)
    assert law is not None
    components = len(law.mixture.weights) if isinstance(law, NormalMixture) else components
    experiment = Experiment(design, law, length, count, seed, max(components, 2))

    def work(progress: Progress) -> Simulation:
        with threads() as workers:
            (outcome,) = run_experiments([experiment], workers, progress)
        figures = tables.beside_paper(table, experiment, outcome)
        return Simulation(experiment, outcome, figures, simulate(design, law, length, [0], seed)[0])

    key = "simulation", design, law_name, length, count, seed, components
    return waiting.result(key, work, "Simulating")
