"""The source "Desk VaR": outcomes beside the VaR that a desk reported for them."""

from functools import partial
from typing import NamedTuple

import pandas as pd
import streamlit as st

from dar_core.basics.errors import ChoiceNeeded, DataError
from dar_core.readers.forecasts.layout import USUAL_LEVELS
from dar_core.readers.forecasts.records import DeskRecord
from dar_core.runs.sources import FromDesk
from dar_core.runs.subject import record_names

from ...output.csv_files import forecasts_template_csv
from .source import Loaded, Picked
from .upload import OVERRIDES, Choice, Upload

NAME = "Desk VaR"
UPLOAD = Upload("_desk_", "P&L or returns beside VaR", forecasts_template_csv)

_LEVEL = Choice.among("Level of the VaR", (*USUAL_LEVELS, "99.5%", "99.9%"))._replace(open=True)
_SIGN = Choice("In the outcome, a loss is", {False: "Negative", True: "Positive"})


class _Reading(NamedTuple):
    records: tuple[DeskRecord, ...] = ()
    problem: str = ""
    needs: str = ""
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    preview: pd.DataFrame | None = None


def pick() -> Picked:
    """Draw the upload, and read it. A question is left for the page to ask, beside the first rows."""
    reading = UPLOAD.pick_and_read(_read)
    if reading is None:
        prompt = (
            "Upload a file with each day's P&L or return beside the VaR that was reported for it, and "
            "the ES if you have one. The sidebar has a template."
        )
        return Picked(_source(), lambda _: Loaded(problem=prompt, asks=True), owner=UPLOAD.owner)

    def choices() -> None:
        folded = {
            "outcome": Choice.among("Column of the outcome", reading.columns),
            "column": Choice.among("Column of the VaR", reading.columns),
            "var": _LEVEL,
            "losses": _SIGN,
        }
        UPLOAD.controls(
            {"sheet": Choice.among("Sheet", reading.sheets)}, folded | OVERRIDES, reading.needs
        )

    if reading.problem:
        asked = Loaded(
            None, reading.problem, asks=bool(reading.needs), preview=reading.preview, controls=choices
        )
        return Picked(_source(), lambda _: asked, owner=UPLOAD.owner)
    source = _source(_choose_model(reading.records))
    choices()
    return Picked(source, partial(Loaded().by, UPLOAD.loader), reading.records[0].data, UPLOAD.owner)


def _source(name: str | None = None) -> FromDesk:
    column, level = map(UPLOAD.options.get, ("column", "var"))
    var = {column: level} if column else level
    return FromDesk(UPLOAD.source("outcome"), var, UPLOAD.options.get("losses"), name)


def _read(last: _Reading | None) -> _Reading:
    reading, source = _Reading(sheets=last.sheets if last else ()), _source()
    try:
        file = UPLOAD.loader.forecast_file(source.file)
        reading = _Reading(sheets=file.sheets, columns=tuple(file.columns), preview=file.preview())
        return reading._replace(records=UPLOAD.loader.records(source))
    except ChoiceNeeded as error:
        sheets = error.choices if error.option == "sheet" else reading.sheets
        return reading._replace(problem=str(error), needs=error.option, sheets=sheets)
    except DataError as error:
        return reading._replace(problem=str(error))


def _choose_model(records: tuple[DeskRecord, ...]) -> str | None:
    if len(records) == 1:
        return None
    names = record_names(records)
    return st.selectbox(
        "Forecasts to test", names, key=f"_desk_model-{UPLOAD.owner}", persist_state="session"
    )
