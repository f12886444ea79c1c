"""The analyst's file. It stays in the visitor's session, in memory."""

import io

import streamlit as st

import dar_core as dc
from dar_core.data.returns import ReturnData

from ..exports import template_csv


def choose_and_read() -> ReturnData | None:
    st.file_uploader("Prices or returns", key="_picker", on_change=_keep)
    st.download_button("Download a template", template_csv, "template.csv", on_click="ignore")
    if "_file" not in st.session_state:
        return None
    return dc.read_returns(io.BytesIO(st.session_state["_file"]))


def _keep() -> None:
    st.session_state["_file"] = st.session_state["_picker"].getvalue()
