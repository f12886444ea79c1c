"""A comparison of models, as a table."""

import math
from collections.abc import Mapping

from dar_core.basics.figures import amount, decimals_for
from dar_core.basics.markup import Cell, Row, table
from dar_core.basics.phrases import level_name, p_value
from dar_core.risk.result import Backtest
from dar_core.runs.assessment import Assessment
from dar_core.validation.comparison import Comparison
from dar_core.validation.named_tests import CC, outcome
from dar_core.validation.verdict import WORDS

from ..text.formats import interval
from ..text.units import units_in
from .backtest import TONES


def ranking_table(
    assessments: Mapping[str, Assessment],
    comparison: Comparison,
    level: float,
    runs: Mapping[str, Backtest],
    by: str,
    chosen: str,
) -> str:
    """The models from the lowest loss of the kind ``by`` to the highest, with the ``chosen`` marked.

    ``runs`` has those that we fitted.
    """
    losses, fz = comparison.mean("quantile").sort_values(kind="stable"), comparison.mean("fz")
    if by == "fz":
        losses = losses[fz[losses.index].sort_values(kind="stable").index]
    first = next(iter(assessments.values()))
    size, expected, units = first.spec.size, first.tests.loc[level, "expected"], units_in(first)
    confidence = (
        f"In the {level_name(1 - size)} model confidence set of Hansen, Lunde and Nason, by this "
        "loss: not shown to be worse than the best. Beside it is the p-value."
    )
    mean = "The mean, in the data's own units" if units.in_amounts else "The mean, times 100"
    decimals = decimals_for(losses.min()) + 1 if units.in_amounts else 4
    header = [
        Cell("Model"),
        Cell("Refitted", tooltip="Between fits, the forecast still moves with every return."),
        Cell("Exceptions", tooltip=f"{expected:,.1f} are expected."),
        Cell("LR CC", tooltip=CC.tooltip),
        Cell(
            "All tests",
            tooltip="The verdict of all the tests at this level. Point at one for its reason.",
        ),
        Cell("Quantile loss", tooltip=f"{mean}; it scores the VaR. Lower is better."),
        Cell("In the set", tooltip=confidence),
        Cell(
            "FZ loss",
            tooltip="Fissler and Ziegel's mean loss; it scores VaR and ES together. Lower is better.",
        ),
        Cell("In the set", tooltip=confidence),
    ]
    rows: list[Row] = []
    for key, loss in losses.items():
        assessment = assessments[key]
        forecasts, run, tests = assessment.forecasts, runs.get(key), assessment.tests
        found = forecasts.verdict(
            size, assessment.spec.test_from, assessment.spec.test_to, levels=level
        )
        word = outcome(CC, tests.loc[level], size)
        rows.append(
            [
                Cell(
                    forecasts.name,
                    "chosen" if key == chosen else "",
                    tooltip=run.description if run else "As they were reported.",
                ),
                interval(run, assessment.data.frequency.period) if run else "as given",
                f"{tests.loc[level, 'exceptions']:,}",
                Cell(word, tooltip=p_value(tests.loc[level, CC.p]), tone=TONES[word]),
                Cell(WORDS[found.tone], tooltip=f"{found.headline} {found.detail}", tone=found.tone),
                amount(units.loss_factor * loss, decimals),
                _membership(comparison.p_values["quantile"][key], size),
                Cell("n/a", tooltip="It has no ES, or its ES is not always a loss.")
                if math.isnan(fz[key])
                else amount(fz[key], 3),
                _membership(comparison.p_values["fz"][key], size),
            ]
        )
    return table(header, rows, "folding ranking")


def _membership(p: float, size: float) -> Cell:
    if math.isnan(p):
        return Cell("n/a", tone="none")
    return Cell("Yes" if p >= size else "No", f"{p:.3f}", tone="good" if p >= size else "bad")
