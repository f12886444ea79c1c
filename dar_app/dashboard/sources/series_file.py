"""The source "File": the analyst's prices, returns or P&L."""

from functools import partial
from typing import NamedTuple

import pandas as pd
import streamlit as st

from dar_core.basics.errors import ChoiceNeeded, DataError
from dar_core.market.returns import ReturnData
from dar_core.readers.forecasts.reader import ForecastFile

from ...output.csv_files import template_csv
from ..shell import link, ui
from ..shell.parameters import SOURCE
from . import desk_file
from .source import Loaded, Picked
from .upload import OVERRIDES, Choice, Upload

NAME = "File"
_UPLOAD = Upload("_", "Prices, returns or P&L", template_csv)


class _Reading(NamedTuple):
    """The data, or the ``problem`` and the option that it ``needs``; and what can be chosen."""

    data: ReturnData | None = None
    problem: str = ""
    needs: str = ""
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    preview: pd.DataFrame | None = None
    holds_forecasts: bool = False


def pick() -> Picked:
    """Draw the upload, and read it. A question is left for the page to ask, beside the first rows."""
    reading = _UPLOAD.pick_and_read(_read)
    if reading is None:
        prompt = "Upload a file of prices, returns or P&L in the sidebar, or start from its template."
        return Picked(
            _UPLOAD.source(), lambda _: Loaded(problem=prompt, asks=True), owner=_UPLOAD.owner
        )

    def choices() -> None:
        shown = {
            "sheet": Choice.among("Sheet", reading.sheets),
            "column": Choice.among("Column", reading.columns),
        }
        _UPLOAD.controls(shown, OVERRIDES, reading.needs)

    def on_page() -> None:
        if reading.holds_forecasts:
            _offer_validation()
        if reading.problem:
            choices()

    if not reading.problem:
        choices()
    found = Loaded(
        None, reading.problem, asks=bool(reading.needs), preview=reading.preview, controls=on_page
    )
    return Picked(_UPLOAD.source(), partial(found.by, _UPLOAD.loader), reading.data, _UPLOAD.owner)


def _read(last: _Reading | None) -> _Reading:
    reading, source = _Reading(sheets=last.sheets if last else ()), _UPLOAD.source()
    try:
        file = _UPLOAD.loader.series_file(source)
        reading = _Reading(sheets=file.sheets, columns=tuple(file.choices), preview=file.preview())
        reading = reading._replace(holds_forecasts=ForecastFile(file).holds_forecasts())
        return reading._replace(data=_UPLOAD.loader.series(source).data)
    except ChoiceNeeded as error:
        sheets = error.choices if error.option == "sheet" else reading.sheets
        return reading._replace(problem=str(error), needs=error.option, sheets=sheets)
    except DataError as error:
        return reading._replace(problem=str(error))


def _offer_validation() -> None:
    def hand_over() -> None:
        desk_file.UPLOAD.keep(_UPLOAD.file)
        link.choose((SOURCE, desk_file.NAME))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(ui.literal("This file seems to hold VaR forecasts of its own."), width="content")
        st.button("Test the file's VaR", on_click=hand_over, type="primary")
