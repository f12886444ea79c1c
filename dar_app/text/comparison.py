"""A model's standing among others, in sentences."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

import pandas as pd

from dar_core.basics.phrases import count, level_name, listed, p_value
from dar_core.market.omissions import in_words
from dar_core.risk.result import Backtest
from dar_core.runs.assessment import Assessment
from dar_core.validation.comparison import Comparison
from dar_core.validation.forecasts import Forecasts
from dar_core.validation.standing import Standing, standing, standing_in
from dar_core.validation.verdict import DOUBTFUL_DAYS, HARMLESS_DAYS, SEEN_BY_PRIOR, Verdict

from .formats import span

_MOST_NAMED = 6
_ON_DAYS = DOUBTFUL_DAYS, HARMLESS_DAYS
_LOSS_NAMES = {"quantile": "quantile loss", "fz": "FZ loss"}


def describe_standing(
    found: Standing, names: Mapping[str, str], ours: str, level: float, loss: str = "quantile"
) -> Verdict:
    if found.place == "no loss":
        return Verdict(
            "none",
            "The models cannot be ranked.",
            "One has no loss at all: the prices seem to stand still. Check the Data page.",
        )
    if found.place == "too few":
        return Verdict(
            "none",
            "There are too few forecasts to rank the models.",
            "With so few exceptions to be expected, the lowest VaR would win. Compare a longer period.",
        )
    name, at, gap = names[ours], f"at {level_name(level)}", found.gap
    amount, by = _difference(abs(gap), loss), _LOSS_NAMES[loss]
    if found.place == "best":
        difference = f"Its {by} is {amount} below that of {names[found.rival]}."
        company = "It is alone in the model confidence set."
        if found.peers:
            peers = listed([names[key] for key in found.peers], _MOST_NAMED)
            company = f"The lead over {peers} could be chance."
        return Verdict(
            "good",
            f"{name} has the lowest {'loss' if loss == 'quantile' else by} {at}.",
            f"{difference} {company}",
        )
    ahead, p = (
        f"Ahead of it: {listed([names[key] for key in found.ahead], _MOST_NAMED)}.",
        p_value(found.p_value),
    )
    worse = f"{name} is {amount} worse than {names[found.rival]} {at}"
    if loss != "quantile":
        worse = f"The {by} of {name} is {amount} above that of {names[found.rival]} {at}"
    if found.place == "loses":
        return Verdict(
            "bad",
            f"{worse}, which is beyond chance.",
            f"By {by} it is outside the model confidence set ({p}). {ahead}",
        )
    return Verdict(
        "fair" if found.place == "behind" else "none",
        f"{worse}, but that could be chance.",
        f"By {by} it stays in the model confidence set ({p}). {ahead}",
    )


def _difference(gap: float, loss: str) -> str:
    """It is never shown as zero."""
    if loss != "quantile":
        return f"{gap:.3f}" if gap >= 0.001 else "less than 0.001"
    return f"{gap:.{0 if gap >= 0.1 else 1}%}" if gap >= 0.001 else "less than 0.1%"


def headline(
    comparison: Comparison,
    entries: Mapping[str, Forecasts],
    desks: Collection[str],
    names: Mapping[str, str],
    ours: str,
    level: float,
    size: float,
    loss: str,
) -> Verdict:
    """Where ``ours`` stands by this loss, or the best of the ``desks`` where a file has several."""
    losses, p_values = comparison.mean(loss).dropna(), comparison.p_values[loss]
    if len(scored := [key for key in desks if key in losses]) > 1:
        verdict = describe_best_of_file(losses, p_values, scored, names, level, size, loss)
    elif cause := why_unscored(comparison, entries[ours], names[ours], ours, level, loss):
        return Verdict("none", f"{names[ours]} cannot be ranked by the {_LOSS_NAMES[loss]}.", cause)
    else:
        verdict = describe_standing(standing(comparison, ours, size, loss), names, ours, level, loss)
    if p_values.isna().all():
        return verdict
    doubts = (note for own in entries.values() for note in own.warnings if note.code in _ON_DAYS)
    if days := in_words(day for note in doubts for day in note.days):
        verdict = replace(
            verdict,
            tone="fair" if verdict.tone == "good" else verdict.tone,
            headline=f"{verdict.headline} The doubtful data of {days} may have decided that.",
        )
    return replace(verdict, summary=f"{verdict.summary} {on_prior(entries.values())}".rstrip())


def why_unscored(
    comparison: Comparison, forecasts: Forecasts, name: str, key: str, level: float, loss: str
) -> str:
    """Why these forecasts cannot be set beside any other by this loss, or an empty text if they can."""
    losses = comparison.mean(loss).dropna()
    if key in losses:
        return "" if len(losses) > 1 else f"No other model can be scored by the {_LOSS_NAMES[loss]}."
    at, shortfalls = level_name(level), forecasts.shortfalls
    if shortfalls is None or shortfalls[level].isna().all():
        fault = f"{name} has no ES at {at}"
    else:
        fault = f"the ES of {name} at {at} is missing, or is no loss, on some days"
    return f"The FZ loss scores the VaR and the ES together, and {fault}. Choose the quantile loss."


def on_prior(entries: Iterable[Forecasts]) -> str:
    """That the pooled model, if it is among these, has seen the series before. Otherwise no text."""
    return next((note for own in entries for note in own.data_notes if note.code == SEEN_BY_PRIOR), "")


def describe_best_of_file(
    losses: pd.Series,
    p_values: pd.Series,
    desks: Collection[str],
    names: Mapping[str, str],
    level: float,
    size: float,
    loss: str = "quantile",
) -> Verdict:
    """Whether one of our models beats the best of a file's, which are the ``desks``."""
    best = losses[list(desks)].idxmin()
    found = standing_in(losses, p_values, best, size, loss)
    said = describe_standing(found, names, best, level, loss)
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
