"""The tables of a backtest: its forecast, its tests and its exceptions."""

from collections.abc import Sequence
from typing import Literal

import pandas as pd

from dar_core.basics.figures import percent
from dar_core.basics.markup import Cell, Row, table
from dar_core.basics.phrases import count, level_name
from dar_core.runs.assessment import Assessment
from dar_core.study import sp500
from dar_core.validation import basel
from dar_core.validation.named_tests import CC, POF, Test, light, outcome, tests_shown, worst_zone

from ..sections import Outlook
from ..text.evidence import evidence
from ..text.forecast import forecast_rows
from ..text.formats import day
from ..text.units import ShownUnits

Part = Literal["all", "paper's", "others"]
TONES = {"Pass": "good", "Fail": "bad", "Too few": "none", "n/a": "none"}


def other_failures(assessment: Assessment, levels: Sequence[float]) -> int:
    """How many of the tests beyond LR POF and LR CC fail, counted at each of these levels."""
    tests, has_es = assessment.tests, assessment.forecasts.shortfalls is not None
    return sum(
        outcome(test, row, assessment.spec.size) == "Fail"
        for test in tests_shown(has_es)
        if test not in (POF, CC)
        for _, row in tests[tests.index.isin(levels)].iterrows()
    )


def tests_table(
    assessment: Assessment, levels: Sequence[float] | None = None, part: Part = "all"
) -> str:
    """The tests at these levels, or at all. The "paper's" part is the exceptions, LR POF and LR CC."""
    forecasts, size = assessment.forecasts, assessment.spec.size
    tests, period = assessment.tests, forecasts.period
    tests = tests[tests.index.isin(levels or forecasts.levels)]
    columns = [row for _, row in tests.iterrows()]
    shown = [
        test
        for test in tests_shown(forecasts.shortfalls is not None)
        if part == "all" or (test in (POF, CC)) == (part == "paper's")
    ]
    rows: list[Row] = []
    if part != "others":
        exceptions = Cell("Exceptions", tooltip=f"The {period}s on which the loss exceeded the VaR.")
        rows += [*_days_rows(tests, period), [exceptions, *map(_count_cell, columns)]]
    for test in shown:
        outcomes = (outcome_cell(test, row, size, forecasts.shortfalls) for row in columns)
        rows.append([Cell(test.name, tooltip=test.tooltip), *outcomes])
    if forecasts.horizon == 1 and part != "paper's":
        rows += _light_rows(columns, period)
    return table(["Test", *(f"{level_name(level)} VaR" for level in tests.index)], rows, "left")


def _days_rows(tests: pd.DataFrame, period: str) -> list[Row]:
    if tests["observations"].nunique() == 1:
        return []
    return [[f"{period.title()}s tested", *(f"{days:,}" for days in tests["observations"])]]


def _light_rows(columns: list[pd.Series], period: str) -> list[Row]:
    recent = Cell(
        f"Basel light, last {count(max(int(row['basel_days']) for row in columns), period)}",
        tooltip="Yellow where a correct model has no more exceptions 95% of the time, red at 99.99%. "
        "Basel itself uses only the 1% level.",
    )
    rows: list[Row] = [[recent, *(_light_cell(row, period) for row in columns)]]
    if any(
        row["observations"] > basel.DAYS or row["basel_most"] > row["basel_exceptions"]
        for row in columns
    ):
        tooltip = f"The light of the worst {basel.DAYS} {period}s in a row."
        worst = Cell("Basel light, at its worst", tooltip=tooltip)
        rows.append([worst, *(worst_light_cell(row, period) for row in columns)])
    return rows


def outcome_cell(
    test: Test, row: pd.Series, size: float, shortfalls: pd.DataFrame | None = None
) -> Cell:
    word = outcome(test, row, size)
    return Cell(word, evidence(test, row, shortfalls), tone=TONES[word])


def worst_light_cell(row: pd.Series, period: str) -> Cell:
    zone, red = worst_zone(row), row["basel_red_days"]
    detail = count(row["basel_most"], "exception")
    if red:
        detail += f"; {count(red, period)} red"
    return Cell(zone.title(), detail, tone=basel.TONES[zone])


def _count_cell(row: pd.Series) -> Cell:
    rate = percent(row["exceptions"] / row["observations"])
    return Cell(f"{row['exceptions']:,}", f"{row['expected']:,.1f} expected; rate {rate}")


def _light_cell(row: pd.Series, period: str) -> Cell:
    plus = row["basel_plus_factor"] if period == "day" else 0.0
    detail = count(row["basel_exceptions"], "exception")
    if plus > 0:
        detail += f"; plus factor {plus:.2f}"
    word, tone = light(row)
    return Cell(word, detail, tone=tone)


def forecast_table(outlook: Outlook) -> str:
    return table(["Level", *map(level_name, outlook.run.levels)], forecast_rows(outlook))


def exceptions_table(found: pd.DataFrame, level: float, units: ShownUnits) -> str:
    """``found`` is an `exception_list`. Comments get a column where there are any."""
    when = "Date" if isinstance(found.index, pd.DatetimeIndex) else "Observation"
    header = [when, "Loss", f"{level_name(level)} VaR", "Loss over VaR", "Comment"]
    rows = [
        [
            day(date),
            units.show(loss),
            units.show(var),
            "n/a" if pd.isna(ratio) else f"{ratio:.2f}",
            text,
        ]
        for date, loss, var, ratio, text in found.itertuples()
    ]
    if found["comment"].any():
        return table(header, rows, "commented")
    return table(header[:-1], [row[:-1] for row in rows])


def paper_table(tests: pd.DataFrame) -> str:
    inferred = "The paper prints only LR CC; this is the count that gives its figure."
    header: Row = [
        "Level",
        "Exceptions, ours",
        Cell("Exceptions, paper", tooltip=inferred),
        "LR CC, ours",
        "LR CC, paper",
    ]
    rows = [
        [level_name(level), f"{ours:,}", f"{theirs:,}", f"{statistic:.4f}", f"{printed:.4f}"]
        for level, ours, statistic in tests[["exceptions", "lr_cc"]].itertuples()
        for theirs, printed in [sp500.RESULTS[level]]
    ]
    return table(header, rows)
