"""What the Backtest and Compare pages share: the period tested, one level, and the downloads."""

import streamlit as st

from dar_core.basics.phrases import level_name
from dar_core.runs.assessment import Assessment
from dar_core.validation.basel import main_level

from ...output import csv_files
from ...output.json_files import as_json, backtest_results
from ...output.report import report_html
from ..shell import controls
from ..shell.fields import OneOf
from ..shell.parameters import TEST_DAYS, TEST_ROWS
from ..shell.view import View


def choose_period(view: View) -> None:
    tooltip = "Test a part of the forecasts. Left empty, it is all of them. Nothing is refitted."
    if view.data.dated:
        for day in TEST_DAYS:
            controls.date(day, width=150, help=tooltip)
    else:
        for row in TEST_ROWS:
            controls.number(row, width=150, help=tooltip)


def choose_level(levels: tuple[float, ...]) -> float:
    """One of the levels that are on; at first Basel's, or else the lowest."""
    return float(controls.buttons(OneOf("level", "Level", main_level(levels), levels, level_name)))


def downloads(part: Assessment) -> None:
    """The files are made on a click, not with the page. They hold all days, then the part."""
    assessment = part.on_all_days()
    names = map(csv_files.file_stem, (assessment.data.name, assessment.forecasts.name))
    stem = "-".join([*dict.fromkeys(names), part.spec.key(part.data)[:6]])  # No two runs share a name.
    files = {
        "Report": (
            "report.html",
            "text/html",
            lambda: report_html(assessment, part),
            "One HTML file, to keep or print.",
        ),
        "Daily forecasts" if assessment.forecasts.period == "day" else "Forecasts": (
            "forecasts.csv",
            "text/csv",
            lambda: csv_files.forecasts_csv(assessment.forecasts),
            "CSV: the VaR and ES of every forecast.",
        ),
        "Results": (
            "results.json",
            "application/json",
            lambda: as_json(backtest_results(assessment, part)),
            "JSON: the settings, the tests and the next forecast.",
        ),
    }
    for label, (suffix, mime, make, tooltip) in files.items():
        st.download_button(
            label,
            make,
            f"{stem}-{suffix}",
            mime,
            help=tooltip,
            on_click="ignore",
            icon=":material/download:",
        )
