"""What the Backtest and Compare pages share: the period tested, one level, and the downloads."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dar_core.basics.phrases import level_name

from ..assessment import Assessment
from ..output import csv_files
from ..output.json_files import as_json, backtest_results
from ..output.report import report_html
from . import link
from .view import INTERVAL, View


def choose_period(view: View) -> tuple[Any, Any]:
    tooltip = "Test a part of the forecasts. Left empty, it is all of them. Nothing is refitted."
    more: dict[str, Any] = {"width": 150, "help": tooltip}
    if view.data.dated:
        return link.date("Test from", key="test_from", **more), link.date(
            "Test to", key="test_to", **more
        )
    first = link.whole_number("First observation", 0, key="test_first", **more)
    return first, link.whole_number("Last observation", 0, key="test_last", **more)


def choose_level(levels: tuple[float, ...]) -> float:
    """One of the levels that are on; at first the lowest."""
    return link.buttons("Level", levels, levels[0], key="level", name=level_name)


def downloads(assessment: Assessment, part: Assessment) -> None:
    """The files are made on a click, not with the page."""
    if assessment.backtest:
        assessment = replace(assessment, interval=INTERVAL)
    stem = csv_files.file_stem(assessment.data.name)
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
