"""A model's standing among others, in sentences."""

from collections.abc import Collection, Mapping

import pandas as pd

from dar_core.basics.phrases import count, level_name, listed, p_value
from dar_core.risk.result import Backtest
from dar_core.runs.assessment import Assessment
from dar_core.validation.forecasts import Forecasts
from dar_core.validation.standing import Standing, standing_in
from dar_core.validation.verdict import Verdict

from .formats import span

_MOST_NAMED = 6


def describe_standing(found: Standing, names: Mapping[str, str], ours: str, level: float) -> Verdict:
    if found.place == "no loss":
        return Verdict(
            "none",
            "The models cannot be ranked.",
            "One has no loss at all: the prices seem to stand still. Check the Data page.",
        )
    if found.place == "too few":
        return Verdict(
            "none", "There are too few forecasts to rank the models.", "Compare a longer period."
        )
    name, at, gap = names[ours], f"at {level_name(level)}", found.gap
    amount = f"{abs(gap):.{0 if abs(gap) >= 0.1 else 1}%}"
    if found.place == "best":
        difference = f"Its quantile loss is {amount} below that of {names[found.rival]}."
        company = "It is alone in the model confidence set."
        if found.peers:
            peers = listed([names[key] for key in found.peers], _MOST_NAMED)
            company = f"The lead over {peers} could be chance."
        return Verdict("good", f"{name} has the lowest loss {at}.", f"{difference} {company}")
    ahead, p = (
        f"Ahead of it: {listed([names[key] for key in found.ahead], _MOST_NAMED)}.",
        p_value(found.p_value),
    )
    worse = f"{name} is {amount} worse than {names[found.rival]} {at}"
    if found.place == "loses":
        return Verdict(
            "bad",
            f"{worse}, which is beyond chance.",
            f"By quantile loss it is outside the model confidence set ({p}). {ahead}",
        )
    return Verdict(
        "fair" if found.place == "behind" else "none",
        f"{worse}, but that could be chance.",
        f"By quantile loss it stays in the model confidence set ({p}). {ahead}",
    )


def describe_best_of_file(
    losses: pd.Series,
    p_values: pd.Series,
    desks: Collection[str],
    names: Mapping[str, str],
    level: float,
    size: float,
) -> Verdict:
    """Whether one of our models beats the best of a file's, which are the ``desks``."""
    best = losses[list(desks)].idxmin()
    found = standing_in(losses, p_values, best, size)
    said = describe_standing(found, names, best, level)
    if len(desks) == len(losses) or found.place in ("no loss", "too few"):
        return said
    of_file = f"{names[best]}, the best of the file's {len(desks):,}"
    headline = f"Our {names[found.rival]} beats {of_file}."
    if found.place == "best":
        headline = f"None of our models beats {of_file}."
    elif found.place != "loses":
        headline = f"Our {names[found.rival]} is ahead of {of_file}, but not clearly."
    return Verdict(said.tone, headline, f"{said.headline} {said.summary}")


def comparison_notes(own: Assessment, runs: Mapping[str, Backtest], desk: Forecasts | None) -> str:
    """On which days, and on what terms, the models were compared."""
    notes = [f"The same {count(len(own.days), 'forecast')} for all, {span(own.days)}."]
    if desk and (unshared := len(desk.outcomes) - len(own.forecasts.outcomes)):
        notes.append(
            f"That leaves out {unshared:,} of those reported: our models must first learn from some "
            "outcomes, and a day counts only if every model has it."
        )
    if any(run.calibrate for run in runs.values()):
        notes.append("Every model that is fitted here is calibrated, the benchmarks too.")
    if runs and own.forecasts.horizon > 1:
        notes.append("The periods do not overlap, and each model reaches the horizon by its own rule.")
    notes.append(
        "A model whose losses come in a few bursts can stay in the confidence set when a steadier, "
        "better one is out."
    )
    return " ".join(notes)
