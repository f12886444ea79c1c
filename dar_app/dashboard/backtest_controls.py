"""What the Backtest and Compare pages share: the period tested, one level, and the downloads."""

from typing import Any

import streamlit as st

from dar_core.phrases import level_name

from ..assessment import Assessment
from ..output import csv_files
from ..output.json_files import as_json, backtest_results
from ..output.report import report_html
from .sidebar import ANY_DATE, IN_URL
from .url_numbers import whole_number
from .view import View


def choose_period(view: View) -> tuple[Any, Any]:
    more: dict[str, Any] = {
        "width": 150,
        "help": "Test a part of the forecasts. Nothing is refitted.",
    } | IN_URL
    if view.data.dated:
        start = st.date_input("Test from", None, key="test_from", **ANY_DATE, **more)
        return start, st.date_input("Test to", None, key="test_to", **ANY_DATE, **more)
    first = whole_number("First observation", 0, value=None, key="test_first", **more)
    return first, whole_number("Last observation", 0, value=None, key="test_last", **more)


def choose_level(levels: tuple[float, ...]) -> float:
    """One of the levels that are on; at first the lowest."""
    chosen = st.segmented_control(
        "Level", levels, default=levels[0], format_func=level_name, required=True, key="level", **IN_URL
    )
    return chosen if chosen in levels else levels[0]


def downloads(assessment: Assessment, part: Assessment) -> None:
    """The files are made on a click, not with the page."""
    stem = csv_files.file_stem(assessment.data.name)
    files = {
        "Report": (
            "report.html",
            "text/html",
            lambda: report_html(assessment, part),
            "One HTML file, to keep or print.",
        ),
        "Daily forecasts" if assessment.data.frequency.period == "day" else "Forecasts": (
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
