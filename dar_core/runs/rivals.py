"""Who enters a comparison, and on what terms. The page and the command line both ask here."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ..basics.errors import DataError
from ..basics.levels import check_levels
from ..readers.forecasts.records import DeskRecord
from ..risk.contract import Model
from ..risk.models import MODELS, WITHOUT_RANGES
from ..risk.models.dar_family import as_dar, fits_mixture
from ..risk.result import Backtest
from ..risk.schedule import first_position
from .runner import Runner, first_shared_day
from .sources import FromDesk
from .spec import Spec


class Entrants(NamedTuple):
    """The desk's forecasts of the same outcomes, and our ``runs``, keyed as in `MODELS`.

    ``left_out`` has a sentence for each model that cannot run. The ``postponed`` have not yet.
    """

    desks: list[DeskRecord]
    runs: dict[str, Backtest]
    left_out: list[str]
    postponed: list[Model]


def entrants(
    runner: Runner, level: float, postpone: Callable[[Model], bool] = lambda model: False
) -> Entrants:
    """Every model starts on one day: that of the Spec's own, or of the desk's latest forecasts."""
    spec, subject = runner.spec, runner.subject
    desks = [record for record in subject.on_same_outcomes() if level in record.forecasts.levels]
    found = Entrants(desks, {}, [], [])
    if not (models := _models(runner)):
        return found
    if subject.desk and subject.desk.horizon > 1:
        found.left_out.append("Our models are left out: they need each single day's outcome.")
        return found
    if desks:
        first = max(map(first_shared_day, desks))
    else:
        first = first_position(
            subject.data.returns.index, spec.start, spec.model.fewest_returns, spec.window
        )
    shared = replace(spec, start=first, levels=check_levels([*spec.levels, level]))
    for key, model in models.items():
        if reason := _obstacle(runner, model, min(first, spec.window or first)):
            found.left_out.append(f"{model.name} is left out: {reason}")
        elif postpone(model):
            found.postponed.append(model)
        else:
            try:
                found.runs[key] = replace(runner, spec=_terms(shared, model)).backtest()
            except DataError as error:
                found.left_out.append(f"{model.name} is left out. {error}")
    return found


def _models(runner: Runner) -> dict[str, Model]:
    """The DAR models take the sizes of the Spec's own."""
    usual = WITHOUT_RANGES if runner.subject.desk else MODELS
    keys = usual if runner.spec.rivals is None else runner.spec.rivals
    own, models = as_dar(runner.spec.model), {key: MODELS[key] for key in keys}
    for key, model in models.items():
        if own and (dar := as_dar(model)):
            sized = dar.sized_near(own.order, own.components, own.estimator)
            models[key] = own if dar.family == own.family else sized
    return models


def _obstacle(runner: Runner, model: Model, history: int) -> str:
    if model.needs_ranges and runner.subject.data.ranges is None:
        return "it needs each day's high and low."
    if history < model.fewest_returns:
        is_file = isinstance(runner.spec.source, FromDesk)
        cure = " Add earlier outcomes, with the VaR blank." if is_file else ""
        return (
            f"it needs {model.fewest_returns} returns in the first window, which has {history}.{cure}"
        )
    return ""


def _terms(spec: Spec, model: Model) -> Spec:
    """A model that estimates nothing is updated every period, as it would be in use."""
    refit_every = spec.slow_refit_every if model.slow else spec.refit if model.estimates else 1
    quantile = spec.quantile if fits_mixture(model) else "residuals"
    return replace(spec, model=model, refit_every=refit_every, quantile=quantile)
