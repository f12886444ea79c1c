"""Streamlit's controls, each showing a parameter of the link and changing it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from dar_core.basics.errors import DataError

from . import link, typed_numbers, ui
from .fields import (
    FIRST_DAY,
    LAST_DAY,
    Date,
    Decimal,
    Field,
    OneOf,
    Refused,
    SomeOf,
    Switch,
    Text,
    Whole,
)


def toggle(field: Switch, **more: Any) -> bool:
    return bool(_draw(field, partial(st.toggle, field.label, link.get(field), **more)))


def text(field: Text, **more: Any) -> str:
    return str(_draw(field, partial(st.text_input, field.label, link.get(field), **more)))


def date(field: Date, place: Any = st, **more: Any) -> Any:
    days = {"min_value": FIRST_DAY, "max_value": LAST_DAY, "format": "YYYY-MM-DD"}
    return _draw(field, partial(place.date_input, field.label, None, **days, **more))


def number(field: Decimal, step: float = 1, place: Any = st, **more: Any) -> Any:
    first = None if field.default is None else link.get(field)
    arguments = (
        field.label,
        field.least,
        field.most,
        first,
        step,
        None if isinstance(field, Whole) else "%g",
    )
    return _draw(field, partial(place.number_input, *arguments, **more))


def amount(field: Decimal, place: Any = st, **more: Any) -> None:
    # Every other control keeps its value under its parameter's name too.
    value = st.session_state[field.key] = link.get(field)
    typed_amount(field, value, lambda typed: link.choose((field, typed)), place, **more)


def typed_amount(
    field: Decimal, value: float, take: Callable[[float], None], place: Any = st, **more: Any
) -> None:
    """Money, typed as people type it. Streamlit's own box for numbers would misread its marks."""
    state, key, text = st.session_state, f"_typed-{field.key}", typed_numbers.shown(value)

    def changed() -> None:
        try:
            take(field.read([str(typed_numbers.read(state[key]))]))
        except (DataError, Refused) as error:
            state[f"{key}-problem"] = str(error)

    if state.get(key) != text:
        state[key] = text
    place.container(key=field.key).text_input(field.label, text, key=key, on_change=changed, **more)
    if problem := state.pop(f"{key}-problem", ""):
        ui.toast(f"{problem} {field.label} is still {text}.")


def buttons(field: OneOf, then: Callable[[], None] = lambda: None, **more: Any) -> Any:
    """One of a few options, side by side. ``then`` is called after a click has changed the link."""
    more = {"default": link.get(field), "required": True, "format_func": field.name} | more
    return _draw(field, partial(st.segmented_control, field.label, field.options, **more), then)


def menu(field: OneOf, place: Any = st, **more: Any) -> Any:
    first = field.options.index(link.get(field))
    return _draw(field, partial(place.selectbox, field.label, field.options, first, field.name, **more))


def several(field: SomeOf, control: Callable[..., Any], **more: Any) -> Any:
    """``control`` is `st.pills` or `st.segmented_control`."""
    more |= {"default": link.get(field), "selection_mode": "multi", "format_func": field.name}
    return _draw(field, partial(control, field.label, field.options, **more))


def tabs(field: OneOf) -> Sequence[Any]:
    drawn: list[Any] = []
    _draw(field, lambda **bound: drawn.extend(st.tabs(field.options, default=link.get(field), **bound)))
    return drawn


def _draw(field: Field, control: Callable[..., Any], then: Callable[[], None] = lambda: None) -> Any:
    """Draw the control with the link's value, and return that.

    The browser may miss a value that is set in a run that is interrupted. So the value is the control's
    default too. A control that can be emptied may have no default, and is set in every run instead.
    The others are set only when need be, since that would undo any typing.
    """
    state, key, value = st.session_state, link.current().control_key(field), link.get(field)
    if state.get(key) != value or (field.default is None and value is not None):
        state[key] = value
    control(key=key, on_change=lambda: _changed(field, state[key], then))
    if link.current().refusals:
        link.publish()
    return value


def _changed(field: Field, value: Any, then: Callable[[], None]) -> None:
    if isinstance(field, SomeOf):
        value = [option for option in field.options if option in value]
        if field.required and not value:
            return  # The last one that is on cannot be switched off.
    link.choose((field, value))
    then()
