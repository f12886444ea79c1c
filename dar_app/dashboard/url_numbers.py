"""Controls for numbers that are kept in the URL."""

from typing import Any

import streamlit as st

from dar_core.phrases import quoted

from . import ui

_LARGEST = 2**53 - 1  # A browser holds no greater whole number exactly.


def whole_number(
    label: str,
    min_value: int,
    max_value: int = _LARGEST,
    value: int | None = None,
    step: int = 1,
    *,
    key: str,
    place: Any = st,
    **more: Any,
) -> Any:
    limit = f" to {max_value:,}" if max_value < _LARGEST else ", of up to 15 digits"
    takes = f"a whole number from {min_value:,}{limit}"
    return _number(label, min_value, max_value, value, step, takes, key, place, more)


def optional_decimal(
    label: str,
    min_value: float,
    max_value: float,
    step: float,
    *,
    key: str,
    place: Any = st,
    **more: Any,
) -> Any:
    """A control that starts empty, and then gives None."""
    takes = f"a number from {min_value:,g} to {max_value:,g}"
    return _number(label, min_value, max_value, None, step, takes, key, place, more | {"format": "%g"})


def _number(
    label: str,
    min_value: float,
    max_value: float,
    value: float | None,
    step: float,
    takes: str,
    key: str,
    place: Any,
    more: dict[str, Any],
) -> Any:
    """`st.number_input`, which says so when it cannot take a link's value.

    Streamlit would drop most such values in silence, and raises on an infinite one.
    """
    given = st.query_params.get(key, "")
    refused = bool(given) and not _fits(given, min_value, max_value, whole=isinstance(step, int))
    more |= {"bind": None if refused else "query-params", "persist_state": "session"}
    if refused:  # The control is unbound for this run, but a value that code sets reaches the URL.
        more["on_change"] = lambda: st.session_state.update({key: st.session_state[key]})
    number = place.number_input(label, min_value, max_value, value, step, key=key, **more)
    if refused:
        st.query_params.pop(key, None)
        text = f"The link's value {quoted(given)} was not used. {label} takes {takes}."
        st.toast(ui.literal(text), icon=":material/warning:", duration="infinite")
    return number


def _fits(text: str, least: float, most: float, whole: bool) -> bool:
    try:
        return least <= float(text) <= most and (float(text).is_integer() or not whole)
    except ValueError:
        return False
