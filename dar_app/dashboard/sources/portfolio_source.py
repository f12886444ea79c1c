"""The source "Portfolio": today's positions, replayed on prices from Yahoo, a file or the sample."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

import dar_core as dc
from dar_core.basics.notes import FAULT, Note
from dar_core.basics.phrases import quoted
from dar_core.runs.loader import Loader

from ..portfolio import positions
from ..shell import controls, link, ui, waiting
from ..shell.parameters import BASE, FILL, PRICES
from .source import Loaded, Picked
from .upload import OVERRIDES, Choice, Upload

NAME = "Portfolio"

_FRESH_FOR = 3600  # Seconds before Yahoo is asked again. A large portfolio takes minutes.
_RATES_FOLDER = "rates/"  # The file of prices may have the same name.
_UPLOAD = Upload("_prices_", "Prices: wide or long", lambda: dc.sample_prices().tail(300).to_csv())


def _rates_template() -> str:
    return "Date,EURUSD,USDTWD\n2024-01-02,1.0956,30.87\n2024-01-03,1.0919,31.02\n"


_RATES = Upload("_rates_", "Your own exchange rates", _rates_template)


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
    question, held = positions.upload(), positions.current()
    settings = _currency_and_history(held.sheet.base if held.sheet else None)

    def unready(found: Loaded) -> Picked:
        """The rest of the Spec is the same whatever is held, so the example stands in."""
        return Picked(
            dc.FromPositions(positions.example(), prices, **settings),
            lambda _: found,
            prices_owner=_UPLOAD.owner,
        )

    if not beside_table and not positions.in_link(held):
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
            held.positions(), prices, held.value if held.measure == "weight" else None, **settings
        )
    except dc.DataError as error:
        where = "" if beside_table else " The table is on the Portfolio page."
        return unready(Loaded(problem=f"{error}{where}", asks=True))
    notes: tuple[Note, ...] = ()
    if held.is_example:
        where = "in the table" if beside_table else "on the Portfolio page"
        notes = (Note("example", f"These are the example's positions. Type your own {where}.", FAULT),)
    return Picked(source, partial(_load, source, notes), prices_owner=_UPLOAD.owner)


def _currency_and_history(stated: str | None) -> dict[str, Any]:
    """Those fields of `FromPositions`. ``stated`` is the sheet's own base."""
    box, in_force = ui.fold("Currency and history")
    with box:
        tooltip = "The currency of the amounts, such as EUR. Each position is revalued in it."
        base = (
            controls.text(BASE, max_chars=3, placeholder=stated or "None", help=tooltip).strip().upper()
        )
        tooltip = "Fill a young holding's missing past from the others, so that it cuts no history."
        fill = controls.toggle(FILL, help=tooltip)
        _RATES.pick_and_read(lambda _: None)
    currency = f"In {quoted(base or stated)}" if base or stated else "No base currency"
    rates = ", at your own rates" if _RATES.file else ""
    in_force.caption(
        ui.literal(f"{currency}{rates}; young holdings {'are filled' if fill else 'cut the history'}")
    )
    own = dc.FromFile(f"{_RATES_FOLDER}{_RATES.file[0]}") if _RATES.file else None
    return {"base": base or None, "rates": own, "fill_history": fill}


def retry() -> None:
    for _, _, loader in st.session_state.get("_portfolio", {}).values():
        loader.retry()


def uploads(with_prices: bool) -> dict[str, bytes]:
    """The files' contents, by the paths that the source has for them."""
    found = dict([_UPLOAD.file] if with_prices and _UPLOAD.file else [])
    if _RATES.file:
        found[f"{_RATES_FOLDER}{_RATES.file[0]}"] = _RATES.file[1]
    return found


def _loader(from_file: bool) -> Loader:
    """One for the uploaded prices and one for the market's, so that a look at either loses neither."""
    files = uploads(from_file)
    known = st.session_state.setdefault("_portfolio", {})
    made, made_for, loader = known.get(from_file, (0.0, None, None))
    if made_for != files or time.monotonic() - made > _FRESH_FOR:
        loader = Loader(waiting.watch, files)
        known[from_file] = time.monotonic(), files, loader
    return loader


def _load(source: dc.FromPositions, notes: tuple[Note, ...], spec: dc.Spec) -> Loaded:
    file = source.prices if isinstance(source.prices, dc.FromFile) else None
    loader, preview, error, subject = _loader(file is not None), None, None, None
    try:
        if file:
            with st.spinner("Reading the file"):
                preview = loader.series_file(file).preview()
        subject = loader.subject(spec)
    except dc.DataError as refusal:
        error = refusal
    can_retry = source.prices == "yahoo" and not set(source.positions.series.values()).isdisjoint(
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
