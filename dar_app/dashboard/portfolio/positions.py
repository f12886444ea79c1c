"""The positions, typed or uploaded, and kept while other pages are shown.

A short typed list is kept in the link too. An uploaded one stays in the visitor's session.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import streamlit as st

import dar_core as dc
from dar_core.holdings.positions import MAX_POSITIONS, MEASURES, Holding, from_holdings

from ...output.positions_file import positions_csv
from ..shell import link
from ..shell.parameters import HELD, MEASURE, TERMS, VALUE
from ..sources.upload import OVERRIDES, Choice, Upload
from .rows import EXAMPLE, Held, Row
from .terms import link_texts, with_linked_terms

MOST_IN_LINK = 40

_ALWAYS_OFFERED = {
    "measure": Choice("The sizes are", {name: name.title() for name in MEASURES}),
    "decimal": OVERRIDES["decimal"],
}
_LABELS = {"size_column": "Column of the sizes"}


class Reading(NamedTuple):
    """What was ``asked`` so far, and any ``problem`` with the option that it ``needs``."""

    asked: dict[str, tuple[str, ...]]
    problem: str = ""
    needs: str = ""

    def controls(self) -> None:
        """An answer stays on show, so that another fund or day can be chosen."""
        answers = {
            option: Choice.among(_LABELS.get(option, option.replace("_", " ").capitalize()), choices)
            for option, choices in self.asked.items()
            if option not in _ALWAYS_OFFERED
        }
        _UPLOAD.controls(answers, _ALWAYS_OFFERED, self.needs)


def example() -> dc.Positions:
    return Held(EXAMPLE).positions()


def template() -> str:
    """A euro fund with a row of each kind, to copy the layout from."""
    rows = [
        Holding("AAPL", "AAPL", "security", 4e5, "USD"),
        Holding("MSFT", "MSFT", "security", -2e5, "USD", hedged=True),
        Holding("Unlisted bank", None, "security", 1e5, "USD", proxy="JPM"),
        Holding("S&P 500 future", None, "future", -3e5, "USD", proxy="^GSPC"),
        Holding("Treasury 2034", None, "bond", 5e5, "USD", proxy="^TNX", duration=7.5),
        Holding("Dollar cash", None, "cash", 5e4, "USD"),
    ]
    return positions_csv(from_holdings(rows, "amount", base="EUR"))


_UPLOAD = Upload("_positions_", "Positions: tickers and sizes", template)


def current() -> Held:
    if "_positions" not in st.session_state:
        st.session_state["_positions"] = _from_link()
    held: Held = st.session_state["_positions"]
    return held


def upload() -> Reading | None:
    """Draw the upload, and give its question. A sheet that can be read takes the table's place."""
    reading = _UPLOAD.pick_and_read(_read)
    if reading and not reading.problem:
        reading.controls()
    return reading if reading and reading.problem else None


def keep(held: Held) -> None:
    st.session_state["_positions"] = held
    pairs = tuple(
        f"{row.name}:{'' if row.size is None else f'{row.size:.15g}'}" for row in _begun(held)
    )
    linked = in_link(held)
    link.choose(
        (HELD, pairs if linked and not held.is_example else None),
        (TERMS, tuple(dict.fromkeys(link_texts(held))) if linked else None),
        (MEASURE, held.measure if linked else None),
        (VALUE, held.value if linked else None),
    )


def replace_with(held: Held) -> None:
    """Start the table anew. The book that it held can be brought back."""
    if _begun(before := current()) and not before.is_example:
        st.session_state["_positions_before"] = before
    put_table_away()
    st.session_state["_positions_books"] = books_so_far() + 1
    keep(held)


def books_so_far() -> int:
    return int(st.session_state.get("_positions_books", 0))


def previous() -> Held | None:
    return st.session_state.get("_positions_before")


def clear() -> None:
    _UPLOAD.keep(None)
    replace_with(current()._replace(rows=(Row("", None),) * 2, sheet=None, terms={}))


def put_table_away() -> None:
    """A table that leaves the screen forgets its edits, so the next must begin with today's rows."""
    st.session_state.pop("_positions_base", None)


def in_link(held: Held) -> bool:
    return held.sheet is None and len(_begun(held)) <= MOST_IN_LINK


def offer_file(held: Held, base: str | None) -> None:
    """``base`` is the currency in which the page has taken the amounts."""
    try:
        positions = held.positions()
    except dc.DataError:
        return
    positions = replace(positions, base=positions.base or base)
    st.download_button(
        "Download",
        lambda: positions_csv(positions),
        "positions.csv",
        "text/csv",
        help="The book as it stands, in a file that can be uploaded again.",
        on_click="ignore",
        icon=":material/download:",
    )


def _begun(held: Held) -> list[Row]:
    return [row for row in held.rows if row.name or row.size is not None]


def _read(last: Reading | None) -> Reading:
    asked = last.asked if last else {}
    options = {option: value for option, value in _UPLOAD.options.items() if value is not None}
    try:
        sheet = dc.read_positions(_UPLOAD.loader.open(_UPLOAD.source().path), **options)
    except dc.ChoiceNeeded as error:
        return Reading(asked | {error.option: error.choices}, str(error), error.option)
    except dc.DataError as error:
        return Reading(asked, str(error))
    replace_with(Held.of(sheet, current().value))
    return Reading(asked)


def _from_link() -> Held:
    rows = tuple(map(_row, link.get(HELD)[: MAX_POSITIONS + 1]))
    held = Held(rows or EXAMPLE, link.get(MEASURE), link.get(VALUE))
    return with_linked_terms(held, link.get(TERMS), link.current().refusals)


def _row(text: str) -> Row:
    name, colon, size = text.rpartition(":")
    try:
        number = float(size)
    except ValueError:
        return Row(name if colon and not size else text, None)
    return Row(name.strip(), number if math.isfinite(number) else None)
