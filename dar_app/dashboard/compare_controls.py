"""The Compare page's controls, and the runs that they ask for."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from dar_core.basics.phrases import count, quoted
from dar_core.risk.contract import Model
from dar_core.risk.models import BENCHMARKS, MODELS, OWN_MODELS
from dar_core.risk.result import Backtest
from dar_core.validation.comparison import Comparison, on_common_days, score
from dar_core.validation.forecasts import Forecasts

from ..assessment import Assessment
from ..text.formats import interval
from . import backtest_controls, link, sidebar, waiting
from .view import View

_Finish = Callable[[], None] | None  # While the slow models are missing: it fits them, and reruns.


class Contest(NamedTuple):
    """Our models are keyed as in `MODELS`. ``ours`` is the sidebar's model, or the desk's forecasts.

    The ``assessments`` are of the days that all have, and ``runs`` are our models' whole backtests.
    """

    assessments: dict[str, Assessment]
    runs: dict[str, Backtest]
    comparison: Comparison
    ours: str
    level: float
    left_out: list[str]
    finish: _Finish


def choose_and_run(view: View) -> Contest:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        level = backtest_controls.choose_level(view.levels)
        period = backtest_controls.choose_period(view)
        garch_interval = link.whole_number(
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
    keys = link.pills("Benchmarks", list(BENCHMARKS), key="against", name=lambda key: MODELS[key].name)
    desks, left_out = _desks(view, level)
    runs: dict[str, Backtest] = {}
    finish = None
    if view.desk and view.desk.horizon > 1:
        left_out.append("Our models are left out: they need each single day's outcome.")
    else:
        runs, finish = _our_runs(view, keys, garch_interval, left_out)
    family = view.settings.model.family
    ours = next(iter(desks), None) or next(
        key for key, own in OWN_MODELS.items() if own.family == family
    )

    entries = {**desks, **runs}
    size = 200 * len(view.data.returns) * len(entries)
    shared = waiting.result(
        ("shared", *entries.items()), lambda _: on_common_days(entries), "Aligning", size
    )
    assessments = {key: view.assess(forecasts, *period) for key, forecasts in shared.items()}
    comparison = waiting.result(
        ("comparison", *shared.items(), level, period),
        lambda _: score(shared, level, assessments[ours].tested),
        "Scoring the models",
        size=100 * len(assessments[ours].days),
    )
    return Contest(assessments, runs, comparison, ours, level, left_out, finish)


def note_unequal_refits(view: View, runs: dict[str, Backtest]) -> None:
    """Say whom the refit intervals favour, and offer to make them equal."""
    every = view.settings.refit_every
    slow = next((run for run in runs.values() if run.model.slow), None)
    if slow is None or slow.refit_every == every:
        return
    own = next(run for run in runs.values() if run.model.has_fit)
    favoured = "the DAR models" if every < slow.refit_every else "GARCH"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            f"The DAR models are refitted {interval(own, view.period)} and the GARCH models "
            f"{interval(slow, view.period)}, which favours {favoured}.",
            width="content",
        )
        st.button(
            f"Refit DAR every {count(slow.refit_every, view.period)} too",
            on_click=sidebar.apply,
            kwargs={"refit": slow.refit_every},
        )


def choose_rival(contest: Contest) -> str | None:
    """The model to draw beside ours; at first the best of the others."""
    ranked = contest.comparison.mean("quantile").sort_values().index.drop(contest.ours)
    if ranked.empty:
        return None
    names = {key: entry.forecasts.name for key, entry in contest.assessments.items() if key in ranked}
    more = {"width": 220, "label_visibility": "collapsed"}
    return link.menu("Beside", list(names), ranked[0], key="rival", name=names.__getitem__, **more)


def _desks(view: View, level: float) -> tuple[dict[str, Forecasts], list[str]]:
    """The file's models that forecast the same outcomes at this level, and why the others are not."""
    found, left_out = {}, []
    for data, forecasts, *_ in view.source.desk:
        if not data.returns.equals(view.data.returns):
            left_out.append(f"{quoted(forecasts.name)} is left out: it is for other outcomes.")
        elif level not in forecasts.levels:
            left_out.append(f"{quoted(forecasts.name)} is left out: it has no VaR at this level.")
        else:
            found[f"desk: {forecasts.name}"] = forecasts
    return found, left_out


def _our_runs(
    view: View, benchmarks: list[str], garch_interval: int, left_out: list[str]
) -> tuple[dict[str, Backtest], _Finish]:
    """The runs that are ready. A sentence is added to ``left_out`` for each model that cannot run."""
    chosen, own = view.settings.model, view.one_period_run()
    history = min(len(own.returns) - len(own.quantiles), own.window or len(own.returns))
    line = {}
    for key, model in MODELS.items():
        if key in OWN_MODELS:
            model = OWN_MODELS[key].sized(chosen.order, chosen.components, chosen.estimator)
        if key in BENCHMARKS and key not in benchmarks:
            continue
        if model.needs_ranges and view.data.ranges is None:
            left_out.append(f"{model.name} is left out: it needs each day's high and low.")
        elif history < model.fewest_returns:
            needs = f"it needs {model.fewest_returns} returns in the first window"
            left_out.append(f"{model.name} is left out: {needs}.")
        else:
            line[key] = model
    slow = {model for model in line.values() if model.slow}
    setting = view.data.digest, len(own.quantiles), own.window, garch_interval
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

    ready = {key: run(model) for key, model in line.items() if model not in missing}
    return ready, finish if missing else None
