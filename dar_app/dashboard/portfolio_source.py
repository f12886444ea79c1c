"""The source "Portfolio": today's positions, replayed on prices from Yahoo, a file or the sample."""

import datetime
import io
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

import dar_core as dc
from dar_core.basics.phrases import quoted
from dar_core.holdings.book import assemble
from dar_core.market.yahoo import LIVE, YahooError
from dar_core.market.yahoo.many import one_by_one
from dar_core.readers.series.prices import SAMPLE, YAHOO, prices_in, prices_in_sample
from dar_core.readers.series.reader import SeriesFile

from . import portfolio_positions, sidebar
from .portfolio_positions import Question
from .sidebar import IN_URL, Settings
from .source import Source
from .upload import OVERRIDES, Choice, Upload

NAME = "Portfolio"

_FRESH_FOR = 3600  # Seconds before Yahoo is asked again. A large portfolio takes minutes.
_UPLOAD = Upload("_prices_", "Prices: wide or long", lambda: dc.sample_prices().tail(300).to_csv())


class _File(NamedTuple):
    file: SeriesFile | None = None
    error: dc.DataError | None = None


class Picked(NamedTuple):
    """Where the prices come from, and any question on the uploaded positions."""

    prices: str
    upload: _File | None
    question: Question | None


@dataclass
class _Known:
    """The prices found so far for one origin and period, and the last portfolio made from them."""

    request: tuple[Any, ...]
    since: float = field(default_factory=time.monotonic)
    prices: dict[str, Any] = field(default_factory=dict)
    last: tuple[Any, Source] | None = None


def pick() -> Picked:
    """Draw the sidebar's part. The prices wait for `load`, which knows the period."""
    prices = st.segmented_control(
        "Prices from",
        ["Yahoo", "Sample", "File"],
        default="Yahoo",
        required=True,
        key="prices",
        width="stretch",
        help="The sample has eight US stocks, for 2005 to 2022. A file has a column for each asset, "
        "or a row for each asset and day.",
        **IN_URL,
    )
    upload = _UPLOAD.pick_and_read(_open) if prices == "File" else None
    return Picked(str(prices), upload, portfolio_positions.upload())


def load(picked: Picked, settings: Settings, beside_table: bool) -> Source:
    """Away from the table of positions, a message about it says where it is."""
    if question := picked.question:
        return Source(problem=question.problem, asks=bool(question.needs), controls=question.controls)
    if picked.prices == "File" and picked.upload is None:
        prompt = "Upload the prices in the sidebar, with a column for each asset or in a long table."
        return Source(problem=prompt, asks=True)
    request = picked.prices, picked.upload, settings.start, settings.end
    known = st.session_state.get("_portfolio")
    old = known and picked.prices == "Yahoo" and time.monotonic() - known.since > _FRESH_FOR
    if known is None or known.request != request or old:
        known = st.session_state["_portfolio"] = _Known(request)
    held = portfolio_positions.current()
    try:
        positions = held.positions()
    except dc.DataError as error:
        where = "" if beside_table else " The table is on the Portfolio page."
        return Source(problem=f"{error}{where}", asks=True)
    if known.last is None or known.last[0] != held:
        value = held.value if held.measure == "weight" else None
        known.last = held, _source(picked, positions, value, known.prices, settings.start, settings.end)
    source: Source = known.last[1]
    if source.book and held.is_example:
        where = "in the table" if beside_table else "on the Portfolio page"
        return source._replace(notice=f"These are the example's positions. Type your own {where}.")
    return source


def retry() -> None:
    """Forget what did not come live from Yahoo, so that only that is asked for again."""
    if known := st.session_state.get("_portfolio"):
        known.prices = {name: found for name, found in known.prices.items() if not _failed(found)}
        known.last = None


def _open(stream: io.BytesIO, options: dict[str, Any], last: _File | None) -> _File:
    try:
        return _File(SeriesFile(stream, *map(options.get, ("dayfirst", "sheet", "decimal"))))
    except dc.DataError as error:
        return _File(error=error)


def _source(
    picked: Picked,
    positions: dc.Positions,
    value: float | None,
    prices: dict[str, Any],
    start: datetime.date | None,
    end: datetime.date | None,
) -> Source:
    file = picked.upload.file if picked.upload else None
    source = Source(controls=partial(_file_choices, None) if picked.upload else None)
    try:
        if picked.upload and picked.upload.error:
            raise picked.upload.error
        missing = [name for name in positions.sizes if name not in prices]
        if file:
            origin, kind, unit = quoted(file.name), *map(_UPLOAD.options.get, ("kind", "unit"))
            each = (prices_in(file, [name], kind, unit, start, end).popitem() for name in missing)
            _gather(prices, each, len(missing), "Reading the prices")
        elif picked.prices == "Sample":
            origin = SAMPLE
            prices |= prices_in_sample(missing, start, end)
        else:
            origin = YAHOO
            _gather(prices, one_by_one(missing, start, end), len(missing), "Asking Yahoo")
            source = source._replace(can_retry=any(_failed(prices[name]) for name in positions.sizes))
        book = assemble(prices, positions, value, origin)
    except dc.DataError as error:
        controls: Callable[[], None] | None = _offer_sample if source.can_retry else None
        if picked.upload:
            controls = partial(_file_choices, error)
        asks, preview = isinstance(error, dc.ChoiceNeeded), file.preview() if file else None
        return source._replace(problem=str(error), asks=asks, preview=preview, controls=controls)
    return source._replace(data=book.pnl, book=book)


def _gather(prices: dict[str, Any], each: Iterable[tuple[str, Any]], total: int, label: str) -> None:
    """Each series is kept as it comes, because a click ends this run at the next redraw."""
    if not total:
        return
    place = st.progress(0.0, f"{label}: 0 of {total:,}")
    for done, (name, found) in enumerate(each, start=1):
        prices[name] = found
        place.progress(done / total, f"{label}: {done:,} of {total:,}")
    place.empty()


def _failed(found: Any) -> bool:
    return isinstance(found, YahooError) or (isinstance(found, dc.ReturnData) and found.source != LIVE)


def _file_choices(error: dc.DataError | None) -> None:
    needs, offered = (error.option, error.choices) if isinstance(error, dc.ChoiceNeeded) else ("", ())
    _UPLOAD.controls(
        {"sheet": Choice.among("Sheet", offered if needs == "sheet" else ())}, OVERRIDES, needs
    )


def _offer_sample() -> None:
    st.button("Use the sample's prices", on_click=sidebar.apply, kwargs={"prices": "Sample"})
