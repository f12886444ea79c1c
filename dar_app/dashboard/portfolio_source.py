"""The source "Portfolio": today's positions, replayed on prices from Yahoo, a file or the sample."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

import dar_core as dc
from dar_core.basics.notes import FAULT, Note
from dar_core.runs.loader import Loader

from . import controls, link, portfolio_positions, waiting
from .parameters import PRICES
from .source import Loaded, Picked
from .upload import OVERRIDES, Choice, Upload

NAME = "Portfolio"

_FRESH_FOR = 3600  # Seconds before Yahoo is asked again. A large portfolio takes minutes.
_UPLOAD = Upload("_prices_", "Prices: wide or long", lambda: dc.sample_prices().tail(300).to_csv())


def pick(beside_table: bool) -> Picked:
    """Draw the sidebar's part. Away from the table of positions, a message says where that is."""
    origin = controls.buttons(
        PRICES,
        width="stretch",
        help="The sample has eight US stocks, for 2005 to 2022. A file has a column for each asset, "
        "or a row for each asset and day.",
    )
    if origin == "File":
        _UPLOAD.pick_and_read(lambda _: None)  # The prices wait for the Spec, which has the period.
    prices = _UPLOAD.source() if origin == "File" else origin.lower()
    question, held = portfolio_positions.upload(), portfolio_positions.current()

    def unready(found: Loaded) -> Picked:
        """The rest of the Spec is the same whatever is held, so the example stands in."""
        return Picked(dc.FromPositions(portfolio_positions.example(), prices), lambda _: found)

    if not beside_table and not portfolio_positions.in_link(held):
        st.caption("A reload forgets this book. The Portfolio page offers it as a file.")
    if question:
        return unready(
            Loaded(None, question.problem, asks=bool(question.needs), controls=question.controls)
        )
    if origin == "File" and _UPLOAD.file is None:
        prompt = "Upload the prices in the sidebar, with a column for each asset or in a long table."
        return unready(Loaded(problem=prompt, asks=True))
    try:
        source = dc.FromPositions(
            held.positions(), prices, held.value if held.measure == "weight" else None
        )
    except dc.DataError as error:
        where = "" if beside_table else " The table is on the Portfolio page."
        return unready(Loaded(problem=f"{error}{where}", asks=True))
    notes: tuple[Note, ...] = ()
    if held.is_example:
        where = "in the table" if beside_table else "on the Portfolio page"
        notes = (Note("example", f"These are the example's positions. Type your own {where}.", FAULT),)
    return Picked(source, partial(_load, source, notes))


def retry() -> None:
    _market_loader().retry()


def _market_loader() -> Loader:
    made, loader = st.session_state.get("_portfolio", (0.0, None))
    if loader is None or time.monotonic() - made > _FRESH_FOR:
        loader = Loader(waiting.watch, uploads={})
        st.session_state["_portfolio"] = time.monotonic(), loader
    return loader


def _load(source: dc.FromPositions, notes: tuple[Note, ...], spec: dc.Spec) -> Loaded:
    file = source.prices if isinstance(source.prices, dc.FromFile) else None
    loader, preview, error, subject = _UPLOAD.loader if file else _market_loader(), None, None, None
    try:
        if file:
            with st.spinner("Reading the file"):
                preview = loader.series_file(file).preview()
        subject = loader.subject(spec)
    except dc.DataError as refusal:
        error = refusal
    can_retry = source.prices == "yahoo" and not source.positions.sizes.keys().isdisjoint(
        loader.not_live()
    )
    choices: Callable[[], None] | None = _offer_sample if error and can_retry else None
    if file:
        choices = partial(_file_choices, error)
    if subject is None:
        return Loaded(None, str(error), can_retry, isinstance(error, dc.ChoiceNeeded), preview, choices)
    return Loaded(replace(subject, notes=notes), can_retry=can_retry, controls=choices)


def _file_choices(error: dc.DataError | None) -> None:
    needs, offered = (error.option, error.choices) if isinstance(error, dc.ChoiceNeeded) else ("", ())
    _UPLOAD.controls(
        {"sheet": Choice.among("Sheet", offered if needs == "sheet" else ())}, OVERRIDES, needs
    )


def _offer_sample() -> None:
    st.button("Use the sample's prices", on_click=link.choose, args=[(PRICES, "Sample")])
