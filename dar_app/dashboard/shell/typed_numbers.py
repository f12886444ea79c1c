"""Numbers that a visitor types, read and shown back with the marks of the browser's language."""

import streamlit as st

from dar_core.readers.cells.typed import typed_number

_COMMA_LANGUAGES = (
    "bg ca cs da de el es et fi fr hr hu id it lt lv nb nl nn no pl pt ro ru sk sl sr sv tr uk vi"
)
_POINT_COUNTRIES = "CH LI MX US"


def read(text: str, measure: str = "amount") -> float:
    return typed_number(text, _decimal_mark(), money=measure == "amount", percent=measure == "weight")


def shown(value: float, measure: str = "amount") -> str:
    """A text that `read` takes for the same number, to the digits shown."""
    money = measure == "amount" and abs(value) >= 1
    decimals = 8 if not money else 2 if abs(value) < 1e6 else 0
    text = f"{value:z,.{decimals}f}"
    text = text.removesuffix(".00") if money else text.rstrip("0").rstrip(".")
    return text if _decimal_mark() == "." else text.translate(str.maketrans(".,", ",."))


def _decimal_mark() -> str:
    language, *others = (st.context.locale or "en").split("-")
    comma = language in _COMMA_LANGUAGES.split() and not set(others) & set(_POINT_COUNTRIES.split())
    return "," if comma else "."
