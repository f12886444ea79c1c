"""A page's own controls, whose values stay in the link while another page is shown.

Streamlit binds a control to the URL only while the control is drawn. That serves the sidebar, but a
page's settings would be lost on a reload elsewhere. So they are remembered here, as the link's text.
"""

import datetime
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import streamlit as st

from . import url_numbers

T = TypeVar("T")

KEYS = (
    *("held", "sizes", "value", "parts_level"),
    *("es", "span", "correction_span", "data_span"),
    *("asof", "at", "log", "tab", "residual_span", "chosen"),
    *("test_from", "test_to", "test_first", "test_last", "level", "rules", "basel_span"),
    *("against", "garch_refit", "loss", "loss_span", "rival"),
    *("design", "law", "n", "reps", "seed", "max_alpha"),
)
ANY_DATE: dict[str, Any] = {
    "min_value": datetime.date(1700, 1, 1),
    "max_value": datetime.date(2200, 1, 1),
    "format": "YYYY-MM-DD",
}


def carry_to(page: str) -> None:
    """Take up the link's settings, and write back those that a change of page has dropped."""
    state = st.session_state
    if state.get("_link_page") != page:
        state["_link_page"], state["_link_drawn"] = page, set()
    remembered = state.setdefault("_link", {})
    for key in KEYS:
        if key not in remembered and key in st.query_params:
            remembered[key] = st.query_params.get_all(key)
    for key, texts in remembered.items():
        remember(key, texts)


def recall(key: str) -> list[str]:
    return list(st.session_state["_link"].get(key, []))


def remember(key: str, texts: list[str]) -> None:
    st.session_state["_link"][key] = texts
    if not texts:
        st.query_params.pop(key, None)
    elif st.query_params.get_all(key) != texts:
        st.query_params[key] = texts


def toggle(label: str, *, key: str, **more: Any) -> bool:
    _restore(key, lambda texts: texts[-1].lower() == "true")
    on = st.toggle(label, key=key, **more)
    remember(key, ["true"] if on else [])
    return on


def date(label: str, *, key: str, place: Any = st, **more: Any) -> Any:
    def read(texts: list[str]) -> datetime.date | None:
        try:
            day = datetime.date.fromisoformat(texts[-1])
            if ANY_DATE["min_value"] <= day <= ANY_DATE["max_value"]:
                return day
        except ValueError:
            pass
        url_numbers.refuse(texts[-1], f"{label} takes a date such as 2020-03-16.")
        return None

    _restore(key, read)
    day = place.date_input(label, None, key=key, **ANY_DATE, **more)
    remember(key, [day.isoformat()] if day else [])
    return day


def whole_number(
    label: str,
    min_value: int,
    max_value: int = url_numbers.LARGEST,
    value: int | None = None,
    step: int = 1,
    *,
    key: str,
    place: Any = st,
    **more: Any,
) -> Any:
    def read(texts: list[str]) -> int | None:
        if url_numbers.fits(texts[-1], min_value, max_value):
            return int(float(texts[-1]))
        url_numbers.refuse(texts[-1], url_numbers.limits(label, min_value, max_value))
        return value

    _restore(key, read)
    number = place.number_input(label, min_value, max_value, value, step, key=key, **more)
    remember(key, [] if number in (value, None) else [str(number)])
    return number


def optional_decimal(
    label: str, least: float, most: float, step: float, *, key: str, place: Any = st, **more: Any
) -> Any:
    """A control that starts empty, and then gives None."""

    def read(texts: list[str]) -> float | None:
        if url_numbers.fits(texts[-1], least, most, whole=False):
            return float(texts[-1])
        url_numbers.refuse(texts[-1], f"{label} takes a number from {least:,g} to {most:,g}.")
        return None

    _restore(key, read)
    number = place.number_input(label, least, most, None, step, "%g", key=key, **more)
    remember(key, [] if number is None else [f"{number:.15g}"])
    return number


def buttons(
    label: str,
    options: Sequence[T],
    default: T,
    *,
    key: str,
    name: Callable[[T], str] = str,
    **more: Any,
) -> T:
    """One of a few options, side by side. The link holds its name."""

    def draw() -> Any:
        return st.segmented_control(
            label, options, default=default, required=True, format_func=name, key=key, **more
        )

    return one_of(draw, options, default, key=key, name=name)


def menu(
    label: str,
    options: Sequence[T],
    default: T,
    *,
    key: str,
    name: Callable[[T], str] = str,
    place: Any = st,
    **more: Any,
) -> T:
    def draw() -> Any:
        return place.selectbox(label, options, options.index(default), name, key=key, **more)

    return one_of(draw, options, default, key=key, name=name)


def pills(label: str, options: Sequence[T], *, key: str, name: Callable[[T], str]) -> list[T]:
    """Any of the options; at first all of them."""
    _restore(key, lambda texts: [option for option in options if name(option) in texts])
    chosen = st.pills(
        label, options, selection_mode="multi", default=options, format_func=name, key=key
    )
    remember(key, [] if len(chosen) == len(options) else [*map(name, chosen)] or [""])
    return list(chosen)


def tabs(names: Sequence[str], *, key: str) -> Sequence[Any]:
    drawn: list[Any] = []

    def draw() -> str:
        drawn.extend(st.tabs(names, key=key, on_change="rerun"))
        return next(name for name, tab in zip(names, drawn, strict=True) if tab.open)

    one_of(draw, names, names[0], key=key)
    return drawn


def one_of(
    draw: Callable[[], Any],
    options: Sequence[T],
    default: T,
    *,
    key: str,
    name: Callable[[T], str] = str,
) -> T:
    """The control's value. It follows the default, which can change, until another is chosen."""
    state, offered = st.session_state, (tuple(options), default)
    if state.setdefault(f"_offered-{key}", offered) != offered:
        state[f"_offered-{key}"], state[key] = offered, default
        state["_link_drawn"].discard(key)
    _restore(key, lambda texts: next((option for option in options if name(option) in texts), default))
    chosen = draw()
    chosen = chosen if chosen in options else default
    remember(key, [] if chosen == default else [name(chosen)])
    return chosen


def _restore(key: str, read: Callable[[list[str]], Any]) -> None:
    """Set a control from the link, where it is new on this page."""
    if key not in KEYS:
        raise KeyError(f"Add {key!r} to link.KEYS, so that it outlives a reload.")
    state = st.session_state
    if (key not in state["_link_drawn"] or key not in state) and (texts := recall(key)):
        state[key] = read(texts)
    state["_link_drawn"].add(key)
