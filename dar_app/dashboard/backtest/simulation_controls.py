"""The Simulation page's controls, and the experiment that they describe."""

from typing import NamedTuple

import pandas as pd
import streamlit as st

from dar_core.basics.arrays import Floats
from dar_core.basics.phrases import quoted
from dar_core.risk.models.dar import CEILINGS
from dar_core.runtime.progress import Progress
from dar_core.runtime.workers import threads
from dar_core.study import tables
from dar_core.study.laws import LAWS, NormalMixture
from dar_core.study.replication import Experiment, Outcome, run_experiments
from dar_core.study.simulation import NO_RANGES, Design, simulate

from ..shell import controls, link, ui, waiting
from ..shell.fields import Decimal, OneOf, Whole
from ..shell.view import View

_DESIGNS = {f"Table {number}": number for number in tables.DESIGNS}
_FITTED, _FITTED_LAW = "Fitted model", "fitted mixture"
_DESIGN = OneOf("design", "Design", next(iter(_DESIGNS)), [*_DESIGNS, _FITTED])


class Simulation(NamedTuple):
    experiment: Experiment
    outcome: Outcome
    figures: pd.DataFrame
    path: Floats


def choose_and_run(view: View) -> Simulation:
    columns = st.columns([1.3, 1.75, 1, 1, 0.8, 1.15])
    tooltip = "One of the paper's designs, or the model now fitted to your data."
    name = controls.menu(_DESIGN, columns[0], help=tooltip)
    table = _DESIGNS.get(name)
    laws = [*LAWS, _FITTED_LAW] if table is None and view.model.mixture_size else list(LAWS)
    law_name = controls.menu(OneOf("law", "Law of the innovations", "t(5)", laws), columns[1])
    length = controls.number(Whole("n", "Length n", 1000, 200, 20_000), 250, columns[2])
    count = controls.number(Whole("reps", "Replications", 200, 10, 5000), 100, columns[3])
    seed = controls.number(Whole("seed", "Seed", 0, 0, 10**9), 1, columns[4])
    ceiling = controls.number(
        Decimal("max_alpha", "Ceiling on α", None, *CEILINGS),
        0.25,
        columns[5],
        placeholder="None",
        help="Every estimator keeps each α at or below this. The paper has such a ceiling, but does "
        "not give its value; 1.5 closes most of our gap to its figures for the heavy-tailed laws.",
    )

    law, components = LAWS.get(law_name), 2
    if table:
        design = tables.DESIGNS[table]
    else:
        if view.model.needs_ranges or view.model.takes_ranges:  # Say so without waiting for a backtest.
            ui.message(NO_RANGES)
            st.stop()
        run = view.one_period_run()
        fit = view.fit(run)
        design, components = Design.fitted(fit), max(fit.model.mixture_size, 2)
        origin = f"{quoted(view.data.name)} ({view.data.source})"
        st.caption(ui.literal(f"The true parameters are those of {run.name}, fitted to {origin}."))
        if law is None and fit.mixture:
            law = NormalMixture(_FITTED_LAW, fit.mixture)
    assert law is not None
    components = len(law.mixture.weights) if isinstance(law, NormalMixture) else components
    experiment = Experiment(design, law, length, count, seed, max(components, 2), max_alpha=ceiling)

    def work(progress: Progress) -> Simulation:
        with threads() as workers:
            (outcome,) = run_experiments([experiment], workers, progress)
        figures = tables.beside_paper(table, experiment, outcome)
        return Simulation(experiment, outcome, figures, simulate(design, law, length, [0], seed)[0])

    key = "simulation", design, law_name, length, count, seed, components, ceiling
    return waiting.result(key, work, "Simulating")


def needs_data() -> bool:
    """Whether the design is the model fitted to the sidebar's data, before the page has run."""
    return bool(link.get(_DESIGN) == _FITTED)
