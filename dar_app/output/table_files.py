"""A researcher's tables, to take away: as CSV with every digit, and as LaTeX that is ready to set."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from dar_core.basics.phrases import count, level_name
from dar_core.dar.fit import Fit
from dar_core.dar.selection import CRITERIA, Selection
from dar_core.market.omissions import LEFT_OUT
from dar_core.market.returns import ReturnData
from dar_core.runs.assessment import Assessment
from dar_core.study.replication import ESTIMATORS
from dar_core.validation.named_tests import Test, tests_shown

from ..text.equation import symbol
from ..text.formats import span
from .csv_files import spreadsheet_text

_METHODS = ESTIMATORS | CRITERIA
_ESCAPES = {
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "“": "``",
    "”": "''",
    "−": "-",
}
_OF_A_SIMULATION = {
    "law": "Law",
    "parameter": "Parameter",
    "method": "Method",
    "components": "$K$",
    "rmse": "RMSE",
    "rmse_error": "MC error",
    "paper_rmse": "Paper's RMSE",
    "bias": "Bias",
    "median_error": "Median error",
    "share": "Share",
    "share_error": "MC error",
    "paper_share": "Paper's share",
}


class ResultTable(NamedTuple):
    """``figures`` are for programs. ``header`` and ``rows`` are the same for a reader, in LaTeX.

    The ``caption`` is plain text, and the first ``left`` columns are set to the left.
    """

    name: str
    caption: str
    figures: pd.DataFrame
    header: list[str]
    rows: list[list[str]]
    left: int = 1

    @property
    def csv(self) -> str:
        safe = self.figures.map(lambda cell: spreadsheet_text(cell) if isinstance(cell, str) else cell)
        return str(safe.to_csv(index=False, lineterminator="\n"))

    @property
    def latex(self) -> str:
        """A table that may be longer than a page is a longtable."""
        columns = "l" * self.left + "r" * (len(self.header) - self.left)
        header, *rows = (" & ".join(row) + r" \\" for row in (self.header, *self.rows))
        caption, body = rf"\caption{{{_escaped(self.caption)}}}", [*rows, r"\bottomrule"]
        if len(rows) > 40:
            top = [rf"\begin{{longtable}}{{{columns}}}", rf"{caption} \\", r"\toprule", header]
            lines = [*top, r"\midrule", r"\endhead", *body, r"\end{longtable}"]
            return "\n".join([r"% Needs \usepackage{booktabs,longtable}", *lines, ""])
        top = [
            r"\begin{table}",
            r"\centering",
            caption,
            rf"\begin{{tabular}}{{{columns}}}",
            r"\toprule",
        ]
        lines = [*top, header, r"\midrule", *body, r"\end{tabular}", r"\end{table}"]
        return "\n".join([r"% Needs \usepackage{booktabs}", *lines, ""])

    @property
    def files(self) -> dict[str, str]:
        """Both texts, by the ends of their files' names."""
        return {f"{self.name}.csv": self.csv, f"{self.name}.tex": self.latex}


def notes_on(data: ReturnData) -> list[str]:
    """What must go with any figure from these data: the warnings, and the days left out."""
    return [note for note in data.notes if note.serious or note.code == LEFT_OUT]


def estimates(fit: Fit, series: str, doubts: Iterable[str] = ()) -> ResultTable:
    """``doubts`` are the `notes_on` the data."""
    table = fit.table()
    rows = [
        [
            f"${symbol(name).latex}$",
            _number(estimate, ".4g"),
            _escaped(note) or _number(error, ".3g"),
            *(_number(value, ".4g") for value in typical),
        ]
        for name, estimate, error, note, *typical in table.itertuples()
    ]
    header = ["Parameter", "Estimate", "Std. error", *["Typical"] * ("typical" in table)]
    blanks = [""] * (len(header) - 2)
    criteria = {"Log-likelihood": fit.loglik, "AIC": fit.aic, "BIC": fit.bic, "ICL": fit.icl}
    rows += [[name, _number(value, ".2f"), *blanks] for name, value in criteria.items()]
    caption = f"{_fitted(fit, series)} {fit.units} Standard errors are of the sandwich form."
    figures = table.rename_axis("parameter").reset_index()
    figures["unit"] = [fit.unit_of(name) for name in table.index]
    return _with_doubts(ResultTable("estimates", caption, figures, header, rows), doubts)


