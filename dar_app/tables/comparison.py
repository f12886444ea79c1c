"""A comparison of models, as a sentence and as a table."""

import math
from collections.abc import Mapping

from dar_core.phrases import level_name, listed, p_value
from dar_core.validation.comparison import Comparison

from .catalogue import CC, outcome
from .formats import interval
from .markup import Cell, Row, table
from .record import Record
from .verdict import WORDS, Verdict, verdict
from .verdict_tables import TONES

_CLOSE = 0.03  # A loss further above the best is called losing, significant or not.


def standing(records: Mapping[str, Record], comparison: Comparison, ours: str, level: float) -> Verdict:
    """Where one model stands among the others, by quantile loss."""
    losses, size = comparison.mean("quantile").sort_values(kind="stable"), records[ours].size
    names = {key: record.run.model.name for key, record in records.items()}
    p, rival = comparison.p_values["quantile"][ours], losses.index.drop(ours)[0]
    if not losses.min() > 0:
        return Verdict(
            "none",
            "The models cannot be ranked.",
            "One has no loss at all: the prices seem to stand still. Check the Data page.",
        )
    name, at, gap = names[ours], f"at {level_name(level)}", losses[ours] / losses[rival] - 1.0
    amount = f"{abs(gap):.{0 if abs(gap) >= 0.1 else 1}%}"
    difference = (
        f"Its quantile loss is {amount} {'above' if gap > 0 else 'below'} that of {names[rival]}"
    )
    if math.isnan(p):
        return Verdict(
            "none",
            "There are too few forecasts to rank the models.",
            "Compare a longer period.",
        )
    if gap > 0:
        ahead = f"Ahead of it: {listed([names[key] for key in losses.index[losses < losses[ours]]])}."
        if p < size:
            chance = f"It is outside the model confidence set ({p_value(p)})."
        else:
            chance = f"Chance cannot be ruled out: it stays in the model confidence set ({p_value(p)})."
        if p < size or gap > _CLOSE:
            return Verdict("bad", f"{name} loses {at}.", f"{difference}. {ahead} {chance}")
        return Verdict("none", f"{name} is close behind {at}.", f"{difference}. {ahead} {chance}")
    peers = [
        names[key] for key in losses.index.drop(ours) if comparison.p_values["quantile"][key] >= size
    ]
    company = (
        f"The lead over {listed(peers)} could be chance."
        if peers
        else "It is alone in the model confidence set."
    )
    return Verdict("good", f"{name} has the lowest loss {at}.", f"{difference}. {company}")


def ranking_table(records: Mapping[str, Record], comparison: Comparison, level: float) -> str:
    """The models from the lowest quantile loss to the highest."""
    losses, fz = comparison.mean("quantile").sort_values(kind="stable"), comparison.mean("fz")
    size = next(iter(records.values())).size
    confidence = (
        f"In the {level_name(1 - size)} model confidence set of Hansen, Lunde and Nason, by this "
        "loss: not shown to be worse than the best. Beside it is the p-value."
    )
    expected = next(iter(records.values())).tests.loc[level, "expected"]
    header = [
        Cell("Model"),
        Cell("Refitted", tooltip="Between fits, the forecast still moves with every return."),
        Cell("Exceptions", tooltip=f"{expected:,.1f} are expected."),
        Cell("LR CC", tooltip=CC.tooltip),
        Cell(
            "All tests",
            tooltip="The verdict of all the tests at this level. Point at one for its reason.",
        ),
        Cell("Quantile loss", tooltip="The mean, times 100; it scores the VaR. Lower is better."),
        Cell("In the set", tooltip=confidence),
        Cell(
            "FZ loss",
            tooltip="Fissler and Ziegel's mean loss; it scores VaR and ES together. Lower is better.",
        ),
        Cell("In the set", tooltip=confidence),
    ]
    rows: list[Row] = []
    for key, loss in losses.items():
        record = records[key]
        run, tests, period = record.run, record.tests.loc[[level]], record.data.frequency.period
        found = verdict(tests, run.exceptions.iloc[record.tested], size, period)
        word = outcome(CC, tests.loc[level], size)
        rows.append(
            [
                Cell(run.model.name, tooltip=run.model.description),
                interval(run, period),
                f"{tests.loc[level, 'exceptions']:,}",
                Cell(word, tooltip=p_value(tests.loc[level, CC.p]), tone=TONES[word]),
                Cell(WORDS[found.tone], tooltip=f"{found.headline} {found.detail}", tone=found.tone),
                f"{100 * loss:.4f}",
                _membership(comparison.p_values["quantile"][key], size),
                Cell("n/a", tooltip="Its ES is not always a loss.")
                if math.isnan(fz[key])
                else f"{fz[key]:.3f}".replace("-", "−"),
                _membership(comparison.p_values["fz"][key], size),
            ]
        )
    return table(header, rows)


def _membership(p: float, size: float) -> Cell:
    if math.isnan(p):
        return Cell("n/a", tone="none")
    return Cell("Yes" if p >= size else "No", f"{p:.3f}", tone="good" if p >= size else "bad")
