"""The source "Desk VaR": outcomes beside the VaR that a desk reported for them."""

import io
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from dar_core.basics.errors import ChoiceNeeded, DataError
from dar_core.readers.forecasts.layout import USUAL_LEVELS
from dar_core.readers.forecasts.reader import ForecastFile
from dar_core.readers.forecasts.records import DeskRecord

from ..output.csv_files import forecasts_template_csv
from .source import Source
from .upload import OVERRIDES, Choice, Upload

NAME = "Desk VaR"
UPLOAD = Upload("_desk_", "P&L or returns beside VaR", forecasts_template_csv)

_SIGN = Choice("In the outcome, a loss is", {False: "Negative", True: "Positive"})


class _Reading(NamedTuple):
    records: tuple[DeskRecord, ...] = ()
    problem: str = ""
    needs: str = ""
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    preview: pd.DataFrame | None = None


def load() -> Source:
    """Draw the upload, and read it. A question is left for the page to ask, beside the first rows."""
    reading = UPLOAD.pick_and_read(_read)
    if reading is None:
        prompt = (
            "Upload a file with each day's P&L or return beside the VaR that was reported for it, and "
            "the ES if you have one. The sidebar has a template."
        )
        return Source(problem=prompt, asks=True)

    def choices() -> None:
        folded = {
            "outcome": Choice.among("Column of the outcome", reading.columns),
            "column": Choice.among("Column of the VaR", reading.columns),
            "var": Choice.among("Level of the VaR", USUAL_LEVELS),
            "losses": _SIGN,
        }
        UPLOAD.controls(
            {"sheet": Choice.among("Sheet", reading.sheets)}, folded | OVERRIDES, reading.needs
        )

    if reading.problem:
        return Source(
            problem=reading.problem, asks=bool(reading.needs), preview=reading.preview, controls=choices
        )
    chosen = _choose_model(reading.records)
    choices()
    others = (record for record in reading.records if record is not chosen)
    return Source(chosen.data, desk=(chosen, *others))


def _read(stream: io.BytesIO, options: dict[str, Any], last: _Reading | None) -> _Reading:
    reading, level = _Reading(sheets=last.sheets if last else ()), options.get("var")
    var = {options["column"]: level} if options.get("column") else level
    try:
        file = ForecastFile(stream, *map(options.get, ("dayfirst", "sheet", "decimal")))
        reading = _Reading(sheets=file.sheets, columns=tuple(file.columns), preview=file.preview())
        about_outcome = map(options.get, ("losses", "kind", "unit"))
        return reading._replace(records=file.read(options.get("outcome"), var, *about_outcome))
    except ChoiceNeeded as error:
        sheets = error.choices if error.option == "sheet" else reading.sheets
        return reading._replace(problem=str(error), needs=error.option, sheets=sheets)
    except DataError as error:
        return reading._replace(problem=str(error))


def _choose_model(records: tuple[DeskRecord, ...]) -> DeskRecord:
    if len(records) == 1:
        return records[0]
    names = [record.forecasts.name for record in records]
    if len(set(names)) < len(names):
        names = [f"{record.forecasts.name}, on {record.outcome}" for record in records]
    name = st.selectbox("Forecasts to test", names, key="_desk_model", persist_state="session")
    return records[names.index(name)]
