"""Controls for numbers that are kept in the URL."""

from typing import Any

import streamlit as st

from dar_core.basics.phrases import quoted

from . import ui

LARGEST = 2**53 - 1  # A browser holds no greater whole number exactly.


def whole_number(
    label: str,
    min_value: int,
    max_value: int = LARGEST,
    value: int | None = None,
    step: int = 1,
    *,
    key: str,
    place: Any = st,
    **more: Any,
) -> Any:
    """`st.number_input`, which says so when it cannot take a link's value.

    Streamlit would drop most such values in silence, and raises on an infinite one.
    """
    given = st.query_params.get(key, "")
    refused = bool(given) and not fits(given, min_value, max_value)
    more |= {"bind": None if refused else "query-params", "persist_state": "session"}
    if refused:  # The control is unbound for this run, but a value that code sets reaches the URL.
        more["on_change"] = lambda: st.session_state.update({key: st.session_state[key]})
    number = place.number_input(label, min_value, max_value, value, step, key=key, **more)
    if refused:
        st.query_params.pop(key, None)
        refuse(given, limits(label, min_value, max_value))
    return number


def refuse(given: str, reason: str) -> None:
    text = f"The link's value {quoted(given)} was not used. {reason}"
    st.toast(ui.literal(text), icon=":material/warning:", duration="infinite")


def limits(label: str, least: int, most: int) -> str:
    start = f" from {least:,}" if least > -LARGEST else ""
    end = f" to {most:,}" if most < LARGEST else ", of up to 15 digits"
    return f"{label} takes a whole number{start}{end}."


def fits(text: str, least: float, most: float, whole: bool = True) -> bool:
    try:
        return least <= float(text) <= most and (float(text).is_integer() or not whole)
    except ValueError:
        return False
