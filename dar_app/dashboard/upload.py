"""The analyst's file, and how to read it. It stays in the visitor's session, in memory."""

import io
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st
from starlette.formparsers import MultiPartParser

from dar_core.data.files.limits import MAX_BYTES
from dar_core.data.files.reader import SeriesFile
from dar_core.data.returns import ReturnData
from dar_core.errors import ChoiceNeeded, DataError
from dar_core.phrases import quoted

from ..output.csv_files import template_csv
from . import ui

# Streamlit's web server would pass an upload of over 1 MB through a temporary file.
MultiPartParser.spool_max_size = 2 * MAX_BYTES

_OVERRIDES: dict[str, tuple[str, dict[Any, str]]] = {
    "kind": (
        "The values are",
        {
            "prices": "Prices",
            "log": "Log returns",
            "simple": "Simple returns",
            "pnl": "Profit and loss, in money",
            "levels": "Levels: rates or spreads",
        },
    ),
    "unit": ("Unit of returns", {"decimal": "Decimal: 0.01 is 1%", "percent": "Percent: 1 is 1%"}),
    "dayfirst": ("Date order", {True: "Day first", False: "Month first"}),
    "decimal": ("Decimal mark", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
}
_OPTIONS = ("sheet", "column", *_OVERRIDES)


class Reading(NamedTuple):
    """The data, or the ``problem`` and the option that it ``needs``; and what can be chosen."""

    data: ReturnData | None = None
    problem: str = ""
    needs: str = ""
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    preview: pd.DataFrame | None = None


def choose_and_read() -> Reading:
    state = st.session_state
    picked = st.file_uploader(
        "Prices, returns or P&L",
        key="_picker",
        on_change=_keep,
        help="CSV or text, Excel (.xlsx, .xls or XML), an HTML table, Parquet or JSON.",
    )
    if "_file" not in state:
        st.download_button("Download a template", template_csv, "template.csv", on_click="ignore")
        return Reading()
    if picked is None:  # The picker forgets its file while another source is shown.
        st.caption(ui.literal(f"Using {quoted(state['_file'][0])}."))
    options = state["_options"]
    if state.get("_read_with") != options:
        with st.spinner("Reading the file"):
            state["_reading"], state["_read_with"] = _read(state["_file"], options), dict(options)
    reading: Reading = state["_reading"]
    _controls(reading)
    return reading


def _keep() -> None:
    state = st.session_state
    for key in ("_file", "_reading", "_read_with"):
        state.pop(key, None)
    if (file := state["_picker"]) is not None:
        state["_file"], state["_options"] = (file.name, file.getvalue()), dict.fromkeys(_OPTIONS)


def _read(upload: tuple[str, bytes], options: dict[str, Any]) -> Reading:
    stream = io.BytesIO(upload[1])
    stream.name = upload[0]
    reading = Reading(sheets=st.session_state.get("_reading", Reading()).sheets)
    try:
        file = SeriesFile(stream, options["dayfirst"], options["sheet"], options["decimal"])
        reading = Reading(sheets=file.sheets, columns=tuple(file.choices), preview=file.preview())
        return reading._replace(data=file.read(options["column"], options["kind"], options["unit"]))
    except ChoiceNeeded as error:
        sheets = error.choices if error.option == "sheet" else reading.sheets
        return reading._replace(problem=str(error), needs=error.option, sheets=sheets)
    except DataError as error:
        return reading._replace(problem=str(error))


def _controls(reading: Reading) -> None:
    if len(reading.sheets) > 1:
        _select("sheet", "Sheet", {name: name for name in reading.sheets}, reading)
    if len(reading.columns) > 1:
        _select("column", "Column", {name: name for name in reading.columns}, reading)
    with st.expander("How to read it", expanded=reading.needs in _OVERRIDES):
        for option, (label, choices) in _OVERRIDES.items():
            _select(option, label, choices, reading)


def _select(option: str, label: str, choices: dict[Any, str], reading: Reading) -> None:
    """The options outlive their controls, which come and go with the source and the file."""
    state, key = st.session_state, f"_option-{option}"

    def remember() -> None:
        state["_options"][option] = state[key]
        if option == "sheet":
            state["_options"]["column"] = None

    state[key] = state["_options"][option] if state["_options"][option] in choices else None
    placeholder = "Choose one" if reading.needs == option else "Automatic"
    st.selectbox(
        label, choices, None, choices.__getitem__, key=key, on_change=remember, placeholder=placeholder
    )