def choice(
    selection: Selection, size: str, fit: Fit, series: str, doubts: Iterable[str] = ()
) -> ResultTable:
    """``size`` is "K" or "p", and ``fit`` is on the window that it was chosen on."""
    table = selection.table
    chosen_by = [
        ", ".join(CRITERIA[name] for name, best in selection.chosen.items() if best == candidate)
        for candidate in table.index
    ]
    rows = [
        [
            f"{candidate}",
            _number(row["parameters"], ".0f"),
            *(_number(row[name], ".2f") for name in ("loglik", "aic", "bic", "icl")),
            criteria if row["converged"] else "not converged",
        ]
        for (candidate, row), criteria in zip(table.iterrows(), chosen_by, strict=True)
    ]
    header = [f"${size}$", "Parameters", "Log-likelihood", "AIC", "BIC", "ICL", "Chosen by"]
    caption = f"The choice of {size}, on {_window(fit, series)}."
    figures = table.rename_axis(size).reset_index().assign(chosen_by=chosen_by)
    return _with_doubts(ResultTable(f"choice-of-{size}", caption, figures, header, rows), doubts)


def tests(assessment: Assessment) -> ResultTable:
    """The backtests of the days tested, with a column for each level."""
    table, forecasts = assessment.tests, assessment.forecasts
    rows = [
        ["Forecasts", *(_number(days, ".0f") for days in table["observations"])],
        ["Exceptions", *(_number(number, ".0f") for number in table["exceptions"])],
        ["Expected", *(_number(number, ".1f") for number in table["expected"])],
    ]
    for test in tests_shown(forecasts.shortfalls is not None):
        rows.append([_escaped(test.name), *(_test_cell(test, row) for _, row in table.iterrows())])
    caption = (
        f"Backtests of {forecasts.description} on {assessment.data.name}"
        f"{', held short' if forecasts.short else ''}, {span(assessment.days)}"
        f"{f', over {forecasts.horizon} periods each' if forecasts.horizon > 1 else ''}. "
        f"P-values are in brackets. {assessment.verdict.headline}"
    )
    header = ["Test", *(_escaped(f"{level_name(level)} VaR") for level in table.index)]
    figures = table.reset_index().assign(verdict=assessment.verdict.headline)
    return ResultTable("tests", caption, figures, header, rows)


def simulation(figures: pd.DataFrame, name: str, caption: str) -> ResultTable:
    """``figures`` are those of `tables.beside_paper`, for one law or several."""
    shown = [
        column for column in _OF_A_SIMULATION if column in figures and figures[column].notna().any()
    ]

    def cell(column: str, value: object) -> str:
        if column == "parameter":
            return f"${symbol(str(value)).latex}$"
        if isinstance(value, float):
            return _number(value, ".4f" if abs(value) >= 5e-4 else ".2g")
        return _escaped(_METHODS[str(value)] if column == "method" else str(value))

    rows = [list(map(cell, shown, row)) for row in figures[shown].itertuples(index=False)]
    header = [_OF_A_SIMULATION[column] for column in shown]
    return ResultTable(name, caption, figures, header, rows, left=3)


def _test_cell(test: Test, row: pd.Series) -> str:
    if math.isnan(row[test.p]):
        return "--"
    statistic = f"{_number(row[test.statistic], '.4g')} " if test.statistic else ""
    p = "$<0.001$" if row[test.p] < 0.001 else _number(row[test.p], ".3f")
    return f"{statistic}({p})"


def _window(fit: Fit, series: str) -> str:
    return f"{count(len(fit.returns), 'value')} of {series}, {span(fit.returns.index)}"


def _fitted(fit: Fit, series: str) -> str:
    state = "" if fit.converged else " The fit did not converge."
    return f"{fit.model.description}, fitted on {_window(fit, series)}.{state}"


def _with_doubts(table: ResultTable, doubts: Iterable[str]) -> ResultTable:
    if not (text := " ".join(doubts)):
        return table
    figures = table.figures.assign(warning=[text, *[""] * (len(table.figures) - 1)])
    return table._replace(caption=f"{table.caption} {text}", figures=figures)


def _number(value: float, form: str) -> str:
    if not math.isfinite(value):
        return "--"
    return "$" + re.sub(r"e\+?(-?)0*(\d+)", r"\\times10^{\1\2}", format(value, f"z{form}")) + "$"


def _escaped(text: str) -> str:
    """Text that LaTeX sets as it stands, whatever a user has named a series."""
    return "".join(_ESCAPES.get(c, c if c.isprintable() else " ") for c in text)
