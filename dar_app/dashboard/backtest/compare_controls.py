"""The Compare page's controls, and the runs that they ask for."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from dar_core.basics.phrases import count, quoted
from dar_core.risk.models import OWN_MODELS
from dar_core.risk.result import Backtest
from dar_core.runs.assessment import Assessment
from dar_core.runs.rivals import Entrants, entrants
from dar_core.validation.comparison import Comparison, on_common_days, score

from ...text.formats import interval
from ..shell import controls, link, parameters, ui, waiting
from ..shell.fields import OneOf
from ..shell.view import View
from . import backtest_controls

_LOSS = OneOf("loss", "Loss", "Quantile", ["Quantile", "FZ"])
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
    loss: str
    left_out: list[str]
    finish: _Finish


def choose_and_run(view: View) -> Contest:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        level = backtest_controls.choose_level(view.levels)
        loss = controls.buttons(
            _LOSS, help="The loss that orders the table, and that the first chart sums."
        )
        backtest_controls.choose_period(view)
        tooltip = (
            "Periods between the fits of the GARCH models, which are slow. DAR's is in the sidebar."
        )
        controls.number(parameters.SLOW_REFIT, 10, width=170, help=tooltip)
    controls.several(parameters.AGAINST, st.pills)
    if not view.desk:
        view.assessment()  # Where the sidebar's own model cannot run, the page says why and stops.
    found, finish = _entrants(view, level)
    runs, desks = found.runs, {f"desk: {own.forecasts.name}": own.forecasts for own in found.desks}
    family = view.model.family
    ours = next(iter(desks), None) or next(
        key for key, own in OWN_MODELS.items() if own.family == family
    )

    entries = {**desks, **runs}
    size = 200 * len(view.data.returns) * len(entries)
    shared = waiting.result(
        ("shared", *entries.items(), level), lambda _: on_common_days(entries, level), "Aligning", size
    )
    assessments = {key: view.runner.assess(forecasts) for key, forecasts in shared.items()}
    for assessment in assessments.values():
        view.verdict(assessment)
    comparison = waiting.result(
        ("comparison", *shared.items(), level, view.spec.test_from, view.spec.test_to),
        lambda _: score(shared, level, assessments[ours].tested),
        "Scoring the models",
        size=100 * len(assessments[ours].days),
    )
    left_out = [*_other_desks(view, level), *found.left_out]
    return Contest(assessments, runs, comparison, ours, level, loss.lower(), left_out, finish)


def note_unequal_refits(view: View, runs: dict[str, Backtest]) -> None:
    """Say whom the refit intervals favour, and offer to make them equal."""
    every = view.spec.refit
    slow = next((run for run in runs.values() if run.model.slow), None)
    if slow is None or slow.refit_every == every:
        return
    if (own := next((run for run in runs.values() if run.model.has_fit), None)) is None:
        return
    favoured = "the DAR models" if every < slow.refit_every else "GARCH"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            f"The DAR models are refitted {interval(own, view.period)} and the GARCH models "
            f"{interval(slow, view.period)}, which favours {favoured}.",
            width="content",
        )
        st.button(
            f"Refit DAR every {count(slow.refit_every, view.period)} too",
            on_click=link.choose,
            args=[(parameters.REFIT, slow.refit_every)],
        )


def choose_rival(contest: Contest) -> str | None:
    """The model to draw beside ours; at first the best of the others."""
    ranked = contest.comparison.mean("quantile").sort_values().index.drop(contest.ours)
    if ranked.empty:
        return None
    names = {key: entry.forecasts.name for key, entry in contest.assessments.items() if key in ranked}
    field = OneOf("rival", "Beside", ranked[0], list(names), names.__getitem__)
    return str(controls.menu(field, width=220, label_visibility="collapsed"))


def _other_desks(view: View, level: float) -> list[str]:
    """Why each of the file's models that does not enter is left out."""
    alike, reasons = view.subject.on_same_outcomes(), []
    for record in view.subject.records:
        name = quoted(record.forecasts.name)
        if not any(record is other for other in alike):
            reasons.append(f"{name} is left out: it is for other outcomes.")
        elif level not in record.forecasts.levels:
            reasons.append(f"{name} is left out: it has no VaR at this level.")
    return reasons


def _entrants(view: View, level: float) -> tuple[Entrants, _Finish]:
    """The slow models are fitted only after the others have been shown."""
    spec, data = view.spec, view.data
    setting = data.digest, spec.start, spec.window, spec.slow_refit_every
    fitted_for, fitted = st.session_state.get("_garch", (None, set()))
    ready = fitted if fitted_for == setting else set()
    with ui.stopping_on_refusal():
        found = entrants(view.runner, level, postpone=lambda model: model.slow and model not in ready)

    def finish() -> None:
        entrants(view.runner, level)
        st.session_state["_garch"] = setting, ready | set(found.postponed)
        st.rerun()

    return found, finish if found.postponed else None
