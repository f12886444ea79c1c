"""The positions: typed into a table or uploaded, and kept while other pages are shown.

A short typed list is kept in the link too. An uploaded one stays in the visitor's session.
"""

import math
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

import dar_core as dc
from dar_core.basics.notes import FAULT, Note
from dar_core.basics.phrases import listed, quoted
from dar_core.holdings.book import DEFAULT_VALUE
from dar_core.holdings.positions import MAX_POSITIONS, MEASURES, netted

from . import link
from .fields import LARGEST
from .parameters import HELD, MEASURE, VALUE
from .upload import OVERRIDES, Choice, Upload

Row = tuple[str, float | None]

_EXAMPLE: tuple[Row, ...] = (("AAPL", 4e5), ("JPM", 3e5), ("JNJ", 3e5), ("MSFT", -2e5))
_HEADERS = {"amount": "Amount", "weight": "Weight, %", "quantity": "Quantity"}
_MOST_IN_LINK = 40
_MOST_ROWS_SHOWN = 12


class Held(NamedTuple):
    """The table's rows, with weights in percent, and the ``sheet`` that they began as."""

    rows: tuple[Row, ...]
    measure: str = "amount"
    value: int = DEFAULT_VALUE
    sheet: dc.Positions | None = None

    @property
    def is_example(self) -> bool:
        return self.rows == _EXAMPLE and self.sheet is None

    def positions(self) -> dc.Positions:
        scale = 0.01 if self.measure == "weight" else 1.0
        notes = list(self.sheet.remarks) if self.sheet else []
        if lacking := [quoted(name) for name, size in self.rows if name and size is None]:
            notes.append(Note("no-size", f"Left out until it has a size: {listed(lacking)}.", FAULT))
        if any(size and not name for name, size in self.rows):
            notes.append(Note("no-ticker", "A row is left out until it has a ticker.", FAULT))
        sizes = [(name, scale * size) for name, size in self.rows if name and size is not None]
        if not sizes and any(name or size for name, size in self.rows):
            raise dc.DataError("No position is complete yet. Give each row a ticker and a size.")
        return netted(sizes, self.measure, self.sheet.currencies if self.sheet else None, notes)


class Question(NamedTuple):
    """Why an uploaded sheet could not be read, and the option that it ``needs``."""

    problem: str
    needs: str = ""
    choices: tuple[str, ...] = ()

    def controls(self) -> None:
        offered = {"measure": Choice("The sizes are", {name: name.title() for name in MEASURES})}
        labels = {"sheet": "Sheet", "size_column": "Column of the sizes"}
        if self.needs in labels:
            offered[self.needs] = Choice.among(labels[self.needs], self.choices)
        _UPLOAD.controls({}, offered | {"decimal": OVERRIDES["decimal"]}, self.needs)


def _template() -> str:
    return "Ticker,Amount\n" + "".join(f"{name},{size:.0f}\n" for name, size in _EXAMPLE)


_UPLOAD = Upload("_positions_", "Positions: tickers and sizes", _template)


def example() -> dc.Positions:
    return Held(_EXAMPLE).positions()


def current() -> Held:
    if "_positions" not in st.session_state:
        st.session_state["_positions"] = _from_link()
    held: Held = st.session_state["_positions"]
    return held


def upload() -> Question | None:
    """Draw the upload. A sheet that can be read takes the place of the table's rows."""
    found = _UPLOAD.pick_and_read(_read)
    return found if isinstance(found, Question) else None


def editor() -> None:
    """The table holds its edits against the rows that it was first given, so those must not change."""
    state, held = st.session_state, current()
    state["_positions_measure"] = held.measure
    st.segmented_control(
        "Sizes are",
        MEASURES,
        required=True,
        format_func={"amount": "Amounts", "weight": "Weights", "quantity": "Quantities"}.__getitem__,
        key="_positions_measure",
        on_change=lambda: _begin_with(current()._replace(measure=state["_positions_measure"])),
        label_visibility="collapsed",
        width="stretch",
    )
    key = f"_positions_table_{state.get('_positions_edition', 0)}"
    if key not in state:
        state["_positions_base"] = held.rows
    base = state["_positions_base"]
    st.data_editor(
        pd.DataFrame(base, columns=["name", "size"]).astype({"name": "string", "size": float}),
        column_config={
            "name": st.column_config.TextColumn("Ticker", max_chars=80),
            "size": st.column_config.NumberColumn(_HEADERS[held.measure], format="localized"),
        },
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        height="content" if len(held.rows) < _MOST_ROWS_SHOWN else 38 + 35 * _MOST_ROWS_SHOWN,
        key=key,
        on_change=lambda: _keep(current()._replace(rows=edited(base, state[key]))),
    )
    if held.measure == "weight":
        state["_positions_value"] = held.value
        st.number_input(
            "The portfolio's value",
            1,
            LARGEST,
            step=100_000,
            key="_positions_value",
            on_change=lambda: _keep(current()._replace(value=state["_positions_value"])),
        )
    st.caption(
        ("This is an example: type over it, or upload your own. " if held.is_example else "")
        + f"A negative size is a short. There can be up to {MAX_POSITIONS:,} positions."
    )
    st.button("Clear the table", on_click=_clear)


def edited(base: tuple[Row, ...], edits: dict[str, Any]) -> tuple[Row, ...]:
    """The rows after the edits that Streamlit's table reports."""
    rows = [{"name": name, "size": size} for name, size in base]
    for place, changes in edits["edited_rows"].items():
        rows[int(place)] |= changes
    rows = [row for place, row in enumerate(rows) if place not in edits["deleted_rows"]]
    return tuple(
        (str(row.get("name") or "").strip(), row.get("size")) for row in rows + edits["added_rows"]
    )


def _read(last: object) -> dc.Positions | Question:
    try:
        sheet = dc.read_positions(_UPLOAD.loader.open(_UPLOAD.source().path), **_UPLOAD.options)
    except dc.ChoiceNeeded as error:
        return Question(str(error), error.option, error.choices)
    except dc.DataError as error:
        return Question(str(error))
    scale = 100.0 if sheet.measure == "weight" else 1.0
    rows = tuple((name, scale * size) for name, size in sheet.sizes.items())
    _begin_with(Held(rows, sheet.measure, current().value, sheet))
    return sheet


def _clear() -> None:
    _UPLOAD.keep(None)
    _begin_with(current()._replace(rows=(("", None),) * 2, sheet=None))


def _begin_with(held: Held) -> None:
    st.session_state["_positions_edition"] = st.session_state.get("_positions_edition", 0) + 1
    _keep(held)


def _keep(held: Held) -> None:
    st.session_state["_positions"] = held
    pairs = [f"{name}:{size:.15g}" for name, size in held.rows if name and size is not None]
    linked = held.sheet is None and len(pairs) <= _MOST_IN_LINK
    link.choose(
        (HELD, tuple(pairs) if linked and not held.is_example else None),
        (MEASURE, held.measure if linked else None),
        (VALUE, held.value if linked else None),
    )


def _from_link() -> Held:
    rows = tuple(map(_row, link.get(HELD)[: MAX_POSITIONS + 1]))
    return Held(rows or _EXAMPLE, link.get(MEASURE), link.get(VALUE))


def _row(text: str) -> Row:
    name, _, size = text.rpartition(":")
    try:
        number = float(size)
    except ValueError:
        return text, None
    return name.strip(), number if math.isfinite(number) else None
