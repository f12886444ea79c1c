"""The tests of a backtest as one table, in HTML."""

import pandas as pd

from dar_core.phrases import count, level_name
from dar_core.validation import basel

from .catalogue import TESTS, Test, evidence, outcome
from .formats import percent
from .markup import Cell, Row, table

TONES = {"Pass": "good", "Fail": "bad", "Too few": "none", "n/a": "none"}
_ZONE_TONES = dict(zip(basel.ZONES, ("good", "fair", "bad"), strict=True))


def verdict_table(tests: pd.DataFrame, size: float, period: str = "day") -> str:
    levels = [row for _, row in tests.iterrows()]
    recent = count(int(tests["basel_days"].iloc[0]), period)
    rows: list[Row] = [
        [
            Cell("Exceptions", tooltip=f"The {period}s on which the loss reached the VaR."),
            *map(_count_cell, levels),
        ],
        *(
            [Cell(test.name, tooltip=test.tooltip), *(outcome_cell(test, row, size) for row in levels)]
            for test in TESTS
        ),
        [
            Cell(
                f"Basel light, last {recent}",
                tooltip="Yellow where a correct model has no more exceptions 95% of the time, red "
                "at 99.99%. Basel itself uses only the 1% level.",
            ),
            *(_light_cell(row, period) for row in levels),
        ],
    ]
    if tests["observations"].iloc[0] > basel.DAYS:
        tooltip = f"The light of the worst {basel.DAYS} {period}s in a row."
        rows.append(
            [
                Cell("Basel light, at its worst", tooltip=tooltip),
                *(worst_light_cell(row, period) for row in levels),
            ]
        )
    return table(["Test", *(f"{level_name(level)} VaR" for level in tests.index)], rows, "left")


def outcome_cell(test: Test, row: pd.Series, size: float) -> Cell:
    word = outcome(test, row, size)
    return Cell(word, evidence(test, row), tone=TONES[word])


def worst_zone(row: pd.Series) -> str:
    return basel.traffic_light(row["basel_days"], row["basel_most"], float(row.name)).zone


def worst_light_cell(row: pd.Series, period: str) -> Cell:
    zone, red = worst_zone(row), row["basel_red_days"]
    detail = count(row["basel_most"], "exception") + f"; {count(red, period)} red" * bool(red)
    return Cell(zone.title(), detail, tone=_ZONE_TONES[zone])


def _count_cell(row: pd.Series) -> Cell:
    rate = percent(row["exceptions"] / row["observations"])
    return Cell(f"{row['exceptions']:,}", f"{row['expected']:,.1f} expected; rate {rate}")


def _light_cell(row: pd.Series, period: str) -> Cell:
    plus = row["basel_plus_factor"] if period == "day" else 0.0
    detail = count(row["basel_exceptions"], "exception") + f"; plus factor {plus:.2f}" * (plus > 0)
    return Cell(row["basel_zone"].title(), detail, tone=_ZONE_TONES[row["basel_zone"]])
